"""The references that follow a renamed id, echelon or failure mode."""

from collections.abc import Iterator, Mapping, Sequence

from lora_web.cases.models import Case
from lora_web.cases.parts import StoredParts
from lora_web.editing.steps import Step, Values, change_of, stored_rows
from solver.facade.inputs import TABLES

MODE_USES = (
    ("components", "parent_mode", "parent"),
    ("requirements", "mode", "component"),
    ("action_rules", "mode", "component"),
)
"""The table, the column that names a failure mode, and the one that names the mode's component."""


def references_to(*homes: str) -> list[tuple[str, str]]:
    return [(name, c.name) for name, table in TABLES.items() for c in table.columns if c.refers_to in homes]


def followers(case: Case, table: str, steps: Sequence[Step]) -> list[Step]:
    """The further steps that these changes bring. A cell that they set themselves is left as they set it."""
    found: list[Step] = []
    if ids := dict(_renamed(steps, "id").values()):
        found += _follow(case, ids, references_to(table, "places" if table == "locations" else table))
    if table == "locations" and (labels := _renamed(steps, "echelon")):
        found += _follow(case, _whole_echelons(case, labels), references_to("places"))
    if table == "failure_modes" and (modes := _renamed(steps, "mode")):
        found += _follow_modes(case, modes)
    given = {(step.table, step.row, name) for step in steps for name in step.after or ()}
    return [step for step in found if not any((step.table, step.row, name) in given for name in step.after or ())]


def _renamed(steps: Sequence[Step], column: str) -> dict[int | None, tuple[str, str]]:
    return {
        step.row: (step.before[column], step.after[column])
        for step in steps
        if step.before and step.after and step.before.get(column) and step.after[column]
    }


def _follow(case: Case, names: Mapping[str, str], references: list[tuple[str, str]]) -> Iterator[Step]:
    for table, column in references:
        for row in stored_rows(case, table, column, names):
            yield change_of(table, row, **{column: names[row[column]]})


def _whole_echelons(case: Case, labels: Mapping[int | None, tuple[str, str]]) -> dict[str, str]:
    """The labels that all their locations give up for one new label. Merging two echelons is no renaming."""
    locations = stored_rows(case, "locations")
    ids = {row["id"] for row in locations}
    taken = ids | {row["echelon"] for row in locations}
    return {
        old: new
        for old, new in set(labels.values())
        if old not in ids and new not in taken and _all_become(locations, "echelon", labels, old, new)
    }


def _follow_modes(case: Case, modes: Mapping[int | None, tuple[str, str]]) -> Iterator[Step]:
    olds = {old for old, _ in modes.values()}
    rows = stored_rows(case, "failure_modes", "mode", olds)
    part = StoredParts(case).part_id
    names = {(part(row["component"]), row["mode"]): modes[row["row_id"]][1] for row in rows if row["row_id"] in modes}
    names |= {(None, old): new for old, new in set(modes.values()) if _all_become(rows, "mode", modes, old, new)}
    for table, column, owner in MODE_USES:
        for row in stored_rows(case, table, column, olds):
            if new_name := names.get((part(row[owner]), row[column])):
                yield change_of(table, row, **{column: new_name})


def _all_become(
    rows: Sequence[Values], column: str, renamed: Mapping[int | None, tuple[str, str]], old: str, new: str
) -> bool:
    return all(renamed.get(row["row_id"]) == (old, new) for row in rows if row[column] == old)
