"""Settling ties: of two actions that cost the same, the one with the shorter lead time gives more availability."""

import numpy as np

from solver.arrays import Bools, owners_of, sum_by
from solver.flow.graph import arc_nodes
from solver.flow.passes import cheapest_routes, costs_with, shares_of
from solver.flow.problem import FlowProblem, Routing

_EQUAL = 1e-12
"""Costs within this share of each other differ by rounding only."""


def with_shorter_lead_times(problem: FlowProblem, routing: Routing) -> Routing:
    """With the same resources and no dearer. The lead time is that of the whole route."""
    graph = problem.graph
    node = arc_nodes(graph)
    split = sum_by(node, (routing.share > 0) & (routing.share < 1), len(graph.source)) > 0
    limited_arcs = owners_of(graph.need_start)[problem.facilities.limited[graph.need_facility]]
    # Where a change overloads a resource or sets a uniform echelon apart, the nodes that could do that are held.
    delicate = (problem.ties >= 0) | (np.bincount(node[limited_arcs], minlength=len(split)) > 0)
    for held in (split, split | delicate):
        quicker = _quickest(problem, routing, held)
        if quicker.flow @ graph.days >= routing.flow @ graph.days * (1 - _EQUAL):
            return routing
        if quicker.cost <= routing.cost * (1 + _EQUAL) and problem.keeps_ties(quicker.flow):
            return quicker
    return routing


def _quickest(problem: FlowProblem, routing: Routing, held: Bools) -> Routing:
    graph = problem.graph
    node = arc_nodes(graph)
    reached = (sum_by(node, routing.flow, len(held)) > 0)[node]
    cost = costs_with(graph, routing.units > 0)
    value = cheapest_routes(graph, np.where(reached & (routing.share == 0), np.inf, cost)).value
    onward = sum_by(owners_of(graph.edge_start), graph.edge_weight * value[graph.edge_node], len(cost))
    as_cheap = np.isfinite(value[node]) & np.isclose(cost + onward, value[node], rtol=_EQUAL, atol=0)
    fixed = reached & held[node]
    open_arcs = (routing.flow > 0) | (as_cheap & ~fixed)
    quickest = cheapest_routes(graph, np.where(open_arcs, graph.days, np.inf))
    return problem.routing(np.where(fixed, routing.share, shares_of(graph, quickest.choice)))
