"""Compiling the inner loops, and keeping the result between runs.

This reaches into numba, so `pyproject.toml` allows only the version that it is tested with.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.types.misc import unliteral
from platformdirs import user_cache_path

from solver.control import Control

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiles a function that allocates no arrays. Counting no references makes calls between kernels cheap."""
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder()
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
    finally:
        numba.config.CACHE_DIR = previous
    # Left alone, numba compiles a kernel again for every constant that another kernel passes to it.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: template_for(tuple(map(unliteral, arguments)), keywords)
    compiled._cache.load_overload = partial(_load_compiled, compiled._cache)
    return compiled


def _load_compiled(store: Any, *arguments: Any) -> Any:
    """As numba's own loader, but without first importing the whole compiler, which takes longer than a short solve."""
    with store._guard_against_spurious_io_errors():
        return store._load_overload(*arguments)


@cache
def _cache_folder() -> str:
    """Outside the installation, which may be read-only.

    numba notices a change in a kernel's own file but not in the kernels that it calls, so the folder is named
    after all of them.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        if b"@kernel" in (source := path.read_bytes()):
            digest.update(source)
    home = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("lora-workbench", appauthor=False))
    folder = home / f"compiled-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return tempfile.mkdtemp(prefix="lora-compiled-")
    return str(folder)


class _CompileListener(event.Listener):
    def __init__(self, control: Control) -> None:
        self._control = control
        self._depth = 0
        self._since = 0.0

    def on_start(self, _: event.Event) -> None:
        if self._depth == 0:
            self._since = self._control.seconds
            self._control.report("Compiling the solver for this computer, which happens only once")
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._control.add_time(self._control.seconds - self._since)


@contextmanager
def compiling_shown(control: Control) -> Iterator[None]:
    """Reports compilation as progress, and keeps it from using up the time limit."""
    with event.install_listener("numba:compile", _CompileListener(control)):
        yield
