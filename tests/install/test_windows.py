"""What Windows does is acted out with ordinary folders and patched calls."""

import os
import tempfile
from types import SimpleNamespace

import pytest

from lora_web import folders, startup, windows
from lora_web.cli import BAD_INPUT, main

STORE = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
ORDINARY = r"C:\Program Files\Python312"
USUAL, SAFE = "AppData/Local/lora-workbench", "LORA Workbench"
PRIVATE = "AppData/Local/Packages/PythonSoftwareFoundation.Python.{}_qbz5n2kfra8p0/LocalCache/Local/lora-workbench"
OWN, OTHER = PRIVATE.format("3.12"), PRIVATE.format("3.11")


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts with a database in each of the folders, which holds the name of its folder."""

    def start(python, used):
        for folder in used:
            (tmp_path / folder).mkdir(parents=True)
            (tmp_path / folder / "workbench.sqlite3").write_text(folder)
        (tmp_path / USUAL / "Cache").mkdir(parents=True, exist_ok=True)
        monkeypatch.delenv(folders.DATA_VARIABLE, raising=False)
        monkeypatch.setattr(folders, "sys", SimpleNamespace(platform="win32", base_prefix=python))
        monkeypatch.setattr(folders, "_usual_folder", lambda: tmp_path / USUAL)
        monkeypatch.setattr(folders.Path, "home", lambda: tmp_path)
        startup._prepare_data_folder()
        return folders.data_folder()

    return start


@pytest.mark.parametrize(("python", "expected"), [(STORE, SAFE), (ORDINARY, USUAL)])
def test_a_first_start_keeps_data_where_removing_python_leaves_it(start, tmp_path, python, expected):
    assert start(python, []) == tmp_path / expected


@pytest.mark.parametrize(
    ("python", "used", "opened", "now_in"),
    [
        (ORDINARY, [USUAL], USUAL, USUAL),
        (ORDINARY, [USUAL, OWN, SAFE], USUAL, USUAL),
        (ORDINARY, [SAFE], SAFE, SAFE),
        (ORDINARY, [OTHER], OTHER, SAFE),
        (STORE, [OWN], OWN, SAFE),
        (STORE, [OWN, OTHER, USUAL], OWN, SAFE),
        (STORE, [OTHER], OTHER, SAFE),
        (STORE, [USUAL], USUAL, SAFE),
        (STORE, [SAFE, OTHER], SAFE, SAFE),
        (STORE, [OWN, SAFE], OWN, OWN),
    ],
)
def test_existing_data_is_found_and_none_is_lost(start, tmp_path, capsys, python, used, opened, now_in):
    folder = start(python, used)
    assert (folder, (folder / "workbench.sqlite3").read_text()) == (tmp_path / now_in, opened)
    assert sorted(file.read_text() for file in tmp_path.rglob("workbench.sqlite3")) == sorted(used)
    said = capsys.readouterr().err
    assert ("has moved" in said, "can delete your data" in said) == (opened != now_in, now_in == OWN)


@pytest.mark.parametrize("missing", ["", "msvcp140.dll"])
def test_a_missing_runtime_is_named_with_its_remedy(monkeypatch, capsys, missing):
    def load(library):
        if library == missing:
            raise FileNotFoundError(library)

    monkeypatch.setattr(windows, "sys", SimpleNamespace(platform="win32", stderr=windows.sys.stderr))
    monkeypatch.setattr("ctypes.WinDLL", load, raising=False)
    with pytest.raises(SystemExit):
        main(["--version"])
    assert ("Visual C++ Redistributable" in capsys.readouterr().err) == bool(missing)


def test_a_folder_that_denies_access_is_given_up_at_once(tmp_path, monkeypatch, capsys):
    tries = []

    def deny(path, *_):
        tries.append(path)
        assert len(tries) < 1000, "tempfile goes on trying"
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt", "open": deny}))
    monkeypatch.setattr(tempfile, "TMP_MAX", 2**31 - 1)
    case = folders.bundled("examples") / "small.json"
    assert main(["solve", str(case), "--out", str(tmp_path / "plan.json")]) == BAD_INPUT
    assert "that you may write there" in capsys.readouterr().err
