"""The end of the joint search: one whole column per family, so that the targets are met with nothing to spare."""

from typing import TYPE_CHECKING

import numpy as np

from solver.joint.depth import Depth
from solver.joint.explore import Explorer
from solver.joint.knapsack import refit_ends
from solver.joint.pool import Mix
from solver.joint.shortlist import shortlist
from solver.joint.whole_columns import WholeColumns
from solver.spares.finish import finish
from solver.spares.marginal import stock_to_targets
from solver.spares.working_plan import StockedPlan

if TYPE_CHECKING:
    from solver.joint.search import JointSearch

_LEAST_LEEWAY = 5e-4
"""Of the plan's cost. The pool is incomplete, so its duality gap may be too small."""
_WORTH_ANOTHER_FIT = 2e-4
_TIME_TO_FIT = 0.7
"""Of the time that is left."""
_NO_GAP = 2e-5
NARROW_GAP = 0.001
WIDE_GAP = 0.003
"""Between the best plan and the mixed master's, as a share of the cost."""
_BEAMS_ANYWAY = 2
_FEW_COLUMNS = 400
_FEW_POINTS = 1000
"""Up to here a wide gap often hides a better placement, and HiGHS is quick enough to look for it with whole columns."""
_MOST_RIVALS = 12
_POINTS_FOR_RIVALS = 10_000
"""Over the number of stock points: larger cases can afford fewer, and need fewer."""


def fit_to_targets(search: "JointSearch", depth: Depth) -> None:
    for _ in range(depth.fits):
        before = search.best
        _fit(search, depth, local_only=False)
        if search.is_coupled:
            _fit(search, depth, local_only=True)
        if depth.restarts and search.has_gap(WIDE_GAP):
            _stock_rivals(search)
        if not (search.gained(before, _WORTH_ANOTHER_FIT) and search.has_gap(NARROW_GAP)):
            break


def _fit(search: "JointSearch", depth: Depth, *, local_only: bool) -> None:
    """With `local_only` the common parts stand still, so the master's sums are exact."""
    if search.control.must_stop():
        return
    search.tell("Fitting the spares to the target")
    cost = search.best.cost
    # No column with a reduced cost above the gap can be part of a cheaper choice.
    leeway = max(search.center_on_best(), cost - (search.mixed_cost or cost), _LEAST_LEEWAY * cost)
    as_placed = search.as_placed
    echelons = search.space.echelons
    zones = len(search.space.zone_role) if depth.fits_single_locations else echelons
    is_small = search.plan.stock.size <= _FEW_POINTS
    # One site's slack may then pay for another decision there alone.
    move_zones = search.space.zones if is_small and search.has_gap(WIDE_GAP) else echelons

    def work(explorer: Explorer, start: int) -> None:
        family = explorer.family
        if local_only and family.relatives[-1] < family.head:
            return
        with explorer.others_held():
            if depth.policies_fitted and family.is_due("rivals", explorer.key_of(as_placed)):
                explorer.begin(start, as_placed)
                explorer.single_moves(explorer.improve(zones=0), as_placed, move_zones, leeway)
                explorer.decide_at_other_prices(as_placed)
            for column in dict.fromkeys([start, *explorer.ranked(as_placed, depth.policies_fitted, leeway)]):
                if family.is_due("neighbours", column, zones):
                    explorer.neighbouring_stocks(column, zones, leeway)
                explorer.stock_at_other_prices(column)
            explorer.enumerate_stocks(as_placed, leeway, depth.enumerated_points // search.plan.stock.size)

    search.for_each_family(work)
    if search.control.must_stop():
        return
    if is_met := search.targets.is_met(search.best.loss):
        fit_by_beam(search, search.best, depth.whole_columns, leeway, depth.gives, local_only=local_only)
    has_full_capacity = search.hourly[search.best.routing.units > 0].any()
    lacks_hours = has_full_capacity or (is_small and search.plan.problem.has_capacities)
    if not is_met or (search.has_gap(WIDE_GAP) and (is_small or lacks_hours)):
        # The beam keeps the facilities as they are, and packs their hours badly.
        most = depth.whole_columns if lacks_hours or not is_met else _FEW_COLUMNS
        master = search.master(most, leeway, local_only=local_only)
        if (choice := master.solve(search.control.part(_TIME_TO_FIT), depth.fit_effort, search.seed)) is not None:
            _finish(search, choice.heaviest)


def fit_by_beam(
    search: "JointSearch",
    start: StockedPlan,
    most: int,
    leeway: float,
    gives: tuple[float, ...],
    *,
    local_only: bool = False,
) -> None:
    """With the facilities of `start`."""
    starts = search.columns_of(start)
    offered = shortlist(search.families, starts, search.facilities, search.price, most, leeway, local_only=local_only)
    rows = search.targets.rows(start.loss)
    choice = WholeColumns(search.families, offered, starts, start, search.facilities, rows, search.multipliers)
    for number, give in enumerate(gives):
        if not search.control.must_stop() and search.has_gap(_NO_GAP if number < _BEAMS_ANYWAY else NARROW_GAP):
            _finish(search, choice.best(give))


def _finish(search: "JointSearch", mixes: list[Mix]) -> None:
    search.lay_out(mixes)
    refit_ends(search.plan, search.targets, search.multipliers)
    if finish(search.plan, search.targets, search.multipliers, search.control):
        search.offer()


def _stock_rivals(search: "JointSearch") -> None:
    """With few spares, the multipliers misjudge which policy fits the targets. So the nearest rivals of the best
    plan's policies are each stocked in earnest, as the question "Why?" would."""
    if search.control.must_stop():
        return
    search.center_on_best()
    starts = search.columns_of(search.best)
    stock = search.best.stock
    rivals = []
    for number, (family, start) in enumerate(zip(search.families, starts, strict=True)):
        values = family.values(search.price) + family.charged(search.as_placed)
        order = np.argsort(values, kind="stable")
        for column in order[np.unique(family.policy_numbers[order], return_index=True)[1]].tolist():
            if family.policy(column) is not family.policy(start):
                rivals.append((values[column] - values[order[0]], number, column))
    for _, number, column in sorted(rivals)[: min(_MOST_RIVALS, _POINTS_FOR_RIVALS // search.plan.stock.size)]:
        if not search.control.must_stop():
            search.lay_out([{column if each == number else start: 1.0} for each, start in enumerate(starts)])
            search.plan.lay_out(stock=stock)
            if stock_to_targets(search.plan, search.targets, search.control) is not None:
                search.offer()
