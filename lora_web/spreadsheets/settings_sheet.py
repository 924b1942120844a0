"""The settings: a name and a value in each row, or the names in one row and the values under them."""

from collections.abc import Iterator

from lora_web.spreadsheets.cells import Cell, column_letter, shown
from lora_web.spreadsheets.entries import Entry, Origin, Sheet
from lora_web.spreadsheets.guesses import Notes, Scope
from lora_web.spreadsheets.headers import fields_of, match_header
from lora_web.spreadsheets.layout import Layout
from lora_web.spreadsheets.values import FieldCells, ValueReader
from lora_web.spreadsheets.vocabulary import squeezed
from solver.facade.inputs import SETTINGS, quoted, suggest

_Pair = tuple[str, Cell, int, int]
"""A name, its value, and the value's row number and column position."""


def read_settings(layout: Layout, notes: Notes) -> Sheet:
    columns, scope = fields_of(SETTINGS.name), layout.scope
    fields: dict[str, FieldCells] = {}
    pairs = list(_pairs(layout, notes))
    for name, cell, number, position in pairs:
        named = scope.column("", name)
        here = Scope(scope.column(column_letter(position), name).place, named.names, named.short)
        if not (matches := match_header(SETTINGS.name, name)):
            remedy = suggest(name[:100], columns) or f"The settings are: {', '.join(columns)}."
            notes.warn("Unknown setting", here.at(number), f"{quoted(name)} is not known and is not used.", remedy)
        elif (field := matches[0].field) in fields:
            notes.error("Duplicate row", here.at(number), f"{quoted(name)} is set twice.", "Keep one of the two.")
        else:
            fields[field] = FieldCells(columns[field], here, name, matches[0], [cell], [number])
    is_ours = {name for name in columns if columns[name].since_release == 1} <= {name for name, *_ in pairs}
    reader = ValueReader(scope, notes, layout.grid.delimiter, is_ours)
    values = zip(fields, reader.read(list(fields.values())), strict=True)
    places = {name: cells.scope.at(cells.numbers[0]) for name, cells in fields.items()}
    entry = Entry({name: value for name, [value] in values if value is not None}, Origin(scope, {}), None, places)
    return Sheet(layout, [entry] if entry.values else [], {name: name for name in fields}, reader.currencies)


def _pairs(layout: Layout, notes: Notes) -> Iterator[_Pair]:
    rows = {number: row for number, row in enumerate(layout.grid.rows, 1) if any(cell != "" for cell in row)}
    named = [
        (number, position)
        for number, row in rows.items()
        for position, cell in enumerate(row)
        if isinstance(cell, str) and cell and match_header(SETTINGS.name, cell)
    ]
    top, left = named[0] if named else (min(rows), 0)
    across, down = sum(number == top for number, _ in named), sum(position == left for _, position in named)
    is_alone = across == down == 1 and sum(cell != "" for cell in rows[top]) == 1
    if across > down or is_alone:
        first, *others = [number for number in rows if number > top] or [top + 1]
        for number in others:
            message = "The settings have one row of values, and this is another."
            notes.error("Duplicate row", layout.scope.at(number), message, "Keep one of them.")
        values = dict(enumerate(rows.get(first, [])))
        yield from ((shown(name), values.get(at, ""), first, at) for at, name in enumerate(rows[top]) if name != "")
        return
    for number, row in rows.items():
        name, value = [*row[left : left + 2], "", ""][:2]
        is_header = (number < top or number == min(rows)) and squeezed(shown(value)) in ("value", "values", "")
        if layout.grid.delimiter and len(row) > max(len(rows[min(rows)]), left + 2) and any(row[left + 2 :]):
            remedy = f"Put quotes around a value that holds {quoted(layout.grid.delimiter)}."
            notes.error("Row too long", layout.scope.at(number), "The row has more cells than the first.", remedy)
        elif (name != "" or value != "") and not (is_header and (number < top or value != "")):
            yield shown(name), value, number, left + 1
