"""How a sheet joins the tables read so far: it replaces one, adds rows to it, or fills its columns."""

from collections.abc import Sequence
from typing import Any

from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.layout import STRUCTURE
from lora_web.spreadsheets.letter_case import respell
from lora_web.spreadsheets.sheet import Entry, Sheet
from lora_web.spreadsheets.structure import build_components
from solver.facade.inputs import SETTINGS, quoted

Tables = dict[str, list[Entry]]
"""The settings are a table of one row."""

UNMATCHED = "Unmatched row"
_MODES = {"replace": "Replace the table", "fill": "Fill columns of the rows that are there", "add": "Add its rows"}
_MATCHES = {"id": "Id", "part_number": "Part number", "name": "Name"}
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
    mode = _settle_mode(table, old, sheet, notes) if old else "replace"
    if mode == "fill" and table == SETTINGS.name:
        old[0].values |= sheet.entries[0].values
        old[0].filled_from |= {name: sheet.entries[0].place(name) for name in sheet.entries[0].values}
    elif mode == "fill":
        _fill(old, sheet, notes)
    elif mode is not None:
        entries = build_components(sheet, notes) if table == "components" else sheet.entries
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
        or (sheet.layout.named and (table != "components" or {"price", "failure_rate"} <= fields))
    ):
        likely = None if is_same_file else "replace"
    else:
        has_matches = any(_hits(old, sheet, column, field) for column, field in _pairings(sheet))
        is_list = "quantity" in fields or (table != "components" and not has_matches)
        likely = "fill" if not is_list else None if has_matches or is_same_file else "replace"
    reason = f"There are {table} already. Does this sheet replace them, or complete them?" * (likely is None)
    return notes.settle("mode", sheet.scope, "Mode", options, likely, reason).value


def _pairings(sheet: Sheet) -> list[tuple[str, str]]:
    """Each column that could tell which row is meant, with the field that it could be compared to."""
    pairings = [("id", "id"), ("part_number", "part_number"), ("id", "part_number"), ("part_number", "id")]
    return [(column, field) for column, field in pairings if sheet.has_values(column)] or [("name", "name")]


def _index(old: Sequence[Entry], field: str) -> dict[Any, list[Entry]]:
    index: dict[Any, list[Entry]] = {}
    for entry in old:
        if isinstance(key := entry.values.get(field), str | int):
            index.setdefault(str(key).strip(), []).append(entry)
    return index


def _hits(old: Sequence[Entry], sheet: Sheet, column: str, field: str) -> int:
    keys = {entry.values[column].casefold() for entry in sheet.entries if column in entry.values}
    return sum(len(entries) for key, entries in _index(old, field).items() if key.casefold() in keys)


def _settle_match(old: Sequence[Entry], sheet: Sheet, notes: Notes) -> tuple[str, str] | None:
    pairings = _pairings(sheet)
    hits = {pairing: _hits(old, sheet, *pairing) for pairing in pairings}
    likely = max(pairings, key=hits.__getitem__)
    if hits.get(("id", "id")) and sheet.has_values("part_number"):
        # A price list numbers its own lines; those are ids only if the part numbers agree.
        by_id = _index(old, "id")
        pairs = ((row.values, target.values) for row in sheet.entries for target in by_id.get(row.values.get("id"), ()))
        agree = all(
            new.get("part_number") in (None, was.get("part_number", new.get("part_number"))) for new, was in pairs
        )
        likely = ("id", "id") if agree else ("part_number", "part_number")
    options = {field: _MATCHES[field] for _, field in pairings}
    field = notes.settle("match", sheet.scope, "Rows are matched by", options, likely[1]).value
    if field is None:
        return None
    return likely if field == likely[1] else next(pairing for pairing in pairings if pairing[1] == field)


def _fill(old: Sequence[Entry], sheet: Sheet, notes: Notes) -> None:
    if not (match := _settle_match(old, sheet, notes)):
        return
    column, field = match
    index, words = _index(old, field), field.replace("_", " ")
    respell(sheet.entries, column, index, notes)
    said: dict[tuple[Any, str], Entry] = {}
    unmatched, overwritten = [], dict[str, int]()
    for entry in sheet.entries:
        key = entry.values.get(column)
        if not (targets := index.get(key)):
            unmatched.append(entry)
            continue
        for name, value in entry.values.items():
            if name in (column, "id", "level"):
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
