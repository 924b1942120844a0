"""What differs between two plans of one case, and what each difference saves."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from lora_web.reports.charges import charged_placements, spares_by_part
from lora_web.reports.formats import amount
from lora_web.reports.names import Names
from lora_web.reports.routes import Route, route_in_words, routes_of
from solver import Case
from solver.facade.results import Plan

_NO_DIFFERENCE = 1e-6


@dataclass(frozen=True)
class Change:
    aspect: Literal["decision", "volume", "resource", "stock"]
    """`volume`: the same decisions on another number of units, as a parent is treated differently.

    `decision` and `volume` include any change in the component's stock.
    """
    subject: str
    """The id of a component or resource."""
    name: str
    before: str
    after: str
    saving: float
    """A year; negative where the second plan spends more."""


def compare_plans(case: Case, before: Plan, after: Plan) -> list[Change]:
    """The largest effect first. With real stock in both plans, the savings add up to the difference in total cost."""
    names = Names(case)
    stocks = _holding_changes("stock", names, names.component, _stock(before), _stock(after))
    components = {
        change.subject: replace(change, before=f"Spares: {change.before}.", after=f"Spares: {change.after}.")
        for change in stocks
    }
    # A decision earns its saving mostly through the spares that it frees, so the two share a row.
    for route in _route_changes(case, names, before, after):
        components[route.subject] = _joined(route, components[route.subject]) if route.subject in components else route
    resources = _holding_changes("resource", names, names.resource, _resources(before), _resources(after))
    changes = [*components.values(), *resources]
    return sorted(changes, key=lambda change: (-abs(change.saving), change.aspect, change.subject))


def _joined(route: Change, stock: Change) -> Change:
    before, after = f"{route.before}\n{stock.before}", f"{route.after}\n{stock.after}"
    return replace(route, before=before, after=after, saving=route.saving + stock.saving)


def _route_changes(case: Case, names: Names, before: Plan, after: Plan) -> Iterator[Change]:
    (old_choices, old_costs), (new_choices, new_costs) = _choices(before), _choices(after)
    changed = {
        component
        for component in old_choices.keys() | new_choices.keys()
        if old_choices[component] != new_choices[component]
        or abs(old_costs[component] - new_costs[component]) > _NO_DIFFERENCE
    }
    old, new = (
        routes_of(case, names, (each for each in plan["decisions"] if each["component"] in changed))
        for plan in (before, after)
    )
    for component in changed:
        name, saving = names.component[component], old_costs[component] - new_costs[component]
        if old_choices[component] == new_choices[component]:
            yield Change("volume", component, name, _volume(old[component]), _volume(new[component]), saving)
        else:
            words = route_in_words(case, old, component), route_in_words(case, new, component)
            yield Change("decision", component, name, *words, saving)


def _choices(plan: Plan) -> tuple[dict[str, set[Any]], dict[str, float]]:
    choices: dict[str, set[Any]] = defaultdict(set)
    costs: dict[str, float] = defaultdict(float)
    for each in plan["decisions"]:
        choice = (
            each["mode"],
            each["location"],
            each["failed_at"],
            each["action"],
            each.get("option"),
            round(each["share"], 6),
        )
        choices[each["component"]].add(choice)
        costs[each["component"]] += each["cost"]
    return choices, costs


def _volume(route: Route) -> str:
    return f"{amount(sum(route.removals.values()))} removals a year."


@dataclass
class _Holding:
    counts: dict[str, int] = field(default_factory=dict)
    """By location."""
    cost: float = 0.0


Holdings = defaultdict[str, _Holding]


def _resources(plan: Plan) -> Holdings:
    holdings: Holdings = defaultdict(_Holding)
    for each, _, cost in charged_placements(plan):
        holdings[each["resource"]].counts[each["location"]] = each["count"]
        holdings[each["resource"]].cost += cost
    return holdings


def _stock(plan: Plan) -> Holdings:
    holdings: Holdings = defaultdict(
        _Holding, {part: _Holding(cost=cost) for part, cost in spares_by_part(plan).items()}
    )
    for each in plan.get("stock", ()):
        if each["quantity"]:
            holdings[each["component"]].counts[each["location"]] = each["quantity"]
    return holdings


def _holding_changes(
    aspect: Literal["resource", "stock"], names: Names, called: dict[str, str], before: Holdings, after: Holdings
) -> Iterator[Change]:
    for subject in before.keys() | after.keys():
        old, new = before[subject], after[subject]
        if old.counts != new.counts or abs(old.cost - new.cost) > _NO_DIFFERENCE:
            had, has = (names.holdings(side.counts) or "none" for side in (old, new))
            yield Change(aspect, subject, called[subject], had, has, old.cost - new.cost)
