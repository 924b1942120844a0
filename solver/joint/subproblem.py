"""One family's subproblem: its decisions and stock, with everything else as in a reference plan.

The family pays its actions, the charges of the facilities that it uses, holding cost, and the penalty on the losses.
Where it draws on common parts, the effect on them and on their other users is worked out in full. It decides for a
common part only where the reference plan sends none of it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.compiled import brief_kernel, subroutine
from solver.flow.graph import Graph
from solver.flow.passes import Routes, price_backwards
from solver.joint.memo import hash_of
from solver.spares.neighbourhoods import Neighbourhoods, contents, relatives
from solver.spares.pipelines import Flows, reflow
from solver.spares.points import Records, StockPoints, point_at
from solver.spares.trials import open_trial, reject
from solver.spares.vari_metric import put_stock, settle

StockEntries = NDArray[np.int32]
"""Pairs of a point and its units, where those are not 0."""
FAMILY = np.dtype([(name, np.int64) for name in ("head", "end", "end_node", "policy", "policy_before")])
ANY_WAY = -1
_FORBIDDEN = 1e6
"""Times an action's cost and a spare's: the surcharge on a forbidden facility. Being finite, it leaves a way out."""
_SAFETY_FACTOR = 3.0
"""For the lead-time estimate that gives nodes without flow a sensible action, for when a move sends some."""


class Subproblem(NamedTuple):
    family: Records
    facilities: Ints
    """Those that the family could use."""
    memo: Records
    charge: Floats
    """Per facility, paid once if the family uses it; infinite forbids it."""
    hourly: Floats
    reference_share: Floats
    reference_stock: Floats
    reference_inflow: Floats

    lead_time_holding: Floats
    mode_node_start: Ints
    mode_start: Ints
    zone_role: Ints
    tie: Ints

    cost: Floats
    """Per arc, with its hours charged. This and the rest are one thread's scratch space."""
    estimate: Floats
    routes: Routes
    tie_action: Ints
    uses: Ints
    """Per facility, how many of the family's arcs with flow need it."""
    uses_before: Ints
    share_before: Floats


@subroutine
def is_locked(sub: Subproblem, node: int) -> bool:
    """Whether the node is another family's to decide."""
    return node >= sub.family[0].end_node and sub.reference_inflow[node] > 0


@subroutine
def arc_for(graph: Graph, sub: Subproblem, node: int, action: int, way: int) -> int:
    """Or -1. `ANY_WAY` takes the one that the estimate prefers."""
    best = -1
    for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
        if graph.action[arc] == action:
            if graph.way[arc] == way:
                return arc
            if best < 0 or sub.estimate[arc] < sub.estimate[best]:
                best = arc
    return best if way == ANY_WAY else -1


@subroutine
def take(graph: Graph, share: Floats, node: int, chosen: int) -> None:
    for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
        share[arc] = arc == chosen


@brief_kernel
def load(
    flows: Flows,
    points: StockPoints,
    around: Neighbourhoods,
    sub: Subproblem,
    arcs: Ints,
    shares: Floats,
    stock: StockEntries,
) -> None:
    """Lays out a column. Nodes that `arcs` leaves open take what is cheapest by a lead-time estimate."""
    graph = flows.graph
    head = sub.family[0].head
    inside = contents(around, head)
    for part in inside:
        first = flows.node_start[part]
        end = flows.node_start[part + 1]
        _cost_arcs(graph, sub, first, end, points.layout[point_at(points, head, 0)].holding)
        price_backwards(graph, sub.estimate, sub.routes, first, end)
        _take_cheapest(flows, sub, first, end)
    node = flows.node_start[head]
    cleared = -1
    for given in range(len(arcs)):
        while graph.arc_start[node + 1] <= arcs[given]:
            node += 1
        if not is_locked(sub, node):
            if node != cleared:
                take(graph, flows.share, node, arcs[given])
                cleared = node
            flows.share[arcs[given]] = shares[given]
    _put_column_stock(points, relatives(around, head), sub, stock)
    reflow(flows, points, inside)
    settle(points, relatives(around, head))
    for facility in sub.facilities:
        sub.uses[facility] = 0
    sub.family[0].policy = 0
    book(flows, sub, inside, 1)


@subroutine
def _cost_arcs(graph: Graph, sub: Subproblem, first: int, end: int, holding: float) -> None:
    for node in range(first, end):
        locked = is_locked(sub, node)
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            cost = graph.cost[arc]
            charges = 0.0
            for need in range(graph.need_start[arc], graph.need_start[arc + 1]):
                facility = graph.need_facility[need]
                cost += sub.hourly[facility] * graph.need_hours[need]
                if locked:
                    continue
                if sub.charge[facility] == np.inf:
                    cost += _FORBIDDEN * (graph.cost[arc] + holding) / graph.most_flow[node]
                else:
                    charges += sub.charge[facility] / graph.most_flow[node]
            sub.cost[arc] = cost
            sub.estimate[arc] = cost + charges + _SAFETY_FACTOR * sub.lead_time_holding[arc]
            if locked and sub.reference_share[arc] == 0:
                sub.estimate[arc] = np.inf


@subroutine
def _take_cheapest(flows: Flows, sub: Subproblem, first: int, end: int) -> None:
    """The nodes of a uniform echelon follow a locked one among them, or else the first."""
    graph = flows.graph
    for node in range(first, end):
        if sub.tie[node] >= 0:
            sub.tie_action[sub.tie[node]] = -1
    for node in range(first, end):
        if sub.tie[node] >= 0 and (sub.tie_action[sub.tie[node]] < 0 or is_locked(sub, node)):
            sub.tie_action[sub.tie[node]] = graph.action[sub.routes.choice[node]]
    for node in range(first, end):
        if is_locked(sub, node):
            for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
                flows.share[arc] = sub.reference_share[arc]
        else:
            alike = arc_for(graph, sub, node, sub.tie_action[sub.tie[node]], ANY_WAY) if sub.tie[node] >= 0 else -1
            take(graph, flows.share, node, alike if alike >= 0 else sub.routes.choice[node])


@subroutine
def base_stock(sub: Subproblem, part: int, point: int) -> float:
    """A column states its own stock in full, and that of other families as a change."""
    return 0.0 if sub.family[0].head <= part < sub.family[0].end else sub.reference_stock[point]


@subroutine
def _put_column_stock(points: StockPoints, parts: Ints, sub: Subproblem, stock: StockEntries) -> None:
    entry = 0
    for part in parts:
        first = point_at(points, part, 0)
        for point in range(first, first + points.cursor[0].locations):
            units = base_stock(sub, part, point)
            if entry < len(stock) and stock[entry, 0] == point:
                units += stock[entry, 1]
                entry += 1
            put_stock(points, point, units)


@brief_kernel
def enter(points: StockPoints) -> None:
    """Opens the outermost trial, whose trail then holds the reference plan's state of all that the family changes."""
    open_trial(points)


@brief_kernel
def leave(flows: Flows, points: StockPoints, around: Neighbourhoods, sub: Subproblem) -> None:
    """Brings the reference plan back."""
    inside = contents(around, sub.family[0].head)
    for part in inside:
        for arc in range(
            flows.graph.arc_start[flows.node_start[part]], flows.graph.arc_start[flows.node_start[part + 1]]
        ):
            flows.share[arc] = sub.reference_share[arc]
    reflow(flows, points, inside)
    reject(points, 0)


@subroutine
def book(flows: Flows, sub: Subproblem, parts: Ints, sign: int) -> float:
    """Counts the actions of these parts in or out of `uses` and the policy's hash, and returns their cost."""
    graph = flows.graph
    cost = 0.0
    for part in parts:
        for node in range(flows.node_start[part], flows.node_start[part + 1]):
            if flows.inflow[node] == 0:
                continue
            for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
                if flows.share[arc] > 0:
                    cost += flows.inflow[node] * flows.share[arc] * sub.cost[arc]
                    if not is_locked(sub, node):
                        sub.family[0].policy += sign * hash_of(arc, flows.share[arc])
                        for need in range(graph.need_start[arc], graph.need_start[arc + 1]):
                            sub.uses[graph.need_facility[need]] += sign
    return cost


@brief_kernel
def ties_hold(flows: Flows, sub: Subproblem, parts: Ints) -> bool:
    if len(sub.tie_action) == 0:
        return True
    graph = flows.graph
    for part in parts:
        for node in range(flows.node_start[part], flows.node_start[part + 1]):
            if sub.tie[node] >= 0:
                sub.tie_action[sub.tie[node]] = -1
        for node in range(flows.node_start[part], flows.node_start[part + 1]):
            tie = sub.tie[node]
            for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
                if tie >= 0 and flows.inflow[node] * flows.share[arc] > 0:
                    if sub.tie_action[tie] >= 0 and sub.tie_action[tie] != graph.action[arc]:
                        return False
                    sub.tie_action[tie] = graph.action[arc]
    return True
