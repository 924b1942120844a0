"""Why this resource? What the best plan without it costs more, everywhere and location by location."""

import numpy as np

from solver.control import Control
from solver.studies.differences import decisions_of, extra_costs, redecided, unit_changes
from solver.studies.question import Inquiry, Json, Question
from solver.studies.replanning import replan
from solver.studies.why_component import location_groups


def _steps(inquiry: Inquiry) -> list[Json]:
    case, resource = inquiry.case, inquiry.asked["resource"]
    used = {row["location"] for row in inquiry.plan["resources"] if row["resource"] == resource and row["components"]}
    if not used:
        return []
    steps: list[Json] = [{"stage": "without it anywhere", "at": list(case.network.ids), "everywhere": True}]
    for group in location_groups(case):
        if used.intersection(group):
            where = group[0] if len(group) == 1 else f"echelon {case.echelons[group[0]]}"
            steps.append({"stage": f"without it at {where}", "at": group, "everywhere": False})
    return steps


def _examine(inquiry: Inquiry, step: Json, control: Control) -> Json:
    planner, resource = inquiry.planner, inquiry.asked["resource"]
    closed = planner.facilities_of(resource, step["at"])
    users = np.bincount(planner.cluster, planner.needing(closed) & (planner.share > 0), planner.clusters) > 0
    without, kept = replan(planner, control, closed, movable=users), planner.kept(control)
    if without.best is None or kept is None:
        return {"verdict": "needed" if without.proven else "none_found"}
    extra, plan = without.best.cost - kept.cost, without.best.plan
    rules = [{"resource": resource, "location": location, "allowed": False, "installed": 0} for location in step["at"]]
    return {
        "verdict": "level" if abs(extra) <= planner.noise else "dearer" if extra > 0 else "cheaper",
        "extra": extra,
        "extra_costs": extra_costs(kept.plan, plan),
        "proven": without.proven,
        "units": unit_changes(kept.plan, plan),
        **decisions_of(kept.plan, plan, redecided(kept.plan, plan)),
        "pin": {"resource_rules": rules},
    }


def _conclude(inquiry: Inquiry, trials: list[Json]) -> Json:
    resource = inquiry.asked["resource"]
    placements = [row for row in inquiry.plan["resources"] if row["resource"] == resource]
    return {
        "resource": resource,
        "placements": placements,
        "developments": [row for row in inquiry.plan.get("developments", ()) if row["resource"] == resource],
        "trials": [_best_for(each, trials) for each in trials],
    }


def _best_for(trial: Json, trials: list[Json]) -> Json:
    """A plan that does without it at more locations also does without it here, and the search may have missed that."""
    wider = (each for each in trials if "extra" in each and set(each["at"]) > set(trial["at"]))
    best = min(wider, key=lambda each: each["extra"], default=None)
    if best is None or "extra" not in trial or trial["extra"] <= best["extra"]:
        return trial
    return {**best, **{name: trial[name] for name in ("stage", "at", "everywhere", "pin", "proven")}}


QUESTION = Question(_steps, _examine, _conclude)
