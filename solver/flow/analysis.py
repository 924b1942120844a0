"""The `lora` analysis, and the frame of every result."""

import numpy as np

from solver.case.terms import Terms
from solver.control import Control, Options
from solver.flow.exact import Optimum
from solver.flow.lead_times import with_shorter_lead_times
from solver.flow.obstacles import find_obstacles
from solver.flow.optimise import optimise
from solver.flow.problem import FlowProblem
from solver.mip.highs import SolverError
from solver.pricing import BrokenPlan, Decisions, Evaluation
from solver.result import RESULT_FORMAT, Obstacle, Plan, Result

_ROUNDING = 1e-9
_CHECK_SECONDS_PER_NODE = 2e-6


def solve_lora(terms: Terms, options: Options, control: Control) -> Result:
    control.report("Listing every route that a failure can take")
    problem = FlowProblem.of(terms)
    factor = terms.case.setting("spares_safety_factor")
    problem = problem.with_costs(problem.graph.cost + factor * problem.lead_time_holding())
    keep_time_to_check(problem, control, plans=1)
    optimum = optimise(problem, control, options.gap)
    if optimum.routing is None:
        return no_plan(terms, options, control, why_no_routing(problem, optimum, control))
    control.report("Checking the plan", optimum.routing.cost, max(0.0, min(optimum.bound, optimum.routing.cost)))
    routing = with_shorter_lead_times(problem, optimum.routing)
    evaluation = Evaluation(terms, Decisions.of_flow(problem.graph, routing.flow))
    plan = evaluation.plan(holding=factor * evaluation.lead_time_holding())
    check_same_cost(plan, routing.cost)
    return result_of(terms, options, control, plan, optimum.bound)


def keep_time_to_check(problem: FlowProblem, control: Control, plans: int) -> None:
    """Checking and listing a large plan takes seconds, and they count towards the time limit."""
    control.add_time(-min(plans * _CHECK_SECONDS_PER_NODE * len(problem.graph.source), control.seconds_left / 3))


def why_no_routing(problem: FlowProblem, optimum: Optimum, control: Control) -> list[Obstacle]:
    if optimum.bound == np.inf:
        control.report("Finding out why there is no plan")
        obstacles = find_obstacles(problem, control.part())
        control.stopped_by = None
        return obstacles
    if not control.must_stop():
        raise SolverError("No plan could be read from the solver's answer. The case's figures may span too far.")
    message = "No plan was found before the run ended; one may exist. Allow more time."
    return [Obstacle(message=message, component=None, location=None, causes=[])]


def check_same_cost(plan: Plan, claimed: float) -> None:
    if plan["total_cost"] is None or abs(plan["total_cost"] - claimed) > 1e-7 * claimed:
        raise BrokenPlan(f"The search priced its plan at {claimed}, and the evaluator at {plan['total_cost']}.")


def result_of(terms: Terms, options: Options, control: Control, plan: Plan, bound: float | None = None) -> Result:
    cost = plan["total_cost"]
    if bound is not None and cost is not None:
        bound = min(max(float(bound), 0.0), cost)
    proven = bound is not None and cost is not None and cost - bound <= (options.gap + _ROUNDING) * cost
    return {
        "format": RESULT_FORMAT,
        "analysis": options.analysis,
        "seconds": control.seconds,
        "status": "infeasible" if cost is None else "optimal" if proven else "feasible",
        "stopped_by": None if proven else control.ended_by,
        "lower_bound": bound,
        **plan,
        "obstacles": [],
        "warnings": [str(warning) for warning in terms.case.warnings],
    }


def no_plan(terms: Terms, options: Options, control: Control, obstacles: list[Obstacle]) -> Result:
    result = result_of(terms, options, control, Plan(total_cost=None, costs=None, decisions=[], resources=[]))
    result["obstacles"] = obstacles
    return result
