import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
import xarray as xr

from bondline import cases, validation
from bondline.fem import catalogue
from bondline.fem.catalogue import MeshStudy
from bondline.validation.cache import entries, folder, stamp
from bondline.validation.cache.folder import Cache
from support import ROOT

LAP = cases.load(ROOT / "examples/own_program/cases/short-lap.toml")


@pytest.fixture
def source(tmp_path):
    (path := tmp_path / "source.py").write_text("1")
    return path


@pytest.fixture
def cache(tmp_path, source):
    return Cache(tmp_path / "cache", "code", [source], stamp.last_change([source]))


def study(cache, case=LAP, twin="fe-bars", **options):
    return MeshStudy(case, twin, settles=False, recall=cache.solution, **options).solution


def test_the_project_s_own_runs_have_no_cache():
    assert Cache.of_the_user() is None
    recipes = [line for line in (ROOT / "Makefile").read_text("utf-8").splitlines() if "--baseline" in line]
    assert recipes and all("--no-cache" in line for line in recipes)


def test_a_stored_solution_is_the_same_and_says_that_it_was_stored(cache):
    first, second = study(cache), study(cache)
    assert "from_cache" not in first.attrs and second.attrs.pop("from_cache") == 3
    xr.testing.assert_identical(first, second)
    assert list(first.data_vars) == list(second.data_vars)


def test_whatever_can_change_the_answer_is_in_the_key(cache, monkeypatch):
    study(cache)
    others = [
        study(cache, LAP.replace({"adhesive.thickness": 0.15 + 1e-14})),
        study(cache, twin="fe-beams"),
        study(cache, wanted=["bond_shear"]),
        study(replace(cache, code="other code")),
    ]
    monkeypatch.setattr(catalogue, "_COARSEST", 0.7)
    assert not any("from_cache" in each.attrs for each in (*others, study(cache)))


def test_a_file_that_the_case_names_is_in_the_key(cache, tmp_path):
    lap = (ROOT / "examples/own_program/cases/short-lap.toml").read_text("utf-8")
    (tmp_path / "lap.toml").write_text('materials = "own.toml"\n' + lap.replace("{ E = 72400, nu = 0.33 }", '"mine"'))
    peaks = set()
    for modulus in (70, 71):
        entry = 'name = "mine"\nfamily = "skin"\nsource = "A test"\n'
        entry += f'condition = [{{ temperature = "21 degC", E = "{modulus} GPa", nu = 0.3 }}]'
        (tmp_path / "own.toml").write_text(f"[[material]]\n{entry}")
        peaks.add(float(study(cache, cases.load(tmp_path / "lap.toml")).peak_shear_stress))
    assert len(peaks) == 2


def test_the_code_its_data_the_libraries_and_the_linear_solver_are_in_the_stamp(source, monkeypatch):
    listed = {path.resolve() for path in stamp.source_files()}
    assert {ROOT.resolve() / name for name in ("fem/model.py", "validation/report/plots.py")} <= listed
    assert any(path.suffix == ".toml" for path in listed) and any("skfem" in path.parts for path in listed)
    found = [stamp.digest_of([source])]
    assert found == [stamp.digest_of([source])]
    source.write_text("2")
    found.append(stamp.digest_of([source]))
    monkeypatch.setattr(stamp, "_release", lambda name: "99" if name == "shapely" else "1")
    found.append(stamp.digest_of([source]))
    monkeypatch.setattr("bondline.fem.solvers.linear.solver_name", lambda: "another")
    assert len({*found, stamp.digest_of([source])}) == 4


def test_code_that_is_edited_during_a_run_stores_nothing(cache, source, tmp_path, monkeypatch):
    os.utime(source, (time.time() + 9,) * 2)
    study(cache)
    assert not cache.folder.exists()
    monkeypatch.setenv("BONDLINE_CACHE", str(tmp_path))
    assert Cache.of_the_user(imported_at=0) is None and Cache.of_the_user().folder == tmp_path


def test_a_plug_in_s_twin_is_always_solved(cache):
    @validation.register_twin("their-fe", kind="lap", quantities=["peak_shear_stress"])
    def twin(case, coarseness):
        return {"peak_shear_stress": (30 + coarseness**2, "MPa"), "unknowns": 100 / coarseness}

    assert "from_cache" not in study(cache, twin="their-fe").attrs and not cache.folder.exists()


def test_a_damaged_or_misplaced_entry_is_solved_again_and_mended(cache):
    first = study(cache)
    cut, flipped, moved = cache.folder.iterdir()
    whole = flipped.read_bytes()
    moved.write_bytes(whole)
    flipped.write_bytes(whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:])
    cut.write_bytes(b"")
    xr.testing.assert_identical(study(cache), first)
    assert study(cache).attrs["from_cache"] == 3


def test_an_entry_holds_data_alone():
    with pytest.raises(ValueError, match="not plain data"):
        entries.unpacked("key", entries.packed("key", Path("a")))


def test_a_folder_that_cannot_be_written_does_no_harm(cache, source):
    broken = replace(cache, folder=source / "cache")
    assert broken.data(("a",), lambda: 1) == 1
    broken.trim()


def test_workers_share_the_folder_while_it_is_trimmed(cache, monkeypatch):
    monkeypatch.setattr(folder, "MOST_BYTES", 25_000)
    cache.folder.mkdir()
    (other := cache.folder / "notes.txt").write_bytes(bytes(50_000))
    contents = [os.urandom(10_000) for _ in range(4)]

    def work(number):
        cache.trim()
        return cache.data((number % 4,), lambda: contents[number % 4])

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(200))) == contents * 50
    cache.trim()
    assert other.exists() and len(list(cache.folder.glob("*.entry"))) <= 2
