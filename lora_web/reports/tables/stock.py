"""The spares that each location holds."""

from dataclasses import dataclass, replace
from typing import Annotated

from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    LOCATION_LINK,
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


@dataclass(kw_only=True)
class StockRow:
    location: Annotated[str, Heading("Location")]
    location_name: Annotated[str, Heading("Location name")]
    component: Annotated[str, Heading("Component")]
    name: Annotated[str, Heading("Name")]
    part_number: Annotated[str | None, Heading("Part number", stored=False)]
    numbered_name: Annotated[str, Heading("Name", exported=False, stored=False)]
    part_note: str = ""
    aliases: str = ""
    quantity: Annotated[int, Heading("Quantity", "count")]
    investment: Annotated[float, STOCK_VALUE]
    holding_cost: Annotated[float, Heading("Holding", "money", YEARLY)]


def _rows(solved: Solved) -> list[StockRow]:
    case = solved.case
    held = sorted(
        (each for each in solved.result.get("stock", ()) if each["quantity"]),
        key=lambda each: (case.network.index[each["location"]], case.product.index[each["component"]]),
    )
    return [
        StockRow(
            location=each["location"],
            location_name=solved.names.location[each["location"]],
            component=each["component"],
            name=solved.names.component[each["component"]],
            part_number=case.by_id["components"][each["component"]].get("part_number"),
            numbered_name=solved.parts.numbered_name(each["component"]),
            part_note=solved.parts.note(each["component"]),
            aliases=solved.parts.aliases(each["component"]),
            quantity=each["quantity"],
            investment=each["investment"],
            holding_cost=each["holding_cost"],
        )
        for each in held
    ]


STOCK = StoredTable(
    key="stock",
    title="Stock list",
    row=StockRow,
    rows=_rows,
    needs=SPARES,
    page=Page(
        "stock",
        "Spares to hold",
        "Base stock: each unit that is used is replaced, by repair or by purchase.",
        with_money="The value counts owned and new spares alike. The plan’s cost of spares is this holding "
        "cost, plus that of any surplus, plus the purchase’s share a year.",
    ),
    listing=Listing(
        cells=(
            replace(LOCATION_LINK, style=""),
            COMPONENT_LINK,
            Cell("quantity", "Base stock", "units"),
            "investment",
            Cell("holding_cost", "Holding cost"),
        ),
        row_header="name",
        search=("component", "name", "aliases", "location_name"),
        sort=("name", "quantity", "investment", "holding_cost"),
        filters=("location",),
        totals=("quantity", "investment", "holding_cost"),
        empty="This plan holds no spares.",
    ),
    report=(
        Excerpt("holdings", "Spares", ("component", "numbered_name", "quantity", "investment"), across_locations=True),
    ),
)
