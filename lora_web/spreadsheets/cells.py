"""A sheet as rows of cells, whatever kind of file it came from."""

from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Formatted:
    """A number that the sheet shows in a way that matters: 007, 1.10 or 5%."""

    value: float
    shown: str
    percent: bool = False
    currency: str = ""


@dataclass(frozen=True, slots=True)
class Moment:
    """A date or time. No column holds one, but spreadsheets make them of ids such as 1-2."""

    shown: str


@dataclass(frozen=True, slots=True)
class Broken:
    """An error value, or a formula that was saved without its result."""

    shown: str


Cell = str | float | bool | Formatted | Moment | Broken
NOT_CALCULATED = Broken("=…")


@dataclass(frozen=True)
class Grid:
    name: str
    """Empty for a text file."""
    rows: list[list[Cell]]
    """From A1, text stripped, a blank as "". The rows of a text file may differ in length."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    delimiter: str = ""
    """Empty for a workbook."""
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    """By row and column from 0: the spaces that were stripped from the start of a cell, or its indent as spaces."""
    row_groups: dict[int, int] = field(default_factory=dict)
    """By row from 0: how many groups of the sheet's outline it is in."""


def shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, int | float):
        # Spreadsheets show 15 digits, which hides the binary noise in a calculated 1.1 + 0.1.
        return format(Decimal(f"{cell:.15g}"), "f")
    return cell.shown


def leading_spaces(text: str) -> int:
    return len(text[: len(text) - len(text.lstrip())].expandtabs(4))


def column_letter(position: int) -> str:
    quotient, remainder = divmod(position, 26)
    return (column_letter(quotient - 1) if quotient else "") + chr(ord("A") + remainder)
