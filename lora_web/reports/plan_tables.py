"""A result as the tables that pages and reports show, with names and sentences filled in."""

from dataclasses import dataclass
from typing import Any

from lora_web.reports.comparison import Change, compare_plans
from lora_web.reports.formats import listed
from lora_web.reports.levels import MaintenanceLevels
from lora_web.reports.names import Names
from lora_web.reports.routes import Route, route_in_words, routes_of
from lora_web.reports.rows import ComponentRow, DecisionRow, DependentRow, LocationRow, ResourceRow, StockRow
from lora_web.reports.summary import summarise
from solver import Case, Result
from solver.facade.results import required_targets

WHOLE = 1 - 1e-9


@dataclass(frozen=True)
class PlanTables:
    summary: dict[str, Any]
    components: list[ComponentRow]
    """In the order of the product tree."""
    locations: list[LocationRow]
    """In the order of the network."""
    decisions: list[DecisionRow]
    resources: list[ResourceRow]
    dependents: list[DependentRow]
    stock: list[StockRow]
    changes: dict[str, list[Change]]
    """From each of the compared plans to this one."""


def tabulate(case: Case, result: Result) -> PlanTables:
    names = Names(case)
    routes = routes_of(case, names, result["decisions"])
    components, locations = _components(case, names, routes), _locations(case, names, result)
    _add_totals(result, components, locations)
    resources, dependents = _resources(case, names, result)
    return PlanTables(
        summary=summarise(case, result, list(components.values())),
        components=list(components.values()),
        locations=list(locations.values()),
        decisions=_decisions(case, names, routes, result),
        resources=resources,
        dependents=dependents,
        stock=_stock(case, names, result),
        changes={name: compare_plans(case, plan, result) for name, plan in result.get("compared", {}).items()
                 if plan["total_cost"] is not None},
    )  # fmt: skip


def _components(case: Case, names: Names, routes: dict[str, Route]) -> dict[str, ComponentRow]:
    levels = MaintenanceLevels(case, names)
    return {
        code: ComponentRow(
            component=code,
            name=names.component[code],
            part_number=row.get("part_number", ""),
            parent=row.get("parent", ""),
            depth=depth,
            route=route_in_words(case, routes, code),
            removals=sum(routes[code].removals.values()) if code in routes else 0.0,
            **levels.of(code, routes.get(code))._asdict(),
        )
        for (code, row), depth in zip(case.by_id["components"].items(), case.product.depth.tolist(), strict=True)
    }


def _locations(case: Case, names: Names, result: Result) -> dict[str, LocationRow]:
    reached = result["availability"]["by_location"] if "availability" in result else {}
    targets = required_targets(result)["by_location"]
    return {
        code: LocationRow(
            location=code,
            name=names.location[code],
            parent=row.get("parent", ""),
            echelon=names.echelon(code),
            depth=depth,
            systems=row.get("systems", 0),
            availability=reached.get(code),
            target=targets.get(code),
        )
        for (code, row), depth in zip(case.by_id["locations"].items(), case.network.depth.tolist(), strict=True)
    }


def _add_totals(result: Result, components: dict[str, ComponentRow], locations: dict[str, LocationRow]) -> None:
    row: ComponentRow | LocationRow
    for decision in result["decisions"]:
        component = components[decision["component"]]
        component.action_cost += decision["cost"]
        component.is_split |= decision["share"] < WHOLE
        component.can_fail_repair |= decision["unsuccessful"] > 0
        for row in (component, locations[decision["location"]]):
            setattr(row, decision["action"], getattr(row, decision["action"]) + decision["flow"])
            row.cost += decision["cost"]
    for placement in result["resources"]:
        locations[placement["location"]].resources += placement["count"]
        locations[placement["location"]].cost += placement["cost"]
    for stock in result.get("stock", ()):
        components[stock["component"]].holding_cost += stock["holding_cost"]
        for row in (components[stock["component"]], locations[stock["location"]]):
            row.spares += stock["quantity"]
            row.investment += stock["investment"]
            row.cost += stock["holding_cost"]
    for waiting in result.get("backorders", ()):
        components[waiting["component"]].backorders += waiting["backorders"]


def _decisions(case: Case, names: Names, routes: dict[str, Route], result: Result) -> list[DecisionRow]:
    product, network = case.product.index, case.network.index
    depth = case.network.depth.tolist()
    return_days = case.figures("locations", "return_days").tolist()
    # A unit's own order: from the systems upwards, a first attempt before what follows its failure.
    ordered = sorted(
        result["decisions"],
        key=lambda each: (
            product[each["component"]],
            each["mode"] or "",
            -depth[network[each["location"]]],
            network[each["location"]],
            each["failed_at"] is not None,
        ),
    )
    return [
        DecisionRow(
            component=each["component"],
            name=names.component[each["component"]],
            mode=each["mode"] or "",
            location=each["location"],
            location_name=names.location[each["location"]],
            failed_at_name=names.location[each["failed_at"]] if each["failed_at"] else "",
            action=each["action"],
            flow=each["flow"],
            share=each["share"],
            cost=each["cost"],
            days=return_days[network[each["location"]]] if each["action"] == "move" else each["days"],
            supply_days=each["days"] if each["action"] == "move" else None,
            note=routes[each["component"]].note(each),
            needs=", ".join(names.resource[resource] for resource in each["resources"]),
        )
        for each in ordered
    ]


def _resources(case: Case, names: Names, result: Result) -> tuple[list[ResourceRow], list[DependentRow]]:
    placed = sorted(result["resources"], key=lambda each: (case.network.index[each["location"]], each["resource"]))
    resources = [
        ResourceRow(
            resource=each["resource"],
            name=names.resource[each["resource"]],
            location=each["location"],
            location_name=names.location[each["location"]],
            count=each["count"],
            installed=each["installed"],
            cost=each["cost"],
            hours=each["hours"],
            utilisation=each["utilisation"],
            dependent_count=len(each["components"]),
            dependent_names=listed([names.component[code] for code in each["components"]]),
        )
        for each in placed
    ]
    dependents = [
        DependentRow(each["resource"], each["location"], names.location[each["location"]], code, names.component[code])
        for each in placed
        for code in each["components"]
    ]
    return resources, dependents


def _stock(case: Case, names: Names, result: Result) -> list[StockRow]:
    held = sorted(
        (each for each in result.get("stock", ()) if each["quantity"]),
        key=lambda each: (case.network.index[each["location"]], case.product.index[each["component"]]),
    )
    return [
        StockRow(name=names.component[each["component"]], location_name=names.location[each["location"]],
                 component=each["component"], location=each["location"], quantity=each["quantity"],
                 investment=each["investment"], holding_cost=each["holding_cost"])
        for each in held
    ]  # fmt: skip
