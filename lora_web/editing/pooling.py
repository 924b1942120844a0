"""Editing pooled parts: what is said of a part in several rows changes in all, and a blank shows what it borrows."""

from collections.abc import Iterator, Sequence
from typing import Any

from lora_web.cases.models import Case, Component
from lora_web.cases.parts import StoredParts, key_of, poolable_parts
from lora_web.editing.steps import Step, Values, change_of, chunks, stored_rows
from lora_web.reports.formats import listed
from solver.facade.inputs import SELECTORS, TABLES, YEARLY, quoted
from solver.facade.parts import PART_COLUMNS

# The columns that say what a row is about, of which the first names a position; and those that hold for its part.
_SHARED = {
    "components": (("id",), PART_COLUMNS),
    "failure_modes": (TABLES["failure_modes"].key, ("share", "mode")),
    "requirements": (TABLES["requirements"].key, ("hours",)),
    **{
        table: (subject, tuple(each.name for each in TABLES[table].columns if each.name not in (*subject, "reason")))
        for table, subject in SELECTORS.items()
        if subject[0] == "component"
    },
}


def subject_of(parts: StoredParts, table: str, row: Values) -> tuple[Any, ...]:
    """Equal for rows that say something of the same thing, through whichever position."""
    owner, *others = _SHARED[table][0]
    return parts.part_id(row[owner]), *(row[name] or TABLES[table][name].default for name in others)


def same_elsewhere(case: Case, table: str, steps: Sequence[Step], rows: dict[int, Values]) -> list[Step]:
    """Repeats each change in the rows of other positions that state that figure too. Those left blank borrow it."""
    if table not in _SHARED or not case.pool_parts:
        return []
    subject, shared = _SHARED[table]
    parts = StoredParts(case)
    wanted: dict[tuple[Any, ...], Values] = {}
    positions = set()
    for step in steps:
        after = step.after or {}
        # A row that is made to speak of something else takes its figures along.
        if step.before is None or after.keys() & {*subject, "part_number"} - {*shared, "id"}:
            continue
        row = rows[step.row or 0]
        if row[subject[0]] and (values := {name: after[name] for name in shared if after.get(name) is not None}):
            wanted.setdefault(subject_of(parts, table, row), {}).update(values)
            positions.add(row[subject[0]])
    typed = {step.row: step.after or {} for step in steps}
    found = []
    for row in stored_rows(case, table, subject[0], parts.widened(positions)):
        own = typed.get(row["row_id"], {})
        values = wanted.get(subject_of(parts, table, row), {})
        different = {name: new for name, new in values.items() if row[name] not in (None, new) and name not in own}
        if different and "part_number" not in own:
            found.append(change_of(table, row, **different))
    return found


def parting_notes(case: Case, steps: Sequence[Step]) -> Iterator[str]:
    """Call it once the steps are written. Positions that stop being one part no longer lend each other anything."""
    if any((step.before or {}).get("pool_parts") for step in steps) and poolable_parts(case):
        yield (
            "Each position now has only the figures, failure modes, requirements, rules and inventory that were "
            "entered for it. One that borrowed its repair cost can no longer be repaired."
        )
    former = (
        step.before.get("part_number")
        for step in steps
        if step.before
        and step.after
        and key_of(step.before.get("part_number")) != key_of(step.after.get("part_number"))
    )
    if left_behind := [quoted(position) for position in StoredParts(case).numbered(former)]:
        yield (
            f"The old part number stays with {listed(left_behind)}. Figures, failure modes, requirements, rules "
            "and inventory stay with the position for which they were entered: check both parts."
        )


def with_lenders(case: Case, rows: list[Values], column: str) -> list[Values]:
    """These components, and the positions from which those with a blank in the column borrow it."""
    lenders = (loans[column] for loans in loans_of(case, StoredParts(case), rows).values() if column in loans)
    return list({row["row_id"]: row for row in (*rows, *lenders)}.values()) if column in PART_COLUMNS else rows


def loans_of(case: Case, parts: StoredParts, rows: Sequence[Values]) -> dict[int, dict[str, Values]]:
    """By `row_id` and column: the position from which each blank cell of these components gets its value."""
    pooled = [row for row in rows if len(parts.positions(row["id"])) > 1]
    positions = parts.widened(row["id"] for row in pooled)
    assemblies = assemblies_among(case, positions)
    offers: dict[str | None, dict[str, Values]] = {}
    for row in stored_rows(case, "components", "id", positions):
        offered = offers.setdefault(parts.part_id(row["id"]), {})
        for column in (*PART_COLUMNS, YEARLY):
            if column not in offered and _states(row, column, assemblies):
                offered[column] = row
    return {
        row["row_id"]: {
            column: lender
            for column, lender in offers[parts.part_id(row["id"])].items()
            if not _states(row, column, assemblies)
        }
        for row in pooled
    }


def assemblies_among(case: Case, positions: set[str]) -> set[str]:
    """Those that list subcomponents."""
    parents = Component.objects.filter(case=case).order_by().values_list("parent", flat=True)
    return {parent for chunk in chunks(positions) for parent in parents.filter(parent__in=chunk)}


def _states(row: Values, column: str, assemblies: set[str]) -> bool:
    return row[column] is not None or (column == YEARLY and row["id"] in assemblies)
