"""From a stock near the targets to one that just meets them, a spare at a time."""

import heapq
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import DirectCalls, kernel, subroutine
from solver.control import Control
from solver.spares.holding import list_size, total_stock
from solver.spares.neighbourhoods import everywhere
from solver.spares.points import StockPoints, point_at
from solver.spares.restock import has_fill_target
from solver.spares.targets import Rows, ServiceTargets
from solver.spares.trials import accept, open_trial, reject
from solver.spares.vari_metric import add_loss_change, begin_change, change_stock, propagate
from solver.spares.working_plan import WorkingPlan

_LEAST_MULTIPLIER = 1e-3
"""Of the highest: a row that was slack must still count once it is short."""
_NO_BACKORDERS = 1e-13
_MOST_RAISES = 60
_RAISE = 1.1
"""When time is up, the multipliers of the rows that are short rise by growing powers of this."""


class _Distance(NamedTuple):
    """How far each row is from its limit, and room for what one change does to the losses and the rows."""

    row_start: Ints
    weight: Floats
    left: Floats
    loss_change: Floats
    usage_change: Floats

    @classmethod
    def of(cls, rows: Rows, left: Floats) -> "_Distance":
        return cls(rows.start, rows.weight, left, np.empty(len(rows.weight)), np.empty(len(rows)))


def finish(plan: WorkingPlan, targets: ServiceTargets, multipliers: Floats, control: Control) -> bool:
    """Adds the spares that close the last distance most cheaply, then drops those that are not needed."""
    if not _top_up(plan, targets, multipliers, control):
        return False
    loss = plan.loss
    rows = targets.rows(loss)
    dearest_first = np.argsort(-plan.holding, kind="stable")
    slack = _Distance.of(rows, 1 - rows.usage(loss))
    owned = plan.problem.terms.owned
    _shed(plan.points, dearest_first, owned, everywhere(plan.around), slack)
    # Dropping an owned spare saves nothing, so it gets only the slack that no bought one could use.
    _shed(plan.points, np.flatnonzero(owned), np.zeros(len(owned)), everywhere(plan.around), slack)
    return _top_up(plan, targets, multipliers, control)


def _top_up(plan: WorkingPlan, targets: ServiceTargets, multipliers: Floats, control: Control) -> bool:
    """Greedy, and lazy: a spare's worth only falls as the targets come nearer, so a family's last offer bounds its
    next."""
    family_start = plan.problem.terms.case.parts.family_start.tolist()
    locations = everywhere(plan.around)
    offers = [(-np.inf, family) for family in range(len(family_start) - 1)]
    multipliers = np.maximum(multipliers, _LEAST_MULTIPLIER * multipliers.max(initial=0))
    loss = plan.loss
    raises = 0
    call = DirectCalls()
    # The running sum of the losses drifts by rounding, so the last word is a fresh one's.
    while not (targets.is_met(loss) and targets.is_met(loss := plan.loss)):
        rows = targets.rows(loss)
        excess = np.maximum(rows.usage(loss) - 1, 0)
        if control.must_stop() and raises < _MOST_RAISES and len(offers) > 1:
            raises += 1
            multipliers = multipliers * np.where(excess > 0, _RAISE**raises, 1)
            plan.restock(rows.prices(multipliers))
            loss = plan.loss
            continue
        distance = _Distance.of(rows, excess)
        while offers:
            family = heapq.heappop(offers)[1]
            first, end = family_start[family : family + 2]
            ratio, point = call(_best_addition, plan.points, first, end, locations, distance, multipliers)
            if ratio > 0:
                is_best = not offers or ratio >= -offers[0][0]
                heapq.heappush(offers, (-ratio, family))
                if is_best:
                    _add(plan.points, point, distance)
                    loss = loss + distance.loss_change
                    break
        else:
            return targets.is_met(plan.loss)
    return True


@subroutine
def _measure(points: StockPoints, trial: int, distance: _Distance) -> None:
    for loss in range(len(distance.loss_change)):
        distance.loss_change[loss] = 0.0
    for entry in range(trial, points.cursor[0].saved):
        add_loss_change(points, entry, distance.loss_change)
    for row in range(len(distance.left)):
        distance.usage_change[row] = 0.0
        for loss in range(distance.row_start[row], distance.row_start[row + 1]):
            distance.usage_change[row] += distance.weight[loss] * distance.loss_change[loss]


@kernel
def _add(points: StockPoints, point: int, distance: _Distance) -> None:
    trial = open_trial(points)
    change_stock(points, point, 1.0)
    _measure(points, trial, distance)
    accept(points, trial)


@kernel
def _best_addition(
    points: StockPoints, first: int, end: int, locations: Ints, distance: _Distance, multipliers: Floats
) -> tuple[float, int]:
    """Among these parts, the spare that covers most of the distance for its cost."""
    best = (0.0, -1)
    for part in range(first, end):
        for location in locations:
            point = point_at(points, part, location)
            if points.held[point] or points.state[point].stock >= points.layout[point].most:
                continue
            can_help = False
            member = point
            for _ in range(list_size(points, point)):
                can_help |= points.state[member].backorders > _NO_BACKORDERS or has_fill_target(points, member)
                member = points.layout[member].next_on_list
            if not can_help:
                continue
            trial = open_trial(points)
            holding = begin_change(points, point, 1.0)
            propagate(points)
            _measure(points, trial, distance)
            reject(points, trial)
            gain = 0.0
            for row in range(len(multipliers)):
                gain += multipliers[row] * min(-distance.usage_change[row], distance.left[row])
            if gain / holding > best[0]:
                best = (gain / holding, point)
    return best


@kernel
def _shed(points: StockPoints, parts: Ints, floor: Floats, locations: Ints, slack: _Distance) -> None:
    """Drops what the slack allows, while a part's total stock is above its `floor`."""
    for part in parts:
        for location in locations:
            point = point_at(points, part, location)
            while points.state[point].stock > points.layout[point].least and not points.held[point]:
                if floor[part] > 0 and total_stock(points, point) <= floor[part]:
                    break
                trial = open_trial(points)
                change_stock(points, point, -1.0)
                _measure(points, trial, slack)
                fits = True
                for row in range(len(slack.left)):
                    fits &= slack.usage_change[row] <= slack.left[row]
                if not fits:
                    reject(points, trial)
                    break
                accept(points, trial)
                for row in range(len(slack.left)):
                    slack.left[row] -= slack.usage_change[row]
