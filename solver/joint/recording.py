"""Writing columns down from compiled code, and the searches that vary only their stock."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import brief_kernel, kernel, subroutine
from solver.joint.subproblem import StockEntries, Subproblem, base_stock, is_locked
from solver.spares.exposures import loss_of
from solver.spares.holding import holding_of, total_stock
from solver.spares.neighbourhoods import Neighbourhoods, contents, relatives
from solver.spares.pipelines import Flows
from solver.spares.points import StockPoints, point_at
from solver.spares.restock import answer, force, restock
from solver.spares.screening import ADD, DROP
from solver.spares.trials import open_trial, reject
from solver.spares.vari_metric import add_loss_change

_MOST_COLUMNS = 2048
"""That one call records. Any more would not reach the master program either."""
_USUAL_ENTRIES = 256
_MOST_FORCED = 3
"""Spares by which a neighbour may differ at one stock."""
_NEAR = 2.0
"""Stocks for prices beyond this factor are seldom chosen, so they are not worth trading for."""
_UNCHANGED = 1e-9


class Recording(NamedTuple):
    columns: Ints
    stock_start: Ints
    stock: StockEntries
    holding_cost: Floats
    loss: Floats
    """The family's own losses, and the change in those of others."""
    is_local: Bools
    """It changes nothing in other families, so it adds up exactly with other local columns."""

    @classmethod
    def empty(cls, points: StockPoints) -> "Recording":
        return cls(
            columns=np.zeros(1, np.int64),
            stock_start=np.zeros(_MOST_COLUMNS + 1, np.int64),
            stock=np.empty((_MOST_COLUMNS * _USUAL_ENTRIES + len(points.queue), 2), np.int32),
            holding_cost=np.empty(_MOST_COLUMNS),
            loss=np.empty((_MOST_COLUMNS, len(points.price))),
            is_local=np.empty(_MOST_COLUMNS, bool),
        )


class PolicyRecording(NamedTuple):
    arcs: Ints
    shares: Floats
    flows: Floats
    hours: Floats
    """Per facility."""

    @classmethod
    def empty(cls, arcs: int, facilities: int) -> "PolicyRecording":
        return cls(np.empty(arcs, np.int64), np.empty(arcs), np.empty(arcs), np.empty(facilities))


@brief_kernel
def record(
    flows: Flows, points: StockPoints, around: Neighbourhoods, sub: Subproblem, policy: PolicyRecording, out: Recording
) -> tuple[int, float]:
    """Writes down what is laid out. Returns how many arcs the family takes, and the cost of its actions.

    On the arcs that are another family's to decide, cost and hours count as a change against the reference plan.
    """
    _record(points, around, sub, out)
    graph = flows.graph
    for facility in sub.facilities:
        policy.hours[facility] = 0.0
    count = 0
    cost = 0.0
    inside = contents(around, sub.family[0].head)
    for position in range(len(inside) - 1, -1, -1):
        for node in range(flows.node_start[inside[position]], flows.node_start[inside[position] + 1]):
            for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
                flow = flows.inflow[node] * flows.share[arc]
                if is_locked(sub, node):
                    flow -= sub.reference_inflow[node] * sub.reference_share[arc]
                elif flow > 0:
                    policy.arcs[count] = arc
                    policy.shares[count] = flows.share[arc]
                    policy.flows[count] = flow
                    count += 1
                cost += flow * graph.cost[arc]
                for need in range(graph.need_start[arc], graph.need_start[arc + 1]):
                    policy.hours[graph.need_facility[need]] += flow * graph.need_hours[need]
    return count, cost


@subroutine
def _record(points: StockPoints, around: Neighbourhoods, sub: Subproblem, out: Recording) -> None:
    column = out.columns[0]
    entry = out.stock_start[column]
    if column == len(out.is_local) or entry + len(points.queue) > len(out.stock):
        return
    family = sub.family[0]
    locations = points.cursor[0].locations
    out.holding_cost[column] = 0.0
    for part in relatives(around, family.head):
        first = point_at(points, part, 0)
        total = total_stock(points, first)
        base = total
        for point in range(first, first + locations):
            units = points.state[point].stock - base_stock(sub, part, point)
            if units != 0:
                out.stock[entry, 0] = point
                out.stock[entry, 1] = units
                base -= units
                entry += 1
        out.holding_cost[column] += holding_of(points, first, total) - holding_of(points, first, base)
    loss = out.loss[column]
    for number in range(len(loss)):
        loss[number] = 0.0
    first_own = point_at(points, family.end - 1, 0)
    end_own = point_at(points, family.head, 0) + locations
    for number in range(points.layout[first_own].first_exposure, points.layout[end_own - 1].end_exposure):
        exposure = points.exposures[number]
        state = points.state[point_at(points, exposure.part, exposure.location)]
        loss[exposure.loss] += loss_of(exposure, state, points.scratch)
    out.is_local[column] = True
    for saved in range(points.cursor[0].saved):
        reference = points.trail_state[saved]
        point = points.trail_point[saved]
        if reference.saved_in == 0 and not first_own <= point < end_own:
            add_loss_change(points, saved, loss)
            now = points.state[point]
            drift = abs(now.demand - reference.demand) > _UNCHANGED * reference.demand
            drift |= abs(now.mean - reference.mean) > _UNCHANGED * reference.mean
            if drift or now.stock != reference.stock:
                out.is_local[column] = False
    out.stock_start[column + 1] = entry
    out.columns[0] += 1


@kernel
def record_at_other_prices(
    points: StockPoints, around: Neighbourhoods, sub: Subproblem, factors: Floats, out: Recording
) -> None:
    """Restocks with all prices multiplied by each factor in turn."""
    trial = open_trial(points)
    for factor in factors:
        points.cursor[0].penalty_weight = factor
        restock(points, around, sub.family[0].head, 1 / _NEAR < factor < _NEAR)
        _record(points, around, sub, out)
    points.cursor[0].penalty_weight = 1.0
    reject(points, trial)


@kernel
def record_neighbours(
    points: StockPoints, around: Neighbourhoods, sub: Subproblem, zones: int, leeway: float, out: Recording
) -> None:
    """Stocks that no price would choose, but that may fit what is left of the targets better."""
    for part in range(sub.family[0].head, sub.family[0].end):
        for zone in range(zones):
            for direction in (DROP, ADD):
                for others_answer in (False, True):
                    trial = open_trial(points)
                    change = 0.0
                    for _ in range(_MOST_FORCED):
                        forced, step = force(points, around, part, zone, direction)
                        change += step
                        if forced and others_answer:
                            change += answer(points, around, part, zone, direction, change - leeway)
                        if not forced or change > leeway:
                            break
                        _record(points, around, sub, out)
                    reject(points, trial)
