"""The best plan near a given one, after figures have changed or facilities are ruled out.

Without targets this is a full solve. With them it is a short joint search from the plan's own decisions, whose choice
is then stocked as the plan itself is, so that the two compare.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.control import Control
from solver.joint.depth import DECISIONS_ONLY
from solver.joint.iteration import Iteration
from solver.joint.search import JointSearch
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import WorkingPlan
from solver.studies.planner import Planner, Priced

_GAP_OF_START = 0.01


@dataclass(frozen=True)
class Replanned:
    best: Priced | None
    proven: bool
    """That nothing is cheaper within the gap or, without `best`, that there is no plan."""


def replan(
    planner: Planner,
    control: Control,
    closed: Bools | None = None,
    free: Bools | None = None,
    movable: Bools | None = None,
) -> Replanned:
    """Without the `closed` facilities, and choosing as if the `free` ones cost nothing.

    With targets, only the `movable` clusters of parts change their decisions.
    """
    nowhere = np.zeros(len(planner.facilities), bool)
    allowed = ~planner.needing(nowhere if closed is None else closed)
    price = np.where(nowhere if free is None else free, 0.0, planner.facilities.price)
    if planner.targets is None:
        share, bound = planner.cheapest(control, allowed, price=price)
        return Replanned(planner.price(share, control), bound == np.inf if share is None else control.ended_by is None)

    held = np.zeros(len(allowed), bool) if movable is None else ~movable[planner.cluster] & (planner.share == 0)
    for arcs in (allowed & ~held, allowed) if held.any() else (allowed,):
        cheapest, bound = planner.cheapest(control, arcs, price=price, gap=_GAP_OF_START)
        if cheapest is not None:
            found = _search(planner, planner.targets, control, arcs, price, cheapest)
            priced = filter(None, (_priced(planner, share, control) for share in found))
            return Replanned(min(priced, key=lambda each: each.cost, default=None), False)
    return Replanned(None, bool(bound == np.inf))


def _priced(planner: Planner, share: Floats, control: Control) -> Priced | None:
    is_unchanged = np.array_equal(planner.problem.routing(share).flow, planner.problem.routing(planner.share).flow)
    return planner.kept(control) if is_unchanged else planner.price(share, control)


def _search(
    planner: Planner, targets: ServiceTargets, control: Control, allowed: Bools, price: Floats, cheapest: Floats
) -> list[Floats]:
    """Starts from the `cheapest` decisions, and from the plan's own in the clusters where they are still allowed.

    It stocks roughly, so its last decisions are returned as well as those that seemed best.
    """
    problem, arcs = planner.restricted(allowed, price)
    barred = planner.share > 0
    barred[arcs] = False
    broken = np.bincount(planner.cluster, barred, planner.clusters) > 0
    working = WorkingPlan(problem)
    first = Iteration()
    for share in (np.where(broken[planner.cluster], cheapest, planner.share), cheapest):
        if np.isfinite((start := problem.routing(share[arcs])).cost):
            working.lay_out(start.share, planner.stock)
            first.walk(working, targets, start, control)
    search = JointSearch(working, 0, control, control.report)
    best = search.improve(targets, first.nearest(targets), first.multipliers, DECISIONS_ONLY, tuple(first.tried))
    found = {plan.routing.flow.tobytes(): plan.routing for plan in (best, search.current)}.values()
    return [planner.widened(np.where(routing.flow > 0, routing.share, 0.0), arcs) for routing in found]
