"""What each location does and holds, in the order of the network."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.charges import charged_placements, spares_by_location
from lora_web.reports.measures import by_other_measure
from lora_web.reports.tables.definition import (
    SMALL,
    SPARES,
    STOCK_VALUE,
    YEARLY,
    Cell,
    Excerpt,
    Heading,
    Listing,
    Page,
    Solved,
    StoredTable,
)
from solver.facade.inputs import ACTIONS
from solver.facade.results import required_targets


@dataclass(kw_only=True)
class LocationRow:
    location: Annotated[str, Heading("Location")]
    name: Annotated[str, Heading("Name")]
    parent: Annotated[str, Heading("Supplied by")]
    echelon: Annotated[str, Heading("Echelon")]
    depth: Annotated[int, SMALL]
    systems: Annotated[int, Heading("Systems", "count"), SMALL]
    availability: float | None
    target: float | None
    other_availability: float | None
    fill_rate: float | None
    target_fill_rate: float | None
    mean_wait_days: float | None
    discard: Annotated[float, Heading("Discard", "amount", "units a year")] = 0.0
    repair: Annotated[float, Heading("Repair", "amount", "units a year")] = 0.0
    move: Annotated[float, Heading("Move", "amount", "units a year")] = 0.0
    outsource: Annotated[float, Heading("Outsource", "amount", "units a year")] = 0.0
    resources: Annotated[int, Heading("Resource units", "count")] = 0
    spares: Annotated[int, Heading("Spares", "count", needs=SPARES)] = 0
    investment: Annotated[float, STOCK_VALUE] = 0.0
    cost: Annotated[float, Heading("Cost", "money", YEARLY)] = 0.0


def _rows(solved: Solved) -> list[LocationRow]:
    case, result = solved.case, solved.result
    reached = result["availability"]["by_location"] if "availability" in result else {}
    filled = result["fill_rate"]["by_location"] if "fill_rate" in result else {}
    waits = result["mean_wait_days"]["by_location"] if "mean_wait_days" in result else {}
    targets = required_targets(result)
    rows = {
        code: LocationRow(
            location=code,
            name=solved.names.location[code],
            parent=entered.get("parent", ""),
            echelon=solved.names.echelon(code),
            depth=depth,
            systems=int(case.fleet.systems[case.network.index[code]]),
            availability=reached.get(code),
            target=targets["by_location"].get(code),
            other_availability=by_other_measure(case, result, location=code),
            fill_rate=filled.get(code),
            target_fill_rate=targets.get("fill_rate", {}).get(code),
            mean_wait_days=waits.get(code),
        )
        for (code, entered), depth in zip(case.by_id["locations"].items(), case.network.depth.tolist(), strict=True)
    }
    for decision in result["decisions"]:
        row = rows[decision["location"]]
        setattr(row, decision["action"], getattr(row, decision["action"]) + decision["flow"])
        row.cost += decision["cost"]
    for placement, _, cost in charged_placements(result):
        row = rows[placement["location"]]
        row.resources += placement["count"]
        row.cost += cost
    for stock in result.get("stock", ()):
        row = rows[stock["location"]]
        row.spares += stock["quantity"]
        row.investment += stock["investment"]
    for code, cost in spares_by_location(case, result).items():
        rows[code].cost += cost
    return list(rows.values())


_REPAIRS = Cell("repair", "Repairs", "a year")
_DISCARDS = Cell("discard", "Discards", "a year")
MAIN_FIGURES = (_REPAIRS, _DISCARDS, *map(Cell, ("resources", "spares", "investment", "cost")))
"""The few that fit a printed page, and that add up over locations."""

LOCATIONS = StoredTable(
    key="by-location",
    title="Plan by location",
    row=LocationRow,
    rows=_rows,
    page=Page("locations", "What each location does and holds", "Choose a location for its decisions and resources."),
    listing=Listing(
        cells=(
            Cell("name", "Location", template="plans/location_link.html"),
            Cell("echelon", style="muted"),
            _REPAIRS,
            _DISCARDS,
            Cell("move", "Moves up", "a year"),
            Cell("outsource", "Outsources", "a year"),
            Cell("resources", "Resources", "units"),
            Cell("spares", unit="units"),
            "investment",
            "cost",
        ),
        row_header="name",
        is_tree=True,
        search=("location", "name", "echelon"),
        sort=(*ACTIONS, "resources", "spares", "investment", "cost"),
        filters=("parent", "echelon"),
    ),
    report=(
        Excerpt(
            "holdings",
            "Totals per location",
            (Cell("name", "Location"), "echelon", *MAIN_FIGURES),
            totals=[cell.name for cell in MAIN_FIGURES],
        ),
    ),
)
