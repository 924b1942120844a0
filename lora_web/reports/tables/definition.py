"""What a result table is made of. One definition gives its rows, model, page, files, report tables and API list.

A table's row is a dataclass. A field that is annotated with a `Heading` is a column; the others only serve to search,
filter and link.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Annotated, Any, Generic, Literal, NamedTuple, TypeVar, get_args, get_origin

from lora_web.reports.names import Names
from lora_web.reports.parts import PartsList
from lora_web.reports.routes import Route, routes_of
from lora_web.reports.sections import Column, ColumnKind
from lora_web.reports.service import ServiceLevels
from lora_web.reports.smr import SmrCodes
from solver import Case, Result, Simulation

Row = TypeVar("Row")
Summary = Mapping[str, Any]
Chapter = Literal["recommendation", "money", "logistics", "availability", "decisions", "holdings", "method"]

# Units, in which the case's currency or its measure of availability is filled in.
CURRENCY = "{currency}"
YEARLY = "{currency} a year"
MEASURE = "{named_measure}"

# What a table or a column may need: a field of the plan's summary, or to be listed under `OPTIONAL` there.
SPARES = "has_spares"
MONEY = "has_money"
LIFE = "years"
OPTIONAL = "optional"
"""`tabulate` lists a table unless its rows are None, and a column if any row has a value. Older plans list none."""

SMALL = "small"
"""Marks an integer that is stored in 32 bits."""


@dataclass(frozen=True)
class Heading:
    title: str
    kind: ColumnKind = "text"
    unit: str = ""
    needs: str = ""
    exported: bool = True
    """In the CSV file, the workbook and the API. Otherwise it shows only where a `Cell` names it."""
    stored: bool = True
    """Otherwise neither pages nor the API have it."""
    with_money: str = ""
    """Its title in a plan with years or an inventory, where `title` would mislead."""


STOCK_VALUE = Heading("Investment", "money", CURRENCY, SPARES, with_money="Stock value")


@dataclass(frozen=True)
class Cell:
    """A column as one page or one table of the report shows it. Title and unit are the heading's unless given."""

    name: str
    title: str | None = None
    unit: str | None = None
    template: str = ""
    """For a page: what to show in place of the formatted value. It gets the row as `each`."""
    style: str = ""
    tip: str = ""


COMPONENT_LINK = Cell("name", "Component", template="plans/component_link.html")
LOCATION_LINK = Cell("location_name", "Location", template="plans/location_link.html", style="nowrap")


class Shown(NamedTuple):
    """A column as a given plan has it."""

    name: str
    column: Column
    cell: Cell


@dataclass(frozen=True)
class Listing:
    """A table on a page. See `ui.listing` for search, sort, filters and views."""

    cells: Sequence[str | Cell] = ()
    """By default, the exported columns."""
    row_header: str = ""
    is_tree: bool = False
    """The row header is indented by the row's `depth`."""
    search: Sequence[str] = ()
    sort: Sequence[str] = ()
    filters: Sequence[str] = ()
    views: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """By title, the lookups that a row must meet."""
    totals: Sequence[str] = ()
    empty: str = "There is nothing here."


@dataclass(frozen=True)
class Page:
    """A tab of the plan that shows the table's listing."""

    slug: str
    heading: str
    introduction: str
    with_money: str = ""
    """More to say of a plan with years or an inventory."""
    has_files: bool = False
    """It offers the table as a CSV file and as a sheet of its own."""

    @property
    def tab(self) -> str:
        return self.slug.replace("-", " ").capitalize()


@dataclass(frozen=True)
class Excerpt:
    """A table of the report."""

    chapter: Chapter
    title: str | None = None
    """By default the table's own, as are the cells, the totals and the note."""
    cells: Sequence[str | Cell] = ()
    totals: Sequence[str] = ()
    note: str | Callable[[Summary], str] = ""
    across_locations: bool = False
    """The cells are an id, a name, a count and money. Each location gets a column for its counts, if they fit."""
    keeps: Callable[[Any], bool] | None = None
    """With `cells`: which rows it shows, if not all."""


@dataclass(frozen=True)
class Solved:
    """What stored tables are made from."""

    case: Case
    result: Result

    @cached_property
    def names(self) -> Names:
        return Names(self.case)

    @cached_property
    def parts(self) -> PartsList:
        return PartsList(self.case, self.names)

    @cached_property
    def routes(self) -> dict[str, Route]:
        return routes_of(self.case, self.names, self.result["decisions"])

    @cached_property
    def codes(self) -> SmrCodes:
        return SmrCodes(self.case, self.names, self.routes)


class Outline(NamedTuple):
    """What derived tables are made from. It is small, and can be had without loading the result."""

    summary: Summary
    levels: ServiceLevels
    simulation: Simulation | None


class Attribute(NamedTuple):
    name: str
    type: Any
    default: object
    marks: tuple[object, ...]
    heading: Heading | None


@dataclass(frozen=True, kw_only=True)
class ResultTable(Generic[Row]):
    key: str
    """Names its CSV file and its list in the API."""
    title: str
    """Names its sheet. It may not be the name of a case's table, or the workbook could not be read back as its case."""
    row: type[Row]
    needs: str = ""
    exported: bool = True
    note: str = ""
    report: Sequence[Excerpt] = ()

    @cached_property
    def attributes(self) -> list[Attribute]:
        found = []
        for each in fields(self.row):  # type: ignore[arg-type]
            kind, *marks = get_args(each.type) if get_origin(each.type) is Annotated else (each.type,)
            heading = next((mark for mark in marks if isinstance(mark, Heading)), None)
            found.append(Attribute(each.name, kind, each.default, tuple(marks), heading))
        return found

    @cached_property
    def headings(self) -> dict[str, Heading]:
        return {each.name: each.heading for each in self.attributes if each.heading}

    def is_in(self, summary: Summary) -> bool:
        return _has(summary, self.needs, self.key)

    def columns(self, summary: Summary, cells: Sequence[str | Cell] = (), stored_only: bool = False) -> list[Shown]:
        """Those of the cells that a plan with this summary has. By default, the exported columns."""
        shown = []
        for each in cells or [name for name, heading in self.headings.items() if heading.exported]:
            cell = Cell(each) if isinstance(each, str) else each
            heading = self.headings[cell.name]
            if _has(summary, heading.needs, f"{self.key}.{cell.name}") and (heading.stored or not stored_only):
                unit = (heading.unit if cell.unit is None else cell.unit).format_map(defaultdict(str, summary))
                title = cell.title or (summary.get(MONEY) and heading.with_money) or heading.title
                shown.append(Shown(cell.name, Column(title, heading.kind, unit), cell))
        return shown


@dataclass(frozen=True, kw_only=True)
class StoredTable(ResultTable[Row]):
    """Its rows are made once and stored, in a model that is named after the row: `PlanStock` for `StockRow`."""

    rows: Callable[[Solved], list[Row] | None]
    """None if the result has no such table."""
    totals: Sequence[str] = ()
    """The columns that a last row adds up, in the files and the API."""
    listing: Listing = field(default_factory=Listing)
    page: Page | None = None
    indexes: Sequence[str] = ()
    """For a table of very many rows: the fields by which it is filtered and sorted."""

    @cached_property
    def stored(self) -> list[Attribute]:
        return [each for each in self.attributes if each.heading is None or each.heading.stored]

    def optional_parts(self, rows: Sequence[Row]) -> list[str]:
        """What a plan with these rows lists under `OPTIONAL`."""
        names = [name for name, heading in self.headings.items() if heading.needs == OPTIONAL]
        filled = [f"{self.key}.{name}" for name in names if any(getattr(row, name) is not None for row in rows)]
        return [self.key, *filled] if self.needs == OPTIONAL else filled


@dataclass(frozen=True, kw_only=True)
class DerivedTable(ResultTable[Row]):
    """A few rows that are worked out when they are asked for."""

    rows: Callable[[Outline], list[Row]]
    last_row: Callable[[Outline], Row] | None = None


def _has(summary: Summary, needs: str, name: str) -> bool:
    if needs == OPTIONAL:
        return name in summary.get(OPTIONAL, ())
    return not needs or bool(summary.get(needs))
