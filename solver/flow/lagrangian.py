"""A lower bound by Lagrangian relaxation of the rows that tie flow to facilities.

Each row "flow that needs the facility ≤ most flow × units" gets a multiplier, and so does each capacity row. While a
facility's multipliers add up to no more than its price, opening it never pays in the relaxation, and what is left is a
cheapest-route problem with the multipliers added to the arcs. Its cost is a bound.

The multipliers are found by the volume algorithm (Barahona and Anbil, 2000): subgradient steps along a running mean of
the subgradients. That mean also estimates the fractional solution, which shows the facilities that a good plan opens.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, starts_of, sum_by
from solver.compiled import kernel, subroutine
from solver.flow.graph import Graph
from solver.flow.links import Links, Valuation, new_valuation, reprice, undo
from solver.flow.passes import Routes, cheapest_routes, price_backwards
from solver.flow.problem import FlowProblem

_MEMORY = 0.9
"""The weight of the past in the running mean of the subgradients."""
_LONGER = 1.1
"""The step grows by this after one that raised the bound."""
_SHORTER = 0.93
"""And shrinks by this after one that did not: about every second step then succeeds."""


class _Work(NamedTuple):
    """One multiplier per need, for the most flow of its node; then one per facility, for the hours of one unit."""

    multiplier: Floats
    trial: Floats
    step_scale: Floats
    subgradient: Floats
    mean_subgradient: Floats
    facility_start: Ints
    facility_multiplier: Ints
    budget: Floats
    """Per facility, the most that its multipliers may add up to."""
    paid_units: Floats
    per_hour: Floats
    """Per facility, the share of a unit that one hour is."""
    cost: Floats
    inflow: Floats
    routes: Routes


class LagrangianBound:
    """`bound` leaves out the cost of the units that must stand anyway."""

    def __init__(self, problem: FlowProblem, links: Links) -> None:
        graph, facilities = problem.graph, problem.facilities
        self.graph, self.links, self.facilities = graph, links, facilities
        routes = cheapest_routes(graph, graph.cost)
        # A multiplier can move furthest where most money passes.
        passing = graph.most_flow[links.arc_node[links.need_arc]] * routes.arc_value[links.need_arc]
        price, unpaid = facilities.price[graph.need_facility], facilities.least[graph.need_facility] == 0
        step_scale = np.clip(passing, 1e-6 * price, price) * unpaid
        multiplier = (
            step_scale
            * price
            / np.maximum(sum_by(graph.need_facility, step_scale, len(facilities)), 1e-300)[graph.need_facility]
        )
        budget = np.where(np.isinf(facilities.most), facilities.price, np.inf)
        timed = facilities.limited & (np.diff(links.facility_start) > 0)
        hourly_step_scale = 0.3 * timed * np.minimum(budget, sum_by(graph.need_facility, passing, len(facilities)))
        step_scale, multiplier = (
            np.append(step_scale, hourly_step_scale),
            np.append(multiplier, np.zeros(len(facilities))),
        )
        moving = np.flatnonzero(step_scale > 0)
        owner = np.append(graph.need_facility, np.arange(len(facilities)))[moving]
        self._work = _Work(
            multiplier=multiplier,
            trial=multiplier.copy(),
            step_scale=step_scale,
            subgradient=np.zeros(len(multiplier)),
            mean_subgradient=np.zeros(len(multiplier)),
            facility_start=starts_of(np.bincount(owner, minlength=len(facilities))),
            facility_multiplier=moving[np.argsort(owner, kind="stable")],
            budget=budget,
            paid_units=facilities.least,
            per_hour=1 / facilities.capacity,
            cost=np.empty(len(graph.cost)),
            inflow=np.empty(len(graph.source)),
            routes=routes,
        )
        self.bound, self._step_length = _route(graph, links, self._work), 0.3
        self._work.mean_subgradient[:] = self._work.subgradient

    def improve(self, passes: int) -> None:
        self.bound, self._step_length = _improve(
            self.graph, self.links, self._work, passes, self.bound, self._step_length
        )

    def demand(self) -> Floats:
        """Per facility, the units of the estimated fractional solution; at least those that must stand."""
        work, count = self._work, len(self.graph.need_facility)
        paid = work.multiplier * work.mean_subgradient
        income = sum_by(self.graph.need_facility, paid[:count], len(self.facilities)) + paid[count:]
        wanted = np.divide(income, self.facilities.price, out=np.ones(len(income)), where=self.facilities.price > 0)
        return np.maximum(wanted * (self.facilities.least == 0), self.facilities.least)

    def hourly_costs(self) -> Floats:
        """The arcs' costs with their hours charged."""
        graph, work = self.graph, self._work
        rate = work.multiplier[len(graph.need_facility) :] * work.per_hour
        return graph.cost + sum_by(self.links.need_arc, rate[graph.need_facility] * graph.need_hours, len(graph.cost))

    def rise_if_not(self, stands: Bools, facilities: Ints) -> Floats:
        """For each of the facilities, how far the bound rises if it does the opposite of `stands`."""
        work, rise = self._work, np.empty(len(facilities))
        work.trial[:] = work.multiplier
        _charge(self.graph, self.links, work)
        valuation = new_valuation(work.cost, cheapest_routes(self.graph, work.cost).value)
        _probe(self.graph, self.links, valuation, work, stands, facilities, rise)
        return rise


@kernel
def _charge(graph: Graph, links: Links, work: _Work) -> None:
    for arc in range(len(work.cost)):
        work.cost[arc] = graph.cost[arc]
    for need in range(len(links.need_arc)):
        arc, facility = links.need_arc[need], graph.need_facility[need]
        work.cost[arc] += work.trial[need] / graph.most_flow[links.arc_node[arc]]
        work.cost[arc] += work.trial[len(links.need_arc) + facility] * work.per_hour[facility] * graph.need_hours[need]


@kernel
def _route(graph: Graph, links: Links, work: _Work) -> float:
    """The bound and the subgradient under the trial multipliers."""
    _charge(graph, links, work)
    price_backwards(graph, work.cost, work.routes, 0, len(work.inflow))
    bound, needs = 0.0, len(links.need_arc)
    for node in range(len(work.inflow)):
        work.inflow[node] = graph.source[node]
        bound += graph.source[node] * work.routes.value[node]
    for need in range(needs):
        work.subgradient[need] = 0.0
    for facility in range(len(work.budget)):
        work.subgradient[needs + facility] = -work.paid_units[facility]
        bound -= work.trial[needs + facility] * work.paid_units[facility]
    for node in range(len(work.inflow)):
        arc, flow = work.routes.choice[node], work.inflow[node]
        if flow > 0:
            for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                work.inflow[graph.edge_node[edge]] += flow * graph.edge_weight[edge]
            for need in range(graph.need_start[arc], graph.need_start[arc + 1]):
                facility = graph.need_facility[need]
                work.subgradient[need] = flow / graph.most_flow[node]
                work.subgradient[needs + facility] += flow * graph.need_hours[need] * work.per_hour[facility]
    return bound


@subroutine
def _step(work: _Work, length: float) -> None:
    """Steps along the mean subgradient, then projects each facility's multipliers back onto its budget."""
    for facility in range(len(work.budget)):
        multipliers, budget = (
            work.facility_multiplier[work.facility_start[facility] : work.facility_start[facility + 1]],
            work.budget[facility],
        )
        cut, paying = 0.0, -1
        while True:
            total, weight, count = 0.0, 0.0, 0
            for multiplier in multipliers:
                amount = work.multiplier[multiplier] + work.step_scale[multiplier] * (
                    length * work.mean_subgradient[multiplier] - cut
                )
                work.trial[multiplier] = max(amount, 0.0)
                if amount > 0:
                    total, weight, count = total + amount, weight + work.step_scale[multiplier], count + 1
            if total <= budget * (1 + 1e-12) or count == paying:
                break
            cut, paying = cut + (total - budget) / weight, count
        if total > budget:
            for multiplier in multipliers:
                work.trial[multiplier] *= budget / total


@kernel
def _improve(
    graph: Graph, links: Links, work: _Work, passes: int, bound: float, step_length: float
) -> tuple[float, float]:
    for _ in range(passes):
        _step(work, step_length)
        trial_bound = _route(graph, links, work)
        for multiplier in range(len(work.multiplier)):
            work.mean_subgradient[multiplier] = (
                _MEMORY * work.mean_subgradient[multiplier] + (1 - _MEMORY) * work.subgradient[multiplier]
            )
            if trial_bound > bound:
                work.multiplier[multiplier] = work.trial[multiplier]
        step_length = min(step_length * _LONGER, 10.0) if trial_bound > bound else step_length * _SHORTER
        bound = max(bound, trial_bound)
    return bound, step_length


@kernel
def _probe(
    graph: Graph, links: Links, valuation: Valuation, work: _Work, stands: Bools, facilities: Ints, rise: Floats
) -> None:
    saved = work.subgradient
    for position in range(len(facilities)):
        facility = facilities[position]
        needs = links.facility_need[links.facility_start[facility] : links.facility_start[facility + 1]]
        for need in needs:
            arc = links.need_arc[need]
            saved[need] = valuation.cost[arc]
            valuation.cost[arc] += (
                np.inf if stands[facility] else -work.multiplier[need] / graph.most_flow[links.arc_node[arc]]
            )
        change, count = reprice(graph, links, valuation, facility)
        first_unit = work.budget[facility] - work.multiplier[len(links.need_arc) + facility]
        rise[position] = change if stands[facility] else change + first_unit
        undo(valuation, count)
        for need in needs:
            valuation.cost[links.need_arc[need]] = saved[need]
