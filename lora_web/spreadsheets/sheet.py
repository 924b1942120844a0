"""One sheet with a header, read into rows of fields."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice
from typing import Any

from lora_web.spreadsheets.body import data_rows, read_headers
from lora_web.spreadsheets.cells import Cell, column_letter, shown
from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import IGNORE, Guess, Notes, Scope, listed
from lora_web.spreadsheets.headers import assign_fields, fields_of, match_as, match_header
from lora_web.spreadsheets.layout import KEYS, LAYOUTS, Layout
from lora_web.spreadsheets.preview import SAMPLES, ColumnPreview
from lora_web.spreadsheets.units import squeezed
from lora_web.spreadsheets.values import FieldCells, ValueReader
from solver.facade.inputs import quoted


@dataclass(frozen=True)
class Origin:
    """The sheet or case file that rows came from."""

    scope: Scope
    columns: Mapping[str, str] | None = None
    """How the sheet labels each field's column; None for a case file."""

    def place(self, row: int | None, name: str | None) -> Place:
        column = name if self.columns is None else self.columns.get(name or "")
        return Place(self.scope.place.file, self.scope.place.sheet, row, column or "")


@dataclass
class Entry:
    """One row of a table, with where its values came from."""

    values: dict[str, Any]
    origin: Origin
    number: int | None
    filled_from: dict[str, Place] = field(default_factory=dict)

    def place(self, name: str | None) -> Place:
        return self.filled_from.get(name or "") or self.origin.place(self.number, name)


@dataclass
class Sheet:
    layout: Layout
    entries: list[Entry]
    headers: dict[str, str]
    """The squeezed header of each field that has a column."""
    currencies: dict[str, Place]
    columns: tuple[ColumnPreview, ...] = ()
    rows_ignored: Mapping[int, str] = field(default_factory=dict)
    is_sound: bool = True
    """It has the columns without which its rows mean nothing."""

    @property
    def scope(self) -> Scope:
        return self.layout.scope

    def has_values(self, name: str) -> bool:
        return name in self.headers and any(name in entry.values for entry in self.entries)


def read_sheet(layout: Layout, notes: Notes) -> Sheet:
    table, rows = layout.table or "", layout.grid.rows
    headers, start = read_headers(layout)
    repeats = Counter(header.casefold() for header in headers)
    body = {
        position: [row[position] if position < len(row) else "" for row in rows[start:]]
        for position in range(len(headers))
    }
    scopes = {
        position: layout.scope.column(column_letter(position), header, repeats[header.casefold()] > 1)
        for position, header in enumerate(headers)
        if header or any(cell != "" for cell in body[position])
    }
    guesses = _settle_fields(table, headers, scopes, body, notes)
    positions = _positions(guesses, notes)
    is_sound = _has_required(layout, positions, scopes, notes)
    numbers, ignored = data_rows(layout, start, positions, notes) if is_sound else ([], {})
    columns = fields_of(table)

    def read_cells(position: int) -> list[Cell]:
        return [body[position][number - 1 - start] for number in numbers] if is_sound else body[position]

    fields = [
        FieldCells(columns[name], scopes[at], headers[at], match_as(columns[name], table, headers[at]),
                   read_cells(at) if is_sound else [], numbers)
        for name, at in positions.items()
    ]  # fmt: skip
    squeezed_headers = {name: squeezed(headers[position]) for name, position in positions.items()}
    has_our_name = layout.named and squeezed_headers.get("id") == "id"
    reader = ValueReader(layout.scope, notes, layout.grid.delimiter, layout.is_ours, has_our_name)
    first_unit = len(notes.guesses)
    origin = Origin(layout.scope, {name: scopes[position].place.column for name, position in positions.items()})
    entries = [
        Entry({name: value for name, value in zip(positions, values, strict=True) if value is not None}, origin, number)
        for number, *values in zip(numbers, *reader.read(fields), strict=True)
    ]
    units = {guess.scope: guess for guess in notes.guesses[first_unit:]}
    previews = tuple(
        ColumnPreview(column_letter(at), headers[at], _samples(read_cells(at)), guess, units.get(guess.scope))
        for at, guess in guesses.items()
    )
    return Sheet(layout, entries, squeezed_headers, reader.currencies, previews, ignored, is_sound)


def _samples(cells: list[Cell]) -> tuple[str, ...]:
    return tuple(shown(cell)[:100] for cell in islice((cell for cell in cells if cell != ""), SAMPLES))


def _settle_fields(
    table: str, headers: list[str], scopes: Mapping[int, Scope], body: Mapping[int, list[Cell]], notes: Notes
) -> dict[int, Guess]:
    options = {name: column.label for name, column in fields_of(table).items()} | {IGNORE: "Do not read it"}
    chosen = {at: choice.lower() for at, scope in scopes.items() if (choice := notes.choice("column", scope))}
    assigned = assign_fields(table, ["" if at in chosen else header for at, header in enumerate(headers)])
    likely = {at: match.field for at, match in assigned.items() if match.field not in chosen.values()}
    holders = {name: at for at, name in (likely | chosen).items()}
    guesses, unknown = {}, []
    for at, scope in scopes.items():
        value: str | None = likely.get(at, IGNORE)
        rivals = [holders[match.field] for match in match_header(table, headers[at]) if match.field in holders]
        reason = ""
        if at not in likely and at not in chosen and rivals:
            rival, name = rivals[0], (likely | chosen)[rivals[0]]
            is_twin = squeezed(headers[rival]) == squeezed(headers[at])
            reason = f"The {name} is read from column {scopes[rival].place.column}."
            if is_twin and rival not in chosen and body[rival] != body[at] and _samples(body[at]):
                value, reason = None, f"Column {column_letter(rival)} has the same header and other values."
                options_here = {IGNORE: options[IGNORE], name: options[name]} | options
                guesses[at] = notes.settle("column", scope, "Field", options_here, value, reason)
                continue
            kind = "Repeated header" if is_twin else "Column not read"
            notes.warn(kind, scope.place, reason, f"To read this one instead, use {scope.option('column', name)}.")
        elif at not in likely and at not in chosen and _samples(body[at]):
            unknown.append(at)
        guesses[at] = notes.settle("column", scope, "Field", options, value, reason)
    if unknown:
        _report_unknown(table, headers, {at: scopes[at] for at in unknown}, holders, notes)
    return guesses


def _report_unknown(
    table: str, headers: list[str], scopes: Mapping[int, Scope], taken: Mapping[str, int], notes: Notes
) -> None:
    free = [name for name in fields_of(table) if name not in taken]
    others = []
    for at, scope in scopes.items():
        if close := get_close_matches(headers[at][:100].lower(), free, n=1, cutoff=0.75):
            remedy = f"Did you mean {quoted(close[0])}? Then rename it, or use {scope.option('column', close[0])}."
            notes.warn("Unknown column", scope.place, "The column is not known and is not read.", remedy)
        else:
            others.append(scope)
    if others:
        message = f"Not known and not read: {listed((scope.place.column for scope in others), most=40)}."
        remedy = f"To read one, name its field, as in {others[0].option('column', 'FIELD')}."
        notes.warn("Unknown column", Place(others[0].place.file, others[0].place.sheet), message, remedy)


def _positions(guesses: Mapping[int, Guess], notes: Notes) -> dict[str, int]:
    positions: dict[str, int] = {}
    for at, guess in guesses.items():
        if guess.value and guess.value != IGNORE and positions.setdefault(guess.value, at) != at:
            message = f"Column {column_letter(positions[guess.value])} is the {guess.value} too."
            notes.error("Invalid choice", guess.place, message, f"Keep one of them, as in {guess.option(IGNORE)}.")
    return positions


def _has_required(layout: Layout, positions: Mapping[str, int], scopes: Mapping[int, Scope], notes: Notes) -> bool:
    lacking = [
        name for name, column in fields_of(layout.table or "").items() if column.required and name not in positions
    ]
    if layout.table == "components" and KEYS & positions.keys():
        return True
    for name in lacking:
        notes.incomplete = True
        option = next(iter(scopes.values()), layout.scope).option("column", name)
        remedy = f"Give a column that header, or name it as in {option}. {LAYOUTS * (layout.table == 'components')}"
        message = f"No column is the {quoted(name)} of the {layout.table}."
        notes.error("Column missing", layout.scope.at(layout.header + 1), message, remedy.strip())
    return not lacking
