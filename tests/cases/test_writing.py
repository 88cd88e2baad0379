"""The shared way of writing files, and the guard in front of it."""

import errno
import os
import stat
import threading
from pathlib import Path

import pytest
import xarray as xr

from bondline.cases import CaseError
from bondline.cases.files.output import file_types, lock
from bondline.cases.files.output.guard import require_outputs
from bondline.cases.files.output.writing import Staging, write_files, write_whole
from support import PLATE, ROOT


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def everything():
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("permissions", [0o600, 0o664, 0o755])
def test_a_file_keeps_its_permissions(permissions):
    write_whole(path := Path("a.csv"), b"old")
    path.chmod(permissions)
    write_whole(path, b"new")
    assert (everything(), mode(path)) == ({"a.csv": b"new"}, permissions)


def test_a_new_file_and_its_draft_folder_are_as_open_as_any_other():
    """On Windows a file keeps the permissions of the folder in which it was made, so that must not be private."""
    Path("plain").mkdir()
    Path("plain.csv").touch()
    write_whole(Path("new/a.csv"), b"new")
    assert mode(Path("new/a.csv")) == mode(Path("plain.csv"))
    assert mode(Staging(Path("new")).path) == mode(Path("plain"))


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_stays_and_its_file_is_replaced(exists):
    Path("elsewhere").mkdir()
    if exists:
        Path("elsewhere/real.csv").write_bytes(b"old")
    Path("link.csv").symlink_to("elsewhere/real.csv")
    staging = Staging(Path())
    (staging.path / "link.csv").write_bytes(b"new")
    write_files({Path("link.csv"): staging.path / "link.csv"})
    staging.abandon()
    assert Path("link.csv").is_symlink()
    assert everything() == {"elsewhere": False, "elsewhere/real.csv": b"new", "link.csv": b"new"}


def test_a_pipe_is_written_into_and_not_replaced():
    os.mkfifo(pipe := Path("pipe"))
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    require_outputs([(pipe, file_types.SWEEP_TABLE)])
    write_whole(pipe, b"new")
    assert (os.read(reader, 10), pipe.is_fifo()) == (b"new", True)
    os.close(reader)


def test_a_file_that_cannot_be_moved_undoes_those_before_it(monkeypatch):
    write_files({Path(name): b"old" for name in ("a", "c", "answer", "answer.superseded")})
    before, replace = everything(), Path.replace

    def locked_by_a_spreadsheet(source, target):
        if target.name == "c":
            raise PermissionError(errno.EACCES, "it is open in another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked_by_a_spreadsheet)
    with pytest.raises(PermissionError) as refused:
        write_files({Path(name): b"new" for name in "abc"}, set_aside={Path("answer"): Path("answer.superseded")})
    assert (everything(), Path(refused.value.filename).name) == (before, "c")


def test_a_second_run_waits_until_the_first_has_moved_all_its_files(monkeypatch):
    names, replace = [Path(name) for name in "abc"], Path.replace
    second = threading.Thread(target=write_files, args=(dict.fromkeys(names, b"second"),))

    def start_the_second_run_halfway(source, target):
        if target.name == "b" and second.ident is None:
            second.start()
            second.join(0.5)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", start_the_second_run_halfway)
    write_files(dict.fromkeys(names, b"first"))
    second.join()
    assert everything() == dict.fromkeys("abc", b"second")


def test_a_folder_that_stays_locked_is_an_error(monkeypatch):
    monkeypatch.setattr(lock, "_LONGEST_WAIT_SECONDS", 0.05)
    with lock.locked([Path()]), pytest.raises(TimeoutError, match="locked"):
        write_whole(Path("a"), b"new")
    assert everything() == {}


@pytest.mark.parametrize(
    "spelling", ["in.csv", "sub/../in.csv", "absent/../in.csv", "soft.csv", "hard.csv", "up/in.csv"]
)
def test_an_input_is_refused_however_it_is_spelled(spelling):
    Path("in.csv").write_text("1\n2\n")
    Path("sub").mkdir()
    Path("soft.csv").symlink_to("in.csv")
    Path("hard.csv").hardlink_to("in.csv")
    Path("up").symlink_to(".")
    with pytest.raises(CaseError, match="This run reads that file"):
        require_outputs([(Path(spelling), file_types.SWEEP_TABLE)], [Path("in.csv").absolute()])


def test_two_outputs_may_not_differ_only_in_letter_case():
    with pytest.raises(CaseError, match="same path"):
        require_outputs([(Path("out"), file_types.SWEEP), (Path("OUT"), file_types.SWEEP_TABLE)])


@pytest.mark.parametrize(
    ("name", "content", "wanted", "found"),
    [
        ("notes.txt", b"mine", file_types.SWEEP_TABLE, "a file of another type"),
        ("model.py", b"import os", file_types.DIFF_PAGE, "a file of another type"),
        ("case.csv", PLATE.encode(), file_types.SWEEP_TABLE, "a case"),
        ("book.csv", b"PK\x03\x04", file_types.SWEEP_TABLE, "a workbook"),
        ("design.toml", b'kind = "patch-design"', file_types.CASE, "a case of the kind patch-design"),
        ("a.nc", "case.nc", file_types.SWEEP, "a case's stored result"),
        ("a.json", "results.json", file_types.BASELINE, "the summary of a verification"),
        ("a.json", "case.baseline.json", file_types.RESULTS, "a baseline"),
    ],
)
def test_a_file_of_another_type_is_refused_by_its_content_or_its_name(name, content, wanted, found):
    stored = ROOT / "tests/stored/format-1"
    Path(name).write_bytes(content if isinstance(content, bytes) else (stored / content).read_bytes())
    (link := Path(f"link{wanted.suffixes[0]}")).symlink_to(name)
    for path in (Path(name), link):
        with pytest.raises(CaseError, match=f"holds {found}"):
            require_outputs([(path, wanted)])


def test_another_programs_dataset_is_refused_and_a_damaged_one_is_not():
    xr.Dataset({"a": 1}).to_netcdf(path := Path("a.nc"), engine="h5netcdf")
    with pytest.raises(CaseError, match="another program's dataset"):
        require_outputs([(path, file_types.SWEEP)])
    path.write_bytes(path.read_bytes()[:100])
    assert require_outputs([(path, file_types.SWEEP)]) is None


@pytest.mark.parametrize(
    ("name", "cause"), [("folder", "it is a folder"), ("file/a.csv", "is not a folder"), ("loop", "symbolic links")]
)
def test_a_path_that_could_not_be_written_is_refused_beforehand(name, cause):
    Path("folder").mkdir()
    Path("file").touch()
    Path("loop").symlink_to("loop")
    with pytest.raises(CaseError, match=f"cannot write {name}: .*{cause}"):
        require_outputs([(Path(name), file_types.SWEEP_TABLE)])


def test_a_read_only_file_is_left_alone(monkeypatch):
    write_whole(path := Path("a.csv"), b"old")
    path.chmod(0o444)
    # An administrator may write anything, so the permissions are read as they would be for anyone else.
    monkeypatch.setattr(os, "access", lambda each, _: bool(mode(each) & 0o200))
    with pytest.raises(PermissionError, match="read-only"):
        write_whole(path, b"new")
    assert everything() == {"a.csv": b"old"}
