"""A plan's whole tables, for the workbook and for CSV files."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from lora_web.reports import levels
from lora_web.reports.formats import reaches
from lora_web.reports.sections import Column, Table
from lora_web.reports.subject import Subject
from lora_web.reports.summary import cost_rows
from solver.facade.inputs import ACTIONS

Content = tuple[Sequence[Column], Sequence[Sequence[Any]], Sequence[Any]]
"""Columns, rows and total."""
_COMPONENT = {"component": Column("Component"), "name": Column("Name")}
_LOCATION = {"location": Column("Location"), "location_name": Column("Location name")}
_FLOWS = {action: Column(action.capitalize(), "amount", "units a year") for action in ACTIONS}


def picked(rows: Iterable[Any], columns: Mapping[str, Column], summed: Sequence[str] = ()) -> Content:
    """The attributes that `columns` names, with a total of those in `summed`."""
    values = list(map(attrgetter(*columns), rows))
    sums = [sum(row[at] for row in values) if name in summed else None for at, name in enumerate(columns)]
    return list(columns.values()), values, ("Total", *sums[1:]) if summed else ()


def spares_columns(subject: Subject) -> dict[str, Column]:
    columns = {"spares": Column("Spares", "count"), "investment": Column("Investment", "money", subject.currency)}
    return columns if subject.has_spares else {}


def location_columns(subject: Subject) -> dict[str, Column]:
    """The few figures of a location that fit a page, and that add up over locations."""
    return {
        "repair": Column("Repairs", "amount", "a year"),
        "discard": Column("Discards", "amount", "a year"),
        "resources": Column("Resource units", "count"),
        **spares_columns(subject),
        "cost": Column("Cost", "money", subject.yearly),
    }


def _components(subject: Subject) -> Content:
    columns = {
        **_COMPONENT,
        "part_number": Column("Part number"),
        "parent": Column("Part of"),
        "route": Column("Decision"),
        "removed_at": Column("Removed at"),
        "repaired_at": Column("Repaired at"),
        "condemned_at": Column("Condemned at"),
        "removals": Column("Removals", "amount", "a year"),
        **_FLOWS,
        "action_cost": Column("Cost of actions", "money", subject.yearly),
        **spares_columns(subject),
    }
    if subject.has_spares:
        columns["holding_cost"] = Column("Holding spares", "money", subject.yearly)
        columns["backorders"] = Column("Expected backorders", "amount")
    return picked(subject.plan.components, columns)


def _locations(subject: Subject) -> Content:
    columns = {
        "location": Column("Location"),
        "name": Column("Name"),
        "parent": Column("Supplied by"),
        "echelon": Column("Echelon"),
        "systems": Column("Systems", "count"),
        **_FLOWS,
        "resources": Column("Resource units", "count"),
        **spares_columns(subject),
        "cost": Column("Cost", "money", subject.yearly),
    }
    return picked(subject.plan.locations, columns)


def _decisions(subject: Subject) -> Content:
    columns = {
        **_COMPONENT,
        "mode": Column("Failure mode"),
        **_LOCATION,
        "failed_at_name": Column("After a failed repair at"),
        "action": Column("Action"),
        "share": Column("Share", "percent"),
        "flow": Column("Units", "amount", "a year"),
        "days": Column("Time", "entered", "days"),
        "cost": Column("Cost", "money", subject.yearly),
        "note": Column("What follows"),
        "needs": Column("Needs"),
        "supply_days": Column("Supply time after a move", "entered", "days"),
    }
    return picked(subject.plan.decisions, columns)


def _resources(subject: Subject) -> Content:
    columns = {
        **_LOCATION,
        "resource": Column("Resource"),
        "name": Column("Name"),
        "count": Column("Units", "count"),
        "installed": Column("Of which installed", "count"),
        "cost": Column("Cost", "money", subject.yearly),
        "hours": Column("Work", "amount", "hours a year"),
        "utilisation": Column("Utilisation", "percent"),
        "dependent_names": Column("Needed for"),
    }
    return picked(subject.plan.resources, columns)


def _stock(subject: Subject) -> Content:
    columns = {
        **_LOCATION,
        **_COMPONENT,
        "quantity": Column("Quantity", "count"),
        "investment": Column("Investment", "money", subject.currency),
        "holding_cost": Column("Holding", "money", subject.yearly),
    }
    titles, rows, _ = picked(subject.plan.stock, columns)
    parts = subject.case.by_id["components"]
    numbered = [(*row[:4], parts[row[2]].get("part_number"), *row[4:]) for row in rows]
    return [*titles[:4], Column("Part number"), *titles[4:]], numbered, ()


def _availability(subject: Subject) -> Content:
    def row(name: str, systems: int, target: float | None, reached: float, site: str | None) -> tuple[Any, ...]:
        if target is None:
            return name, systems, None, reached, None
        return name, systems, target, reached, reaches(reached, target) and site not in subject.short_in_simulation

    sites, summary = subject.plan.locations, subject.plan.summary
    figures = (Column(title, "availability") for title in ("Target", "Availability"))
    systems = sum(site.systems for site in sites)
    return (
        [Column("Site"), Column("Systems", "count"), *figures, Column("Target reached")],
        [
            row(at.name, at.systems, at.target, at.availability, at.location)
            for at in sites
            if at.availability is not None
        ],
        row("Fleet", systems, summary["fleet_target"], summary["fleet_availability"], None),
    )


def _costs(subject: Subject) -> Content:
    summary = subject.plan.summary
    rows = cost_rows(summary["costs"], subject.has_spares)
    columns = [Column("Kind of cost"), Column("Cost", "money", subject.yearly), Column("Share", "percent")]
    return columns, rows, ("Total", summary["total_cost"], None)


def _methods(subject: Subject) -> Content:
    summary = subject.plan.summary
    columns = {
        "title": Column("Method"),
        "total_cost": Column("Cost", "money", subject.yearly),
        "saving": Column("This plan saves", "money", subject.yearly),
        "fleet_availability": Column("Fleet availability", "availability"),
        "resource_units": Column("Resource units", "count"),
        **spares_columns(subject),
    }
    rows = [[plan.get(name) for name in columns] for plan in (*summary["compared"], summary)]
    return list(columns.values()), rows, ()


class _Entry(NamedTuple):
    title: str
    content: Callable[[Subject], Content]
    needs: str = ""
    """The field of a plan's summary without which there is no such table."""
    note: str = ""


# No title may be the name of a case's table, or the workbook could not be read back as its case.
_TABLES = {
    "by-component": _Entry("Plan by component", _components, note=levels.EXPLANATION),
    "by-location": _Entry("Plan by location", _locations),
    "decisions": _Entry("Decisions", _decisions),
    "resources-placed": _Entry("Resources placed", _resources),
    "stock": _Entry("Stock list", _stock, "has_spares"),
    "availability": _Entry("Availability", _availability, "has_spares"),
    "costs": _Entry("Costs", _costs),
    "methods": _Entry("Methods compared", _methods, "compared"),
}


def table_titles(summary: Mapping[str, Any]) -> dict[str, str]:
    """By key, the tables that a plan with this summary has."""
    return {key: entry.title for key, entry in _TABLES.items() if not entry.needs or summary[entry.needs]}


def result_table(subject: Subject, key: str) -> Table:
    entry = _TABLES[key]
    return Table(entry.title, *entry.content(subject), note=entry.note)


def result_tables(subject: Subject) -> dict[str, Table]:
    return {key: result_table(subject, key) for key in table_titles(subject.plan.summary)} if subject.has_plan else {}
