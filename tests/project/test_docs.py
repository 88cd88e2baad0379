import re
import runpy
import tomllib

import pytest

from bondline import cases
from support import ROOT, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run_and_print_what_they_say(page, tmp_path):
    code = "\n".join(blocks(page, "python"))
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert promised
    assert python(code, cwd=tmp_path).splitlines() == promised


def test_the_readme_has_an_example_and_both_commands_on_its_first_screen():
    first_screen = "\n".join(PAGES[0].read_text("utf-8").splitlines()[:25])
    assert "make verify" in first_screen
    assert "make test" in first_screen
    assert blocks(PAGES[0], "python")


def test_the_case_pages_blocks_make_a_valid_case():
    case = cases.from_dict(tomllib.loads("\n".join(blocks(ROOT / "docs/cases.md", "toml"))))
    assert case.reference
    assert case.override


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_examples_run(example, tmp_path):
    assert python(example.read_text("utf-8"), cwd=tmp_path)


def test_generated_pages_are_current():
    for path, text in runpy.run_path(ROOT / "scripts/generate_docs.py")["pages"]().items():
        assert path.read_text("utf-8") == text, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_broken(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
