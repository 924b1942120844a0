"""VARI-METRIC (Sherbrooke, 1986) over the stock points: all at once, or only those that a change reaches.

A search minimises holding cost + penalty, where the penalty is Σ price × loss. Changes return their effect on that.
"""

from solver.arrays import Floats, Ints
from solver.compiled import kernel, subroutine
from solver.spares.distribution import shortages
from solver.spares.exposures import loss_of
from solver.spares.holding import holding_change, holding_of, total_stock
from solver.spares.points import StockPoints, point_at
from solver.spares.trials import save

STALE = -1.0
"""In place of a point's backorders, from a change of its flows or stock until `settle`."""


@subroutine
def _refresh(points: StockPoints, point: int) -> float:
    """Works a point out from its suppliers, and returns the change in its penalty.

    With f its share of a supplier's demand, its part of that supplier's backorders is binomial:
    mean = busy + Σ f × EBO, variance = busy + Σ f × (1 − f) × EBO + f² × VBO.
    """
    layout = points.layout[point]
    state = points.state[point]
    mean = variance = state.busy
    for number in range(layout.first_wait, layout.end_wait):
        wait = points.waits[number]
        if wait.requests > 0:
            supplier = points.state[wait.supplier]
            share = wait.requests / supplier.demand
            mean += share * supplier.backorders
            variance += share * ((1 - share) * supplier.backorders + share * supplier.backorder_variance)
    state.mean = mean
    state.variance = variance
    state.backorders, state.backorder_variance, state.stockout, state.chance_of_stock = shortages(
        mean, variance, state.stock
    )
    before = state.penalty
    state.penalty = _penalty(points, point)
    return state.penalty - before


@subroutine
def _penalty(points: StockPoints, point: int) -> float:
    total = 0.0
    for number in range(points.layout[point].first_exposure, points.layout[point].end_exposure):
        exposure = points.exposures[number]
        total += points.price[exposure.loss] * loss_of(exposure, points.state[point], points.scratch)
    return total


@kernel
def refresh_all(points: StockPoints) -> None:
    for point in range(len(points.state)):
        _refresh(points, point)


@kernel
def reprice_all(points: StockPoints) -> None:
    for point in range(len(points.state)):
        points.state[point].penalty = _penalty(points, point)


@subroutine
def _enqueue(points: StockPoints, point: int) -> None:
    """The queue is kept sorted, so each point is worked out once, after all its suppliers."""
    cursor = points.cursor[0]
    queue = points.queue
    low = high = cursor.queued
    if high > 0 and queue[high - 1] >= point:
        low = 0
        while low < high:
            middle = (low + high) >> 1
            if queue[middle] < point:
                low = middle + 1
            else:
                high = middle
        if queue[low] == point:
            return
        for slot in range(cursor.queued, low, -1):
            queue[slot] = queue[slot - 1]
    queue[low] = point
    cursor.queued += 1


@subroutine
def propagate(points: StockPoints) -> float:
    cursor = points.cursor[0]
    change = 0.0
    done = 0
    while done < cursor.queued:
        point = points.queue[done]
        done += 1
        save(points, point)
        change += _refresh(points, point)
        number = points.layout[point].first_customer
        while number >= 0:
            wait = points.waits[number]
            if wait.requests > 0:
                _enqueue(points, wait.customer)
            number = wait.next_customer
    cursor.queued = 0
    return change * cursor.penalty_weight


@subroutine
def _shift(points: StockPoints, point: int, units: float) -> float:
    holding = holding_change(points, point, units)
    save(points, point)
    points.state[point].stock += units
    _enqueue(points, point)
    return holding


@subroutine
def begin_change(points: StockPoints, point: int, units: float) -> float:
    """Changes a stock, and those that must follow: on its stock list, or in its order of workload.

    Returns the change in holding cost, and leaves the rest to `propagate`.
    """
    holding = _shift(points, point, units)
    member = points.layout[point].next_on_list
    while member != point:
        holding += _shift(points, member, units)
        member = points.layout[member].next_on_list
    while True:
        member = points.layout[member].busier if units > 0 else points.layout[member].quieter
        behind = points.state[point].stock - points.state[member].stock if member >= 0 else 0.0
        if behind * units <= 0:
            return holding
        holding += _shift(points, member, behind)


@subroutine
def change_stock(points: StockPoints, point: int, units: float) -> float:
    return begin_change(points, point, units) + propagate(points)


@subroutine
def put_stock(points: StockPoints, point: int, stock: float) -> float:
    """At one point, which is left stale. Returns the change in holding cost."""
    state = points.state[point]
    units = stock - state.stock
    if units == 0:
        return 0.0
    change = holding_change(points, point, units)
    save(points, point)
    state.stock = stock
    state.backorders = STALE
    return change


@subroutine
def settle(points: StockPoints, parts: Ints) -> float:
    """Works out the stale points of these parts, and all that wait on them."""
    for part in parts:
        first = point_at(points, part, 0)
        for point in range(first, first + points.cursor[0].locations):
            if points.state[point].backorders == STALE:
                _enqueue(points, point)
    return propagate(points)


@subroutine
def cost_of_parts(points: StockPoints, parts: Ints) -> float:
    """Holding cost and penalty."""
    holding = penalty = 0.0
    for part in parts:
        first = point_at(points, part, 0)
        holding += holding_of(points, first, total_stock(points, first))
        for point in range(first, first + points.cursor[0].locations):
            penalty += points.state[point].penalty
    return holding + penalty * points.cursor[0].penalty_weight


@kernel
def exposure_losses(points: StockPoints, losses: Floats) -> None:
    for number in range(len(losses)):
        exposure = points.exposures[number]
        state = points.state[point_at(points, exposure.part, exposure.location)]
        losses[number] = loss_of(exposure, state, points.scratch)


@subroutine
def add_loss_change(points: StockPoints, entry: int, loss: Floats) -> None:
    """Adds how the losses of a point have changed since its entry in the trail."""
    point = points.trail_point[entry]
    for number in range(points.layout[point].first_exposure, points.layout[point].end_exposure):
        exposure = points.exposures[number]
        loss[exposure.loss] += loss_of(exposure, points.state[point], points.scratch)
        loss[exposure.loss] -= loss_of(exposure, points.trail_state[entry], points.scratch)
