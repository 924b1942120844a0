"""Shrinking the graph to the decisions that still depend on where resources stand."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, owners_of, starts_of, sum_by
from solver.flow.graph import Graph, arc_nodes, keep_arcs
from solver.flow.passes import cheapest_routes, costs_with, shares_of, tightened
from solver.flow.problem import FlowProblem, Routing


@dataclass(frozen=True, eq=False)
class Core:
    """What is left of a problem once some facilities are settled."""

    whole: FlowProblem
    problem: FlowProblem
    fixed_cost: float
    """Of the failures whose route is settled."""
    kept_arcs: Ints
    settled_share: Floats
    """For the whole: the best that can be done without any facility that is still open to choice."""

    @classmethod
    def of_all(cls, problem: FlowProblem) -> "Core":
        return cls(problem, problem, 0.0, np.arange(len(problem.graph.cost)), np.zeros(len(problem.graph.cost)))

    def restrict(self, routing: Routing) -> Routing | None:
        """The core's plan nearest to one of the whole, if there is one."""
        graph = self.problem.graph
        routes = cheapest_routes(graph, costs_with(graph, routing.units > 0))
        share, node = routing.share[self.kept_arcs], arc_nodes(graph)
        keeps_own = np.isclose(sum_by(node, share, len(graph.source)), 1)[node]
        if not (self.problem.has_capacities or self.problem.uniform):
            keeps_own[:] = False
        nearest = self.problem.routing(np.where(keeps_own, share, shares_of(graph, routes.choice)))
        return nearest if np.isfinite(nearest.cost) and np.isfinite(routes.value[graph.source > 0]).all() else None

    def expand(self, routing: Routing) -> Routing:
        share, node = self.settled_share.copy(), arc_nodes(self.whole.graph)
        in_core = np.zeros(len(self.whole.graph.source), bool)
        in_core[node[self.kept_arcs]] = True
        share[in_core[node]] = 0
        share[self.kept_arcs] = routing.share
        return self.whole.routing(share)


def prune(problem: FlowProblem, bought: Bools, barred: Bools) -> Core | None:
    """With the `bought` facilities standing and the `barred` ones not. None if a failure then has no way out.

    Each node is priced twice: with every undecided facility available, and with none. An arc that is no better in the
    first case than its node in the second is never needed. A node whose two prices agree is settled.
    """
    graph, facilities = problem.graph, problem.facilities
    certain = (
        (bought | (facilities.least > 0) | (facilities.price == 0))
        & ~facilities.limited
        & ~barred
        & (facilities.most > 0)
    )
    hoped = cheapest_routes(graph, costs_with(graph, ~barred & (facilities.most > 0)))
    if np.isinf(hoped.value[graph.source > 0]).any():
        return None
    sure = cheapest_routes(graph, costs_with(graph, certain))
    settled, sure_share = sure.value <= hoped.value, shares_of(graph, sure.choice)
    node = arc_nodes(graph)
    kept = ~settled[node] & ((hoped.arc_value < sure.value[node]) | (sure_share > 0))
    # An arc that leads to a settled node takes over that node's cost.
    ending = settled[graph.edge_node]
    edge_arc = owners_of(graph.edge_start)[ending]
    onward = sum_by(edge_arc, graph.edge_weight[ending] * sure.value[graph.edge_node[ending]], len(kept))
    open_graph = graph._replace(cost=graph.cost + onward, source=np.where(settled, 0.0, graph.source))
    part, kept_arcs = keep_arcs(open_graph, kept, ~ending)
    entering = settled & (graph.source > 0)
    core_facilities = replace(facilities, least=np.maximum(facilities.least, bought))
    core = replace(problem, graph=tightened(_without_needs(part, certain)), facilities=core_facilities)
    return Core(problem, core, float(graph.source[entering] @ sure.value[entering]), kept_arcs, sure_share)


def _without_needs(graph: Graph, certain: Bools) -> Graph:
    kept = ~certain[graph.need_facility]
    start = starts_of(np.bincount(owners_of(graph.need_start)[kept], minlength=len(graph.cost)))
    return graph._replace(need_start=start, need_facility=graph.need_facility[kept], need_hours=graph.need_hours[kept])
