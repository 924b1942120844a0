"""A plan's money by part, location and resource, so that each way of adding it up gives the plan's total.

A stock row knows neither what is bought nor what is left over, and a placement knows no development cost.
"""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from solver import Case
from solver.facade.results import Placement, Plan, Purchase, yearly_share


def has_inventory(plan: Plan) -> bool:
    return any(each["owned"] for each in plan.get("purchases", ()))


def has_money(plan: Plan) -> bool:
    """Otherwise the investment is the value of the stock, and the running cost is the cost a year."""
    return plan.get("present_value") is not None or has_inventory(plan)


def money_figures(plan: Plan) -> dict[str, Any]:
    """They hold for a result of release 1 too, whose only investment was its stock."""
    stock_value = sum(each["investment"] for each in plan.get("stock", ()))
    outlays = plan.get("investment") or {"spares": stock_value, "resources": 0, "development": 0, "total": stock_value}
    return {
        "has_money": has_money(plan),
        "has_inventory": has_inventory(plan),
        "outlays": outlays,
        "invested": outlays["total"],
        "running_cost": plan.get("running_cost", plan["total_cost"]),
        "present_value": plan.get("present_value"),
        "owned_value": sum(each["owned"] * each["price"] for each in plan.get("purchases", ())),
        "transfer_cost": sum(each["cost"] for each in plan.get("transfers", ())),
        "transfer_units": sum(each["quantity"] for each in plan.get("transfers", ())),
    }


def holding_of_one(case: Case, part: Purchase) -> float:
    return max(0.0, part["yearly_cost"] - part["cost"] * yearly_share(case)) / (part["owned"] + part["buy"])


def spares_by_part(plan: Plan) -> dict[str, float]:
    """A year: holding all that are owned or bought, and the purchase's share."""
    if has_money(plan):
        return {each["component"]: each["yearly_cost"] for each in plan.get("purchases", ())}
    costs: dict[str, float] = defaultdict(float)
    for stock in plan.get("stock", ()):
        costs[stock["component"]] += stock["holding_cost"]
    return dict(costs)


def spares_by_location(case: Case, plan: Plan) -> dict[str, float]:
    """The same money. A purchase counts where it is delivered, and a surplus where it lies."""
    costs: dict[str, float] = defaultdict(float)
    for stock in plan.get("stock", ()):
        costs[stock["location"]] += stock["holding_cost"]
    share = yearly_share(case)
    for part in plan.get("purchases", ()):
        for location, units in part["deliver_to"].items():
            costs[location] += units * part["price"] * share
        for location, units in part["surplus_at"].items():
            costs[location] += units * holding_of_one(case, part)
    return dict(costs)


class Charged(NamedTuple):
    placement: Placement
    development: float
    """Spent at the start."""
    cost: float
    """A year, with the development."""


def charged_placements(plan: Plan) -> list[Charged]:
    """A development cost is split evenly between the locations where its resource stands."""
    places = Counter(each["resource"] for each in plan["resources"])
    developments = {each["resource"]: (each["investment"], each["cost"]) for each in plan.get("developments", ())}
    charged = []
    for each in plan["resources"]:
        once, yearly = (whole / places[each["resource"]] for whole in developments.get(each["resource"], (0.0, 0.0)))
        charged.append(Charged(each, once, each["cost"] + yearly))
    return charged
