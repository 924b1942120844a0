"""The flow model as published, handed whole to HiGHS: what our solver is measured against."""

import numpy as np

from solver import Case
from solver.arrays import owners_of
from solver.case.terms import Terms
from solver.control import Control
from solver.flow.graph import arc_nodes
from solver.flow.problem import FlowProblem
from solver.mip.highs import Solution, solve_program
from solver.mip.program import Program


def solve_published_model(case: Case, gap: float, time_limit: float) -> tuple[Solution, float]:
    """A flow per arc, a count per resource and location, and a big-M row for each arc and resource that it needs.

    M is the arc's largest possible flow, as in the paper. Returns HiGHS's answer and its cost.
    """
    problem = FlowProblem.of(Terms(case))
    graph, facilities, program = problem.graph, problem.facilities, Program()
    node, need_arc = arc_nodes(graph), owners_of(graph.need_start)
    flow = program.add_variables(
        graph.cost + case.setting("spares_safety_factor") * problem.lead_time_holding(), 0, np.inf
    )
    most = np.where(
        facilities.limited, facilities.most, np.minimum(facilities.most, np.maximum(facilities.installed, 1))
    )
    units = program.add_variables(facilities.price, facilities.installed, most, integer=True)
    program.offset = -float(facilities.price @ facilities.installed)

    balance = program.add_rows(len(graph.source), graph.source, graph.source)
    program.add_terms(balance[node], flow, 1)
    program.add_terms(balance[graph.edge_node], flow[owners_of(graph.edge_start)], -graph.edge_weight)
    links = program.add_rows(len(need_arc), high=0)
    program.add_terms(links, flow[need_arc], 1)
    program.add_terms(links, units[graph.need_facility], -graph.most_flow[node[need_arc]])
    timed = facilities.limited[graph.need_facility]
    limited, position = np.unique(graph.need_facility[timed], return_inverse=True)
    hours = program.add_rows(len(limited), high=0)
    program.add_terms(hours[position], flow[need_arc[timed]], graph.need_hours[timed])
    program.add_terms(hours, units[limited], -facilities.capacity[limited])

    solution = solve_program(program, Control(time_limit), gap)
    return solution, np.inf if solution.values is None else program.objective(solution.values)
