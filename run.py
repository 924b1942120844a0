"""Starts LORA Workbench from a clone, installing what it needs into .venv on first use.

python3 run.py              the web application
python3 run.py test         the tests; further arguments go to pytest
python3 run.py solve ...    any other arguments go to the lora command

This file also runs on Pythons that the product does not, to find one that it does.
"""

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
VERSIONS = ("3.14", "3.13", "3.12", "3.11")
"""Those for which every package of requirements.txt has a wheel."""
_RANGE = f"{VERSIONS[-1]} to {VERSIONS[0]}"


class Build(NamedTuple):
    """What decides which wheels a Python can use."""

    version: str
    system: str
    processor: str
    """The one that it was built for, which may be emulated."""
    glibc: "tuple[int, ...]" = ()
    is_standard: bool = True


def own_build() -> Build:
    processor = sysconfig.get_platform() if os.name == "nt" else platform.machine()
    library, release = platform.libc_ver() if sys.platform == "linux" else ("", "")
    return Build(
        version=".".join(platform.python_version_tuple()[:2]),
        system=sys.platform,
        processor=processor if sys.maxsize > 2**32 else "32-bit",
        glibc=tuple(map(int, re.findall(r"\d+", release))) if library == "glibc" else (),
        is_standard=sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    )


def obstacle(build: Build) -> str:
    """Why that Python cannot run the product, and the remedy; blank if it can."""
    elsewhere = "Use another computer, or a team server (docs/server.md)."
    if build.processor == "32-bit":
        return f"This Python is 32-bit, and OR-Tools and numba are not. Install a 64-bit Python {_RANGE}."
    if build.processor == "win-arm64":
        return (
            f"OR-Tools is not made for Python on Windows for ARM. Install Python {_RANGE} with the installer named "
            '"64-bit", not "ARM64": Windows 11 runs it by emulation.'
        )
    if (build.system, build.processor) == ("darwin", "x86_64"):
        return (
            f"numba is not made for Python on Intel Macs. If this Mac has an Apple processor, install Python {_RANGE} "
            "for that. If not, use the Docker set-up or a team server (docs/server.md)."
        )
    if build.system not in ("win32", "darwin", "linux") or (
        build.processor not in ("win-amd64", "arm64", "x86_64", "aarch64")
    ):
        return f"OR-Tools and numba are not made for {build.system} on {build.processor}. {elsewhere}"
    if build.system == "linux" and build.glibc < (2, 28):
        return f"OR-Tools and numba need a Linux with glibc 2.28 or later, which this is not. {elsewhere}"
    if build.version not in VERSIONS:
        is_newer = tuple(map(int, build.version.split("."))) > tuple(map(int, VERSIONS[0].split(".")))
        cause = "for which OR-Tools is not made" if is_newer else "which is too old"
        return f"This is Python {build.version}, {cause}. Install Python {_RANGE}; it can stand beside this one."
    if not build.is_standard:
        return f"OR-Tools and numba need the standard Python, not PyPy or a free-threaded one. Install {_RANGE}."
    return ""


def other_pythons() -> "list[str]":
    """Those on the search path, in the usual places off it, and known to the launcher of Windows."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    names = [f"python{version}" for version in VERSIONS]
    listed = []
    if os.name == "nt":
        names = [f"{name}.exe" for name in (*names, "python")]
        listed = launcher_paths(output_of(["py", "-0p"]) or "")
    else:
        folders += [Path("/opt/homebrew/bin"), *Path("/Library/Frameworks/Python.framework").glob("Versions/*/bin")]
        folders += [*Path.home().glob(".pyenv/versions/*/bin"), *Path.home().glob(".local/share/uv/python/*/bin")]
    return listed + [str(folder / name) for name in names for folder in folders if os.access(folder / name, os.X_OK)]


def launcher_paths(listing: str) -> "list[str]":
    return re.findall(r"[A-Za-z]:\\.*\.exe", listing)


def output_of(command: "list[str]") -> "str | None":
    """None if the command fails."""
    try:
        output = subprocess.check_output(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=60)
    except (OSError, subprocess.SubprocessError):
        return None
    return output.decode("mbcs" if os.name == "nt" else "utf-8", "replace")


def suitable_python() -> str:
    cause = obstacle(own_build())
    if not cause:
        return sys.executable
    ask = "import runpy, sys; run = runpy.run_path(sys.argv[1]); sys.exit(run['obstacle'](run['own_build']()) or 0)"
    for python in other_pythons():
        if output_of([python, "-c", ask, str(ROOT / "run.py")]) is not None:
            print(f"This Python cannot run LORA Workbench, so {python} is used.", file=sys.stderr)
            return python
    sys.exit(f"LORA Workbench cannot be installed, as no suitable Python was found.\n{cause}")


def prepare_environment() -> None:
    """Makes it anew if nothing was ever installed in it, or if the Python that it came from is gone."""
    if any(ENVIRONMENT.glob("*.installed")):
        link_relatively()
        if output_of([str(PYTHON), "-S", "-c", "pass"]) is not None:
            return
    if subprocess.call([suitable_python(), "-m", "venv", "--clear", str(ENVIRONMENT)], stdout=sys.stderr) != 0:
        sys.exit(
            f"Could not make a virtual environment in {ENVIRONMENT}. You must be allowed to write there; "
            "on Debian and Ubuntu, also install the package python3-venv."
        )


def install(requirements: str, *pip_options: str) -> None:
    """Installs the pinned packages, unless this very list is installed already."""
    recipe = (ROOT / requirements).read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == fingerprint:
        return
    print(f"Installing {requirements} into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr)
    pip_install(*pip_options, "--requirement", str(ROOT / requirements))
    pip_install("--no-deps", "--editable", str(ROOT))
    link_relatively()
    stamp.write_text(fingerprint)


def pip_install(*arguments: str) -> None:
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    said = b""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as pip:
        for line in pip.stdout:
            said += line
            print(line.decode(errors="replace").rstrip(), file=sys.stderr)
    if pip.returncode != 0:
        sys.exit(f"Could not install the packages. {pip_failure(said.decode(errors='replace'))}")


def pip_failure(output: str) -> str:
    """pip also ends in "No matching distribution" when it has not reached the index."""
    if re.search(r"Errno 28|WinError 112", output):
        return "The disk is full: about 1 GB must be free."
    if re.search(r"connection broken|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out", output):
        return "The package index was not reached. Check the connection, or see docs/install.md for a closed network."
    missing = re.search(r"No matching distribution found for (\S+)", output)
    if missing:
        return f"Your package index offers no wheel of {missing[1]} for this Python and system: see docs/install.md."
    return "The cause is in the lines above."


def link_relatively() -> None:
    """The editable install names the clone in UTF-8, which Python before 3.12.4 reads in the system's own encoding.

    With an accent in the path, it then misses the clone or does not start. A relative path has no accent.
    """
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for link in ENVIRONMENT.glob(f"{packages}/*lora_workbench.pth"):
            if not link.read_bytes().startswith(b"..") and not ENVIRONMENT.is_symlink():
                link.write_text(os.path.relpath(ROOT, link.parent))


def hand_over(arguments: "list[str]") -> None:
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec. Ctrl-C reaches the child too, so wait for it to finish.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(arguments: "list[str]") -> None:
    prepare_environment()
    install("requirements.txt", "--only-binary", ":all:")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")  # odfpy comes as source only
        os.chdir(ROOT)
        hand_over(["pytest", "--numprocesses=2", "--dist=loadfile", *arguments[1:]])
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments = ["serve", *arguments]
    hand_over(["lora_web", *arguments])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
