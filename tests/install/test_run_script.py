import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import run
from run import Build

LINUX = Build("3.12", "linux", "x86_64", glibc=(2, 36))
WINDOWS = Build("3.12", "win32", "win-amd64")
posix_only = pytest.mark.skipif(os.name == "nt", reason="uses shell scripts and the C locale")


@pytest.mark.parametrize(
    "build",
    [
        LINUX._replace(version="3.11", glibc=(2, 28)),
        LINUX._replace(processor="aarch64"),
        WINDOWS._replace(version="3.14"),
        Build("3.13", "darwin", "arm64"),
        run.own_build(),
    ],
)
def test_a_python_with_wheels_is_taken(build):
    assert run.obstacle(build) == ""


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (WINDOWS._replace(version="3.15"), "Python 3.15, for which OR-Tools is not made. Install Python 3.11 to 3.14"),
        (WINDOWS._replace(version="3.9"), "Python 3.9, which is too old"),
        (WINDOWS._replace(processor="win-arm64"), '"64-bit", not "ARM64"'),
        (WINDOWS._replace(processor="32-bit"), "Install a 64-bit Python"),
        (WINDOWS._replace(is_standard=False), "free-threaded"),
        (Build("3.9", "darwin", "x86_64"), "numba is not made for Python on Intel Macs"),
        (LINUX._replace(glibc=(2, 17)), "glibc 2.28"),
        (LINUX._replace(glibc=()), "glibc 2.28"),
        (LINUX._replace(processor="ppc64le"), "linux on ppc64le"),
    ],
)
def test_any_other_gets_its_cause(build, cause):
    assert cause in run.obstacle(build)


@posix_only
def test_a_suitable_python_is_found_past_a_broken_one_or_the_cause_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "own_build", lambda: LINUX._replace(version="3.15"))
    monkeypatch.setenv("PATH", str(tmp_path))
    search = run.other_pythons
    monkeypatch.setattr(run, "other_pythons", lambda: [path for path in search() if Path(path).parent == tmp_path])
    (tmp_path / "python3.14").write_text("#!/bin/sh\nexit 127\n")
    (tmp_path / "python3.14").chmod(0o755)
    with pytest.raises(SystemExit, match="OR-Tools is not made"):
        run.suitable_python()
    (tmp_path / "python3.12").symlink_to(sys.executable)
    assert run.suitable_python() == str(tmp_path / "python3.12")


def test_both_forms_of_the_windows_launchers_list_are_read():
    listing = (
        " -V:3.15 *        C:\\Users\\Jörg Ö\\Python315\\python.exe\r\n"
        " -3.12-64         D:\\Program Files\\Python312\\python.exe *\r\n"
    )
    expected = ["C:\\Users\\Jörg Ö\\Python315\\python.exe", "D:\\Program Files\\Python312\\python.exe"]
    assert run.launcher_paths(listing) == expected


NOT_FOUND = "ERROR: No matching distribution found for ortools==9.15.6755\n"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (NOT_FOUND, "no wheel of ortools==9.15.6755"),
        (f"WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError'\n{NOT_FOUND}", "reached"),
        ("ERROR: Could not install packages due to an OSError: [Errno 28] No space left on device", "disk is full"),
        ("ERROR: Could not install packages due to an OSError: [WinError 5] Access is denied", "lines above"),
    ],
)
def test_the_network_is_blamed_only_when_it_failed(output, cause):
    assert cause in run.pip_failure(output)


@posix_only
def test_a_clone_with_accents_is_found_by_a_python_that_does_not_read_utf_8(tmp_path, monkeypatch):
    clone = tmp_path / "Łukasz Ölpumpe"
    environment = clone / ".venv"
    venv.create(environment, symlinks=True)
    (clone / "in_the_clone.py").touch()
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    (packages / "_editable_impl_lora_workbench.pth").write_bytes(str(clone).encode())
    (environment / "requirements.txt.installed").touch()
    for name, value in {"ROOT": clone, "ENVIRONMENT": environment, "PYTHON": environment / "bin/python"}.items():
        monkeypatch.setattr(run, name, value)
    run.prepare_environment()
    subprocess.run([run.PYTHON, "-c", "import in_the_clone"], env={"LC_ALL": "C"}, cwd=tmp_path, check=True)
