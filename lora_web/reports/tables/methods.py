"""The plan beside those of simpler methods, and what differs from each."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

from lora_web.reports.comparison import compare_plans
from lora_web.reports.tables.definition import (
    CURRENCY,
    LIFE,
    MEASURE,
    MONEY,
    SPARES,
    STOCK_VALUE,
    YEARLY,
    DerivedTable,
    Excerpt,
    Heading,
    Listing,
    Outline,
    Solved,
    StoredTable,
)


@dataclass
class MethodRow:
    title: Annotated[str, Heading("Method")]
    total_cost: Annotated[float, Heading("Cost", "money", YEARLY)]
    saving: Annotated[float | None, Heading("This plan saves", "money", YEARLY)]
    fleet_availability: Annotated[float | None, Heading("Fleet availability", "availability", MEASURE)]
    resource_units: Annotated[int, Heading("Resource units", "count")]
    spares: Annotated[int, Heading("Spares", "count", needs=SPARES)]
    investment: Annotated[float, STOCK_VALUE]
    invested: Annotated[float | None, Heading("Investment", "money", CURRENCY, MONEY)]
    running_cost: Annotated[float | None, Heading("Running cost", "money", YEARLY, MONEY)]
    present_value: Annotated[float | None, Heading("Present value", "money", CURRENCY, LIFE)]


@dataclass
class ChangeRow:
    """A `comparison.Change`, from the plan of the analysis `against` to this one."""

    against: str
    aspect: str
    subject: str
    name: str
    before: str
    after: str
    saving: float


def _methods(outline: Outline) -> list[MethodRow]:
    plans: list[Any] = [*outline.summary["compared"], outline.summary]
    return [MethodRow(*(plan.get(field.name) for field in fields(MethodRow))) for plan in plans]


def _changes(solved: Solved) -> list[ChangeRow]:
    return [
        ChangeRow(against, **vars(change))
        for against, plan in solved.result.get("compared", {}).items()
        if plan["total_cost"] is not None
        for change in compare_plans(solved.case, plan, solved.result)
    ]


METHODS = DerivedTable(
    key="methods",
    title="Methods compared",
    row=MethodRow,
    rows=_methods,
    needs="compared",
    report=(Excerpt("method"),),
)
CHANGES = StoredTable(
    key="changes",
    title="What earns the saving",
    row=ChangeRow,
    rows=_changes,
    needs="compared",
    exported=False,
    listing=Listing(
        search=("subject", "name"),
        sort=("saving",),
        views={
            "Decisions": {"aspect__in": ("decision", "volume")},
            "Resources": {"aspect": "resource"},
            "Stock alone": {"aspect": "stock"},
        },
    ),
)
