"""What is spent at the start, and in each year of the life."""

import math
from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.tables.definition import CURRENCY, LIFE, YEARLY, DerivedTable, Excerpt, Heading, Outline, Summary
from solver.facade.results import annuity

_OUTLAYS = {"spares": "Spares to buy", "resources": "Resources to buy", "development": "Development"}


@dataclass
class OutlayRow:
    kind: Annotated[str, Heading("Spent on")]
    investment: Annotated[float | None, Heading("Investment", "money", CURRENCY)]
    cost: Annotated[float, Heading("Cost", "money", YEARLY)]
    present_value: Annotated[float, Heading("Present value", "money", CURRENCY)]


@dataclass
class YearRow:
    when: Annotated[str, Heading("When")]
    spent: Annotated[float, Heading("Spent", "money", CURRENCY)]
    present_value: Annotated[float, Heading("Present value", "money", CURRENCY)]


def outlays(summary: Summary) -> list[OutlayRow]:
    factor = annuity(summary["years"], summary["discount_rate"])
    spent = {title: summary["outlays"][name] for name, title in _OUTLAYS.items()}
    rows = [OutlayRow(title, amount, amount / factor, amount) for title, amount in spent.items() if amount]
    return [*rows, OutlayRow("Running cost", None, summary["running_cost"], summary["running_cost"] * factor)]


def spending_by_year(summary: Summary) -> list[YearRow]:
    """A last part of a year costs that part of the running cost, and adds what is left of the present value."""
    years, rate, running = summary["years"], summary["discount_rate"], summary["running_cost"]
    rows = [YearRow("At the start", summary["invested"], summary["invested"])]
    for start in range(math.ceil(years)):
        end = min(start + 1, years)
        when = f"Year {start + 1}" + (f" ({end - start:.6g} of it)" if end < start + 1 else "")
        rows.append(YearRow(when, running * (end - start), running * (annuity(end, rate) - annuity(start, rate))))
    return rows


def _whole_life(outline: Outline) -> YearRow:
    summary = outline.summary
    return YearRow("Total", summary["invested"] + summary["years"] * summary["running_cost"], summary["present_value"])


OUTLAYS = DerivedTable(
    key="life-cycle-cost",
    title="Life-cycle cost",
    row=OutlayRow,
    rows=lambda outline: outlays(outline.summary),
    last_row=lambda outline: OutlayRow(
        "Total", *map(outline.summary.__getitem__, ("invested", "total_cost", "present_value"))
    ),
    needs=LIFE,
    report=(Excerpt("money", title=""),),
)
SPENDING = DerivedTable(
    key="spending",
    title="Spending by year",
    row=YearRow,
    rows=lambda outline: spending_by_year(outline.summary),
    last_row=_whole_life,
    needs=LIFE,
)
