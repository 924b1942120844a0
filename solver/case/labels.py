"""Labels that differ only in letter case or spaces are one: echelons, failure modes, system types and the like."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from solver.case.case import EXACT_LABELS, Document
from solver.case.columns import quoted
from solver.case.problems import Problem
from solver.case.tables import TABLES

# What a kind of label is called, where it is given, and what `refers_to` says of the columns that name it.
_LABELS = (
    ("echelon", "locations", "echelon", "places"),
    ("stock list", "locations", "stock_list", None),
    ("failure mode", "failure_modes", "mode", "failure_modes"),
    ("system type", "system_types", "id", "system_types"),
    ("option", "requirements", "option", None),
)
_ADDED_UP = {"failure_modes": "share", "fleet": "count"}


@dataclass
class Unified:
    """A document with one spelling for each label. The one that it was made from stays as it was typed."""

    document: Document
    warnings: list[Problem] = field(default_factory=list)
    numbers: dict[str, list[int]] = field(default_factory=dict)
    """For a table in which rows became one, the number that each remaining row was typed in."""

    def as_typed(self, problem: Problem) -> Problem:
        numbers = self.numbers.get(problem.table)
        return replace(problem, row=numbers[problem.row - 1]) if numbers and problem.row else problem


def unify_labels(typed: Document) -> Unified:
    unified = Unified(dict(typed))
    for label in () if typed.get(EXACT_LABELS) else _LABELS:
        _respell(unified, *label)
    for table in TABLES.values():
        if table.key and unified.document.get(table.name) is not typed.get(table.name):
            _join_rows(unified, table.name, typed[table.name])
    return unified


def _folded(label: str) -> str:
    return "".join(label.casefold().split())


def _respell(unified: Unified, kind: str, home: str, name: str, refers_to: str | None) -> None:
    document = unified.document
    counts = Counter(row[name] for row in document.get(home, ()) if name in row)
    # In a rule, a location's id wins over an echelon.
    ids = {row.get("id") for row in document.get("locations", ())} if refers_to == "places" else set()
    spellings: dict[str, str] = {}
    for label in sorted(counts, key=lambda label: (label in ids, -counts[label], label)):
        spellings.setdefault(_folded(label), label)
    uses = [
        (table.name, column.name)
        for table in TABLES.values()
        for column in table.columns
        if column.refers_to == refers_to
    ]
    reported = set()
    for table, column in [(home, name), *uses] if counts else ():
        rows = list(document.get(table, ()))
        for at, row in enumerate(rows):
            label = row.get(column)
            if (
                label is None
                or (table != home and label in ids)
                or (meant := spellings.get(_folded(label), label)) == label
            ):
                continue
            rows[at] = row | {column: meant}
            document[table] = rows
            if label not in reported:
                reported.add(label)
                message = (
                    f"{quoted(label)} and {quoted(meant)} differ only in letter case or spaces, so they are one {kind}."
                )
                remedy = "Spell them alike, or give them different names if they are two."
                unified.warnings.append(Problem("warning", "Two spellings", table, at + 1, column, message, remedy))


def _join_rows(unified: Unified, name: str, typed: list[dict[str, Any]]) -> None:
    """Rows that only their spelling told apart become one, unless they disagree: the checks report those."""
    key, added = TABLES[name].key, _ADDED_UP.get(name)
    kept: dict[int, dict[str, Any]] = {}
    first: dict[tuple[Any, ...], int] = {}
    seen = set()
    for number, (row, as_typed) in enumerate(zip(unified.document[name], typed, strict=True), 1):
        earlier = kept.get(at := first.setdefault(tuple(map(row.get, key)), number))
        is_repeated = (spelled := tuple(map(as_typed.get, key))) in seen
        seen.add(spelled)
        if (
            earlier is None
            or is_repeated
            or any(earlier.get(column, value) != value for column, value in row.items() if column != added)
        ):
            kept[number] = row
        else:
            kept[at] = (
                earlier | row | ({added: earlier[added] + row[added]} if added in earlier and added in row else {})
            )
    unified.document[name], unified.numbers[name] = list(kept.values()), list(kept)
