"""The process that runs HiGHS: pickled requests come in on standard input, pickled replies go out.

It is run as a script and imports nothing of the project, so it starts quickly and holds no case.
"""

import os
import pickle
import queue
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

_FIGURE = r"(-?inf|-?[\d.]+(?:e[+-]?\d+)?)"
_PROGRESS_LINE = re.compile(rf"\d%\s+{_FIGURE}\s+{_FIGURE}\s")


def solve(request: dict[str, Any], on_bounds: Callable[[float, float], None]) -> dict[str, Any]:
    # MathOpt's Python layer makes an object per variable, which takes as long as solving. Its core takes arrays.
    from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2
    from ortools.math_opt.core.python import solver

    model = model_pb2.ModelProto()
    variables = range(len(request["cost"]))
    model.variables.ids.extend(variables)
    model.variables.lower_bounds.extend(request["lower"].tolist())
    model.variables.upper_bounds.extend(request["upper"].tolist())
    model.variables.integers.extend(request["integer"].tolist())
    model.objective.offset = request["offset"]
    model.objective.linear_coefficients.ids.extend(variables)
    model.objective.linear_coefficients.values.extend(request["cost"].tolist())
    model.linear_constraints.ids.extend(range(len(request["low"])))
    model.linear_constraints.lower_bounds.extend(request["low"].tolist())
    model.linear_constraints.upper_bounds.extend(request["high"].tolist())
    model.linear_constraint_matrix.row_ids.extend(request["row"].tolist())
    model.linear_constraint_matrix.column_ids.extend(request["column"].tolist())
    model.linear_constraint_matrix.coefficients.extend(request["value"].tolist())

    parameters = parameters_pb2.SolveParametersProto(relative_gap_tolerance=request["gap"], absolute_gap_tolerance=0)
    if request["seconds"] < 1e9:
        parameters.time_limit.FromTimedelta(timedelta(seconds=request["seconds"]))
    highs = parameters.highs
    kinds = {bool: highs.bool_options, int: highs.int_options, float: highs.double_options, str: highs.string_options}
    for name, value in request["options"].items():
        kinds[type(value)][name] = value
    model_parameters = model_parameters_pb2.ModelSolveParametersProto()
    if request["start"] is not None:
        hint = model_parameters.solution_hints.add().variable_values
        hint.ids.extend(variables)
        hint.values.extend(request["start"].tolist())

    def read_log(lines: list[str]) -> None:
        for line in lines:
            if found := _PROGRESS_LINE.search(line):
                on_bounds(float(found[2]), float(found[1]))

    started = time.perf_counter()
    result = solver.solve(
        model,
        parameters_pb2.SOLVER_TYPE_HIGHS,
        parameters_pb2.SolverInitializerProto(),
        parameters,
        model_parameters,
        read_log,
        callback_pb2.CallbackRegistrationProto(),
        None,
        None,
    )
    reply: dict[str, Any] = {"seconds": time.perf_counter() - started, "values": None, "duals": None}
    reply["bound"] = result.termination.objective_bounds.dual_bound
    reply["infeasible"] = result.termination.reason in (
        result_pb2.TERMINATION_REASON_INFEASIBLE,
        result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
    )
    reply["out_of_time"] = result.termination.limit == result_pb2.LIMIT_TIME
    for solution in result.solutions[:1]:
        if len(solution.primal_solution.variable_values.values) == len(variables):
            reply["values"] = list(solution.primal_solution.variable_values.values)
        if solution.HasField("dual_solution"):
            reply["duals"] = list(solution.dual_solution.dual_values.values)
    return reply


@contextmanager
def working_in(folder: Path) -> Iterator[None]:
    """HiGHS gets bare file names: it takes a path as UTF-8, which `fopen` on Windows reads in another encoding."""
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(folder.parent)  # Windows cannot delete a folder that a process is in


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS prints now and then
    # On Windows, loading a library while another thread reads standard input can block.
    import numpy  # noqa: F401
    from ortools.math_opt.core.python import solver  # noqa: F401

    requests: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def read_requests() -> None:
        # The input ends when the caller does, however it dies; no solve may outlive it.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    def send(kind: str, content: Any) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    threading.Thread(target=read_requests, daemon=True).start()
    while True:
        request = requests.get()
        try:
            with working_in(request["folder"]):
                reply = solve(request, lambda *bounds: send("bounds", bounds))
            send("done", reply)
        except Exception as error:
            send("failed", (isinstance(error, MemoryError), repr(error)))


if __name__ == "__main__":
    main()
