"""The cost by kind."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.summary import cost_rows
from lora_web.reports.tables.definition import SPARES, YEARLY, DerivedTable, Excerpt, Heading


@dataclass
class CostRow:
    kind: Annotated[str, Heading("Kind of cost")]
    cost: Annotated[float, Heading("Cost", "money", YEARLY)]
    share: Annotated[float | None, Heading("Share", "percent")]


COSTS = DerivedTable(
    key="costs",
    title="Costs",
    row=CostRow,
    rows=lambda outline: [CostRow(*each) for each in cost_rows(outline.summary["costs"], outline.summary[SPARES])],
    last_row=lambda outline: CostRow("Total", outline.summary["total_cost"], None),
    report=(Excerpt("recommendation", title=""),),
)
