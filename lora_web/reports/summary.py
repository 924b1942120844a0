"""The few figures that head a plan, as plain data whose size does not grow with the case."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from lora_web.reports.charges import money_figures
from lora_web.reports.measures import service_figures
from lora_web.reports.plain_words import by_weight
from lora_web.reports.verdict import ANALYSIS_TITLES, COST_TITLES, margin_in_words, verdict
from solver import Case, Result
from solver.facade.results import Plan, required_targets

LISTED_WARNINGS = 50


def summarise(case: Case, result: Result, components: Sequence[object]) -> dict[str, Any]:
    figures = plan_figures(result["analysis"], result)
    others = [
        plan_figures(name, plan) for name, plan in result.get("compared", {}).items() if plan["total_cost"] is not None
    ]
    for other in others:
        other["saving"] = other["total_cost"] - figures["total_cost"]
        other["saving_share"] = other["saving"] / other["total_cost"] if other["total_cost"] else 0.0
    return {
        **figures,
        **service_figures(case, result),
        "currency": case.setting("currency"),
        "years": case.setting("years"),
        "discount_rate": case.setting("discount_rate"),
        "verdict": verdict(result)._asdict(),
        "seconds": result["seconds"],
        "stopped_by": result["stopped_by"],
        "lower_bound": result["lower_bound"],
        "has_spares": "availability" in result,
        "expected_backorders": result.get("expected_backorders"),
        "fleet_target": required_targets(result)["fleet"],
        "margin": margin_in_words(result),
        "warnings": by_weight(result["warnings"])[:LISTED_WARNINGS],
        "warning_count": len(result["warnings"]),
        "component_counts": {
            action: sum(getattr(row, action) > 0 for row in components) for action in ("repair", "discard", "outsource")
        },
        "compared": sorted(others, key=lambda other: other["analysis"] != "sequential"),
    }


def cost_rows(costs: Sequence[Mapping[str, Any]], has_spares: bool) -> list[tuple[str, float, float]]:
    """Title, cost and share. Without real spares, their cost is an estimate or is left out."""
    rows = [(each["title"], each["cost"], each["share"]) for each in costs]
    if not has_spares:
        title, holding, share = rows.pop()
        rows += [(f"{title} (estimated)", holding, share)] if holding else []
    return rows


def plan_figures(analysis: str, plan: Plan) -> dict[str, Any]:
    costs = cast(Mapping[str, float], plan["costs"])
    reached = plan.get("availability")
    titles = COST_TITLES | ({} if plan.get("present_value") is None else {"holding": "Buying and holding spares"})
    return {
        "analysis": analysis,
        "title": ANALYSIS_TITLES[analysis],
        "total_cost": plan["total_cost"],
        "costs": [
            {"name": name, "title": title, "cost": costs[name], "share": costs[name] / (plan["total_cost"] or 1)}
            for name, title in titles.items()
        ],
        "fleet_availability": reached["fleet"] if reached else None,
        "lowest_availability": reached["lowest"] if reached else None,
        "fill_rate": plan["fill_rate"]["fleet"] if "fill_rate" in plan else None,
        "resource_units": sum(each["count"] for each in plan["resources"]),
        "spares": sum(each["quantity"] for each in plan.get("stock", ())),
        "investment": sum(each["investment"] for each in plan.get("stock", ())),
        **money_figures(plan),
    }
