"""A part of a report, such as a study, described once for the workbook, the PDF and CSV files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lora_web.reports import formats

ColumnKind = Literal["text", "count", "amount", "money", "percent", "availability", "entered"]
"""`percent` and `availability` hold shares from 0 to 1. `entered` is a case's own value."""
Value = str | float | bool | None
_FORMATS = {
    "count": formats.amount,
    "amount": formats.amount,
    "money": formats.money,
    "percent": formats.percent,
    "availability": formats.availability,
}


@dataclass(frozen=True)
class Column:
    title: str
    kind: ColumnKind = "text"
    unit: str = ""
    """Such as 'EUR a year'."""

    @property
    def is_numeric(self) -> bool:
        return self.kind != "text"

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class Table:
    """Figures are unrounded numbers, and None is a blank. Each writer formats them by their column's kind."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] = ()
    """A last row, set apart from the others."""
    note: str = ""


@dataclass(frozen=True)
class Section:
    """All text is plain: no writer reads markup in it."""

    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    chart: str = ""
    """SVG, as `reports.svg` writes it. Only the PDF shows it, so a table should hold the same figures."""
    parts: Sequence["Section"] = ()
    """Sections under this one."""


def shown(value: Value, column: Column) -> str:
    """A cell as pages, reports and the terminal print it."""
    if column.kind in _FORMATS and not isinstance(value, str | bool):
        return _FORMATS[column.kind](value)
    return formats.readable(value)


def flattened(sections: Sequence[Section]) -> list[Section]:
    return [each for section in sections for each in (section, *flattened(section.parts))]
