"""The flow model as a mixed-integer program.

An arc's variable is its flow as a share of its node's `most_flow`. Rare and frequent failures then weigh alike
against the solver's tolerances, so a rare one cannot slip through without its resource.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, owners_of, sum_by
from solver.case.tables import ACTIONS
from solver.flow.facilities import CAPACITY_TOLERANCE, Facilities
from solver.flow.graph import arc_nodes
from solver.flow.problem import FlowProblem, Routing
from solver.mip.program import Program


class UnitVariables:
    """For each facility that is used, the whole number of units beyond those that must stand there.

    Facilities that must match share one. Counting from the least keeps an installed unit's price out of the objective.
    """

    def __init__(
        self, program: Program, facilities: Facilities, used: Ints, most_hours: Floats, divisible: Bools | None = None
    ) -> None:
        self._facilities = facilities
        self.leaders = np.unique(facilities.leader[used])
        most = np.minimum(facilities.most, facilities.units_for(np.ones(len(facilities), bool), most_hours))[
            self.leaders
        ]
        price = sum_by(facilities.leader, facilities.price, len(facilities))[self.leaders]
        least = facilities.least[self.leaders]
        whole = True if divisible is None else ~divisible[self.leaders]
        self.variables = program.add_variables(price, upper=most - least, integer=whole)
        program.offset += facilities.cost_of(facilities.least)

    def at(self, facility: Ints) -> Ints:
        return self.variables[np.searchsorted(self.leaders, self._facilities.leader[facility])]

    def units(self, values: Floats) -> Floats:
        units = self._facilities.least.copy()
        units[self.leaders] += np.ceil(values[self.variables] - CAPACITY_TOLERANCE)
        return units[self._facilities.leader]

    def values_of(self, units: Floats) -> Floats:
        return (units - self._facilities.least)[self.leaders]


class UnitTotals(NamedTuple):
    """For each group of facilities, Σ weight × units = total."""

    group: Ints
    weight: Ints
    """By facility, as is `group`."""
    total: Floats


class FlowModel:
    """A facility that stands for several `copies` may have any fraction of a unit that is whole for them together."""

    def __init__(self, problem: FlowProblem, copies: Ints | None = None, totals: UnitTotals | None = None) -> None:
        graph, facilities = problem.graph, problem.facilities
        self.problem = problem
        self.program = Program()
        self._node = arc_nodes(graph)
        self._need_arc = owners_of(graph.need_start)
        self.scale = graph.most_flow[self._node]
        self._need_hours = graph.need_hours * self.scale[self._need_arc]
        self.arcs = self.program.add_variables(graph.cost * self.scale)
        most_hours = sum_by(graph.need_facility, self._need_hours, len(facilities))
        self.copies = np.ones(len(facilities), np.int64) if copies is None else np.maximum(copies, 1)
        self.units = UnitVariables(self.program, facilities, graph.need_facility, most_hours, self.copies > 1)
        self._share_whole_units()
        if totals is not None:
            self._limit_totals(totals)
        self._conserve_flow()
        self._link_resources()
        self._limit_hours()
        self._tie_echelons()

    def _share_whole_units(self) -> None:
        self._shared = self.units.leaders[self.copies[self.units.leaders] > 1]
        self._together = self.program.add_variables(np.zeros(len(self._shared)), upper=np.inf, integer=True)
        rows = self.program.add_rows(len(self._shared), 0, 0)
        self.program.add_terms(rows, self.units.at(self._shared), self.copies[self._shared])
        self.program.add_terms(rows, self._together, -1)

    def _limit_totals(self, totals: UnitTotals) -> None:
        counted = self.units.leaders[totals.weight[self.units.leaders] > 0]
        groups, group = np.unique(totals.group[counted], return_inverse=True)
        weight = totals.weight[counted]
        standing = sum_by(group, weight * self.problem.facilities.least[counted], len(groups))
        extra = totals.total[groups] - standing
        rows = self.program.add_rows(len(groups), extra, extra)
        self.program.add_terms(rows[group], self.units.at(counted), weight)

    def shared_units(self, values: Floats) -> Floats:
        """By facility, with the fractions."""
        units = self.units.units(values)
        extra = np.round(values[self._together]) / self.copies[self._shared]
        units[self._shared] = self.problem.facilities.least[self._shared] + extra
        return units

    def _conserve_flow(self) -> None:
        """For each node: Σ flow out − Σ weight × flow in = failures entering."""
        graph = self.problem.graph
        entering = graph.source / graph.most_flow
        rows = self.program.add_rows(len(entering), entering, entering)
        self.program.add_terms(rows[self._node], self.arcs, 1)
        edge_arc = owners_of(graph.edge_start)
        weight = graph.edge_weight * self.scale[edge_arc] / graph.most_flow[graph.edge_node]
        self.program.add_terms(rows[graph.edge_node], self.arcs[edge_arc], -weight)

    def _link_resources(self) -> None:
        """For each node and facility: Σ flow that needs the facility ≤ most flow × units."""
        graph, facilities = self.problem.graph, self.problem.facilities
        needs = np.flatnonzero(facilities.least[graph.need_facility] == 0)
        arcs = self._need_arc[needs]
        links, link = np.unique(self._node[arcs] * len(facilities) + graph.need_facility[needs], return_inverse=True)
        rows = self.program.add_rows(len(links), high=0)
        self.program.add_terms(rows[link], self.arcs[arcs], 1)
        self.program.add_terms(rows, self.units.at(links % max(len(facilities), 1)), -1)

    def _limit_hours(self) -> None:
        """For each facility with a capacity: Σ flow × hours ≤ capacity × units."""
        graph, facilities = self.problem.graph, self.problem.facilities
        needs = np.flatnonzero(facilities.limited[graph.need_facility])
        self.limited_facilities, position = np.unique(graph.need_facility[needs], return_inverse=True)
        self.capacity_rows = self.program.add_rows(
            len(self.limited_facilities), high=facilities.least[self.limited_facilities]
        )
        load = self._need_hours[needs] / facilities.capacity[graph.need_facility[needs]]
        self.program.add_terms(self.capacity_rows[position], self.arcs[self._need_arc[needs]], load)
        self.program.add_terms(self.capacity_rows, self.units.at(self.limited_facilities), -1)

    def _tie_echelons(self) -> None:
        """For the nodes of a uniform echelon: flow ≤ most flow × chosen(action), and Σ chosen ≤ 1."""
        graph = self.problem.graph
        tie = self.problem.ties[self._node]
        self.tied_arcs = np.flatnonzero((tie >= 0) & self.problem.uniform)
        keys = tie[self.tied_arcs] * len(ACTIONS) + graph.action[self.tied_arcs]
        options, option = np.unique(keys, return_inverse=True)
        chosen = self.program.add_variables(np.zeros(len(options)), integer=True)
        self.tied_choice = chosen[option]
        rows = self.program.add_rows(len(self.tied_arcs), high=0)
        self.program.add_terms(rows, self.arcs[self.tied_arcs], 1)
        self.program.add_terms(rows, self.tied_choice, -1)
        ties, tie_of_option = np.unique(options // len(ACTIONS), return_inverse=True)
        self.tie_rows = self.program.add_rows(len(ties), high=1)
        self.tie_of_arc = tie_of_option[option]
        self.program.add_terms(self.tie_rows[tie_of_option], chosen, 1)

    def values_of(self, routing: Routing) -> Floats:
        values = np.zeros(self.program.variable_count)
        values[self.arcs] = np.minimum(routing.flow / self.scale, 1)
        values[self.units.variables] = self.units.values_of(routing.units)
        values[self._together] = values[self.units.at(self._shared)] * self.copies[self._shared]
        values[self.tied_choice[routing.flow[self.tied_arcs] > 0]] = 1
        return values
