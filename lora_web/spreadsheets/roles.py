"""Columns of a parts list that are no column of a case, but change what its rows mean."""

from functools import partial

from solver.facade.inputs import COMPONENTS, Column

UNIT_SUFFIX = "_unit"
_WITH_UNITS = ("days", "hours", "per item a year", "kg")
_divisor = partial(Column, kind="number", above_minimum=True)

# fmt: off
ROLES = {column.name: column for column in (
    Column("level", "id", "Level", "How deep a row stands under the rows above it. It becomes the parent."),
    Column("price_total", "number", "Price of the whole line", "It is divided by the quantity.", unit="money"),
    _divisor("price_per", label="Price is for this many", help="The price is divided by it."),
    _divisor("base_quantity", label="Quantity is for this many parents", help="The quantity is divided by it."),
    Column("currency", "id", "Currency", "The currency of the row's money."),
    Column("designators", "text", "Reference designators", "Without a quantity, they are counted."),
    Column("not_fitted", "text", "Not fitted", "A marked row is left out."),
    Column("fitted", "text", "Fitted", "A row with no is left out."),
    Column("repairable", "text", "Repairable", "With no, rules exclude repair and outsourcing."),
    Column("mode", "id", "Failure mode", "A part's rows become one component with its failure modes."),
    Column("mode_share", "number", "Share of the failure mode", "Its share of the part's failures.", unit="share"),
    *(Column(column.name + UNIT_SUFFIX, "id", f"Unit of the {column.label.lower()}", "Each row's own unit.")
      for column in COMPONENTS.columns if column.unit in _WITH_UNITS),
)}
# fmt: on
