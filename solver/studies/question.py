"""A question about a plan: independent steps, and a function that combines what they found.

Steps and findings are plain JSON, so the steps can be computed on different machines and in any order.
"""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver.case.case import Case
from solver.control import Control, Options, Progress
from solver.result import RESULT_FORMAT, Result

if TYPE_CHECKING:
    from solver.studies.planner import Planner

Json = dict[str, Any]
SEARCH_NOISE = 0.01
"""Of the total cost: a smaller difference between two unproven plans may be the search's luck."""


@dataclass(frozen=True, eq=False)
class Inquiry:
    given_case: Case
    plan: Result
    options: Options
    """Those of the plan's analysis. The time limit holds for each step."""
    asked: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def case(self) -> Case:
        return case_of_plan(self.given_case, self.plan)

    @cached_property
    def planner(self) -> "Planner":
        from solver.studies.planner import Planner

        return Planner(self.case, self.plan, self.options.gap)


@dataclass(frozen=True)
class Question:
    steps: Callable[[Inquiry], list[Json]]
    """Quick, and the same every time. A step's `stage` says in words what it does."""
    examine: Callable[[Inquiry, Json, Control], Json]
    conclude: Callable[[Inquiry, list[Json]], Json]
    keeps_partial_steps: bool = False

    def compute_step(self, inquiry: Inquiry, step: Json, should_stop: Callable[[], bool] | None = None) -> Json | None:
        """None if it was stopped: half a search would read as a finding."""
        control = Control(inquiry.options.time_limit, None, should_stop)
        if control.must_stop() and control.stopped_by == "user":
            return None
        found = self.examine(inquiry, step, control)
        if not self.keeps_partial_steps and should_stop is not None and should_stop():
            return None
        return {**step, **found, "ended_by": control.ended_by}

    def combine(self, inquiry: Inquiry, findings: Sequence[Json | None]) -> Json:
        """From one entry for each step, in their order."""
        done = [finding for finding in findings if finding is not None]
        ended = "user" if len(done) < len(findings) else next(filter(None, (each["ended_by"] for each in done)), None)
        return {
            "format": RESULT_FORMAT,
            "analysis": inquiry.plan["analysis"],
            "plan_cost": inquiry.plan["total_cost"],
            "stopped_by": ended,
            "steps": len(findings),
            "steps_done": len(done),
            **self.conclude(inquiry, done),
        }

    def answer(
        self,
        inquiry: Inquiry,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Json:
        steps = self.steps(inquiry)
        findings = in_turn(steps, lambda step: self.compute_step(inquiry, step, should_stop), on_progress)
        return self.combine(inquiry, findings)


def question_named(name: str) -> Question:
    """Each is a module here that defines `QUESTION`. They load the solver, so none is imported before it is asked."""
    question: Question = importlib.import_module(f"{__package__}.{name}").QUESTION
    return question


def in_turn(
    steps: Sequence[Json], compute: Callable[[Json], Json | None], on_progress: Callable[[Progress], None] | None
) -> list[Json | None]:
    clock, findings = Control(on_progress=on_progress), []
    for number, step in enumerate(steps, 1):
        clock.report(f"Step {number} of {len(steps)}: {step['stage']}")
        findings.append(compute(step))
    return findings


def case_of_plan(case: Case, plan: Result) -> Case:
    """With the plan's own target, which for a point on a curve is not the case's."""
    from solver.spares.targets import with_targets

    return with_targets(case, plan["targets"]) if "targets" in plan else case
