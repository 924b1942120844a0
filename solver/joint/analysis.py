"""The four analyses with spares."""

import math
from dataclasses import replace

from solver.case.problems import CaseError, Problem
from solver.case.tables import DAYS_A_YEAR
from solver.case.terms import Terms
from solver.control import Control, Options
from solver.flow.analysis import check_same_cost, keep_time_to_check, no_plan, result_of, why_no_routing
from solver.flow.exact import Optimum
from solver.flow.lead_times import with_shorter_lead_times
from solver.flow.optimise import optimise
from solver.flow.problem import FlowProblem
from solver.joint.depth import AFTER_AN_EDIT, THOROUGH
from solver.joint.earlier_plan import lay_out_earlier
from solver.joint.iteration import Iteration, iterate
from solver.joint.search import JointSearch
from solver.joint.simplify import Simplifier
from solver.pricing import Decisions, Evaluation
from solver.result import Obstacle, Plan, Result, Simplicity
from solver.spares.pricing import StockEvaluation
from solver.spares.shortfall import above_ceiling, describe_shortfall
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import StockedPlan, WorkingPlan

_LONGEST_PIPELINE = 1e6
_TIME_FOR_FIRST_DECISIONS = {"evaluate": 1.0, "sequential": 0.8, "iterative": 0.3, "joint": 0.2}
_TIME_FOR_ITERATION = 0.5
"""Shares of the time that is left."""
_FIRST_NODES = 300
_PLANS_CHECKED = 6
"""Listing a plan with spares and the two that it is compared with takes as long as this many without."""
TRIED = {
    "sequential": "with the decisions that are cheapest without spares (the joint analysis also tries others)",
    "iterative": "with the decisions that the iteration tried (the joint analysis also tries others)",
    "joint": "that was found for any decisions",
}


def solve_with_spares(terms: Terms, options: Options, control: Control, earlier: Plan | None = None) -> Result:
    """A joint search starts from the `earlier` plan where that still leads to one."""
    analysis = options.analysis
    plan = prepare(terms, control, with_stock_lists=analysis != "evaluate")
    targets = ServiceTargets.of(terms)
    if analysis != "evaluate" and (obstacles := above_ceiling(targets)):
        return _out_of_reach(targets, options, control, obstacles)
    keep_time_to_check(plan.problem, control, _PLANS_CHECKED)
    if earlier is not None and (result := _from_earlier(plan, targets, earlier, options, control)) is not None:
        return result
    first = first_decisions(plan, options, control)
    if first.routing is None:
        return no_plan(terms, options, control, why_no_routing(plan.problem, first, control))
    if analysis == "evaluate":
        plan.hold_inventory()
    plan.lay_out(first.routing.share)
    bound = first.bound + plan.holding_cost
    if analysis == "evaluate":
        return finished(plan.problem, plan.plan(), None, options, control, bound)

    control.report("Choosing spares")
    iteration = Iteration()
    iteration.stock(plan, targets, first.routing, control)
    compared = {}
    simplicity = None
    if analysis != "sequential":
        compared["sequential"] = iteration.best
        iterate(plan, targets, iteration, control.part(_TIME_FOR_ITERATION if analysis == "joint" else 1.0), control)
    best = iteration.nearest(targets)
    if analysis == "joint":
        compared["iterative"] = iteration.best
        if not control.must_stop():
            search = JointSearch(plan, options.seed, control, control.report)
            search.improve(targets, best, iteration.multipliers, THOROUGH, tuple(iteration.tried))
            best, simplicity = _simplified(search, iteration.best.cost if iteration.best else math.inf)
    if not targets.is_met(best.loss):
        return _out_of_reach(targets, options, control, describe_shortfall(plan, best, targets, TRIED[analysis]))
    control.report("Checking the plan", best.cost)
    # The cheapest decisions with the least stock bound every plan, but say something only when they are reached.
    is_proven = best.cost <= bound * (1 + options.gap)
    result = finished(plan.problem, best, targets, options, control, bound if is_proven else None)
    if simplicity is not None:
        result["simplicity"] = simplicity
    if compared:
        result["compared"] = {
            name: priced(plan.problem, other, targets)[0] for name, other in compared.items() if other is not None
        }
    result["seconds"] = control.seconds
    return result


def _from_earlier(
    plan: WorkingPlan, targets: ServiceTargets, earlier: Plan, options: Options, control: Control
) -> Result | None:
    control.report("Starting from the earlier plan")
    if (routing := lay_out_earlier(plan, earlier)) is None:
        return None
    as_it_was = plan.plan()
    start = Iteration()
    start.walk(plan, targets, routing, control)
    if (best := start.best) is None:
        return None
    if targets.is_met(as_it_was.loss) and as_it_was.cost < best.cost:
        best = as_it_was
    search = JointSearch(plan, options.seed, control, control.report)
    search.improve(targets, best, start.multipliers, AFTER_AN_EDIT, (as_it_was,))
    best, simplicity = _simplified(search, math.inf)
    result = finished(plan.problem, best, targets, options, control)
    result["started_from_earlier_plan"] = True
    if simplicity is not None:
        result["simplicity"] = simplicity
    return result


def _simplified(search: JointSearch, most: float) -> tuple[StockedPlan, Simplicity | None]:
    """The search's best plan, made simpler within the case's margin and at a cost of at `most`."""
    margin = search.plan.problem.terms.case.setting("simplicity_margin")
    if not margin or not search.targets.is_met(search.best.loss):
        return search.best, None
    simplifier = Simplifier(search, min(search.best.cost * (1 + margin), most))
    return simplifier.simplify(), simplifier.summary()


def _out_of_reach(targets: ServiceTargets, options: Options, control: Control, obstacles: list[Obstacle]) -> Result:
    result = no_plan(targets.terms, options, control, obstacles)
    result["targets"] = targets.as_result()
    return result


def first_decisions(plan: WorkingPlan, options: Options, control: Control) -> Optimum:
    control.report("Choosing decisions without spares")
    part = control.part(_TIME_FOR_FIRST_DECISIONS[options.analysis])
    # Only `evaluate` reports a bound, so only it waits for a proof however long that takes.
    first = optimise(plan.problem, part, options.gap, nodes=None if options.analysis == "evaluate" else _FIRST_NODES)
    if first.routing is None and first.bound < float("inf"):
        first = optimise(plan.problem, control.part(), gap=0.5)
    return replace(first, routing=first.routing and with_shorter_lead_times(plan.problem, first.routing))


def prepare(terms: Terms, control: Control, *, with_stock_lists: bool = True) -> WorkingPlan:
    if not len(terms.case.fleet):
        message = "No location has systems, so there is no availability."
        remedy = "Enter how many systems run where, or choose the lora analysis."
        raise CaseError([Problem("missing", "No systems", "locations", None, "systems", message, remedy)])
    control.report("Listing every route that a failure can take")
    problem = FlowProblem.of(terms)
    _refuse_endless_pipelines(problem)
    return WorkingPlan(problem, with_stock_lists)


def _refuse_endless_pipelines(problem: FlowProblem) -> None:
    graph = problem.graph
    case = problem.terms.case
    if len(graph.days) and graph.most_flow.max() * graph.days.max() / DAYS_A_YEAR > _LONGEST_PIPELINE:
        part = problem.terms.mode_part[graph.mode[graph.most_flow.argmax()]]
        message = (
            f"{case.label('components', case.parts.ids[part])} fails {graph.most_flow.max():,.0f} times a year: "
            f"over {_LONGEST_PIPELINE:,.0f} units could be under way at once, too many to plan spares for."
        )
        remedy = "Check its failure rate and quantity, or choose the lora analysis."
        row = int(case.part_rows[part]) + 1
        raise CaseError([Problem("error", "Too many failures", "components", row, "failure_rate", message, remedy)])


def priced(problem: FlowProblem, found: StockedPlan, targets: ServiceTargets | None) -> tuple[Plan, list[str]]:
    decisions = Decisions.of_flow(problem.graph, found.routing.flow)
    evaluation = StockEvaluation(Evaluation(problem.terms, decisions), found.stock)
    plan = evaluation.plan()
    check_same_cost(plan, found.cost)
    if targets is not None:
        evaluation.check_reaches(targets)
    return plan, evaluation.blank_time_warnings()


def finished(
    problem: FlowProblem,
    found: StockedPlan,
    targets: ServiceTargets | None,
    options: Options,
    control: Control,
    bound: float | None = None,
) -> Result:
    plan, warnings = priced(problem, found, targets)
    result = result_of(problem.terms, options, control, plan, bound)
    result["warnings"] += warnings
    if targets is not None:
        result["targets"] = targets.as_result()
        for table, owners in (("locations", "locations'"), ("fleet", "groups'")):
            if targets.for_fleet and any("target_availability" in row for row in problem.terms.case.tables[table]):
                result["warnings"].append(
                    f"{table}, column target_availability: The {owners} own targets are not used, as the target is "
                    "for the fleet. Set target_scope to site to use them."
                )
    return result
