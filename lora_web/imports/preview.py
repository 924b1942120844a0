"""A reading as the preview page shows it. Nothing in it grows with the size of the files."""

from collections import Counter
from itertools import islice
from typing import Any

from django.core.paginator import Paginator

from lora_web.imports.wording import for_the_page
from lora_web.reports.formats import as_entered, readable
from lora_web.reports.problems import grouped
from lora_web.spreadsheets import Change, Reading, SheetPreview
from lora_web.spreadsheets.cells import column_letter
from lora_web.spreadsheets.corrections import CORRECTED
from lora_web.spreadsheets.merging import UNMATCHED
from solver.facade.inputs import CONVERTED, SETTINGS, TABLES

TREE_PAGE = 200
LISTED_CHANGES = 50
_LISTED_ROWS = 20
_LISTED_CELLS = 20
_MOST_SHEETS_OPEN = 2
_MOST_WARNINGS_OPEN = 2
_DEEPEST_INDENT = 6
_DEFINITIONS = {SETTINGS.name: SETTINGS, **TABLES}


def preview_of(reading: Reading, is_new_case: bool, tree_page: str | None) -> dict[str, Any]:
    of_sheets = {guess.key for sheet in reading.sheets for guess in sheet.guesses}
    listed_elsewhere = ("column", "unit", "cell")
    is_readable = not reading.errors
    few = sum(sheet.table is not None for sheet in reading.sheets) <= _MOST_SHEETS_OPEN
    warnings = grouped(for_the_page(each for each in reading.warnings if each.kind not in (UNMATCHED, CORRECTED)))
    cells = list({cell.key: cell for cell in reversed(reading.faulty_cells)}.values())[::-1][:_LISTED_CELLS]
    mendable = {cell.error for cell in cells}
    return {
        "can_save": is_readable,
        "questions": reading.questions,
        "errors": grouped(for_the_page(each for each in reading.errors if each not in mendable)),
        "cells": cells,
        "corrections": [each for each in reading.guesses if each.topic == "cell"],
        "layouts_used": list(dict.fromkeys(layout.name for layout in reading.layouts_used)),
        "can_remember": bool(reading.layout("").sheets),
        "missing": grouped(for_the_page(reading.missing)) if is_readable else [],
        "unmatched": grouped(for_the_page(reading.unmatched)),
        "warnings": warnings,
        "frequent_warnings": [group for group in warnings if group["count"] > _MOST_WARNINGS_OPEN],
        "general": [
            each for each in reading.guesses if each.key not in of_sheets and each.topic not in listed_elsewhere
        ],
        "sheets": [_sheet(sheet, len(reading.sheets) == 1 or (few and bool(sheet.table))) for sheet in reading.sheets],
        "counts": [(table.label, len(rows)) for name, table in TABLES.items() if (rows := reading.document.get(name))],
        "name": reading.document.get("settings", {}).get("name", ""),
        "currency": reading.document.get("settings", {}).get("currency", SETTINGS["currency"].default),
        "changes": _changes(reading) if is_readable and not is_new_case else [],
        **({} if reading.questions else _tree(reading, tree_page)),
    }


def _sheet(sheet: SheetPreview, is_prominent: bool) -> dict[str, Any]:
    guesses = [*sheet.guesses, *(guess for column in sheet.columns for guess in (column.field, column.unit) if guess)]
    needs_a_look = any(guess.chosen or guess.value is None for guess in guesses)
    width = max(map(len, sheet.top_rows), default=0)
    return {
        "preview": sheet,
        "table": _DEFINITIONS[sheet.table].label if sheet.table else "",
        "is_open": needs_a_look or is_prominent,
        "letters": [column_letter(position) for position in range(width)],
        "top_rows": [(*row, *[""] * (width - len(row))) for row in sheet.top_rows],
        "rows_ignored": list(islice(sheet.rows_ignored.items(), _LISTED_ROWS)),
        "more_ignored": max(0, len(sheet.rows_ignored) - _LISTED_ROWS),
    }


def _tree(reading: Reading, number: str | None) -> dict[str, Any]:
    page = Paginator(reading.tree, TREE_PAGE).get_page(number)
    rows = {row.get("id"): row for row in reading.document.get("components", ())}
    branches = [
        {
            "branch": branch,
            "indent": min(branch.depth, _DEEPEST_INDENT),
            "row": rows[branch.id],
            "quantity": as_entered(rows[branch.id].get("quantity")),
            "price": as_entered(rows[branch.id].get("price")),
        }
        for branch in page
    ]
    depths = Counter(branch.depth for branch in reading.tree)
    return {"tree": page, "branches": branches, "lru_count": depths[0], "indentures": len(depths)}


def _changes(reading: Reading) -> list[dict[str, Any]]:
    """For each table and kind of change, the count and the first ones. Removals come first: they lose data."""
    groups: dict[tuple[str, str], list[Change]] = {}
    for change in reading.changes:
        groups.setdefault((change.kind, change.table), []).append(change)
    return [
        {
            "table": _DEFINITIONS[table].label,
            "kind": kind,
            "count": len(changes),
            "listed": [(change.row, describe(change)) for change in changes[:LISTED_CHANGES]],
        }
        for (kind, table), changes in sorted(groups.items(), key=lambda group: group[0][0], reverse=True)
    ]


def describe(change: Change) -> str:
    def values(before: Any, after: Any) -> str:
        if change.kind != "changed":
            return readable(after if before is None else before)
        return f"{readable(before) or 'blank'} → {readable(after) or 'blank'}"

    table = _DEFINITIONS[change.table]
    named = {name: pair for name, pair in change.fields.items() if name not in ("id", CONVERTED)}
    return "; ".join(f"{table[name].label}: {values(*pair)}" for name, pair in named.items())
