"""Judging a plan by its simulation, and solving again with targets raised by the error that it found."""

from typing import Literal

from solver.api import OnProgress, ShouldStop, solve
from solver.case.case import Case
from solver.control import Options
from solver.result import Estimate, Result, Simulation, Targets

Standing = Literal["confirmed", "unconfirmed", "short"]
NO_TARGETS = Targets(fleet=None, by_location={})
_HIGHEST_TARGET = 1 - 1e-9


def required_targets(result: Result) -> Targets:
    """What a plan is judged against. With a margin, it was solved for higher ones."""
    return result.get("required_targets", result.get("targets", NO_TARGETS))


def standing(simulated: Estimate, target: float) -> Standing:
    if simulated["high"] < target:
        return "short"
    return "confirmed" if simulated["low"] >= target else "unconfirmed"


def shortfalls(simulation: Simulation, targets: Targets) -> list[tuple[str | None, Estimate, float]]:
    """Each site, or None for the fleet, whose whole interval lies below its target. The worst comes first."""
    judged: list[tuple[str | None, Estimate, float]] = [
        (site, simulation["by_location"][site], target) for site, target in targets["by_location"].items()
    ]
    if targets["fleet"] is not None:
        judged.append((None, simulation["fleet"], targets["fleet"]))
    short = [(site, estimate, target) for site, estimate, target in judged if standing(estimate, target) == "short"]
    return sorted(short, key=lambda each: each[1]["mean"] - each[2])


def raised_targets(plan: Result, simulation: Simulation) -> Targets:
    """Wherever the calculation proved hopeful, the allowed downtime is divided by the factor that it was off.

    That includes sites that still reach their target, as a new plan may take their slack away.
    """

    def raised(required: float, solved_for: float, simulated: Estimate) -> float:
        if simulated["high"] >= simulated["calculated"]:
            return solved_for
        # The interval's low end, so that the simulation's own noise is covered too.
        error = (1 - simulated["calculated"]) / (1 - simulated["low"])
        return max(solved_for, min(1 - (1 - required) * error, _HIGHEST_TARGET))

    required, solved_for = required_targets(plan), plan["targets"]
    if required["fleet"] is not None and solved_for["fleet"] is not None:
        return Targets(fleet=raised(required["fleet"], solved_for["fleet"], simulation["fleet"]), by_location={})
    by_location = {
        site: raised(target, solved_for["by_location"][site], simulation["by_location"][site])
        for site, target in required["by_location"].items()
    }
    return Targets(fleet=None, by_location=by_location)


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
    document = case.to_document()
    if raised["fleet"] is not None:
        document["settings"]["target_availability"] = raised["fleet"]
    for row in document["locations"]:
        if row["id"] in raised["by_location"]:
            row["target_availability"] = raised["by_location"][row["id"]]
    result = solve(Case.freeze(document, case.warnings), options, on_progress, should_stop)
    result["targets"] = raised
    result["required_targets"] = required_targets(plan)
    return result
