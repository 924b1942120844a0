"""From the spares owned today to the plan's stock: what to buy, what to move, and what is left over."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from lora_web.reports.charges import has_inventory, has_money, holding_of_one
from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    CURRENCY,
    LOCATION_LINK,
    OPTIONAL,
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
class _Part:
    part_number: Annotated[str, Heading("Part number")]
    name: Annotated[str, Heading("Name")]
    component: Annotated[str, Heading("Component")]
    aliases: str = ""


@dataclass(kw_only=True)
class PurchaseRow(_Part):
    quantity: Annotated[int, Heading("Quantity", "count")]
    price: Annotated[float, Heading("Unit price", "entered", CURRENCY)]
    cost: Annotated[float, Heading("Total", "money", CURRENCY)]
    deliver_to: Annotated[str, Heading("Deliver to")]
    needed: Annotated[int, Heading("Needed", "count", exported=False)]
    owned: Annotated[int, Heading("Owned", "count", exported=False)]


@dataclass(kw_only=True)
class TransferRow(_Part):
    source: Annotated[str, Heading("From location")]
    source_name: Annotated[str, Heading("From")]
    destination: Annotated[str, Heading("To location")]
    destination_name: Annotated[str, Heading("To")]
    quantity: Annotated[int, Heading("Quantity", "count")]
    cost: Annotated[float, Heading("One-off cost", "money", CURRENCY)]


@dataclass(kw_only=True)
class SurplusRow(_Part):
    location: Annotated[str, Heading("Location")]
    location_name: Annotated[str, Heading("Location name")]
    quantity: Annotated[int, Heading("Surplus", "count")]
    price: Annotated[float, Heading("Unit price", "entered", CURRENCY)]
    value: Annotated[float, Heading("Value", "money", CURRENCY)]
    holding_cost: Annotated[float, Heading("Holding", "money", YEARLY)]


def _part(solved: Solved, row: Mapping[str, Any]) -> dict[str, Any]:
    code = row["component"]
    number = solved.case.by_id["components"][code].get("part_number", "")
    return {
        "part_number": number,
        "name": solved.names.component[code],
        "component": code,
        "aliases": solved.parts.aliases(code),
    }


def _by_part_number(rows: list[Any]) -> list[Any]:
    return sorted(rows, key=lambda row: (not row.part_number, row.part_number.strip().casefold()))


def _purchases(solved: Solved) -> list[PurchaseRow] | None:
    if "purchases" not in solved.result or not has_money(solved.result):
        return None
    called = solved.names.location
    rows = [
        PurchaseRow(
            **_part(solved, each),
            quantity=each["buy"],
            price=each["price"],
            cost=each["cost"],
            deliver_to="; ".join(f"{called[place]}: {units:,}" for place, units in each["deliver_to"].items()),
            needed=each["needed"],
            owned=each["owned"],
        )
        for each in solved.result["purchases"]
        if each["buy"]
    ]
    return _by_part_number(rows)


def _transfers(solved: Solved) -> list[TransferRow] | None:
    if not has_inventory(solved.result):
        return None
    rows = [
        TransferRow(
            **_part(solved, each),
            source=each["from"],
            source_name=solved.names.location[each["from"]],
            destination=each["to"],
            destination_name=solved.names.location[each["to"]],
            quantity=each["quantity"],
            cost=each["cost"],
        )
        for each in solved.result["transfers"]
    ]
    return _by_part_number(rows)


def _surplus(solved: Solved) -> list[SurplusRow] | None:
    if not has_inventory(solved.result):
        return None
    rows = [
        SurplusRow(
            **_part(solved, each),
            location=place,
            location_name=solved.names.location[place],
            quantity=units,
            price=each["price"],
            value=units * each["price"],
            holding_cost=units * holding_of_one(solved.case, each),
        )
        for each in solved.result["purchases"]
        for place, units in each["surplus_at"].items()
    ]
    return _by_part_number(rows)


_NUMBER = Cell("part_number", style="nowrap")
_SEARCHED = ("part_number", "name", "component", "aliases")
_ONE_OFF = "Their cost is half a move’s for each link crossed. It is paid once, and is no part of the plan’s total."
_STILL_HELD = "Owned, but beyond the plan’s stock. Holding them is part of the plan’s cost."

PURCHASES = StoredTable(
    key="purchases",
    title="Purchase list",
    row=PurchaseRow,
    rows=_purchases,
    needs=OPTIONAL,
    totals=("quantity", "cost"),
    page=Page(
        "purchases", "Spares to buy", "What the plan’s stock needs beyond the spares owned today.", has_files=True
    ),
    listing=Listing(
        cells=(
            _NUMBER,
            COMPONENT_LINK,
            "needed",
            "owned",
            Cell("quantity", "To buy"),
            "price",
            "cost",
            Cell("deliver_to", style="prose"),
        ),
        row_header="name",
        search=(*_SEARCHED, "deliver_to"),
        sort=("part_number", "name", "quantity", "price", "cost"),
        totals=("quantity", "cost"),
        empty="No spares need to be bought.",
    ),
    report=(Excerpt("logistics"),),
)
TRANSFERS = StoredTable(
    key="transfers",
    title="Transfers",
    row=TransferRow,
    rows=_transfers,
    needs=OPTIONAL,
    note=_ONE_OFF,
    totals=("quantity", "cost"),
    page=Page(
        "transfers", "Owned spares to move", f"The fewest units, over the fewest links. {_ONE_OFF}", has_files=True
    ),
    listing=Listing(
        cells=(_NUMBER, COMPONENT_LINK, "source_name", "destination_name", "quantity", "cost"),
        row_header="name",
        search=(*_SEARCHED, "source_name", "destination_name"),
        sort=("part_number", "name", "source_name", "destination_name", "quantity", "cost"),
        totals=("quantity", "cost"),
        empty="No owned spare needs to move.",
    ),
    report=(
        Excerpt(
            "logistics",
            cells=("part_number", "name", "component", "source_name", "destination_name", "quantity", "cost"),
            totals=("quantity", "cost"),
            note=_ONE_OFF,
        ),
    ),
)
SURPLUS = StoredTable(
    key="surplus",
    title="Surplus",
    row=SurplusRow,
    rows=_surplus,
    needs=OPTIONAL,
    note=_STILL_HELD,
    totals=("quantity", "value", "holding_cost"),
    page=Page("surplus", "Spares left over", _STILL_HELD, has_files=True),
    listing=Listing(
        cells=(_NUMBER, COMPONENT_LINK, LOCATION_LINK, "quantity", "price", "value", "holding_cost"),
        row_header="name",
        search=(*_SEARCHED, "location_name"),
        sort=("part_number", "name", "quantity", "value", "holding_cost"),
        filters=("location",),
        totals=("quantity", "value", "holding_cost"),
        empty="The plan uses every spare that is owned.",
    ),
    report=(
        Excerpt(
            "logistics",
            cells=(
                "part_number",
                "name",
                "component",
                Cell("location_name", "Location"),
                "quantity",
                "value",
                "holding_cost",
            ),
            totals=("quantity", "value", "holding_cost"),
            note=_STILL_HELD,
        ),
    ),
)
