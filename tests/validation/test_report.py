import base64
import re
from html.parser import HTMLParser

import pytest

from bondline import validation
from bondline.validation.report import pages
from bondline.validation.storage.outcome import Outcome
from support import bondline, bundled

pytestmark = pytest.mark.shares_solves

OVERRIDE = {
    "models": "rose",
    "quantity": "K",
    "rung": "model-error",
    "tolerance": "0.01 %",
    "reason": "Our <own> rule.",
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.text += text

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


@pytest.fixture(scope="module")
def result():
    changes = {"title": "<script>alert(1)</script> {{ 7*7 }} $x$", "crack.half_length": 0.5, "override": [OVERRIDE]}
    return validation.verify(bundled("two-sided-cold", changes))


@pytest.fixture(scope="module")
def page(result):
    details = {"fitness": result.fitness, "fitness_reason": result.fitness_reason}
    own_page = pages.case_page(result, [])
    good = Outcome("good", "good", title=result.case.title, checks=result.checks, details=details, page=own_page)
    return Page(pages.document([good, Outcome("<b>bad", "bad", error="it <i>crashed")]))


def test_it_needs_no_network_and_no_link_is_broken(page):
    assert all(source.startswith("data:image/") for source in page.values("src"))
    assert {link for link in page.values("href") if not link.startswith("data:")} <= {
        f"#{each}" for each in page.values("id")
    }
    assert not re.search(r"@import|url\(", page.text)


def test_a_case_has_its_sketch_mesh_overlays_and_convergence(page):
    captions = [each for each in page.values("alt") if "one random case" not in each]
    assert [caption.split()[0] for caption in captions if "\\" not in caption] == [
        "The",
        "fe-fullest:",
        "Models",
        "σ_yy",
        "Mesh",
    ]
    overlays = base64.b64decode(
        next(each["src"] for _, each in page.tags if each.get("alt") == captions[2]).split(",")[1]
    ).decode()
    for label in ("rose-exact", "fe-fullest", "crack_opening", "adhesive_shear", "skin_stress_along_x", "ksi√in"):
        assert f">{label}<" in overlays


def test_every_check_is_listed_with_its_reason(result, page):
    rows = [attributes["class"] for tag, attributes in page.tags if tag == "tr" and "class" in attributes]
    assert rows.count("pass") == sum(check.verdict == "pass" for check in result.checks) > 50
    assert all(check.reason in page.text for check in result.checks)


def test_failures_come_first_and_an_override_stands_out(page):
    summary = page.text[: page.text.rindex("Only these count as validation")]
    assert "model-error: rose K against fe-fullest" in summary
    assert "it <i>crashed" in summary
    assert "1\xa0overridden" in summary


def test_the_fitness_of_the_case_and_of_each_model_error_is_in_words(result, page):
    assert page.text.count(result.fitness_reason) == 2  # On the first page, and on the case's own.
    assert "The fitness is accurate. bonded-sheets reads K" in page.text
    own_page = page.text[page.text.index("The fitness is accurate") : page.text.rindex("it <i>crashed")]
    for word in ("conservative", "unsafe"):
        assert own_page.count(f"\xa0{word}") == sum(check.fitness == word for check in result.checks) > 0
    assert "It stands for fe-solid" in own_page


def test_people_read_the_cases_own_units(page):
    assert "0.16 in" in page.text
    assert "17.256 ksi" in page.text
    assert "MPa" not in page.text[page.text.index("The problem") : page.text.rindex("it <i>crashed")]


def test_a_users_text_stays_text(result, page):
    assert result.case.title in page.text
    assert [tag for tag, _ in page.tags if tag in ("script", "own", "b", "i")] == ["script"]  # The filter's.


@pytest.mark.parametrize("name", ["sonic-supported", "growth-bare"])
def test_a_logarithmic_axis_is_labelled_in_plain_numbers(name, tmp_path):
    bondline("verify", name, "--out", tmp_path, cwd=tmp_path)
    pictures = re.findall(r"svg\+xml;base64,([^\"]+)", (tmp_path / "report.html").read_text("utf-8"))
    drawn = b"".join(map(base64.b64decode, pictures))
    assert b">1000<" in drawn and b"mathdefault" not in drawn
