"""The first check: a document's shape, and each value against its column."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from solver.case.case import EXACT_LABELS, Document
from solver.case.columns import BadValue, Table, quoted
from solver.case.problems import Problem
from solver.case.tables import FORMAT, SETTINGS, TABLES


def parse_document(raw: Any) -> tuple[Document, list[Problem]]:
    """The values that could be read, with every row in its place, and the problems of the others."""
    document: Document = {"format": FORMAT, "settings": {}}
    if not isinstance(raw, Mapping):
        return document, [_misshapen("", None, "The case is not a set of named tables.", '{"components": [...]}')]
    problems: list[Problem] = []
    version = raw.get("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)) or isinstance(version, bool):
        message = f"The case has format {quoted(version)}, and this version reads format {FORMAT}."
        remedy = "Open it with a newer version of LORA Workbench."
        return document, [Problem("error", "Unknown format", "", None, None, message, remedy)]
    for name, content in raw.items():
        if name == "format" or content is None:
            continue
        if name == EXACT_LABELS and content is True:
            document[name] = True
        elif name == "settings":
            document[name] = _parse_rows(SETTINGS, [(None, content)], problems)[0]
        elif name not in TABLES:
            message = f"The table {quoted(name)} is not known and is not used."
            remedy = suggest(str(name), TABLES) or f"The tables are: settings, {', '.join(TABLES)}."
            problems.append(Problem("warning", "Unknown table", "", None, None, message, remedy))
        elif not isinstance(content, list | tuple):
            problems.append(_misshapen(name, None, "The table is not a list of rows.", "[{...}, {...}]"))
        elif content:
            document[name] = _parse_rows(TABLES[name], enumerate(content, 1), problems)
    return document, problems


def suggest(word: str, known: Iterable[str]) -> str:
    spellings = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), spellings, n=1, cutoff=0.75)
    return f"Did you mean {quoted(spellings[close[0]])}?" if close else ""


def _parse_rows(table: Table, rows: Iterable[tuple[int | None, Any]], problems: list[Problem]) -> list[dict[str, Any]]:
    columns = {column.name: column for column in table.columns}
    required = [column.name for column in table.columns if column.required]
    unknown: dict[str, None] = {}
    parsed_rows = []
    for number, row in rows:
        parsed: dict[str, Any] = {}
        parsed_rows.append(parsed)
        if not isinstance(row, Mapping):
            problems.append(_misshapen(table.name, number, "This is not a set of named values.", '{"name": "Radar"}'))
            continue
        unreadable = []
        for name, raw in row.items():
            if name not in columns:
                unknown[name] = None
                continue
            try:
                if (value := columns[name].parse(raw)) is not None:
                    parsed[name] = value
            except BadValue as fault:
                unreadable.append(name)
                problems.append(
                    Problem("error", "Invalid value", table.name, number, name, fault.message, fault.remedy)
                )
        for name in required:
            if name not in parsed and name not in unreadable:
                remedy = "Fill it in, or remove the row."
                problems.append(Problem("error", "Blank value", table.name, number, name, "It is blank.", remedy))
    for name in unknown:
        message = f"The column {quoted(name)} is not known and is not used."
        remedy = suggest(str(name), columns) or "Rename it to one of this table's columns, or remove it."
        problems.append(Problem("warning", "Unknown column", table.name, None, None, message, remedy))
    return parsed_rows


def _misshapen(table: str, row: int | None, message: str, example: str) -> Problem:
    return Problem("error", "Wrong shape", table, row, None, message, f"Write it as {example}.")
