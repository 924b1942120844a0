"""Deleting some positions of a pooled part: what they say of the part passes to a position that stays, its heir."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lora_web.cases.models import Case
from lora_web.cases.parts import StoredParts
from lora_web.editing.pooling import assemblies_among, subject_of
from lora_web.editing.rates import RATE_CELLS
from lora_web.editing.steps import Step, Values, change_of, stored_rows
from lora_web.editing.trees import with_descendants
from solver.facade.inputs import TABLES, YEARLY, quoted
from solver.facade.parts import PART_COLUMNS

_OF_A_PART = ("failure_modes", "requirements", "action_rules", "stock_rules", "inventory")


@dataclass
class Handover:
    gone: set[str]
    """The positions to delete."""
    steps: list[Step] = field(default_factory=list)
    heirs: dict[str, str] = field(default_factory=dict)
    """By a deleted position."""
    cautions: list[str] = field(default_factory=list)


def hand_over(case: Case, parts: StoredParts, chosen: set[str]) -> Handover:
    """For deleting the `chosen` positions with all below them."""
    doomed = with_descendants(case, "components", chosen)
    if not parts.common:
        return Handover(doomed)
    rows = {row["id"]: row for row in stored_rows(case, "components", "id", parts.widened(doomed))}
    assemblies = assemblies_among(case, set(rows))
    handover = Handover(set())
    adopters = _move_subcomponents(handover, parts, rows, chosen, doomed, assemblies)
    for part in sorted({parts.positions(position)[0] for position in handover.gone}):
        members = [rows[position] for position in parts.positions(part)]
        leaving = [row for row in members if row["id"] in handover.gone]
        if staying := [row for row in members if row["id"] not in handover.gone]:
            handover.heirs |= {row["id"]: staying[0]["id"] for row in leaving}
            handover.steps += _figures(leaving, staying)
            handover.steps += _rates(members, handover.gone, assemblies, adopters)
    for table in _OF_A_PART:
        handover.steps += _rows(case, parts, table, handover)
    return handover


def _move_subcomponents(
    handover: Handover,
    parts: StoredParts,
    rows: dict[str, Values],
    chosen: set[str],
    doomed: set[str],
    assemblies: set[str],
) -> set[str]:
    """A subassembly may be listed only once, and then moves. Fills `gone`, and returns the new parents."""
    children: dict[str | None, list[Values]] = {}
    for row in rows.values():
        if row["id"] not in chosen:
            children.setdefault(row["parent"], []).append(row)
    adopters: set[str] = set()
    waiting = [row for row in rows.values() if row["id"] in chosen]
    for row in waiting:
        handover.gone.add(row["id"])
        below = children.get(row["id"], [])
        staying = [rows[each] for each in parts.positions(row["id"]) if below and each not in doomed]
        if not staying or any(each["id"] in assemblies or each["id"] in adopters for each in staying):
            waiting += below
            continue
        # Under a parent with another rate, the same subcomponents would be replaced in another share of its repairs.
        alike = [each for each in staying if each[YEARLY] in (None, row[YEARLY])]
        adopter = (alike or staying)[0]["id"]
        adopters.add(adopter)
        handover.steps += [change_of("components", child, parent=adopter) for child in below]
        if not alike:
            handover.cautions.append(
                f"{quoted(adopter)} takes the subcomponents of {quoted(row['id'])}, but has a failure rate of its "
                "own. Theirs are not changed: check that they fit it."
            )
    return adopters


def _figures(leaving: list[Values], staying: list[Values]) -> Iterator[Step]:
    lacking = [column for column in PART_COLUMNS if all(row[column] is None for row in staying)]
    if values := {column: row[column] for row in leaving for column in lacking if row[column] is not None}:
        yield change_of("components", staying[0], **values)


def _rates(members: list[Values], gone: set[str], assemblies: set[str], adopters: set[str]) -> Iterator[Step]:
    """A borrowed rate is written down where its lender goes, or where the sum of new subcomponents would replace it."""
    lender = next((row for row in members if row[YEARLY] is not None or row["id"] in assemblies), None)
    if lender is None or lender[YEARLY] is None:
        return
    for row in members:
        borrows = row[YEARLY] is None and row["id"] not in assemblies and row["id"] not in gone
        if borrows and (lender["id"] in gone or row["id"] in adopters):
            yield change_of("components", row, **{name: lender[name] for name in RATE_CELLS})


def _rows(case: Case, parts: StoredParts, table: str, handover: Handover) -> Iterator[Step]:
    """A row that a staying position has too is not passed on, but fills the blanks of that one."""
    rows = stored_rows(case, table, "component", parts.widened(handover.heirs))
    is_keyed = bool(TABLES[table].key)
    said = {subject_of(parts, table, row): row for row in rows if is_keyed and row["component"] not in handover.gone}
    for row in (row for row in rows if row["component"] in handover.gone):
        twin = said.setdefault(subject_of(parts, table, row), row) if is_keyed else row
        if twin is row:
            yield change_of(table, row, component=handover.heirs[row["component"]])
        elif blanks := {name: value for name, value in row.items() if twin[name] is None and value is not None}:
            yield change_of(table, twin, **blanks)
