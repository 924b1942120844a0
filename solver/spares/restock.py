"""Local search for the stock of one family, for given decisions and prices: low holding cost + penalty.

`descend` changes one stock at a time. That stalls where a spare pays only in exchange for others, such as one at the
depot for several at the sites, so `trade` forces such a change and lets the stocks around it answer.
"""

import math

from solver.arrays import Ints
from solver.compiled import kernel, subroutine
from solver.spares.holding import holding_change, total_stock
from solver.spares.neighbourhoods import Neighbourhoods, close_relatives, everywhere, holders, nearby
from solver.spares.pipelines import has_demand
from solver.spares.points import StockPoints, point_at
from solver.spares.screening import ADD, DROP, find_slopes, find_slopes_both_ways, most_gained
from solver.spares.trials import accept, open_trial, reject
from solver.spares.vari_metric import begin_change, change_stock, propagate

_BOTH_WAYS = 0.0
_MOST_SWEEPS = 60
"""A guard only: a descent ends after a few sweeps."""
_MOST_TRADING_ROUNDS = 5
_TRADE_DEPTH = 2
"""Spares that one trade may force in or out."""
_STEPS_BEFORE_DOUBLING = 3
"""A long pipeline needs thousands of spares, so a walk that keeps paying doubles its stride."""
_WORTH_MARGIN = 1.5
"""A backorder fewer takes at most one out of the pipelines that wait on it, and some of their variance too."""
_FEW_BACKORDERS = 1e-3
_ROUNDING = 1e-9
"""Of a spare's holding cost: a smaller gain is none."""


@subroutine
def has_fill_target(points: StockPoints, point: int) -> bool:
    layout = points.layout[point]
    return layout.end_exposure > layout.first_exposure and points.exposures[layout.end_exposure - 1].slots == 0


@subroutine
def _try(points: StockPoints, point: int, units: float) -> float:
    """Keeps the change if it pays, and returns its effect or 0."""
    trial = open_trial(points)
    change = change_stock(points, point, units)
    if change < -_ROUNDING * points.layout[point].holding:
        accept(points, trial)
        return change
    reject(points, trial)
    return 0.0


@subroutine
def _walk(points: StockPoints, point: int, direction: float) -> float:
    """Adds or drops at one point for as long as that pays."""
    layout = points.layout[point]
    state = points.state[point]
    total = 0.0
    stride = 1.0
    steps = 0
    while stride >= 1:
        if most_gained(points, point, direction) == 0:
            break
        units = min(stride, layout.most - state.stock if direction == ADD else state.stock - layout.least)
        change = _try(points, point, direction * units)
        total += change
        if change == 0:
            stride //= 2
            steps = 0
        else:
            steps += 1
            if steps >= _STEPS_BEFORE_DOUBLING:
                stride *= 2
    if total == 0 and has_fill_target(points, point):
        # The fill rate is S-shaped in the stock, so a leap over its flat start may pay where no step does.
        covered = math.ceil(state.mean + math.sqrt(state.variance))
        leap = (min(covered, layout.most) if direction == ADD else layout.least) - state.stock
        if leap * direction > 1:
            return _try(points, point, leap)
    return total


@subroutine
def _best_step(points: StockPoints, first: int, locations: Ints, direction: float, other_than: int) -> int:
    """The point of a part at which one spare more or fewer does best, whether or not it pays; or -1."""
    best = -1
    least = math.inf
    for location in locations:
        point = first + location
        layout = points.layout[point]
        allowed = layout.least <= points.state[point].stock + direction <= layout.most and not points.held[point]
        if allowed and point != other_than and has_demand(points, point):
            trial = open_trial(points)
            change = change_stock(points, point, direction)
            reject(points, trial)
            if change < least:
                least = change
                best = point
    return best


@subroutine
def _relocate(points: StockPoints, first: int, locations: Ints) -> float:
    """Moves one spare of a part whose stock is all owned. A drop alone saves nothing there, and an addition alone
    must be bought, so neither step finds the move."""
    spare = points.layout[first].owned - total_stock(points, first)
    if not 0 <= spare <= points.cursor[0].locations - len(locations):
        return 0.0
    receiver = _best_step(points, first, locations, ADD, -1)
    if receiver < 0:
        return 0.0
    trial = open_trial(points)
    change = change_stock(points, receiver, ADD)
    giver = _best_step(points, first, locations, DROP, receiver)
    if giver >= 0:
        change += change_stock(points, giver, DROP)
    if change < -_ROUNDING * points.layout[first].holding:
        accept(points, trial)
        return change
    reject(points, trial)
    return 0.0


@subroutine
def _sweep(points: StockPoints, parts: Ints, locations: Ints, direction: float) -> float:
    """Walks each stock in turn where its slope says that may pay."""
    change = 0.0
    for part in parts:
        first = point_at(points, part, 0)
        for location in locations:
            point = first + location
            gain = 0.0
            if direction != DROP and most_gained(points, point, ADD) > 0:
                gain = _walk(points, point, ADD)
            if direction != ADD and gain == 0 and most_gained(points, point, DROP) > 0:
                gain = _walk(points, point, DROP)
            change += gain
        if direction == _BOTH_WAYS and points.layout[first].owned > 0:
            change += _relocate(points, first, locations)
    return change


@subroutine
def descend(points: StockPoints, parts: Ints, locations: Ints) -> float:
    """Adds and drops spares of these parts at these locations, until no single step gains."""
    total = 0.0
    for _ in range(_MOST_SWEEPS):
        find_slopes_both_ways(points, parts)
        change = _sweep(points, parts, locations, _BOTH_WAYS)
        total += change
        if change == 0:
            break
    return total


@subroutine
def force(points: StockPoints, around: Neighbourhoods, part: int, zone: int, direction: float) -> tuple[bool, float]:
    """Adds or drops one spare of a part wherever in the zone that can be done. Returns whether it could, and the
    change in cost."""
    first = point_at(points, part, 0)
    wanted = points.scratch
    for location in holders(around, zone):
        wanted[location] = points.state[first + location].stock + direction
    change = 0.0
    forced = False
    for location in holders(around, zone):
        point = first + location
        layout = points.layout[point]
        allowed = layout.least <= wanted[location] <= layout.most and not points.held[point]
        if allowed and points.state[point].stock != wanted[location] and has_demand(points, point):
            change += begin_change(points, point, direction)
            forced = True
    return forced, change + propagate(points)


@subroutine
def answer(points: StockPoints, around: Neighbourhoods, part: int, zone: int, direction: float, needed: float) -> float:
    """Lets the stocks around a forced change walk the other way, unless they cannot save what is `needed`.

    More spares make other spares worth less, so one sweep in one direction leaves little to find.
    """
    parts = close_relatives(around, part)
    locations = nearby(around, zone)
    for location in holders(around, zone):
        points.held[point_at(points, part, location)] = True
    find_slopes(points, parts, -direction)
    hope = 0.0
    for relative in parts:
        first = point_at(points, relative, 0)
        for location in locations:
            hope += most_gained(points, first + location, -direction)
    change = _sweep(points, parts, locations, -direction) if hope > max(needed, 0.0) else 0.0
    for location in holders(around, zone):
        points.held[point_at(points, part, location)] = False
    return change


@subroutine
def _is_promising(points: StockPoints, first: int, locations: Ints, direction: float, worth: float) -> bool:
    for location in locations:
        point = first + location
        state = points.state[point]
        if len(locations) == 1 and _only_forwards(points, point):
            continue  # all it could trade with is shared with its siblings, and is tried from there
        if direction == DROP:
            if state.stock > points.layout[point].least:
                return True
        elif state.stock < points.layout[point].most and (
            worth * state.backorders + state.penalty * points.cursor[0].penalty_weight
            > holding_change(points, point, 1.0)
            or points.layout[point].next_on_list != point
        ):
            return True
    return False


@subroutine
def _worth_of_backorder(points: StockPoints, parts: Ints) -> float:
    """The most that one backorder fewer can be worth to these parts, even once other spares have been dropped."""
    find_slopes(points, parts, ADD)
    worth = 0.0
    for part in parts:
        first = point_at(points, part, 0)
        for point in range(first, first + points.cursor[0].locations):
            slope = points.slopes[0, point]
            worth = max(worth, slope.backorders)
            if slope.own_gain > 0:
                worth = max(worth, slope.own_gain / max(points.state[point].backorders, _FEW_BACKORDERS))
    return _WORTH_MARGIN * worth


@subroutine
def _only_forwards(points: StockPoints, point: int) -> bool:
    """Whether no other stock depends on the point, and it sends all its units to its parent location."""
    layout = points.layout[point]
    if layout.first_customer >= 0 or layout.next_on_list != point or layout.first_wait == layout.end_wait:
        return False
    wait = points.waits[layout.end_wait - 1]
    return wait.is_move and wait.requests == points.state[point].demand


@subroutine
def trade(points: StockPoints, around: Neighbourhoods, part: int) -> float:
    """Tries a spare or two more or fewer of a part in each zone, in return for others elsewhere."""
    first = point_at(points, part, 0)
    worth = _worth_of_backorder(points, close_relatives(around, part))
    enough = -_ROUNDING * points.layout[first].holding
    total = 0.0
    for zone in range(len(around.holder_start) - 1):
        for direction in (DROP, ADD):
            trial = open_trial(points)
            change = 0.0
            for _ in range(_TRADE_DEPTH):
                if points.halt[0] or not _is_promising(points, first, holders(around, zone), direction, worth):
                    break
                forced, step = force(points, around, part, zone, direction)
                if not forced:
                    break
                change += step + answer(points, around, part, zone, direction, change + step)
                if change < enough:
                    break
            if change < enough:
                accept(points, trial)
                total += change
            else:
                reject(points, trial)
    return total


@subroutine
def restock(points: StockPoints, around: Neighbourhoods, head: int, with_trades: bool) -> None:
    """The family of `head`. If that is a common part, the stocks of the assemblies that hold it answer too."""
    parts = close_relatives(around, head)
    descend(points, parts, everywhere(around))
    for _ in range(_MOST_TRADING_ROUNDS if with_trades else 0):
        change = 0.0
        for part in parts:
            if part >= head:
                change += trade(points, around, part)
        if change == 0:
            break
        descend(points, parts, everywhere(around))


@kernel
def restock_families(points: StockPoints, around: Neighbourhoods, heads: Ints, with_trades: bool) -> None:
    for head in heads:
        if not points.halt[0]:
            restock(points, around, head, with_trades)


@kernel
def restock_parts(points: StockPoints, around: Neighbourhoods, parts: Ints) -> None:
    descend(points, parts, everywhere(around))
