"""Cost against availability: the joint plan for each of a range of targets."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.case.terms import Terms
from solver.control import Control, CurvePoint, Options
from solver.flow.analysis import why_no_routing
from solver.joint.analysis import TRIED, finished, first_decisions, prepare
from solver.joint.depth import NEARBY, THOROUGH
from solver.joint.earlier_plan import lay_out_earlier
from solver.joint.iteration import Iteration
from solver.joint.search import JointSearch
from solver.result import RESULT_FORMAT, Curve, Obstacle, Plan
from solver.spares.shortfall import above_ceiling, describe_shortfall
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import StockedPlan, WorkingPlan

TARGETS = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999)


def trace_curve(terms: Terms, options: Options, control: Control, earlier: Plan | None = None) -> Curve:
    options = replace(options, analysis="joint")
    working, targets = prepare(terms, control), ServiceTargets.of(terms)
    first = first_decisions(working, options, control)
    plans: dict[float, StockedPlan] = {}
    if first.routing is None:
        obstacles = why_no_routing(working.problem, first, control)
    else:
        working.lay_out(first.routing.share)
        plans, obstacles = _plans_by_target(working, targets, options.seed, control, earlier)
    control.report("Checking the plans")
    # A plan for a higher target serves a lower one too, and is taken where it came out no dearer.
    efficient: list[tuple[float, StockedPlan]] = []
    for target, plan in sorted(plans.items(), reverse=True):
        if not efficient or (plan.cost < efficient[-1][1].cost and not targets.at(efficient[-1][0]).is_met(plan.loss)):
            efficient.append((target, plan))
        elif plan.cost < efficient[-1][1].cost:
            efficient[-1] = efficient[-1][0], plan
    return Curve(
        format=RESULT_FORMAT,
        points=[
            finished(working.problem, plan, targets.at(target), options, control)
            for target, plan in reversed(efficient)
        ],
        seconds=control.seconds,
        stopped_by=control.ended_by,
        target_scope=terms.case.setting("target_scope"),
        obstacles=obstacles,
    )


def _plans_by_target(
    working: WorkingPlan, targets: ServiceTargets, seed: int, control: Control, earlier: Plan | None
) -> tuple[dict[float, StockedPlan], list[Obstacle]]:
    """Starts at the case's own target and works outwards, each time from the neighbouring plan or from the
    decisions that are laid out, which are the cheapest without spares."""
    without_spares = working.plan()
    given = [working.plan()] if earlier is not None and lay_out_earlier(working, earlier) is not None else []
    own = working.problem.terms.case.setting("target_availability")
    order = [
        own,
        *(target for target in TARGETS[::-1] if target < own),
        *(target for target in TARGETS if target > own),
    ]
    search = JointSearch(working, seed, control, control.report)
    plans: dict[float, StockedPlan] = {}
    obstacles: list[Obstacle] = []
    out_of_reach = 1.0

    def stage(done: int, target: float) -> str:
        return f"Planning for {target * 100:g}% availability, point {done + 1} of {len(order)}"

    def report(done: int, target: float, _stage: str, _cost: float | None) -> None:
        control.report(stage(done, target))

    for done, target in enumerate(order):
        if (control.must_stop() and plans) or target > out_of_reach:
            continue
        if beyond := above_ceiling(targets.at(target)):
            obstacles = beyond
            out_of_reach = target
            continue
        search.control = control.part(min(1.0, (3 if done == 0 else 1.5) / (len(order) - done)))
        search.report = partial(report, done, target)
        neighbours = [plans[other] for other in sorted(plans, key=lambda other: abs(other - target))[:1]]
        start = Iteration()
        for known in (*(neighbours or given), without_spares):
            working.lay_out(stock=known.stock)
            start.walk(working, targets.at(target), known.routing, search.control)
        serving = [known for known in (*given, *start.tried) if targets.at(target).is_met(known.loss)]
        best = min(serving, key=lambda known: known.cost, default=None) or start.nearest(targets.at(target))
        depth = NEARBY if plans or (given and earlier and earlier.get("analysis") == "joint") else THOROUGH
        plan = search.improve(targets.at(target), best, start.multipliers, depth)
        if targets.at(target).is_met(plan.loss):
            plans[target] = plan
            reached = targets.reached(plan.loss)
            level = np.average(reached, weights=targets.systems) if targets.for_fleet else reached.min()
            control.report(stage(done, target), point=CurvePoint(target, plan.cost, float(level)))
        else:
            obstacles = describe_shortfall(working, plan, targets.at(target), TRIED["joint"])
            out_of_reach = target
    return plans, obstacles
