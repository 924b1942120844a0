"""A table laid out for a page. Each column gets a width that its cells fit; those left over go into a further table.

Typst's own widths give the whole page to the columns that ask first, and nothing to the others.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lora_web.reports import svg
from lora_web.reports.formats import counted
from lora_web.reports.pdf_text import BOLD, cut, widest_word, width, wrappable
from lora_web.reports.sections import Column, Table, shown

MOST_ROWS = 500
_LONGEST_CELL = 1200
_MANY_COLUMNS = 9
_MOST_COUNTS_UPRIGHT = 5
# In ems.
LONGEST_TURNED_TITLE = 26
_LONGEST_TITLE = 70
_WIDEST_UNBROKEN = 11
_LINE_HEIGHT = 1.25
# Enough for a third of a sideways page. Anything higher may go on overleaf.
_MOST_LINES_TOGETHER = 16
_TITLE_SCALE = 0.92 * BOLD
_SLACK = 0.1


class _Type(NamedTuple):
    """In points."""

    size: float
    inset: float


_USUAL = _Type(8, 5)
_DENSE = _Type(7, 3)


@dataclass(frozen=True)
class _Column:
    title: str
    unit: str
    is_numeric: bool
    is_turned: bool
    cells: Sequence[str]
    total: str
    least: float
    """In ems, like `natural`, at which no cell wraps."""
    natural: float
    weight: float
    """Its claim on the width that is left."""


def lay_out(table: Table, room: float) -> list[dict[str, Any]]:
    """For `report.typ`, from the width in points. Every part starts with the table's first column."""
    is_matrix = sum(column.kind == "count" for column in table.columns) > _MOST_COUNTS_UPRIGHT
    columns = [_measured(table, at, is_matrix and column.kind == "count") for at, column in enumerate(table.columns)]
    is_dense = len(columns) > _MANY_COLUMNS or _needed(columns, _USUAL) > room
    look = _DENSE if is_dense else _USUAL
    bands = [columns[:2]]
    for column in columns[2:]:
        if _needed([*bands[-1], column], look) > room:
            bands.append([columns[0]])
        bands[-1].append(column)
    further = {"title": f"{table.title or 'The same table'}: further columns", "note": ""}
    return [
        _part(band, look, room, bool(table.total))
        | (further if number else {"title": table.title, "note": _note(table)})
        for number, band in enumerate(bands)
    ]


def _note(table: Table) -> str:
    note = table.note
    if len(table.rows) > MOST_ROWS:
        total = " The total is over all of them." if table.total else ""
        note += f" These are the first {MOST_ROWS} of {len(table.rows):,} rows; see the workbook for the rest.{total}"
    texts = (value for row in table.rows[:MOST_ROWS] for value in row if isinstance(value, str))
    if long := sum(len(text) > _LONGEST_CELL for text in texts):
        note += f" Cut after {_LONGEST_CELL:,} characters, and whole in the workbook: {counted(long, 'cell')}."
    return note.strip()


def _measured(table: Table, at: int, is_turned: bool) -> _Column:
    column: Column = table.columns[at]
    values = [*(row[at] for row in table.rows[:MOST_ROWS]), table.total[at] if table.total else None]
    *cells, total = ("" if value is None else svg.clipped(shown(value, column), _LONGEST_CELL) for value in values)
    title = cut(column.title, LONGEST_TURNED_TITLE if is_turned else _LONGEST_TITLE)
    unit = cut(column.unit, _LONGEST_TITLE / 3)
    widths = sorted(max(map(width, cell.split("\n"))) for cell in (*cells, ""))
    longest = max(widths[-1], BOLD * width(total))
    if column.kind == "text":
        word = max(BOLD * widest_word(total), *map(widest_word, {*cells, ""}))
        least = min(_WIDEST_UNBROKEN, max(word, longest / 4))
    else:
        least = min(2 * _WIDEST_UNBROKEN, longest)
    if is_turned:
        least = max(least, _LINE_HEIGHT)
    else:
        heading = max(widest_word(title), width(title) / 3, widest_word(unit), width(unit) / 2)
        least = max(least, min(_WIDEST_UNBROKEN, _TITLE_SCALE * heading))
        longest = max(longest, min(_WIDEST_UNBROKEN, _TITLE_SCALE * max(width(title), width(unit))))
    weight = max(1, widths[len(widths) * 19 // 20]) ** 0.6
    least += 2 * _SLACK
    natural = max(least, longest + 2 * _SLACK)
    return _Column(title, unit, column.kind != "text", is_turned, cells, total, least, natural, weight)


def _needed(columns: Sequence[_Column], look: _Type) -> float:
    return sum(column.least * look.size + 2 * look.inset for column in columns)


def _shares(columns: Sequence[_Column], room: float) -> list[float]:
    """Widths that add up to the room: in proportion to the weights, but between each column's least and natural."""
    spare = room - sum(column.natural for column in columns)
    if spare >= 0:
        return [column.natural + spare / len(columns) for column in columns]

    def widths(scale: float) -> list[float]:
        return [min(column.natural, max(column.least, scale * column.weight)) for column in columns]

    low, high = 0.0, room
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (middle, high) if sum(widths(middle)) <= room else (low, middle)
    return widths(low)


def _part(columns: Sequence[_Column], look: _Type, room: float, has_total: bool) -> dict[str, Any]:
    shares = _shares(columns, (room - 2 * look.inset * len(columns)) / look.size)
    rooms = [share - _SLACK for share in shares]
    rows = [_row(cells, rooms) for cells in zip(*(column.cells for column in columns), strict=True)]
    totals = [_row([column.total for column in columns], [inner / BOLD for inner in rooms])] * has_total
    return {
        **look._asdict(),
        "breakable": sum(row["lines"] for row in (*rows, *totals)) > _MOST_LINES_TOGETHER,
        "columns": [
            {
                "title": wrappable(column.title, math.inf if column.is_turned else inner / _TITLE_SCALE),
                "unit": wrappable(column.unit, inner / _TITLE_SCALE),
                "numeric": column.is_numeric,
                "turned": column.is_turned,
                "width": share * look.size + 2 * look.inset,
            }
            for column, share, inner in zip(columns, shares, rooms, strict=True)
        ],
        "rows": rows,
        "totals": totals,
    }


def _row(cells: Sequence[str], rooms: Sequence[float]) -> dict[str, Any]:
    lines = max(map(_count_lines, cells, rooms))
    return {"cells": list(map(wrappable, cells, rooms)), "lines": lines, "breakable": lines > _MOST_LINES_TOGETHER}


def _count_lines(cell: str, room: float) -> int:
    """Wrapping may take up to twice as many."""
    return sum(max(1, math.ceil(width(line) / room)) for line in cell.splitlines() or [""])
