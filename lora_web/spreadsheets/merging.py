"""How a sheet joins the tables read so far: it replaces one, adds rows to it, or fills its columns."""

from collections.abc import Sequence
from typing import Any

from lora_web.spreadsheets.entries import Entry, Sheet, Tables, column_of
from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.indentation import INDENT
from lora_web.spreadsheets.layout import STRUCTURE
from lora_web.spreadsheets.letter_case import respell
from lora_web.spreadsheets.matching import has_matches, index_by, settle_match
from lora_web.spreadsheets.products import names_types
from lora_web.spreadsheets.structure import build_components
from solver.facade.inputs import SETTINGS, quoted

UNMATCHED = "Unmatched row"
_MODES = {"replace": "Replace the table", "fill": "Fill columns of the rows that are there", "add": "Add its rows"}
_QUANTITIES = {
    "keep": "Something else, such as a number to order: they are not used",
    "replace": "Per parent: they replace those there",
}
_FIGURES = {"price", "failure_rate"}
_FILLED_BY_KEY = ("components", "locations", "resources")


def replace_table(tables: Tables, table: str, entries: list[Entry], place: Place, notes: Notes) -> None:
    old = tables.get(table, [])
    if old and table == SETTINGS.name:
        if lost := [name for name in old[0].values if name not in entries[0].values]:
            notes.warn("Table replaced", place, f"These settings replace the earlier ones, which had {listed(lost)}.")
    elif old and (old[0].origin.scope.place.file or not entries):
        source = old[0].origin.scope.place.file or "the case"
        notes.warn("Table replaced", place, f"Its {len(entries):,} {table} replace the {len(old):,} of {source}.")
    tables[table] = entries


def merge_sheet(tables: Tables, sheet: Sheet, is_whole_case: bool, notes: Notes) -> None:
    """An empty sheet empties its table only in a workbook that holds a whole case."""
    table = sheet.layout.table or ""
    old = tables.get(table, [])
    if not sheet.entries:
        if old and is_whole_case and table != SETTINGS.name:
            replace_table(tables, table, [], sheet.scope.place, notes)
        return
    types = set(column_of(tables.get("system_types", ()), "id"))
    mode = _settle_mode(table, old, sheet, notes) if old else "replace"
    if mode == "fill" and table == SETTINGS.name:
        old[0].values |= sheet.entries[0].values
        old[0].filled_from |= {name: sheet.entries[0].place(name) for name in sheet.entries[0].values}
    elif mode == "fill":
        _fill(old, sheet, _not_to_fill(sheet, types, notes), notes)
    elif mode is not None:
        entries = build_components(sheet, types, notes) if table == "components" else sheet.entries
        if mode == "add":
            old += entries
        else:
            replace_table(tables, table, entries, sheet.scope.place, notes)


def _settle_mode(table: str, old: list[Entry], sheet: Sheet, notes: Notes) -> str | None:
    options = dict(_MODES)
    if table not in _FILLED_BY_KEY:
        del options["add" if table == SETTINGS.name else "fill"]
    fields, likely = sheet.headers.keys(), None
    is_same_file = old[0].origin.scope.place.file == sheet.scope.place.file
    if (
        table not in _FILLED_BY_KEY
        or fields & STRUCTURE
        or (INDENT in sheet.entries[0].values and "quantity" in fields)
        or (sheet.layout.named and (table != "components" or {"price", "failure_rate"} <= fields))
    ):
        likely = None if is_same_file else "replace"
    else:
        matches = has_matches(old, sheet)
        is_list = "quantity" in fields or (table != "components" and not matches)
        # A quote or a prediction has quantities too, but it brings a figure that the table lacks.
        completes = any(all(name not in entry.values for entry in old) for name in _FIGURES & fields)
        likely = "fill" if not is_list or (matches and completes) else None if matches or is_same_file else "replace"
    reason = f"There are {table} already. Does this sheet replace them, or complete them?" * (likely is None)
    return notes.settle("mode", sheet.scope, "Mode", options, likely, reason).value


def _not_to_fill(sheet: Sheet, types: set[str], notes: Notes) -> set[str]:
    names = {"id", "level", INDENT}
    if sheet.layout.table != "components":
        return names
    if sheet.has_values("system") and not names_types(sheet, types):
        names.add("system")
        message = "Its values are not the case's system types, so it is not used."
        notes.warn("Column not read", sheet.entries[0].origin.place(None, "system"), message, "Add the types first.")
    if sheet.has_values("quantity") and _FIGURES & sheet.headers.keys() and not sheet.has_our_headers:
        guess = notes.settle("quantities", sheet.scope, "Its quantities are", _QUANTITIES, "keep")
        if not guess.chosen:
            message = "In a list of prices or rates this may be a number to order or a total, so it is not used."
            remedy = f"If it is the quantity per parent, use {guess.option('replace')}."
            notes.warn("Quantities not used", sheet.entries[0].origin.place(None, "quantity"), message, remedy)
        if guess.value != "replace":
            names.add("quantity")
    return names


def _fill(old: Sequence[Entry], sheet: Sheet, left_out: set[str], notes: Notes) -> None:
    if not (match := settle_match(old, sheet, notes)):
        return
    column, field = match
    index, words = index_by(old, field), field.replace("_", " ")
    respell(sheet.entries, column, index, notes)
    said: dict[tuple[Any, str], Entry] = {}
    unmatched, overwritten = [], dict[str, int]()
    for entry in sheet.entries:
        key = entry.values.get(column, "")
        if not key or not (targets := index.get(key)):
            unmatched.append(entry)
            continue
        for name, value in entry.values.items():
            if name == column or name in left_out:
                continue
            is_label = name in ("name", "part_number")
            if (first := said.setdefault((key, name), entry)).values[name] != value and not is_label:
                message = f"Row {first.number} gives {quoted(key)} another {name}."
                notes.error("Rows disagree", entry.place(name), message, "Keep one of the two rows.")
            # A supplier's wording of a name does not replace the engineer's.
            for target in (target for target in targets if first is entry and not (is_label and name in target.values)):
                if target.values.get(name, value) != value:
                    overwritten[name] = overwritten.get(name, 0) + 1
                target.values[name], target.filled_from[name] = value, entry.place(name)
    if len(unmatched) == len(sheet.entries):
        remedy = f"Check that both use the same ids or part numbers, or use {sheet.scope.option('mode', 'replace')}."
        notes.error("Nothing matches", sheet.scope.place, f"No row has the {words} of a row that is there.", remedy)
        return
    for entry in unmatched:
        message = f"Nothing has the {words} {quoted(entry.values.get(column, ''))}, so this row is not used."
        notes.warn(UNMATCHED, entry.place(column), message, "Check its spelling and leading zeros.")
    if overwritten:
        counts = listed(f"{name} in {count:,} {'row' if count == 1 else 'rows'}" for name, count in overwritten.items())
        notes.warn("Values replaced", sheet.scope.place, f"It replaces earlier values: {counts}.")
