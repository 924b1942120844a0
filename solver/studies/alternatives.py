"""What else? Clearly different placements of the resources that cost little more."""

from typing import Any

from solver.control import Control
from solver.flow.analysis import result_of
from solver.studies.catalogue import MARGIN
from solver.studies.differences import unit_changes
from solver.studies.question import Inquiry, Json, Question
from solver.studies.replanning import replan

MOST_ALTERNATIVES = 5
CLEARLY_DIFFERENT = 0.1
"""Two placements differ clearly when the units that only one has cost this share of the dearer placement."""
_MOST_TRIALS, _MOST_OF_PLACED = 20, 16


def _steps(inquiry: Inquiry) -> list[Json]:
    """For the dearest resources: do without, or have them at one echelon only."""
    case, planner = inquiry.case, inquiry.planner
    echelons: dict[str, list[str]] = {}
    for location, external in zip(case.network.ids, planner.terms.external, strict=True):
        if not external:
            echelons.setdefault(case.echelons[location], []).append(location)
    bought: dict[str, dict[str, float]] = {resource: {} for resource in case.by_id["resources"]}
    for row in inquiry.plan["resources"]:
        if row["cost"] > 0:
            bought[row["resource"]][row["location"]] = row["cost"]
    wanted = set(planner.graph.need_facility.tolist())
    placed: list[Json] = []
    unplaced: list[Json] = []
    price = {
        resource: planner.facilities.price[planner.facilities_of(resource, list(case.network.ids))].max()
        for resource in bought
    }
    for resource in sorted(bought, key=lambda resource: (-sum(bought[resource].values()), -price[resource])):
        if bought[resource]:
            placed.append({"stage": f"without {resource}", "resource": resource, "at": []})
        for label, members in echelons.items():
            usable = [each for each in members if planner.facilities_of(resource, [each]).argmax() in wanted]
            if usable and set(usable) != set(bought[resource]):
                step = {"stage": f"{resource} at echelon {label}", "resource": resource, "at": members}
                (placed if bought[resource] else unplaced).append(step)
    return (placed[:_MOST_OF_PLACED] + unplaced + placed[_MOST_OF_PLACED:])[:_MOST_TRIALS]


def _examine(inquiry: Inquiry, step: Json, control: Control) -> Json:
    planner = inquiry.planner
    favoured = planner.facilities_of(step["resource"], step["at"])
    others = planner.facilities_of(step["resource"], list(inquiry.case.network.ids)) & ~favoured
    best = replan(planner, control, others & (planner.facilities.installed == 0), favoured).best
    if best is None or best.cost > _ceiling(inquiry):
        return {"plan": None}
    result = result_of(planner.terms, inquiry.options, control, best.plan, inquiry.plan["lower_bound"])
    result["warnings"] = inquiry.plan["warnings"]
    if "targets" in inquiry.plan:
        result["targets"] = inquiry.plan["targets"]
    if "required_targets" in inquiry.plan:
        result["required_targets"] = inquiry.plan["required_targets"]
    return {"plan": result}


def _ceiling(inquiry: Inquiry) -> float:
    return (inquiry.plan["total_cost"] or 0.0) * (1 + inquiry.asked.get("margin", MARGIN.default) + 1e-9)


def _conclude(inquiry: Inquiry, trials: list[Json]) -> Json:
    chosen = [inquiry.plan]
    for plan in sorted((trial["plan"] for trial in trials if trial["plan"]), key=lambda plan: plan["total_cost"]):
        if len(chosen) <= MOST_ALTERNATIVES and all(_differ_clearly(plan, other) for other in chosen):
            chosen.append(plan)
    return {
        "margin": inquiry.asked.get("margin", MARGIN.default),
        "noise": inquiry.planner.noise,
        "alternatives": [{"units": unit_changes(inquiry.plan, plan), "plan": plan} for plan in chosen[1:]],
    }


def _differ_clearly(one: Any, other: Any) -> bool:
    apart = sum(abs(change["extra"]) for change in unit_changes(one, other))
    return apart > 0 and apart >= CLEARLY_DIFFERENT * max(plan["costs"]["resources"] for plan in (one, other))


QUESTION = Question(_steps, _examine, _conclude)
