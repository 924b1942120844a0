"""Compiling the inner loops, and keeping the result between runs.

This reaches into numba, so `pyproject.toml` allows only the version that it is tested with.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.types.misc import unliteral

from solver.code_cache import cache_folder
from solver.control import Control
from solver.linking import KernelCompiler, SubroutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class _Subroutine:
    """numba hears of it only when a caller is compiled, which most processes never do."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__name__ = function.__name__
        self._function = function

    @cached_property
    def _translated(self) -> Any:
        return _compiled(self._function, no_cpython_wrapper=True, pipeline_class=SubroutineCompiler)

    @property
    def _numba_type_(self) -> Any:
        return self._translated._numba_type_


class _Kernel(_Subroutine):
    """To other kernels it is a subroutine, so none has to be linked to code from the cache."""

    def __init__(self, function: Callable[..., Any], *, nogil: bool) -> None:
        super().__init__(function)
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_folder())
        try:
            self._dispatcher = _compiled(function, cache=True, nogil=nogil, pipeline_class=KernelCompiler)
        finally:
            numba.config.CACHE_DIR = previous
        self._cache = self._dispatcher._cache
        self._cache.load_overload = partial(_load_compiled, self._cache)
        self._cache._cache_file.save = partial(_save_compiled, self._cache._cache_file)

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)


class DirectCalls:
    """Saves numba working out the types of large tuples at each call, which takes ten times as long as a brief kernel.

    The tuples that one instance passes in one place must always hold the same types of array. Other arrays are checked.
    """

    def __init__(self) -> None:
        self._entries: dict[object, Callable[..., Any]] = {}

    def __call__(
        self, function: Callable[Arguments, Value], /, *arguments: Arguments.args, **_: Arguments.kwargs
    ) -> Value:
        key = function, *[(each.dtype, each.ndim, each.flags.num) for each in arguments if isinstance(each, np.ndarray)]
        if (entry := self._entries.get(key)) is not None:
            return cast(Value, entry(*arguments))
        dispatcher = cast(_Kernel, function)._dispatcher
        value: Value = dispatcher(*arguments)
        if len(compiled := list(dispatcher.overloads.values())) == 1:
            self._entries[key] = compiled[0].entry_point
        return value


def kernel(function: Function) -> Function:
    """Compiles a function that allocates no arrays. Counting no references makes calls within it cheap."""
    return cast(Function, _Kernel(function, nogil=True))


def brief_kernel(function: Function) -> Function:
    """Keeps the interpreter's lock, as getting that back from another thread would take longer than the call."""
    return cast(Function, _Kernel(function, nogil=False))


def subroutine(function: Function) -> Function:
    """A function for kernels alone to call. It has no machine code of its own, which saves most of the compiling."""
    return cast(Function, _Subroutine(function))


def _compiled(function: Function, **options: Any) -> Any:
    compiled = numba.njit(error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)(function)
    # Left alone, numba compiles a function again for every constant that a kernel passes to it.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: template_for(tuple(map(unliteral, arguments)), keywords)
    return compiled


def _load_compiled(store: Any, *arguments: Any) -> Any:
    """As numba's own loader, but without first importing the whole compiler, which takes longer than a short solve."""
    with store._guard_against_spurious_io_errors():
        return store._load_overload(*arguments)


def _save_compiled(files: Any, key: Any, code: Any) -> None:
    """As numba's own, but safe beside another process that compiles: numba numbers a kernel's files in order, so two
    could put different code under one name. A run also goes on if the disk is full."""
    name = files._data_name(secrets.randbits(40))
    with suppress(OSError):
        files._save_data(name, code)
        files._save_index(files._load_index() | {key: name})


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


def slicer(function: Function) -> Function:
    """A plain function that numba copies into the kernels that call it. Unlike a kernel, it may return a slice."""
    twin = numba.njit(inline="always")(function)
    vars(function).update(py_func=function, targetoptions=twin.targetoptions, twin=twin, _numba_type_=twin._numba_type_)
    return function


@contextmanager
def compiling_shown(control: Control) -> Iterator[None]:
    """Reports compilation as progress, and keeps it from using up the time limit."""
    with event.install_listener("numba:compile", _CompileListener(control)):
        yield
