"""The level of repair analysis of one case, ready to be optimised."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.case.tables import ACTIONS, DAYS_A_YEAR
from solver.case.terms import NOT_FAILED, Terms
from solver.flow.build import build_graph
from solver.flow.facilities import Facilities
from solver.flow.graph import Graph, arc_nodes, keep_arcs
from solver.flow.passes import cheapest_routes, costs_with, flows_of, tightened


@dataclass(frozen=True, eq=False)
class Routing:
    """A plan without stock: for each arc, the share of its node's flow that it takes."""

    share: Floats
    flow: Floats
    units: Floats
    cost: float
    """Infinite if it needs units that may not stand."""


@dataclass(frozen=True, eq=False)
class FlowProblem:
    terms: Terms
    graph: Graph
    facilities: Facilities
    untied: bool = False
    """Leaves out the ties of uniform echelons: they are pooled already, or only a bound is wanted."""

    @classmethod
    def of(cls, terms: Terms) -> "FlowProblem":
        """With the arcs that failures can reach and leave. A failure without a way out keeps a node without arcs."""
        graph, facilities = build_graph(terms), Facilities.of(terms)
        open_ended = np.isfinite(cheapest_routes(graph, costs_with(graph, facilities.most > 0)).arc_value)
        return cls(terms, tightened(keep_arcs(graph, open_ended)[0]), facilities)

    @property
    def uniform(self) -> bool:
        return not self.untied and self.terms.case.setting("uniform_echelons")

    @property
    def has_capacities(self) -> bool:
        return bool(self.facilities.limited[self.graph.need_facility].any())

    @cached_property
    def ties(self) -> Ints:
        """Per node, a number from 0 that it shares with those that must take the same action, or -1."""
        graph = self.graph
        tie = tied_decisions(self.terms, graph.mode, graph.location, graph.failed_at)
        tie[tie >= 0] = np.unique(tie[tie >= 0], return_inverse=True)[1]
        return tie

    def keeps_ties(self, flow: Floats) -> bool:
        if not self.uniform:
            return True
        return ties_are_kept(self.ties[arc_nodes(self.graph)[flow > 0]], self.graph.action[flow > 0])

    def with_costs(self, cost: Floats) -> "FlowProblem":
        return replace(self, graph=self.graph._replace(cost=cost))

    def lead_time_holding(self) -> Floats:
        """For one unit over each arc: what holding the spares that its lead time ties up costs."""
        part = self.terms.mode_part[self.graph.mode[arc_nodes(self.graph)]]
        return self.graph.days / DAYS_A_YEAR * self.terms.spare_cost[part]

    def routing(self, share: Floats) -> Routing:
        flow = flows_of(self.graph, share)
        units = self.facilities.units_for_flow(self.graph, flow)
        return Routing(share, flow, units, float(np.sum(flow * self.graph.cost)) + self.facilities.cost_of(units))


def ties_are_kept(tie: Ints, action: Ints) -> bool:
    """Of some decisions, given their numbers from `tied_decisions`."""
    return len(np.unique(tie[tie >= 0])) == len(np.unique((tie * len(ACTIONS) + action)[tie >= 0]))


def tied_decisions(terms: Terms, mode: Ints, location: Ints, failed_at: Ints) -> Ints:
    """A number shared by the nodes that must take one action under uniform echelons; -1 for the others."""
    if not terms.case.setting("uniform_echelons"):
        return np.full(len(mode), -1)
    return sister_nodes(terms, mode, location, failed_at)


def sister_nodes(terms: Terms, mode: Ints, location: Ints, failed_at: Ints) -> Ints:
    """A number shared by the nodes of one mode at the locations of one echelon; -1 for a location without sisters."""
    echelon, count = terms.echelon, int(terms.echelon.max()) + 1
    failed_in = np.where(failed_at == NOT_FAILED, count, echelon[failed_at])
    tied = np.bincount(echelon)[echelon[location]] > 1
    return np.where(tied, (mode * count + echelon[location]) * (count + 1) + failed_in, -1)
