"""Single cells that the user corrects or clears while the files stay as they are."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lora_web.spreadsheets.cells import Grid, column_letter, shown
from lora_web.spreadsheets.findings import Finding, Place
from lora_web.spreadsheets.guesses import Notes, Scope
from lora_web.spreadsheets.source import MOST_COLUMNS
from solver.facade.inputs import quoted

CORRECTED = "Cell corrected"
_POSITIONS = {column_letter(position): position for position in range(MOST_COLUMNS)}


@dataclass(frozen=True)
class FaultyCell:
    """An error that another value in one cell may mend."""

    error: Finding
    scope: Scope
    text: str

    @property
    def key(self) -> str:
        return f"cell:{self.scope.names[0]}"


def _cell_scope(sheet: Scope, letter: str, row: int) -> Scope:
    named = sheet.column(f"{letter}{row}", "")
    return Scope(Place(sheet.place.file, sheet.place.sheet, row, letter), named.names, named.short)


def correct_cells(grid: Grid, sheet: Scope, notes: Notes) -> None:
    addresses = dict.fromkeys(name.rpartition("/")[2].upper() for name in notes.scopes_of("cell"))
    width = max(map(len, grid.rows), default=0) if addresses else 0
    for found in filter(None, (re.fullmatch(r"([A-Z]{1,3})([1-9][0-9]{0,6})", address) for address in addresses)):
        position, number = _POSITIONS.get(found[1], width), int(found[2])
        scope = _cell_scope(sheet, found[1], number)
        if position >= width or number > len(grid.rows) or notes.choice("cell", scope) is None:
            continue
        row = grid.rows[number - 1]
        row += [""] * (position + 1 - len(row))
        was = quoted(shown(row[position])) if row[position] != "" else "a blank"
        row[position] = text = (
            notes.settle("cell", scope, f"Cell {found[0]}", {}, "", f"The file has {was}.").value or ""
        )
        notes.warn(
            CORRECTED,
            scope.place,
            f"The file has {was}, which was " + (f"read as {quoted(text)}." if text else "left blank."),
        )


def faulty_cells(errors: Iterable[Finding], grids: Mapping[Place, tuple[Grid, Scope]]) -> tuple[FaultyCell, ...]:
    cells = []
    for error in errors:
        place, letter = error.place, error.place.column.partition(" ")[0]
        if place.row and letter in _POSITIONS and (sheet := grids.get(Place(place.file, place.sheet))):
            row = sheet[0].rows[place.row - 1] if place.row <= len(sheet[0].rows) else []
            text = shown(row[_POSITIONS[letter]]) if _POSITIONS[letter] < len(row) else ""
            cells.append(FaultyCell(error, _cell_scope(sheet[1], letter, place.row), text))
    return tuple(sorted(cells, key=lambda cell: (cell.error.place.file, cell.error.place.sheet, cell.error.place.row)))
