"""The header of a sheet, and which of the rows under it are read."""

import re
from collections import Counter
from collections.abc import Mapping

from lora_web.spreadsheets.cells import shown
from lora_web.spreadsheets.figures import parse_figure
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.headers import TOTAL_SUFFIX, fields_of, match_header
from lora_web.spreadsheets.layout import Layout
from lora_web.spreadsheets.non_data import RULED, rows_to_skip
from lora_web.spreadsheets.source import MOST_ROWS
from lora_web.spreadsheets.units import find_unit, units_of
from lora_web.spreadsheets.vocabulary import terms
from solver.facade.inputs import quoted

_NONE = "none"


def read_headers(layout: Layout) -> tuple[list[str], int]:
    """The headers, with the units from a second header row, and the position of the first row after them."""
    rows, table = layout.grid.rows, layout.table or ""
    headers = [" ".join(shown(cell).split()) for cell in rows[layout.header]]
    headers += [""] * (max(map(len, rows)) - len(headers))
    below = rows[layout.header + 1] if layout.header + 1 < len(rows) else []
    joined, has_unit = list(headers), False
    for position, cell in enumerate(below):
        text = shown(cell).strip("()[]")
        if text in ("", "-", headers[position]) or not (matches := match_header(table, headers[position])):
            continue
        column = fields_of(table).get(matches[0].field) or fields_of(table)[matches[0].field.removesuffix(TOTAL_SUFFIX)]
        if not units_of(column) or parse_figure(text):
            return headers, layout.header + 1
        unit = find_unit(column, "".join(terms(text[:100])), matches[0].inverse)
        has_unit |= unit is not None
        if unit is None or unit != matches[0].unit or column.unit.startswith("money"):
            joined[position] = f"{headers[position]} ({text})"
    return (joined, layout.header + 2) if has_unit else (headers, layout.header + 1)


def data_rows(
    layout: Layout, start: int, positions: Mapping[str, int], notes: Notes
) -> tuple[list[int], dict[int, str]]:
    """The numbers of the rows to read, and of the others with the reason."""
    rows, scope = layout.grid.rows, layout.scope
    filled = [number for number in range(start + 1, len(rows) + 1) if any(cell != "" for cell in rows[number - 1])]
    skipped = rows_to_skip(layout, filled, positions)
    guess = notes.settle("skip-rows", scope, "Rows left out", {}, _as_ranges(sorted(skipped)))
    if guess.chosen:
        chosen = _from_ranges(guess.value or "")
        if chosen is None:
            message = f"{quoted(guess.value)} is not a list of rows."
            notes.error("Invalid choice", scope.place, message, f"Write it as in {guess.option('7,12-15')}, or none.")
        skipped = {number: "You left it out." for number in filled if number in (chosen or ())}
    for number, reason in skipped.items() if not guess.chosen else ():
        if reason == RULED:
            continue
        texts = [shown(cell) for cell in rows[number - 1] if cell != ""]
        first = next((text for text in texts if not parse_figure(text)), texts[0])
        remedy = f"To read it, list the rows to leave out yourself, as in {guess.option(_NONE)}."
        notes.warn("Row not read", scope.at(number), f"{reason} It holds {quoted(first)}.", remedy)
    numbers = [number for number in filled if number not in skipped]
    if hidden := [number for number in numbers if number - 1 in layout.grid.hidden_rows]:
        message = f"Hidden or filtered rows were read like the others: {listed(hidden)}."
        notes.warn("Hidden rows", scope.place, message, f"To leave one out, use {guess.option(str(hidden[0]))}.")
    if layout.grid.delimiter:
        _check_lengths(layout, numbers, notes)
    above = [number for number in range(1, layout.header + 1) if any(cell != "" for cell in rows[number - 1])]
    return numbers, dict.fromkeys(above, "It stands above the header.") | skipped


def _check_lengths(layout: Layout, numbers: list[int], notes: Notes) -> None:
    """A delimiter inside an unquoted cell shifts every figure after it into the wrong column."""
    rows, delimiter = layout.grid.rows, layout.grid.delimiter
    width = len(rows[layout.header])
    lengths = Counter(len(rows[number - 1]) for number in numbers)
    for number in numbers:
        row = rows[number - 1]
        if len(row) > width and (any(row[width:]) or lengths[width]):
            message = f"The row has {len(row)} cells and the header has {width}."
            remedy = f"Put quotes around a cell that holds {quoted(delimiter)}, or give every column a header."
            notes.error("Row too long", layout.scope.at(number), message, remedy)
        elif any("\n" in cell and cell.count(delimiter) >= width - 1 > 0 for cell in map(shown, row)):
            message = "A quoted cell runs over several lines and may have swallowed rows."
            notes.warn("Cell of several lines", layout.scope.at(number), message, "Look for a stray quotation mark.")
    if short := [number for number in numbers if len(rows[number - 1]) < width and lengths[width]]:
        message = f"These rows have fewer cells than the header, and the rest counts as blank: {listed(short)}."
        notes.warn("Short rows", layout.scope.place, message, "Check that no cell was left out and the file is whole.")


def _as_ranges(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs) or _NONE


def _from_ranges(text: str) -> set[int] | None:
    numbers: set[int] = set()
    for part in text.replace(" ", "").split(",") if text.lower() not in ("", _NONE) else ():
        if not (found := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part)):
            return None
        numbers.update(range(int(found[1]), min(int(found[2] or found[1]), MOST_ROWS) + 1))
    return numbers
