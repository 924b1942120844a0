"""A good placement of resources without capacities, by local search."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import kernel, subroutine
from solver.control import Control
from solver.flow.graph import Graph
from solver.flow.links import Links, Valuation, new_valuation, reprice, undo
from solver.flow.passes import cheapest_routes, costs_with, total_cost
from solver.flow.problem import FlowProblem

_MOST_SWEEPS = 8
_FACILITIES_BETWEEN_CHECKS = 256


def improve_placement(problem: FlowProblem, links: Links, stands: Bools, control: Control, boldly: bool) -> float:
    """Changes `stands` until no single facility is worth adding or removing, and returns its cost.

    `boldly` also tries each change that pays only together with others of the same resource, above or below it.
    """
    graph, price, network = problem.graph, problem.facilities.price, problem.terms.case.network
    used = np.flatnonzero(np.diff(links.facility_start))
    cost = costs_with(graph, stands)
    valuation = new_valuation(cost, cheapest_routes(graph, cost).value)
    total = total_cost(graph, valuation.value) + float(price[stands].sum())
    if total == np.inf:
        return total
    dearest_first = used[np.argsort(-price[used], kind="stable")]
    upper = dearest_first[network.height[dearest_first % len(network)] > 0]
    followers, least_gain = np.empty(len(network), np.int64), 1e-10 * total
    for _ in range(_MOST_SWEEPS):
        before = total
        for first in range(0, len(used), _FACILITIES_BETWEEN_CHECKS):
            if not control.must_stop():
                some = dearest_first[first : first + _FACILITIES_BETWEEN_CHECKS]
                total += _flip_each(graph, links, valuation, price, stands, some, least_gain)
        for first in range(0, len(upper) if boldly and total == before else 0, 16):
            if not control.must_stop():
                some = upper[first : first + 16]
                total += _kick_each(graph, links, valuation, price, stands, some, network.end, followers, least_gain)
        if total == before:
            break
    return total


@subroutine
def _switch(graph: Graph, links: Links, valuation: Valuation, stands: Bools, facility: int) -> None:
    stands[facility] = not stands[facility]
    for need in links.facility_need[links.facility_start[facility] : links.facility_start[facility + 1]]:
        arc = links.need_arc[need]
        valuation.cost[arc] = graph.cost[arc]
        for other in range(graph.need_start[arc], graph.need_start[arc + 1]):
            if not stands[graph.need_facility[other]]:
                valuation.cost[arc] = np.inf


@subroutine
def _flip(
    graph: Graph, links: Links, valuation: Valuation, price: Floats, stands: Bools, facility: int, limit: float
) -> float:
    """Adds or removes a facility if that changes the cost by less than `limit`. Returns the change, or infinity."""
    _switch(graph, links, valuation, stands, facility)
    change, count = reprice(graph, links, valuation, facility)
    change += price[facility] if stands[facility] else -price[facility]
    if change < limit:
        return change
    _switch(graph, links, valuation, stands, facility)
    undo(valuation, count)
    return np.inf


@kernel
def _flip_each(
    graph: Graph, links: Links, valuation: Valuation, price: Floats, stands: Bools, facilities: Ints, least_gain: float
) -> float:
    total = 0.0
    for facility in facilities:
        change = _flip(graph, links, valuation, price, stands, facility, -least_gain)
        total += change if change < np.inf else 0.0
    return total


@kernel
def _kick_each(
    graph: Graph,
    links: Links,
    valuation: Valuation,
    price: Floats,
    stands: Bools,
    facilities: Ints,
    location_end: Ints,
    followers: Ints,
    least_gain: float,
) -> float:
    total, locations = 0.0, len(location_end)
    for facility in facilities:
        change, count, at = _flip(graph, links, valuation, price, stands, facility, np.inf), 0, facility % locations
        if change == np.inf:
            continue
        for location in range(location_end[at]):
            other = facility - at + location
            if location != at and location_end[location] > at and stands[other] == stands[facility]:
                step = _flip(graph, links, valuation, price, stands, other, -least_gain)
                if step < np.inf:
                    change, followers[count] = change + step, other
                    count += 1
        if change < -least_gain:
            total += change
        else:
            for follower in range(count - 1, -1, -1):
                _flip(graph, links, valuation, price, stands, followers[follower], np.inf)
            _flip(graph, links, valuation, price, stands, facility, np.inf)
    return total
