"""Deleting rows with everything that cannot stand without them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from hashlib import sha256

from lora_web.accounts.models import User
from lora_web.cases.models import Case, row_noun
from lora_web.cases.parts import StoredParts
from lora_web.editing.faults import Stale
from lora_web.editing.handover import Handover, hand_over
from lora_web.editing.journal import Outcome, commit, locked
from lora_web.editing.renaming import MODE_USES, references_to
from lora_web.editing.steps import Step, Values, change_of, deletion_of, row_name, stored_rows
from lora_web.editing.trees import echelons_of, with_descendants
from lora_web.reports.formats import counted, listed
from solver.facade.inputs import TABLES, quoted


@dataclass(frozen=True)
class Deletion:
    subject: str
    consequences: list[str]
    """What goes with the chosen rows, in words."""
    removals: list[Step]
    handover: Handover

    @property
    def steps(self) -> list[Step]:
        return [*self.removals, *self.handover.steps]

    @property
    def kept(self) -> str:
        heirs = [quoted(heir) for heir in dict.fromkeys(self.handover.heirs.values())]
        return f"What was entered for the same part stays, with {listed(heirs)}." if self.handover.steps else ""

    @property
    def fingerprint(self) -> str:
        return sha256(repr(self.steps).encode()).hexdigest()


def plan_deletion(case: Case, table: str, rows: Collection[int]) -> Deletion:
    """Changes nothing."""
    chosen = stored_rows(case, table, "row_id", rows)
    if not chosen or len(chosen) != len(set(rows)):
        raise Stale("Some of these rows are gone already. Choose again from the table as it is now.")
    parts = StoredParts(case)
    handover = hand_over(case, parts, _positions(case, table, chosen))
    passed = {(step.table, step.row) for step in handover.steps}
    own = {(table, row["row_id"]): deletion_of(table, row) for row in chosen}
    dependents = (*_dependents(case, table, chosen), *_naming(case, "components", handover.gone))
    others = {(step.table, step.row): step for step in dependents if (step.table, step.row) not in passed}
    others |= _by_row(deletion_of("components", row) for row in stored_rows(case, "components", "id", handover.gone))
    others |= _by_row(_stranded_demand(case, (others | own).values()))
    others = _by_row(_mode_users(case, parts, (others | own).values())) | others
    further = [step for key, step in others.items() if key not in own]
    subject = listed([row_name(TABLES[table], row) for row in chosen])
    return Deletion(
        f"{subject} from {TABLES[table].label.lower()}",
        list(_in_words(further)),
        [*own.values(), *further],
        handover,
    )


def delete_rows(case: Case, user: User, table: str, rows: Collection[int], fingerprint: str | None = None) -> Outcome:
    """With the `fingerprint` of a plan, it deletes exactly what that plan said, or raises `Stale`."""
    with locked(case):
        deletion = plan_deletion(case, table, rows)
        if fingerprint not in (None, deletion.fingerprint):
            raise Stale("What would be deleted was changed elsewhere meanwhile. Choose Delete again to see it.")
        further = len(deletion.removals) - len(set(rows))
        along = f", with {counted(further, 'dependent row')}" if further else ""
        summary = f"Deleted {deletion.subject}{along}. {deletion.kept}".strip()
        outcome = commit(case, user, summary, deletion.steps)
        return replace(outcome, notes=[*deletion.handover.cautions, *outcome.notes])


def _by_row(steps: Iterable[Step]) -> dict[tuple[str, int | None], Step]:
    return {(step.table, step.row): step for step in steps}


def _positions(case: Case, table: str, chosen: list[Values]) -> set[str]:
    """The components that go, without those below them."""
    if table == "system_types":
        chosen = stored_rows(case, "components", "system", [row["id"] for row in chosen])
    return {row["id"] for row in chosen} if table in ("components", "system_types") else set()


def _dependents(case: Case, table: str, chosen: list[Values]) -> Iterator[Step]:
    if TABLES[table].key != ("id",) or table == "components":
        return
    ids = {row["id"] for row in chosen}
    if table == "locations":
        ids = with_descendants(case, table, ids)
        locations = stored_rows(case, table)
        left = echelons_of(row for row in locations if row["id"] not in ids)
        yield from _naming(
            case, "places", ids | (set(echelons_of(locations).values()) - set(left.values()) - set(left))
        )
    yield from _naming(case, table, ids)


def _naming(case: Case, home: str, names: set[str]) -> Iterator[Step]:
    for table, column in references_to(home):
        yield from (deletion_of(table, row) for row in stored_rows(case, table, column, names))


def _stranded_demand(case: Case, steps: Iterable[Step]) -> Iterator[Step]:
    """Known failures at a location where no system will carry that LRU any more."""
    gone = {step.row: step.before["location"] for step in steps if step.table == "fleet" and step.before}
    left = [row for row in (stored_rows(case, "fleet") if gone else ()) if row["row_id"] not in gone]
    running = {(row["location"], each) for row in left if row["count"] for each in (row["system"], None)}
    demand = stored_rows(case, "demand", "location", set(gone.values())) if left else []
    lrus = stored_rows(case, "components", "id", {row["component"] for row in demand})
    carrier = {row["id"]: row["system"] for row in lrus}
    for row in demand:
        if (row["location"], carrier[row["component"]]) not in running:
            yield deletion_of("demand", row)


def _mode_users(case: Case, parts: StoredParts, steps: Iterable[Step]) -> Iterator[Step]:
    """A mode lasts while any position of its part lists it."""
    gone = {step.row: step.before for step in steps if step.table == "failure_modes" and step.before}
    names = {row["mode"] for row in gone.values()}
    left = [row for row in stored_rows(case, "failure_modes", "mode", names) if row["row_id"] not in gone]

    def modes(rows: Iterable[Values]) -> set[tuple[str | None, str]]:
        return {(owner, row["mode"]) for row in rows for owner in (parts.part_id(row["component"]), None)}

    ended = modes(gone.values()) - modes(left)
    for table, column, owner in MODE_USES:
        for row in stored_rows(case, table, column, names):
            if (parts.part_id(row[owner]), row[column]) in ended:
                yield change_of(table, row, parent_mode=None) if table == "components" else deletion_of(table, row)


def _in_words(steps: list[Step]) -> Iterator[str]:
    for name, table in TABLES.items():
        if gone := [row_name(table, step.before or {}) for step in steps if step.table == name and not step.after]:
            yield f"{counted(len(gone), row_noun(name))}: {listed(gone, most=5)}"
    if freed := sum(1 for step in steps if step.after):
        yield f"The tie of {counted(freed, 'subcomponent')} to this failure mode; they are then replaced in all modes"
