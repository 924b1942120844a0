"""Judging a plan by its simulation, and solving again with targets raised by the error that it found."""

from copy import deepcopy
from typing import Literal, NamedTuple

from solver.api import OnProgress, ShouldStop, solve
from solver.case.case import Case
from solver.control import Options
from solver.result import Estimate, Result, Simulation, Targets
from solver.spares.targets import with_targets
from solver.studies.target_list import Target, listed_targets

Standing = Literal["confirmed", "unconfirmed", "short"]
NO_TARGETS = Targets(fleet=None, by_location={})
_BELOW_CEILING = 1e-9


class Judged(NamedTuple):
    target: Target
    simulated: Estimate
    standing: Standing


def required_targets(result: Result) -> Targets:
    """What a plan is judged against. With a margin, it was solved for higher ones."""
    return result.get("required_targets", result.get("targets", NO_TARGETS))


def standing(simulated: Estimate, target: float) -> Standing:
    if simulated["high"] < target:
        return "short"
    return "confirmed" if simulated["low"] >= target else "unconfirmed"


def judged_targets(simulation: Simulation, targets: Targets) -> list[Judged]:
    """Every target of every kind, with what the simulation found for it."""
    found = [(target, target.simulated_in(simulation)) for target in listed_targets(targets)]
    return [Judged(target, simulated, standing(simulated, target.value)) for target, simulated in found]


def raised_targets(plan: Result, simulation: Simulation) -> Targets:
    """Wherever the calculation proved hopeful, the allowed shortage is divided by the factor that it was off.

    That includes targets that are still reached, as a new plan may take their slack away.
    """
    raised = deepcopy(plan["targets"])
    for target, simulated, _ in judged_targets(simulation, required_targets(plan)):
        if simulated["high"] >= simulated["calculated"]:
            continue
        # Spares cannot shorten hands-on downtime, so only what lies below the ceiling is scaled.
        ceiling = simulated.get("ceiling", 1.0)
        # The interval's low end, so that the simulation's own noise is covered too.
        error = (ceiling - simulated["calculated"]) / (ceiling - simulated["low"])
        target.raise_in(raised, ceiling - max((ceiling - target.value) * error, _BELOW_CEILING))
    return raised


def solve_with_margin(
    case: Case,
    plan: Result,
    simulation: Simulation,
    options: Options,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
) -> Result:
    """The result's `targets` are the raised ones, and its `required_targets` those of the plan."""
    raised = raised_targets(plan, simulation)
    result = solve(with_targets(case, raised), options, on_progress, should_stop)
    result["targets"] = raised
    result["required_targets"] = required_targets(plan)
    return result
