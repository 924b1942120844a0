"""The last step: with all else fixed, the stock at the ends of the network is a knapsack problem.

A change there touches no other end, and outside the common parts no other family. So if each family changes at most
one stock at each end, the changes add up exactly.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, owners_of
from solver.compiled import kernel
from solver.joint.beam import Knapsack, near_best_choices
from solver.joint.master import FULL
from solver.spares.holding import list_size
from solver.spares.neighbourhoods import everywhere
from solver.spares.pipelines import has_demand
from solver.spares.points import StockPoints, point_numbers
from solver.spares.targets import Rows, ServiceTargets
from solver.spares.trials import open_trial, reject
from solver.spares.vari_metric import add_loss_change, begin_change, change_stock, propagate
from solver.spares.working_plan import WorkingPlan

_STEPS = np.array([-2.0, -1.0, 1.0, 2.0])
_MOST_CHANGES = 150
"""Per knapsack: those with the least reduced cost."""
_GIVE = 1e-4
"""Nothing adjusts the rows after this."""
_WORK = 1e4


def refit_ends(plan: WorkingPlan, targets: ServiceTargets, multipliers: Floats) -> None:
    terms = plan.problem.terms
    parts = terms.case.parts
    loss = plan.loss
    rows = targets.rows(loss)
    slack = FULL - rows.usage(loss)
    private = np.flatnonzero(~np.isin(plan.heads, parts.child)[parts.family])
    has_inventory = (np.bincount(parts.family, terms.owned) > 0)[parts.family]
    for ends, own_rows in _knapsacks(plan, rows):
        found = []
        for location, members in ends:
            point = point_numbers(terms, private, np.array(location))
            effect = np.zeros((len(point), len(_STEPS), len(loss)))
            _try_steps(plan.points, point, _STEPS, effect)
            position, step = np.nonzero(effect.any(axis=2))
            usage = rows.usage(effect[position, step])[:, own_rows]
            part = private[position]
            lacking = plan.stock.sum(axis=1)[part] - terms.owned[part]
            cost = (np.maximum(lacking + _STEPS[step] * members, 0) - np.maximum(lacking, 0)) * plan.holding[part]
            # Two ends could both claim the last owned spare, so such a family changes at one end only.
            owner = parts.family[part] * len(terms.case.network) + np.where(has_inventory[part], 0, location)
            best = np.argsort(cost + usage @ multipliers[own_rows], kind="stable")[:_MOST_CHANGES]
            found.append([each[best] for each in (point[position], _STEPS[step], owner, cost, usage)])
        point, units, owner, cost, usage = (np.concatenate(each) for each in zip(*found, strict=True))
        chosen = _pack(owner, cost, usage, slack[own_rows], multipliers[own_rows])
        _make_steps(plan.points, point[chosen], units[chosen])


def _knapsacks(plan: WorkingPlan, rows: Rows) -> Iterator[tuple[list[tuple[int, int]], Ints]]:
    """Sets of ends that share rows: each end with the number of locations on its stock list, and the rows."""
    case = plan.problem.terms.case
    exposures = plan.points.exposures
    lists = {int(members[0]): members for members in case.stock_lists.values()}
    row_of_loss = owners_of(rows.start)
    sets: list[tuple[list[tuple[int, int]], set[int]]] = []
    for location in everywhere(plan.around).tolist():
        members = lists.get(location, np.array([location]))
        own = set(row_of_loss[exposures["loss"][np.isin(exposures["location"], members)]].tolist())
        if own and not case.network.height[members].any():
            ends = [(location, len(members))]
            for joined in [each for each in sets if each[1] & own]:
                sets.remove(joined)
                ends = joined[0] + ends
                own |= joined[1]
            sets.append((ends, own))
    return ((ends, np.array(sorted(own))) for ends, own in sets)


def _pack(owner: Ints, cost: Floats, usage: Floats, slack: Floats, multipliers: Floats) -> Ints:
    """The changes to make: at most one of each owner, within the slack."""
    useful = np.argsort(cost + usage @ multipliers, kind="stable")[:_MOST_CHANGES]
    if not len(useful):
        return useful
    owners = np.unique(owner[useful])
    knapsack = Knapsack(
        group=np.append(owner[useful], owners),
        cost=np.append(cost[useful], np.zeros(len(owners))),
        usage=np.vstack((usage[useful], np.zeros((len(owners), len(slack))))),
        room=slack,
        multipliers=multipliers,
    )
    chosen = knapsack.cheapest_that_fits(near_best_choices(knapsack, _GIVE, _WORK))
    return useful[chosen[chosen < len(useful)]]


@kernel
def _try_steps(points: StockPoints, candidates: Ints, steps: Floats, effect: Floats) -> None:
    for position, point in enumerate(candidates):
        layout = points.layout[point]
        for step, units in enumerate(steps):
            if layout.least <= points.state[point].stock + units <= layout.most and has_demand(points, point):
                trial = open_trial(points)
                begin_change(points, point, units)
                stays_at_its_end = points.cursor[0].queued == list_size(points, point)
                propagate(points)
                for entry in range(trial, points.cursor[0].saved if stays_at_its_end else trial):
                    add_loss_change(points, entry, effect[position, step])
                reject(points, trial)


@kernel
def _make_steps(points: StockPoints, chosen: Ints, units: Floats) -> None:
    for position, point in enumerate(chosen):
        change_stock(points, point, units[position])
