"""Solving a program in a process of its own.

HiGHS cannot be interrupted, overruns its time limit on large programs and prints unasked. A separate process can be
ended at any moment. It is kept for the next program, and ends with the process that started it.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.control import Control
from solver.mip.program import Program
from solver.mip.scaling import Scaling

_TARGET = "objective_target"
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5
"""How long HiGHS gets to notice by itself that its time is up."""


class SolverError(RuntimeError):
    """The solver itself went wrong; the case is not to blame."""


@dataclass(frozen=True)
class Effort:
    gap: float
    nodes: int | None = None
    """Cuts the search tree off. Unlike a time limit, that gives the same answer however busy the machine is."""
    heuristics: bool = True
    good_enough: float | None = None
    """An objective at which to stop."""

    @property
    def options(self) -> dict[str, bool | int | float]:
        kinds = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        options: dict[str, bool | int | float] = {f"mip_heuristic_run_{kind}": bool(self.heuristics) for kind in kinds}
        if self.nodes is not None:
            options |= {"mip_max_nodes": self.nodes, "mip_pscost_minreliable": 0, "mip_allow_restart": False}
        if self.good_enough is not None:
            options[_TARGET] = self.good_enough
        return options


@dataclass(frozen=True)
class Solution:
    values: Floats | None
    bound: float
    infeasible: bool = False
    duals: Floats | None = None
    """Per row, for a program without integers."""
    seconds: float = 0.0
    """Inside HiGHS."""


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        assert self.process.stdout is not None
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as replies:
            while True:
                self.replies.put(pickle.load(replies))
        self.replies.put(("failed", (False, "its process ended, perhaps for lack of memory")))

    def send(self, request: dict[str, Any]) -> None:
        assert self.process.stdin is not None
        with contextlib.suppress(OSError):  # a dead process shows in the replies
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()

    def end(self) -> None:
        assert self.process.stdin is not None
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


_idle: list[_Worker] = []


def start_early() -> None:
    """Lets a process load OR-Tools while the caller still builds its program."""
    _idle.append(_take_worker())


def _take_worker() -> _Worker:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid() and worker.process.poll() is None:
                return worker
    return _Worker()


@atexit.register
def _end_idle_workers() -> None:
    while _idle:
        if (worker := _idle.pop()).owner == os.getpid():
            worker.end()


def solve_program(
    program: Program,
    control: Control,
    gap: float = 1e-4,
    start: Floats | None = None,
    options: Mapping[str, bool | int | float | str] | None = None,
    on_bounds: Callable[[float, float], None] | None = None,
) -> Solution:
    """The best solution found before `control` says stop. `on_bounds` hears the best objective and the bound."""
    if control.must_stop():
        return Solution(None, -np.inf)
    scaling = Scaling.of(program.cost, 0.0 if start is None else program.size_of(start))
    while True:
        solution = _solve_scaled(program, scaling, control, gap, start, options, on_bounds)
        if solution.values is None or control.must_stop():
            return solution
        size = program.size_of(solution.values)
        finer = Scaling.of(program.cost, size)
        if scaling.resolves(size) or finer.unit >= scaling.unit:
            return solution
        scaling = finer
        start = solution.values


def _solve_scaled(
    program: Program,
    scaling: Scaling,
    control: Control,
    gap: float,
    start: Floats | None,
    options: Mapping[str, bool | int | float | str] | None,
    on_bounds: Callable[[float, float], None] | None,
) -> Solution:
    request = program.arrays()
    request |= {"cost": scaling.costs(request["cost"]), "offset": request["offset"] / scaling.unit}
    with tempfile.TemporaryDirectory(prefix="lora-", ignore_cleanup_errors=True) as folder:
        found = Path(folder, "solutions.txt").absolute()
        saving = {"mip_improving_solution_file": found.name, "mip_improving_solution_report_sparse": True}
        request |= {
            "folder": found.parent,
            "gap": gap,
            "start": start,
            "seconds": control.seconds_left,
            "options": saving | dict(options or {}),
        }
        if _TARGET in request["options"]:
            request["options"][_TARGET] = float(request["options"][_TARGET] / scaling.unit)
        bound, stop_at = -np.inf, np.inf
        worker, reusable = _take_worker(), False
        try:
            worker.send(request)
            while time.monotonic() < stop_at:
                if stop_at == np.inf and control.must_stop():
                    stop_at = time.monotonic() + (_GRACE_SECONDS if control.seconds_left == 0 else 0)
                try:
                    kind, content = worker.replies.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if kind == "done":
                    reusable = True
                    solution = _solution(content, scaling)
                    if content["out_of_time"] and control.seconds_left > _GRACE_SECONDS:
                        break
                    if content["out_of_time"]:
                        control.run_out()
                    return solution
                if kind == "bounds":
                    bound = scaling.bound(content[1])
                    if on_bounds is not None:
                        on_bounds(content[0] * scaling.unit, bound)
                elif not control.must_stop():
                    out_of_memory, cause = content
                    raise MemoryError if out_of_memory else SolverError(f"HiGHS failed: {cause}")
        finally:
            _idle.append(worker) if reusable else worker.end()
        if not reusable:
            # The log gives the bound to ten digits, so the last of them is given up.
            return Solution(_last_saved(found, program.variable_count), bound - 1e-9 * abs(bound))
    # HiGHS's own clock ran on while the computer slept. It goes on from its best solution.
    best = start if solution.values is None else solution.values
    return _resumed(solution, _solve_scaled(program, scaling, control, gap, best, options, on_bounds))


def _resumed(first: Solution, second: Solution) -> Solution:
    values = first.values if second.values is None else second.values
    return replace(second, values=values, bound=max(first.bound, second.bound))


def _solution(reply: dict[str, Any], scaling: Scaling) -> Solution:
    values = None if reply["values"] is None else np.array(reply["values"])
    duals = None if reply["duals"] is None else np.array(reply["duals"]) * scaling.unit
    return Solution(values, scaling.bound(reply["bound"]), reply["infeasible"], duals, reply["seconds"])


def _last_saved(path: Path, size: int) -> Floats | None:
    """The last whole solution in HiGHS's file: a line `# Columns -N`, then N lines ending in value and index."""
    blocks = path.read_text().split("# Columns ")[1:] if path.exists() else []
    for block in reversed(blocks):
        header, *lines = block.split("\n")[:-1] or [""]
        if header and len(lines) >= (count := abs(int(header))):
            values = np.zeros(size)
            for *_, value, index in map(str.split, lines[:count]):
                values[int(index)] = float(value)
            return values
    return None
