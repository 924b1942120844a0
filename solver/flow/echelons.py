"""Uniform echelons: pooling each echelon into one location where that is exact, and a first plan where it is not."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, entries_of, starts_of, sum_by
from solver.case.tables import ACTIONS, REPAIR
from solver.case.terms import NOT_FAILED, Terms
from solver.flow.build import failures_below, most_flows
from solver.flow.graph import Graph, arc_nodes, keep_arcs
from solver.flow.passes import cheapest_routes, costs_with, shares_of, tightened
from solver.flow.problem import FlowProblem, Routing


@dataclass(frozen=True, eq=False)
class Pooled:
    whole: FlowProblem
    problem: FlowProblem
    pooled_arc: Ints
    kept_arcs: Ints

    @property
    def fixed_cost(self) -> float:
        return self.whole.facilities.cost_of(self.whole.facilities.least)

    def expand(self, routing: Routing) -> Routing:
        share = np.zeros(self.pooled_arc.max(initial=0) + 1)
        share[self.kept_arcs] = routing.share
        return self.whole.routing(share[self.pooled_arc])


def pool_echelons(problem: FlowProblem) -> Pooled | None:
    """When an echelon's locations always share its flow in the same proportions, it is one location with their mean
    costs, the actions open to all of them, and the sum of their resource prices. None if they do not."""
    graph, facilities, terms = problem.graph, problem.facilities, problem.terms
    if problem.has_capacities or not _flows_keep_their_proportions(terms) or (origins := _origins(terms)) is None:
        return None
    network, count = terms.case.network, int(terms.echelon.max()) + 1
    first = np.unique(terms.echelon, return_index=True)[1]
    rank = np.argsort(np.argsort(-network.depth[first], kind="stable"))[terms.echelon]
    failed_rank = np.where(graph.failed_at == NOT_FAILED, 0, 1 + rank[graph.failed_at])
    key = (graph.mode * count + rank[graph.location]) * (count + 1) + failed_rank
    _, example_node, pool = np.unique(key, return_index=True, return_inverse=True)
    node = arc_nodes(graph)
    ways = graph.way.max(initial=0) + 1
    kind = (pool[node] * len(ACTIONS) + graph.action) * ways + graph.way
    kinds, example, kind_of_arc = np.unique(kind, return_index=True, return_inverse=True)
    arc_pool = kinds // (len(ACTIONS) * ways)

    origin = np.where(graph.failed_at == NOT_FAILED, graph.location, graph.failed_at)
    weight = failures_below(terms, origins)[terms.mode_part[graph.mode], origin]
    weight /= np.bincount(pool, weight)[pool]
    edges, needs = entries_of(graph.edge_start, example)[1], entries_of(graph.need_start, example)[1]
    most = most_flows(terms, terms.failures)[graph.mode, origin]
    pooled = Graph(
        mode=graph.mode[example_node],
        location=graph.location[example_node],
        failed_at=graph.failed_at[example_node],
        source=sum_by(pool, graph.source, len(example_node)),
        most_flow=sum_by(pool, most, len(example_node)),
        arc_start=starts_of(np.bincount(arc_pool, minlength=len(example_node))),
        action=graph.action[example],
        way=graph.way[example],
        cost=sum_by(kind_of_arc, weight[node] * graph.cost, len(kinds)),
        days=graph.days[example],
        edge_start=starts_of(np.diff(graph.edge_start)[example]),
        need_start=starts_of(np.diff(graph.need_start)[example]),
        edge_node=pool[graph.edge_node[edges]],
        edge_weight=graph.edge_weight[edges],
        need_facility=facilities.leader[graph.need_facility[needs]],
        need_hours=graph.need_hours[needs],
    )
    open_to_all = np.bincount(kind_of_arc, minlength=len(kinds)) == np.bincount(pool)[arc_pool]
    routes = cheapest_routes(pooled, np.where(open_to_all, pooled.cost, np.inf))
    part, kept = keep_arcs(pooled, np.isfinite(routes.arc_value))
    price, own = sum_by(facilities.leader, facilities.price, len(facilities)), np.arange(len(facilities))
    single = replace(facilities, price=price, installed=facilities.least, leader=own)
    return Pooled(problem, FlowProblem(terms, tightened(part), single, untied=True), kind_of_arc, kept)


def _origins(terms: Terms) -> Floats | None:
    """By part and location: the share of its removals that stem from failures there.

    None if that depends on the decisions, as for a common part whose users fail in different proportions.
    """
    total = terms.failures.sum(axis=1, keepdims=True)
    origins = np.divide(terms.failures, total, out=np.zeros_like(terms.failures), where=total > 0)
    known = (total[:, 0] > 0).tolist()
    parts = terms.case.parts
    for parent, child in zip(parts.parent.tolist(), parts.child.tolist(), strict=True):
        if known[parent] and not known[child]:
            origins[child] = origins[parent]
            known[child] = True
        elif known[parent] and not np.allclose(origins[child], origins[parent], rtol=1e-12, atol=0):
            return None
    return origins


def _flows_keep_their_proportions(terms: Terms) -> bool:
    parent = terms.case.network.parent
    first = np.unique(terms.echelon, return_index=True)[1][terms.echelon]
    outcomes = (terms.ruled[field, REPAIR] for field in ("unsuccessful", "no_fault_found"))
    traits = (np.where(parent >= 0, terms.echelon[parent], -1), terms.external, *outcomes)
    failing = terms.failures > 0
    where_first = terms.echelon[failing.argmax(axis=1)]
    in_one_echelon = not (failing & (terms.echelon != where_first[:, None])).any()
    return in_one_echelon and all((trait[..., first] == trait).all() for trait in traits)


def uniform_plan(problem: FlowProblem, available: Bools) -> Routing | None:
    """From the top down, gives each echelon the action that is open to most of its locations and costs them least."""
    graph, terms = problem.graph, problem.terms
    node, cost = arc_nodes(graph), costs_with(graph, available)
    tie = problem.ties[node]
    height = np.zeros(len(terms.echelon), np.int64)
    np.maximum.at(height, terms.echelon, terms.case.network.height)
    level = height[terms.echelon[graph.location]][node]
    for turn in np.unique(level[tie >= 0])[::-1]:
        value = cheapest_routes(graph, cost).arc_value
        arcs = np.flatnonzero((tie >= 0) & (level == turn))
        cost[arcs[~_is_chosen(tie[arcs], graph.action[arcs], (value * graph.most_flow[node])[arcs])]] = np.inf
    routes = cheapest_routes(graph, cost)
    if np.isinf(routes.value[graph.source > 0]).any():
        return None
    return problem.routing(shares_of(graph, routes.choice))


def _is_chosen(tie: Ints, action: Ints, cost: Floats) -> Bools:
    kinds, kind_of_arc = np.unique(tie * len(ACTIONS) + action, return_inverse=True)
    is_open = np.isfinite(cost)
    total, open_count = np.bincount(kind_of_arc, np.where(is_open, cost, 0)), np.bincount(kind_of_arc, is_open)
    order = np.lexsort((total, -open_count, kinds // len(ACTIONS)))
    return np.isin(kind_of_arc, order[np.unique(kinds[order] // len(ACTIONS), return_index=True)[1]])
