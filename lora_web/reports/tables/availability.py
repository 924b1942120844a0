"""Each site against its target. It is derived, as a later simulation may overturn the verdict."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.formats import reaches
from lora_web.reports.tables.definition import SPARES, DerivedTable, Excerpt, Heading, Outline


@dataclass
class SiteRow:
    site: Annotated[str, Heading("Site")]
    systems: Annotated[int, Heading("Systems", "count")]
    target: Annotated[float | None, Heading("Target", "availability")]
    availability: Annotated[float, Heading("Availability", "availability")]
    target_reached: Annotated[bool | None, Heading("Target reached")]


def _judged(name: str, systems: int, target: float | None, reached: float, is_short: bool) -> SiteRow:
    return SiteRow(
        name, systems, target, reached, None if target is None else reaches(reached, target) and not is_short
    )


def _sites(outline: Outline) -> list[SiteRow]:
    return [
        _judged(at.name, at.systems, at.target, at.availability, at.location in outline.short_in_simulation)
        for at in outline.locations
        if at.availability is not None
    ]


def _fleet(outline: Outline) -> SiteRow:
    summary = outline.summary
    systems = sum(at.systems for at in outline.locations)
    is_short = None in outline.short_in_simulation
    return _judged("Fleet", systems, summary["fleet_target"], summary["fleet_availability"], is_short)


AVAILABILITY = DerivedTable(
    key="availability",
    title="Availability",
    row=SiteRow,
    rows=_sites,
    last_row=_fleet,
    needs=SPARES,
    report=(Excerpt("availability", title=""),),
)
