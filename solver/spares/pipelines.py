"""From decisions to the demand and pipeline of each stock point."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, owners_of
from solver.case.tables import DAYS_A_YEAR
from solver.case.terms import NOT_FAILED
from solver.compiled import kernel, subroutine
from solver.flow.graph import Graph, arc_nodes
from solver.flow.problem import FlowProblem
from solver.spares.points import StockPoints, point_at, point_numbers, wait_numbers
from solver.spares.trials import save
from solver.spares.vari_metric import STALE, put_stock


class Flows(NamedTuple):
    graph: Graph
    share: Floats
    inflow: Floats
    node_start: Ints
    """Per part, its first node."""
    mode_share: Floats
    edge_wait: Ints
    """The wait that an edge's units are requests of; -1 for a failed repair, which stays at its point."""


def new_flows(problem: FlowProblem, points: StockPoints) -> Flows:
    graph = problem.graph
    terms = problem.terms
    part = terms.mode_part[graph.mode]
    point = point_numbers(terms, part, graph.location)
    customer = point[arc_nodes(graph)[owners_of(graph.edge_start)]]
    supplier = point[graph.edge_node]
    return Flows(
        graph=graph,
        share=np.zeros(len(graph.cost)),
        inflow=np.zeros(len(part)),
        node_start=np.searchsorted(part, np.arange(len(terms.case.parts) + 1)),
        mode_share=terms.mode_share,
        edge_wait=np.where(customer == supplier, -1, wait_numbers(points, customer, supplier)),
    )


@kernel
def reflow(flows: Flows, points: StockPoints, parts: Ints) -> float:
    """Follows the shares for these parts, which include all that they contain and list subcomponents first.

    Points that change are left stale. Those without demand lose their stock; returns the change in holding cost.
    """
    change = 0.0
    for position in range(len(parts) - 1, -1, -1):
        first = point_at(points, parts[position], 0)
        _route(flows, points, parts[position], first)
        for point in range(first, first + points.cursor[0].locations):
            _take_demand(points, point, points.scratch[point - first])
        for point in range(first, first + points.cursor[0].locations):
            if points.state[point].stock > points.layout[point].least and not has_demand(points, point):
                change += put_stock(points, point, points.layout[point].least)
    return change


@subroutine
def _own_demand(points: StockPoints, point: int) -> float:
    own = points.layout[point].failures
    number = points.layout[point].first_customer
    while number >= 0:
        wait = points.waits[number]
        if not wait.is_move:
            own += wait.requests
        number = wait.next_customer
    return own


@subroutine
def _route(flows: Flows, points: StockPoints, part: int, first: int) -> None:
    """Sends one part's units through its nodes. Leaves the units in work at each location in `scratch`."""
    graph = flows.graph
    locations = points.cursor[0].locations
    for number in range(points.layout[first].first_wait, points.layout[first + locations - 1].end_wait):
        wait = points.waits[number]
        wait.requests_before = wait.requests
        wait.requests = 0.0
    in_work = points.scratch
    for location in range(locations):
        in_work[location] = 0.0
    for node in range(flows.node_start[part], flows.node_start[part + 1]):
        flows.inflow[node] = 0.0
        if graph.failed_at[node] == NOT_FAILED:
            flows.inflow[node] = _own_demand(points, first + graph.location[node]) * flows.mode_share[graph.mode[node]]
    for node in range(flows.node_start[part], flows.node_start[part + 1]):
        if flows.inflow[node] == 0:
            continue
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            flow = flows.inflow[node] * flows.share[arc]
            if flow == 0:
                continue
            in_work[graph.location[node]] += flow * graph.days[arc] / DAYS_A_YEAR
            for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                units = flow * graph.edge_weight[edge]
                if flows.edge_wait[edge] >= 0:
                    points.waits[flows.edge_wait[edge]].requests += units
                if graph.edge_node[edge] < flows.node_start[part + 1]:
                    flows.inflow[graph.edge_node[edge]] += units


@subroutine
def _take_demand(points: StockPoints, point: int, in_work: float) -> None:
    layout = points.layout[point]
    own = layout.failures
    moved_in = 0.0
    busy = in_work
    number = layout.first_customer
    while number >= 0:
        wait = points.waits[number]
        if wait.is_move:
            moved_in += wait.requests
            busy += wait.requests * wait.transit
        else:
            own += wait.requests
        number = wait.next_customer
    state = points.state[point]
    changed = state.own != own or state.demand != own + moved_in or state.busy != busy
    for number in range(layout.first_wait, layout.end_wait):
        changed |= points.waits[number].requests != points.waits[number].requests_before
    if changed:
        save(points, point)
        state.own = own
        state.demand = own + moved_in
        state.busy = busy
        state.backorders = STALE


@subroutine
def has_demand(points: StockPoints, point: int) -> bool:
    """Here, or anywhere on the point's stock list."""
    member = point
    while points.state[member].demand == 0:
        member = points.layout[member].next_on_list
        if member == point:
            return False
    return True
