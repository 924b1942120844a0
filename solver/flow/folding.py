"""Solving branches that are exactly alike as one.

With the resources above them fixed, and none with a capacity, such branches are independent and have the same best
plan. So one of them can stand for all, with their failures, resource costs and capacities added up.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Ints
from solver.case.terms import NOT_FAILED
from solver.flow.build import most_flows
from solver.flow.graph import Graph, arc_nodes, keep_arcs
from solver.flow.passes import tightened
from solver.flow.problem import FlowProblem, Routing
from solver.flow.twins import first_twins


@dataclass(frozen=True, eq=False)
class Fold:
    whole: FlowProblem
    folded: FlowProblem
    twin: Ints
    copies: Ints
    """Per location, how many it stands for."""
    kept_arcs: Ints
    twin_arc: Ints

    @classmethod
    def of_none(cls, problem: FlowProblem) -> "Fold":
        locations, arcs = np.arange(len(problem.terms.case.network)), np.arange(len(problem.graph.cost))
        return cls(problem, problem, locations, np.ones(len(locations), np.int64), arcs, arcs)

    def restrict(self, routing: Routing) -> Routing:
        """With all twins following the first."""
        return self.folded.routing(routing.share[self.kept_arcs])

    def unfold(self, routing: Routing) -> Routing:
        share = np.zeros(len(self.twin_arc))
        share[self.kept_arcs] = routing.share
        return self.whole.routing(share[self.twin_arc])


def fold(problem: FlowProblem, apart: Bools | None = None) -> Fold | None:
    graph, facilities, terms = problem.graph, problem.facilities, problem.terms
    twin = first_twins(terms, facilities, apart)
    copies = np.bincount(twin, minlength=len(twin))
    if copies.max() == 1 or (twin_arc := _twin_arcs(graph, twin)) is None:
        return None
    most_flow = most_flows(terms, terms.failures * copies)[graph.mode, graph.location]
    weighted = graph._replace(source=graph.source * copies[graph.location], most_flow=most_flow)
    part, kept_arcs = keep_arcs(weighted, np.ones(len(graph.cost), bool))
    if not problem.uniform:  # there, one number of units stands for the echelon already
        facilities = replace(facilities, price=facilities.price * np.resize(copies, len(facilities)))
    facilities = replace(facilities, capacity=facilities.capacity * np.resize(np.maximum(copies, 1), len(facilities)))
    return Fold(
        problem, replace(problem, graph=tightened(part), facilities=facilities), twin, copies, kept_arcs, twin_arc
    )


def _twin_arcs(graph: Graph, twin: Ints) -> Ints | None:
    """None if twins differ in the graph though not in the case, as with costs that are fed back."""

    def keys(location: Ints, failed_at: Ints) -> Ints:
        # Rising with the order of the nodes: locations from the last, untried units before the others.
        count = len(twin)
        return (graph.mode * count + count - 1 - location) * (count + 1) + np.where(failed_at < 0, 0, count - failed_at)

    own = keys(graph.location, graph.failed_at)
    wanted = keys(twin[graph.location], np.where(graph.failed_at == NOT_FAILED, NOT_FAILED, twin[graph.failed_at]))
    node, arcs = np.minimum(np.searchsorted(own, wanted), len(own) - 1), np.diff(graph.arc_start)
    if (own[node] != wanted).any() or (arcs[node] != arcs).any() or (graph.source[node] != graph.source).any():
        return None
    twin_arc = np.arange(len(graph.cost)) + (graph.arc_start[node] - graph.arc_start[:-1])[arc_nodes(graph)]
    alike = (
        (graph.action[twin_arc] == graph.action).all()
        and (graph.way[twin_arc] == graph.way).all()
        and np.allclose(graph.cost[twin_arc], graph.cost, 1e-12, 0)
    )
    return twin_arc if alike else None
