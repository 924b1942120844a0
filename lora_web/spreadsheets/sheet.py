"""One sheet with a header, read into rows of fields."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from lora_web.spreadsheets.body import data_rows, read_headers
from lora_web.spreadsheets.cells import Cell, column_letter, shown
from lora_web.spreadsheets.entries import Entry, Origin, Sheet
from lora_web.spreadsheets.evidence import weigh
from lora_web.spreadsheets.fields import settle_fields
from lora_web.spreadsheets.guesses import IGNORE, Guess, Notes, Scope
from lora_web.spreadsheets.headers import fields_of, match_as, without_line_marks
from lora_web.spreadsheets.indentation import mark_indents, without_staircase
from lora_web.spreadsheets.layout import KEYS, LAYOUTS, Layout
from lora_web.spreadsheets.mapping import ColumnMap, Known
from lora_web.spreadsheets.non_data import ordinary_rows
from lora_web.spreadsheets.preview import SAMPLES, ColumnPreview
from lora_web.spreadsheets.profiles import Profile
from lora_web.spreadsheets.roles import UNIT_SUFFIX
from lora_web.spreadsheets.rows import apply_roles
from lora_web.spreadsheets.values import FieldCells, ValueReader
from lora_web.spreadsheets.vocabulary import squeezed
from solver.facade.inputs import quoted


def read_sheet(layout: Layout, known: Known, notes: Notes) -> Sheet:
    table = layout.table or ""
    headers, start = read_headers(layout)
    scopes = _column_scopes(layout, headers, start)
    lines = without_line_marks(headers) if table == "components" else {}
    names = dict(enumerate(headers)) | lines
    ordinary = ordinary_rows(layout, start)
    others = sorted(set(range(start + 1, len(layout.grid.rows) + 1)).difference(ordinary))
    profiles = [
        Profile(at, names[at], scope.place.column, _cells(layout, at, ordinary), _cells(layout, at, others))
        for at, scope in scopes.items()
    ]
    chosen = {at: choice.lower() for at, scope in scopes.items() if (choice := notes.choice("column", scope))}
    mapping = ColumnMap(table, profiles, chosen, known)
    if table == "components" and not layout.is_ours:
        weigh(mapping, lines)
    else:
        mapping.assign()
    guesses = settle_fields(mapping, scopes, notes)
    original, (layout, positions) = layout, _positions(layout, start, guesses, notes)
    is_asked = not all(guess.value for guess in guesses.values())
    is_sound = not (is_asked and KEYS.isdisjoint(positions)) and _has_required(layout, positions, scopes, notes)
    positions = positions if is_sound else {}
    numbers, ignored = data_rows(layout, start, positions, notes) if is_sound else ([], {})
    columns, fields = fields_of(table), []
    for name, at in positions.items():
        match = match_as(columns[name], table, names[at])
        if not match.unit and (total := mapping.units_from.get(at)):
            match = replace(match, unit=total.unit, currency=total.currency, remark="")
        cells = FieldCells(columns[name], scopes[at], headers[at], match, _cells(layout, at, numbers), numbers)
        if (units := positions.get(name + UNIT_SUFFIX)) is not None:
            cells.row_units = dict(zip(numbers, map(shown, _cells(layout, units, numbers)), strict=True))
        fields.append(cells)
    squeezed_headers = {name: squeezed(names[position]) for name, position in positions.items()}
    has_our_name = layout.named and squeezed_headers.get("id") == "id"
    reader = ValueReader(layout.scope, notes, layout.grid.delimiter, layout.is_ours, has_our_name)
    first_unit = len(notes.guesses)
    origin = Origin(layout.scope, {name: scopes[position].place.column for name, position in positions.items()})
    entries = [
        Entry({name: value for name, value in zip(positions, values, strict=True) if value is not None}, origin, number)
        for number, *values in zip(numbers, *reader.read(fields), strict=True)
    ]
    units_by_column = {guess.scope: guess for guess in notes.guesses[first_unit:]}
    previews = tuple(
        ColumnPreview(
            column_letter(at),
            headers[at],
            _samples(original, at, numbers) or _samples(original, at, ordinary),
            guess,
            units_by_column.get(guess.scope),
        )
        for at, guess in guesses.items()
    )
    sheet = Sheet(layout, entries, squeezed_headers, reader.currencies, previews, ignored, is_sound)
    if table == "components" and entries:
        mark_indents(sheet, positions)
        apply_roles(sheet, notes)
    return sheet


def _column_scopes(layout: Layout, headers: Sequence[str], start: int) -> dict[int, Scope]:
    """Of the columns that have a header or cells."""
    repeats = Counter(header.casefold() for header in headers)
    return {
        at: layout.scope.column(column_letter(at), header, repeats[header.casefold()] > 1)
        for at, header in enumerate(headers)
        if header or any(at < len(row) and row[at] != "" for row in layout.grid.rows[start:])
    }


def _cells(layout: Layout, at: int, numbers: Sequence[int]) -> list[Cell]:
    rows = layout.grid.rows
    return [row[at] if at < len(row := rows[number - 1]) else "" for number in numbers]


def _samples(layout: Layout, at: int, numbers: Sequence[int]) -> tuple[str, ...]:
    filled = (cell for cell in _cells(layout, at, numbers) if cell != "")
    return tuple(shown(cell)[:100] for cell in islice(filled, SAMPLES))


def _positions(layout: Layout, start: int, guesses: Mapping[int, Guess], notes: Notes) -> tuple[Layout, dict[str, int]]:
    """Each field's column, in a layout that has one column for each."""
    positions: dict[str, int] = {}
    for at, guess in guesses.items():
        if guess.value and guess.value != IGNORE and positions.setdefault(guess.value, at) != at:
            message = f"Column {column_letter(positions[guess.value])} is the {guess.value} too."
            if guess.value != "level":
                notes.error("Invalid choice", guess.place, message, f"Keep one of them, as in {guess.option(IGNORE)}.")
    steps = [at for at, guess in guesses.items() if guess.value == "level"]
    return without_staircase(layout, start, steps, positions) if len(steps) > 1 else (layout, positions)


def _has_required(layout: Layout, positions: Mapping[str, int], scopes: Mapping[int, Scope], notes: Notes) -> bool:
    lacking = [
        name for name, column in fields_of(layout.table or "").items() if column.required and name not in positions
    ]
    if layout.table == "components" and KEYS & positions.keys():
        return True
    if layout.table == "inventory" and lacking == ["location"]:
        return True
    for name in lacking:
        notes.incomplete = True
        option = next(iter(scopes.values()), layout.scope).option("column", name)
        remedy = f"Give a column that header, or name it as in {option}. {LAYOUTS * (layout.table == 'components')}"
        message = f"No column is the {quoted(name)} of the {layout.table}."
        notes.error("Column missing", layout.scope.at(layout.header + 1), message, remedy.strip())
    return not lacking
