"""Deleting rows with everything that cannot stand without them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from hashlib import sha256

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.editing.faults import Stale
from lora_web.editing.journal import Outcome, commit, locked
from lora_web.editing.renaming import MODE_USES, references_to
from lora_web.editing.steps import Step, Values, change_of, deletion_of, row_name, stored_rows
from lora_web.editing.trees import TREES, echelons_of, with_descendants
from lora_web.reports.formats import counted, listed
from solver.facade.inputs import TABLES


@dataclass(frozen=True)
class Deletion:
    subject: str
    consequences: list[str]
    """What goes with the chosen rows, in words."""
    steps: list[Step]

    @property
    def fingerprint(self) -> str:
        return sha256(repr(self.steps).encode()).hexdigest()


def plan_deletion(case: Case, table: str, rows: Collection[int]) -> Deletion:
    """Changes nothing."""
    chosen = stored_rows(case, table, "row_id", rows)
    if not chosen or len(chosen) != len(set(rows)):
        raise Stale("Some of these rows are gone already. Choose again from the table as it is now.")
    own = {(table, row["row_id"]): deletion_of(table, row) for row in chosen}
    others = {(step.table, step.row): step for step in _dependents(case, table, chosen)}
    gone_modes = [step for step in (others | own).values() if step.table == "failure_modes"]
    others = {(step.table, step.row): step for step in _mode_users(case, gone_modes)} | others
    further = [step for key, step in others.items() if key not in own]
    subject = listed([row_name(TABLES[table], row) for row in chosen])
    return Deletion(
        f"{subject} from {TABLES[table].label.lower()}", list(_in_words(further)), [*own.values(), *further]
    )


def delete_rows(case: Case, user: User, table: str, rows: Collection[int], fingerprint: str | None = None) -> Outcome:
    """With the `fingerprint` of a plan, it deletes exactly what that plan said, or raises `Stale`."""
    with locked(case):
        deletion = plan_deletion(case, table, rows)
        if fingerprint not in (None, deletion.fingerprint):
            raise Stale("What would be deleted was changed elsewhere meanwhile. Choose Delete again to see it.")
        further = len(deletion.steps) - len(set(rows))
        along = f", with {counted(further, 'dependent row')}" if further else ""
        return commit(case, user, f"Deleted {deletion.subject}{along}.", deletion.steps)


def _dependents(case: Case, table: str, chosen: list[Values]) -> Iterator[Step]:
    if TABLES[table].key != ("id",):
        return
    ids = {row["id"] for row in chosen}
    if table in TREES:
        ids = with_descendants(case, table, ids)
    gone = {table: ids}
    if table == "locations":
        locations = stored_rows(case, table)
        left = echelons_of(row for row in locations if row["id"] not in ids)
        gone["places"] = ids | (set(echelons_of(locations).values()) - set(left.values()) - set(left))
    for home, names in gone.items():
        for other, column in references_to(home):
            yield from (deletion_of(other, row) for row in stored_rows(case, other, column, names))


def _mode_users(case: Case, gone: list[Step]) -> Iterator[Step]:
    pairs = {(step.before["component"], step.before["mode"]) for step in gone if step.before}
    names = {mode for _, mode in pairs}
    modes = stored_rows(case, "failure_modes", "mode", names)
    left = {row["mode"] for row in modes if (row["component"], row["mode"]) not in pairs}
    pairs |= {(None, name) for name in names - left}
    for table, column, owner in MODE_USES:
        for row in stored_rows(case, table, column, names):
            if (row[owner], row[column]) in pairs:
                yield change_of(table, row, parent_mode=None) if table == "components" else deletion_of(table, row)


def _in_words(steps: list[Step]) -> Iterator[str]:
    for name, table in TABLES.items():
        if gone := [row_name(table, step.before or {}) for step in steps if step.table == name and not step.after]:
            yield f"{counted(len(gone), table.label.lower().removesuffix('s'))}: {listed(gone, most=5)}"
    if freed := sum(1 for step in steps if step.after):
        yield f"The tie of {counted(freed, 'subcomponent')} to this failure mode; they are then replaced in all modes"
