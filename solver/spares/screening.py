"""Estimating what one spare more or fewer is worth at every point, in one pass, so that few need to be tried.

This is reverse-mode differentiation of VARI-METRIC. A point passes on two figures: its backorders B, and their excess
variance E = VBO − B. Going from the LRUs back to their suppliers gives the penalty's slope in both. The penalty is
close to convex in them, so the slopes overstate the gain from an added spare and understate the harm of a dropped one.
A step that does not pay even by that estimate is not tried.

The derivatives are those of a Poisson pipeline X with stock S, where e is the pipeline's own excess variance:
∂B/∂mean = P(X ≥ S), ∂B/∂e = P(X = S − 1) / 2, ∂E/∂mean = 2 B P(X < S), ∂E/∂e = P(X ≥ S) − B P(X = S − 1).
"""

from solver.arrays import Ints
from solver.compiled import subroutine
from solver.spares.exposures import is_plain, loss_per_backorder
from solver.spares.holding import holding_change, list_size
from solver.spares.points import StockPoints, point_at

ADD = 1.0
DROP = -1.0
_MARGIN = 1.2
"""For pipelines that are not Poisson, and a penalty that is not quite convex."""
_ALL = 1 - 1e-9


@subroutine
def find_slopes_both_ways(points: StockPoints, parts: Ints) -> None:
    if find_slopes(points, parts, ADD):
        points.cursor[0].drop_row = 0
    else:
        find_slopes(points, parts, DROP)


@subroutine
def find_slopes(points: StockPoints, parts: Ints, direction: float) -> bool:
    """For steps in one direction. `parts` lists subcomponents first, and holds all assemblies above each.

    Returns whether they hold for drops.
    """
    cursor = points.cursor[0]
    cursor.drop_row = 1
    slopes = points.slopes[0 if direction == ADD else 1]
    hold_for_drops = True
    for part in parts:
        first = point_at(points, part, 0)
        for point in range(first, first + cursor.locations):
            slope = slopes[point]
            slope.backorders = slope.excess = slope.own_gain = slope.requests = 0.0
    steepest = 0.0
    for position in range(len(parts) - 1, -1, -1):
        first = point_at(points, parts[position], 0)
        for point in range(first + cursor.locations - 1, first - 1, -1):
            state = points.state[point]
            if state.demand == 0:
                continue
            layout = points.layout[point]
            slope = slopes[point]
            known = (slope.requests + layout.failures) / state.demand
            if known < _ALL and direction == ADD:  # a common part's other users are taken to be as keen as any here
                slope.backorders += (1 - known) * steepest
                hold_for_drops = False
            shortage = 0.0
            for number in range(layout.first_exposure, layout.end_exposure):
                exposure = points.exposures[number]
                if is_plain(exposure):
                    price = points.price[exposure.loss] * cursor.penalty_weight
                    slope.backorders += price * loss_per_backorder(exposure, state)
                elif direction == ADD:
                    shortage = max(shortage, state.stock + exposure.quantity - exposure.required + 2)
                    hold_for_drops = False
            slope.own_gain = state.penalty * cursor.penalty_weight if shortage else 0.0
            if state.mean == 0:
                continue
            just_covered = state.chance_of_stock * state.stock / state.mean
            per_mean = slope.backorders * state.stockout + 2 * slope.excess * state.backorders * (1 - state.stockout)
            per_excess = slope.backorders * just_covered / 2
            per_excess += slope.excess * (state.stockout - state.backorders * just_covered)
            # A fill rate or redundancy depends on the tail of the pipeline, which grows at most as mean ^ shortage.
            power = shortage / state.mean
            per_mean += slope.own_gain * power
            per_excess += slope.own_gain * power * power / 2
            steepest = max(steepest, slope.backorders, per_mean)
            for number in range(layout.first_wait, layout.end_wait):
                wait = points.waits[number]
                if wait.requests > 0:
                    share = wait.requests / points.state[wait.supplier].demand
                    supplier = slopes[wait.supplier]
                    supplier.backorders += share * per_mean
                    supplier.excess += share * share * per_excess
                    supplier.requests += wait.requests
    return hold_for_drops


@subroutine
def most_gained(points: StockPoints, point: int, direction: float) -> float:
    """By the slopes, the most that a walk from here in this direction can save. 0 if its first step cannot pay."""
    layout = points.layout[point]
    room = layout.most - points.state[point].stock if direction == ADD else points.state[point].stock - layout.least
    if room <= 0 or points.held[point]:
        return 0.0
    slopes = points.slopes[0 if direction == ADD else points.cursor[0].drop_row]
    first_step = all_steps = 0.0
    member = point
    size = list_size(points, point)
    for _ in range(size):
        state = points.state[member]
        slope = slopes[member]
        backorders = state.backorders
        if direction == ADD:
            left = backorders - min(max(state.stockout - state.chance_of_stock, 0.0), backorders)
            excess_gone = max(2 * left + left * left - backorders * backorders, 0.0)
            first_step += slope.backorders * (backorders - left) + slope.excess * excess_gone + slope.own_gain
            all_steps += slope.backorders * backorders + slope.own_gain
            all_steps += slope.excess * max(state.backorder_variance - backorders, excess_gone)
        else:
            excess_added = 2 * backorders - state.stockout * (2 * backorders + state.stockout)
            first_step += slope.backorders * state.stockout + slope.excess * excess_added
        member = points.layout[member].next_on_list
    holding = holding_change(points, point, direction * size)
    if direction == ADD:
        return _MARGIN * all_steps - holding if _MARGIN * first_step > holding else 0.0
    return room * max(-holding - first_step / _MARGIN, 0.0)


@subroutine
def stake_of(points: StockPoints, part: int) -> float:
    """After `find_slopes` for additions: the most that the penalty falls if the part never had a backorder."""
    stake = 0.0
    first = point_at(points, part, 0)
    for point in range(first, first + points.cursor[0].locations):
        state = points.state[point]
        slope = points.slopes[0, point]
        stake += slope.backorders * state.backorders + slope.own_gain
        stake += slope.excess * max(state.backorder_variance - state.backorders, 0.0)
    return stake
