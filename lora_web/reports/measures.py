"""What a plan's availability is called, and its figures by both measures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lora_web.reports.names import Names
from solver import Case, Result
from solver.facade.results import Plan, required_targets

MEANINGS = {
    "supply": "the share of time in which a system is not waiting for a spare. The hands-on time of swaps and planned "
    "work is left out.",
    "operational": "the share of time in which a system is neither waiting for a spare nor down for swaps and planned "
    "work. Supply availability counts the waiting alone.",
}
FILL_RATE_MEANING = (
    "The fill rate is the share of LRU failures that are met from the shelf at once. The mean wait is over all "
    "failures, those that do not wait included."
)


def measure_of(plan: Plan) -> str:
    """Results of release 1 do not say, and mean supply availability."""
    return plan["availability"].get("measure", "supply") if "availability" in plan else "supply"


def has_types(plan: Plan) -> bool:
    return "availability" in plan and bool(plan["availability"].get("by_system"))


def named_measure(plan: Plan) -> str:
    """Blank for an ordinary case, where plain 'availability' is clear enough."""
    return measure_of(plan) if measure_of(plan) == "operational" or has_types(plan) else ""


def availability_name(measure: str) -> str:
    return f"{measure} availability".strip()


def lowest_name(with_types: bool) -> str:
    return "lowest type at a site" if with_types else "lowest site"


def by_other_measure(case: Case, plan: Plan, system: str | None = None, location: str | None = None) -> float | None:
    """The availability that the targets do not mean, over the systems of a type, at a location, or both."""
    if not named_measure(plan):
        return None
    reached = plan["availability"]
    fleet = case.fleet
    groups = [
        group
        for group, row in enumerate(fleet.rows)
        if system in (None, row["system"]) and location in (None, row["location"])
    ]
    ceiling = fleet.operational_ceiling[groups]
    is_operational = measure_of(plan) == "operational"
    # With a ceiling of 0, operational availability no longer tells how long a system waits.
    if not groups or (is_operational and not ceiling.all()):
        return None
    by_type = reached["by_system_and_location"]
    rows = [fleet.rows[group] for group in groups]
    own = np.array([by_type.get(row["system"], reached["by_location"])[row["location"]] for row in rows])
    return float(np.average(own / ceiling if is_operational else own * ceiling, weights=fleet.count[groups]))


def service_figures(case: Case, result: Result) -> dict[str, Any]:
    """For a plan's summary. The summaries that release 1 stored have none of these."""
    if "fill_rate" not in result:
        return {}
    reached: Mapping[str, Any] = result["availability"]
    targets = required_targets(result)
    other = "supply" if measure_of(result) == "operational" else "operational"
    names = Names(case).system
    return {
        "measure": measure_of(result),
        "named_measure": named_measure(result),
        "other_measure": other,
        "other_availability": reached[other],
        "fill_rate": result["fill_rate"]["fleet"],
        "mean_wait_days": result["mean_wait_days"]["fleet"],
        "has_fill_rate": True,
        "has_spare_slots": bool((case.fleet.required < case.fleet.quantity).any()),
        "has_fill_target": bool(targets.get("fill_rate")),
        "types": [
            {
                "system": system,
                "system_name": names[system],
                "systems": int(case.fleet.count @ case.fleet.is_of(system)),
                "calculated": mean,
                "other": by_other_measure(case, result, system),
                "target": targets.get("by_system", {}).get(system),
            }
            for system, mean in reached["by_system"].items()
        ],
    }
