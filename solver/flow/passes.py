"""Single passes over the graph: the cheapest routes for given costs, and the flows of a plan."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import kernel
from solver.flow.graph import Graph


class Routes(NamedTuple):
    value: Floats
    """The least cost of one unit from each node on; infinite where there is no way out."""
    choice: Ints
    """Each node's cheapest arc, or -1."""
    arc_value: Floats

    @classmethod
    def empty(cls, graph: Graph) -> "Routes":
        return cls(np.empty(len(graph.source)), np.empty(len(graph.source), np.int64), np.empty(len(graph.cost)))


def cheapest_routes(graph: Graph, cost: Floats) -> Routes:
    routes = Routes.empty(graph)
    price_backwards(graph, cost, routes, 0, len(graph.source))
    return routes


def total_cost(graph: Graph, value: Floats) -> float:
    entering = graph.source > 0
    return float(np.sum(graph.source[entering] * value[entering]))


def costs_with(graph: Graph, available: Bools) -> Floats:
    """The arcs' costs, infinite for those that need a resource where it is not available."""
    cost = graph.cost.copy()
    _close_arcs(graph, available, cost)
    return cost


def shares_of(graph: Graph, choice: Ints) -> Floats:
    share = np.zeros(len(graph.cost))
    share[choice[choice >= 0]] = 1.0
    return share


def flows_of(graph: Graph, share: Floats) -> Floats:
    """The flow over each arc when each takes its share of what reaches its node."""
    flow = np.empty(len(share))
    _fill_forwards(graph, share, graph.source.copy(), flow)
    return flow


def tightened(graph: Graph) -> Graph:
    """With `most_flow` lowered to what the arcs into each node can bring."""
    most_flow = graph.most_flow.copy()
    _bound_forwards(graph, graph.source.copy(), most_flow)
    return graph._replace(most_flow=most_flow)


@kernel
def price_backwards(graph: Graph, cost: Floats, routes: Routes, first: int, end: int) -> None:
    value, choice, arc_value = routes
    for node in range(end - 1, first - 1, -1):
        least, cheapest = np.inf, -1
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            total = cost[arc]
            for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                total += graph.edge_weight[edge] * value[graph.edge_node[edge]]
            arc_value[arc] = total
            if total < least:
                least, cheapest = total, arc
        value[node], choice[node] = least, cheapest


@kernel
def _close_arcs(graph: Graph, available: Bools, cost: Floats) -> None:
    for arc in range(len(cost)):
        for need in range(graph.need_start[arc], graph.need_start[arc + 1]):
            if not available[graph.need_facility[need]]:
                cost[arc] = np.inf


@kernel
def _fill_forwards(graph: Graph, share: Floats, inflow: Floats, flow: Floats) -> None:
    for node in range(len(inflow)):
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            flow[arc] = inflow[node] * share[arc]
            if flow[arc] > 0:
                for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                    inflow[graph.edge_node[edge]] += flow[arc] * graph.edge_weight[edge]


@kernel
def _bound_forwards(graph: Graph, inflow: Floats, most_flow: Floats) -> None:
    for node in range(len(inflow)):
        most_flow[node] = min(most_flow[node], inflow[node])
        for edge in range(graph.edge_start[graph.arc_start[node]], graph.edge_start[graph.arc_start[node + 1]]):
            inflow[graph.edge_node[edge]] += most_flow[node] * graph.edge_weight[edge]
