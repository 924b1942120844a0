"""The separate changes between a plan and the best one for a wrong estimate, and where each starts to pay."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.control import Control
from solver.studies.differences import decisions_of, redecided, unit_changes
from solver.studies.planner import Planner, Priced
from solver.studies.question import Json

_LEVELS, _LEVELS_WITH_SPARES = 13, 3
_MOST_STOCKED = 4
_OUT_OF_BOUNDS = 1e30
"""Stands for the cost of decisions that are no plan."""


def find_flips(planner_at: Callable[[float], Planner], end: float, best: Priced, control: Control) -> list[Json]:
    """Each change with its `value` of the factor, give or take `doubt`, and its `saving` at the end."""
    planner = planner_at(end)
    of_cluster, of_facility = _groups(planner, best.share)
    values = np.linspace(1, end, _LEVELS if planner.targets is None else _LEVELS_WITH_SPARES)
    planners = [*map(planner_at, values[:-1].tolist()), planner]
    if planner.targets is None:
        savings = np.array([_savings(each, best, of_cluster, of_facility, control) for each in planners])
    else:
        savings = _stocked_savings(
            planners, best, of_cluster, _savings(planner, best, of_cluster, of_facility, control), control
        )
    rounding, case = 1e-9 * best.cost, planner.case
    changed, units = redecided(planner.plan, best.plan), unit_changes(planner.plan, best.plan)
    group_of = dict(zip(case.parts.ids, of_cluster[case.parts.cluster].tolist(), strict=True))
    flips = []
    # What pays at the estimate itself is no effect of the estimate.
    for group in np.flatnonzero((savings[0] <= rounding) & (savings[-1] > max(rounding, planner.noise))):
        saving = savings[:, group]
        last = np.flatnonzero(saving <= rounding)[-1]
        part = min(0.0, saving[last]) / (saving[last] - saving[last + 1])
        own = [
            row for row in units if of_facility[planner.facilities_of(row["resource"], [row["location"]])][0] == group
        ]
        components = [component for component in changed if group_of[component] == group]
        if components or own:
            flips.append(
                {
                    "value": float(values[last] + part * (values[last + 1] - values[last])),
                    "doubt": float(planner.noise * abs(end - 1) / (saving[-1] - saving[0])),
                    "saving": float(saving[-1]) if saving[-1] < _OUT_OF_BOUNDS / 2 else None,
                    "units": own,
                    **decisions_of(planner.plan, best.plan, components),
                }
            )
    return sorted(flips, key=lambda flip: abs(flip["value"] - 1))


def _groups(planner: Planner, share: Floats) -> tuple[Ints, Ints]:
    """Clusters of parts change together where they share a resource that comes, goes or has a capacity.

    Returns each cluster's and each facility's group; the last group holds the facilities that nothing changes.
    """
    old, new = planner.problem.routing(planner.share), planner.problem.routing(share)
    facilities, count = planner.facilities, planner.clusters
    changed = np.bincount(planner.cluster, ~np.isclose(old.flow, new.flow, rtol=1e-7, atol=0), count) > 0
    cluster, facility, _ = planner.uses(old.flow + new.flow)
    ties = changed[cluster] & ((old.units != new.units) | facilities.limited)[facility]
    cluster, facility = cluster[ties], facilities.leader[facility[ties]]
    of_cluster, of_facility = np.arange(count), np.full(len(facilities), count)
    while not np.array_equal(of_cluster[cluster], of_facility[facility]):
        np.minimum.at(of_facility, facility, of_cluster[cluster])
        np.minimum.at(of_cluster, cluster, of_facility[facility])
    return of_cluster, of_facility[facilities.leader]


def _savings(planner: Planner, other: Priced, of_cluster: Ints, of_facility: Ints, control: Control) -> Floats:
    kept = planner.kept(control) if planner.targets is not None else None
    loss_price, facilities, count = (kept or other).loss_price, planner.facilities, len(of_cluster)
    by_cluster, by_facility = [], []
    for share in (planner.share, other.share):
        units = planner.problem.routing(share).units
        by_cluster.append(planner.cluster_costs(share, loss_price, control))
        by_facility.append(np.where(units > facilities.most, _OUT_OF_BOUNDS, units * facilities.price))
    return (
        sum_by(of_cluster, np.subtract(*by_cluster), count)
        + sum_by(of_facility, np.subtract(*by_facility), count + 1)[:-1]
    )


def _stocked_savings(
    planners: list[Planner], other: Priced, of_cluster: Ints, promise: Floats, control: Control
) -> Floats:
    """The most promising changes, each made on its own and stocked for the target. The others stay at 0."""

    def saving(planner: Planner, share: Floats) -> float:
        old, new = (
            each.cost if each else _OUT_OF_BOUNDS for each in (planner.kept(control), planner.price(share, control))
        )
        return old - new

    last, savings = planners[-1], np.zeros((len(planners), len(of_cluster)))
    changed = np.unique(of_cluster[last.cluster[last.decided(last.share) & (last.share != other.share)]])
    for group in sorted(changed, key=lambda group: -promise[group])[:_MOST_STOCKED]:
        if len(changed) > _MOST_STOCKED and promise[group] < last.noise / 2:
            break
        share = np.where(of_cluster[last.cluster] == group, other.share, last.share)
        if (at_end := saving(last, share)) > last.noise:
            savings[:, group] = [*(saving(planner, share) for planner in planners[:-1]), at_end]
    return savings
