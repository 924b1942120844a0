"""Where each part is used. Only a case with pooled parts has this table."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.parts import positions_of
from lora_web.reports.tables.definition import OPTIONAL, Excerpt, Heading, Solved, StoredTable


@dataclass(kw_only=True)
class PositionRow:
    component: Annotated[str, Heading("Component")]
    part_number: Annotated[str, Heading("Part number")]
    code: Annotated[str, Heading("Position")]
    name: Annotated[str, Heading("Name")]
    fitted_in: Annotated[str, Heading("Fitted in")]
    assembly: str
    """The part that it is fitted in; blank for an LRU."""
    quantity: Annotated[float, Heading("Quantity", "entered")]
    required: Annotated[int | None, Heading("Required", "count", needs=OPTIONAL)]
    smr_code: Annotated[str | None, Heading("SMR code", needs=OPTIONAL)]
    smr_note: Annotated[str | None, Heading("About the code", needs=OPTIONAL)]


def _rows(solved: Solved) -> list[PositionRow] | None:
    case, parts = solved.case, solved.parts
    if not parts.is_pooled:
        return None
    return [
        PositionRow(
            component=part,
            part_number=parts.number(part),
            code=row["id"],
            name=solved.names.component[row["id"]],
            fitted_in=parts.fitted_in(row),
            assembly=case.part_id(row.get("parent", "")),
            quantity=row.get("quantity", 1),
            required=row.get("required"),
            **solved.codes.of_position(row)._asdict(),
        )
        for part, _, _ in parts.entries
        for row in positions_of(case, part)
    ]


POSITIONS = StoredTable(
    key="where-used",
    title="Where used",
    row=PositionRow,
    rows=_rows,
    needs=OPTIONAL,
    note="All positions with one part number are one component, which goes by the id of its first position.",
    report=(Excerpt("decisions", "Where each part is used"),),
)
