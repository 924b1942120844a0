"""Availability and fill rate against their targets. They are derived, as a later simulation may overturn a verdict."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.measures import by_other_measure, has_types
from lora_web.reports.service import ServiceLevel
from lora_web.reports.tables.definition import (
    MEASURE,
    OPTIONAL,
    SPARES,
    DerivedTable,
    Excerpt,
    Heading,
    Outline,
    Solved,
    StoredTable,
)
from solver.facade.results import required_targets


@dataclass(kw_only=True)
class GroupRow:
    """The systems of one type at one location."""

    system: str
    system_name: str
    location: str
    name: str
    systems: int
    availability: float
    other_availability: float | None
    target: float | None


@dataclass
class SiteRow:
    system_type: Annotated[str, Heading("System type", needs="types")]
    site: Annotated[str, Heading("Site")]
    systems: Annotated[int, Heading("Systems", "count")]
    target: Annotated[float | None, Heading("Target", "availability")]
    availability: Annotated[float, Heading("Availability", "availability", MEASURE)]
    target_reached: Annotated[bool | None, Heading("Target reached")]
    other: Annotated[float | None, Heading("For comparison", "availability", "{other_measure}", "named_measure")]


@dataclass
class FillRateRow:
    site: Annotated[str, Heading("Site")]
    target: Annotated[float | None, Heading("Target", "availability", needs="has_fill_target")]
    fill_rate: Annotated[float, Heading("Fill rate", "availability")]
    target_reached: Annotated[bool | None, Heading("Target reached", needs="has_fill_target")]
    mean_wait_days: Annotated[float | None, Heading("Mean wait", "amount", "days")]


def _groups(solved: Solved) -> list[GroupRow] | None:
    case, result = solved.case, solved.result
    if not has_types(result):
        return None
    counts = {(row["system"], row["location"]): row["count"] for row in case.fleet.rows}
    targets = required_targets(result).get("by_system_and_location", {})
    return [
        GroupRow(
            system=system,
            system_name=solved.names.system[system],
            location=location,
            name=solved.names.location[location],
            systems=counts[system, location],
            availability=reached,
            other_availability=by_other_measure(case, result, system, location),
            target=targets.get(system, {}).get(location),
        )
        for system, by_location in result["availability"]["by_system_and_location"].items()
        for location, reached in by_location.items()
    ]


def _site(outline: Outline, level: ServiceLevel) -> SiteRow:
    is_reached = level.is_reached(outline.simulation)
    system_type = level.system_name or "All types"
    return SiteRow(system_type, level.site, level.systems, level.target, level.calculated, is_reached, level.other)


def _fill_rate(outline: Outline, level: ServiceLevel) -> FillRateRow:
    is_reached = level.is_reached(outline.simulation)
    return FillRateRow(level.site, level.target, level.calculated, is_reached, level.mean_wait_days)


GROUPS = StoredTable(key="groups", title="Groups", row=GroupRow, rows=_groups, needs=OPTIONAL, exported=False)
AVAILABILITY = DerivedTable(
    key="availability",
    title="Availability",
    row=SiteRow,
    rows=lambda outline: [_site(outline, level) for level in (*outline.levels.sites, *outline.levels.types)],
    last_row=lambda outline: _site(outline, outline.levels.fleet),
    needs=SPARES,
    report=(Excerpt("availability", title=""),),
)
FILL_RATE = DerivedTable(
    key="fill-rate",
    title="Fill rate",
    row=FillRateRow,
    rows=lambda outline: [_fill_rate(outline, level) for level in outline.levels.fill_rates],
    last_row=lambda outline: _fill_rate(outline, outline.levels.fleet_fill_rate),
    needs="has_fill_rate",
    report=(Excerpt("availability", "Fill rate and mean wait"),),
)
