"""The folder that keeps compiled code between runs. It is found without loading numba."""

import atexit
import contextlib
import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from solver.temporary import limit_tries

_SOURCE = Path(__file__).parent
_FOLDER_NAME = re.compile(r"compiled-[0-9a-f]{16}")
_KEPT_SECONDS = 30 * 24 * 3600
"""Since a folder's last use. Other installations may share the cache."""


@cache
def cache_folder() -> Path:
    if folder := lasting_folder():
        return folder
    passing = tempfile.mkdtemp(prefix="lora-compiled-")
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return Path(passing)


def lasting_folder() -> Path | None:
    """Outside the installation, which may be read-only. None if it cannot be written."""
    limit_tries()
    home = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("lora-workbench", appauthor=False))
    folder = home / f"compiled-{_fingerprint()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)
    except OSError:
        return None
    with contextlib.suppress(OSError):
        _remove_unused(home)
    return folder


def _fingerprint() -> str:
    """numba notices a change in a kernel's own file, but not in the kernels, constants and tuples that it takes from
    others. So the whole solver counts, and whatever else makes numba compile anew."""
    digest = hashlib.sha256(ascii((str(_SOURCE), sys.version_info[:2], version("numba"))).encode())
    for path in sorted(_SOURCE.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _remove_unused(home: Path) -> None:
    for folder in home.iterdir():
        if _FOLDER_NAME.fullmatch(folder.name) and time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
