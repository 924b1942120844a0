"""Checks of pooled parts: all positions of a part must say the same of it, and none may contain itself."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from solver.case.case import Case, Document, Row
from solver.case.columns import as_typed, quoted
from solver.case.problems import Problem
from solver.case.tables import PART_COLUMNS, TABLES

_OWN_NUMBER = "or give them different part numbers."


def _has_pooled_parts(case: Case) -> bool:
    """While two rows share an id, which is reported already, there is no telling which part that id means."""
    rows = case.tables["components"]
    return bool(case.earlier_positions) and len({row["id"] for row in rows}) == len(rows)


def check_nesting(document: Document, case: Case) -> Iterator[Problem]:
    """For a product whose positions form a sound tree."""
    if not _has_pooled_parts(case):
        return
    rows = [(number, row) for number, row in enumerate(document["components"], 1) if {"id", "parent"} <= row.keys()]
    holders: TopologicalSorter[str] = TopologicalSorter()
    for _, row in rows:
        holders.add(case.part_id(row["id"]), case.part_id(row["parent"]))
    try:
        holders.prepare()
    except CycleError as error:
        cycle = error.args[1]
        number, row = next(
            (number, row)
            for number, row in reversed(rows)
            if case.part_id(row["id"]) in case.earlier_positions.values()
            and {case.part_id(row["id"]), case.part_id(row["parent"])} <= set(cycle)
        )
        message = (
            f"Part {quoted(row['part_number'])} contains itself: {quoted(row['id'])} is part of "
            f"{quoted(row['parent'])}, which is that part or is found in it."
        )
        remedy = "Correct the parent or the part number."
        yield Problem("error", "Part contains itself", "components", number, "part_number", message, remedy)


def check_agreement(document: Document, case: Case) -> Iterator[Problem]:
    if not _has_pooled_parts(case):
        return
    yield from _differences(document, case, "components", "id", PART_COLUMNS)
    yield from _differences(document, case, "failure_modes", "component", ("share",))
    yield from _differences(document, case, "requirements", "component", ("hours",))


def _differences(
    document: Document, case: Case, name: str, position: str, columns: tuple[str, ...]
) -> Iterator[Problem]:
    table = TABLES[name]
    others = [table[column] for column in table.key if column != position]
    first_to_say: dict[tuple[Any, ...], Row] = {}
    for number, row in enumerate(document.get(name, ()), 1):
        if position not in row:
            continue
        subject = (case.part_id(row[position]), *(row.get(column.name, column.default) for column in others))
        for column in (column for column in columns if column in row):
            earlier = first_to_say.setdefault((*subject, column), row)
            if earlier[column] != row[column] and earlier[position] != row[position]:
                message = (
                    f"{quoted(row[position])} and {quoted(earlier[position])} are the same part, but their "
                    f"{table[column].label.lower()} differs: {as_typed(row[column])} and {as_typed(earlier[column])}."
                )
                remedy = f"Make the two equal, leave one out, {_OWN_NUMBER}"
                yield Problem("error", "Positions of a part disagree", name, number, column, message, remedy)
