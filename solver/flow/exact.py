"""Solving the flow model with HiGHS, and reading a clean plan from its answer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.control import Control
from solver.flow.graph import arc_nodes
from solver.flow.model import FlowModel, UnitTotals
from solver.flow.passes import cheapest_routes, costs_with, shares_of
from solver.flow.problem import FlowProblem, Routing
from solver.mip.highs import Effort, solve_program

_NOISE = 1e-8
"""Of a node's most flow: smaller flows in the solver's answer are rounding."""


@dataclass(frozen=True)
class Optimum:
    routing: Routing | None
    bound: float
    """No plan costs less; infinite when there is none."""
    units: Floats | None = None
    """By facility, in the solver's own answer: with fractions where copies share units."""


def solve_exactly(
    problem: FlowProblem,
    control: Control,
    effort: Effort,
    start: Routing | None = None,
    on_bounds: Callable[[float, float], None] | None = None,
    fixed_cost: float = 0.0,
    copies: Ints | None = None,
    totals: UnitTotals | None = None,
) -> Optimum:
    """`fixed_cost` is what the rest of the case costs: the gap and the bounds are of the whole."""
    if not len(problem.graph.source):
        nothing_left = problem.routing(np.zeros(0))
        return Optimum(nothing_left, nothing_left.cost + fixed_cost)
    if control.must_stop():
        return Optimum(None, 0.0)
    model = FlowModel(problem, copies, totals)
    model.program.offset += fixed_cost
    hint = None if start is None else model.values_of(start)
    solution = solve_program(model.program, control, effort.gap, hint, effort.options, on_bounds)
    if solution.infeasible:
        return Optimum(None, np.inf)
    if solution.values is None:
        return Optimum(None, solution.bound)
    return Optimum(_read_routing(model, solution.values), solution.bound, model.shared_units(solution.values))


def _read_routing(model: FlowModel, values: Floats) -> Routing | None:
    problem, graph = model.problem, model.problem.graph
    cost = costs_with(graph, model.units.units(values) > 0)
    cost[model.tied_arcs[values[model.tied_choice] < 0.5]] = np.inf
    routes = cheapest_routes(graph, cost)
    if np.isinf(routes.value[graph.source > 0]).any():
        return None
    share = shares_of(graph, routes.choice)
    if problem.has_capacities:
        node = arc_nodes(graph)
        taken = np.where(np.isfinite(routes.arc_value) & (values[model.arcs] > _NOISE), values[model.arcs], 0.0)
        total = sum_by(node, taken, len(graph.source))[node]
        np.divide(taken, total, out=share, where=total > 0)
    routing = problem.routing(share)
    return routing if np.isfinite(routing.cost) else None
