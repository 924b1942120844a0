"""The entry points. They import the mathematics only when called, so that checking a case stays light."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from solver.case.case import Case
from solver.case.terms import Terms
from solver.control import Control, Options, Progress
from solver.result import Curve, Plan, Result, Simulation
from solver.studies.catalogue import NO_REPAIR_PLAN, QUESTIONS
from solver.studies.question import Inquiry, question_named

OnProgress = Callable[[Progress], None] | None
ShouldStop = Callable[[], bool] | None
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def solve(
    case: Case,
    options: Options | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
    *,
    start: Plan | None = None,
) -> Result:
    """Runs one analysis. Once `should_stop` returns true, the best plan so far is returned.

    The joint analysis can `start` from a plan for an earlier version of the case, which is quick after a small edit.
    Where that leads to no plan, it solves afresh.
    """
    options = options or Options()
    if start is not None and (options.analysis != "joint" or "stock" not in start):
        raise ValueError("Only the joint analysis can start from an earlier plan, and only from one with spares.")
    with controlled(options, on_progress, should_stop) as control:
        from solver.analyses import run_analysis

        return run_analysis(case, options, control, start)


def cost_curve(
    case: Case,
    options: Options | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
    *,
    start: Plan | None = None,
) -> Curve:
    """The joint plan for targets from 50% to 99.9%. Each holds for every site, or for the fleet, as in the case.

    Given a plan for the case to `start` from, no point that it serves is dearer than it.
    """
    options = options or Options()
    with controlled(options, on_progress, should_stop) as control:
        from solver.studies.curve import trace_curve

        return trace_curve(Terms(case), options, control, start)


def simulate(
    case: Case,
    result: Plan,
    options: Options | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
) -> Simulation:
    """Simulates the plan of a result with spares. A first stretch of years is always completed."""
    options = options or Options()
    with controlled(options, on_progress, should_stop) as control:
        from solver.studies.simulate import simulate_plan

        return simulate_plan(Terms(case), result, options, control)


def ask(
    case: Case,
    result: Result,
    question: str,
    options: Options | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
    **asked: Any,
) -> dict[str, Any]:
    """Answers a question about the plan of a result, by that plan's analysis. The time limit holds for each step.

    Raises `ValueError` for an unknown question, a bad option, or a result that is not a plan for the case.
    """
    if question not in QUESTIONS:
        raise ValueError(f"There is no question {question!r}. Choose from: {', '.join(QUESTIONS)}.")
    asked = QUESTIONS[question].checked(case, asked)
    _require_plan_of(case, result)
    inquiry = Inquiry(case, result, replace(options or Options(), analysis=result["analysis"]), asked)
    return question_named(question).answer(inquiry, on_progress, should_stop)


def _require_plan_of(case: Case, result: Result) -> None:
    from solver.pricing import BrokenPlan
    from solver.studies.planner import check_plan

    try:
        if result["analysis"] == "lru":
            raise ValueError(NO_REPAIR_PLAN)
        check_plan(case, result)
    except BrokenPlan as fault:
        raise ValueError(f"The result is not a plan for these inputs. {fault} Solve them again.") from None
    except (LookupError, TypeError) as fault:
        raise ValueError("The result is not a plan that solve gave for these inputs. Solve them again.") from fault


@contextmanager
def controlled(options: Options, on_progress: OnProgress, should_stop: ShouldStop) -> Iterator[Control]:
    control = Control(options.time_limit, on_progress, should_stop)
    with _collecting_seldom():
        from solver.mip.highs import start_early

        if options.analysis != "lora":  # which seldom needs HiGHS
            start_early()
        from solver.compiled import compiling_shown

        with compiling_shown(control):
            yield control


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Loading numba and listing a plan make many objects and little garbage. Searching them takes a tenth of a run."""
    usual = gc.get_threshold()
    if is_ours := 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *usual[1:])
    try:
        yield
    finally:
        if is_ours:
            gc.set_threshold(*usual)
