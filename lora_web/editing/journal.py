"""Committing an edit, all or nothing, and taking it back."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.cases.storage import mark_changed
from lora_web.editing.excerpt import Found, problems_near
from lora_web.editing.faults import Fault, Refused, Stale
from lora_web.editing.models import Edit
from lora_web.editing.rates import changes_hours, conversions, what_follows_the_hours
from lora_web.editing.steps import ALL_TABLES, Step, row_name, stored_rows, write
from lora_web.reports.plain_words import in_words

EDITS_KEPT = 50
# Shares are entered one at a time, so they cannot add up at every moment. The case is a draft until they do.
UNFINISHED = "Shares do not add up"
# Expected while a case is being built, or not to be judged from a part of it.
_PREMATURE = ("Idle location", "Unused resource", "Price out of line", "Type without systems")


@dataclass(frozen=True)
class Outcome:
    summary: str
    steps: Sequence[Step] = ()
    notes: Sequence[str] = ()
    """What the user must be shown: shares that do not add up yet, and warnings about the edited rows."""
    edit: Edit | None = None


@contextmanager
def locked(case: Case) -> Iterator[None]:
    """One edit of a case at a time, from reading the rows to committing."""
    with transaction.atomic():
        case.refresh_from_db(from_queryset=Case.objects.select_for_update())
        yield


def commit(case: Case, user: User, summary: str, steps: Sequence[Step], keys: Sequence[str] = ()) -> Outcome:
    """Call it within `locked`. Raises `Refused` if the steps cause an error. `keys` name the new rows in faults."""
    if not steps:
        return Outcome("Nothing needed to change.")
    write(case, steps)
    # These stay out of the journal: an undo converts anew, and so also reaches the rates entered in between.
    converted = conversions(case, steps)
    write(case, converted)
    found = problems_near(case, [*steps, *converted])
    names = dict(zip((step.row for step in steps if step.before is None), keys, strict=False))
    own = {(step.table, step.row) for step in steps if step.table == steps[0].table}
    errors = [each for each in found if each.problem.severity == "error" and each.problem.kind != UNFINISHED]
    if errors:
        raise Refused(_fault(error, own, names) for error in errors)
    regroups = any((step.after or {}).keys() & {"pool_parts", "part_number"} for step in steps)
    notes = [
        in_words(f"{problem.message} {problem.remedy}")
        for problem, row in found
        if (problem.kind == UNFINISHED and (regroups or any(step.table == problem.table for step in steps)))
        or ((problem.table, row["row_id"]) in own and problem.table != "resources" and problem.kind not in _PREMATURE)
    ]
    mark_changed(case, only_described=all(map(_only_describes, steps)))
    stored = [vars(step) for step in steps]
    edit = Edit.objects.create(case=case, user=user, revision=case.revision, summary=summary, steps=stored)
    case.edits.filter(revision__lte=case.revision - EDITS_KEPT).only("pk").delete()
    followed = what_follows_the_hours(case) if changes_hours(steps) else ""
    return Outcome(summary + followed, steps, notes, edit)


def _only_describes(step: Step) -> bool:
    return step.table == "settings" and (step.after or {}).keys() <= {"name", "notes"}


def last_edit(case: Case, user: User) -> Edit | None:
    """The edit that this user's next undo takes back."""
    return case.edits.filter(user=user, undoable=True).defer("steps").order_by("-revision").first()


def undo(case: Case, user: User, edit_id: int) -> Outcome:
    """Raises `Stale` rather than overwrite what has been entered since."""
    with locked(case):
        edit = case.edits.filter(pk=edit_id, undoable=True).first()
        if edit is None:
            raise Stale("That change has been undone already, or is too old to undo.")
        steps = [Step(step["table"], step["row"], step["after"], step["before"]) for step in edit.steps]
        for table in {step.table for step in steps}:
            _require_unchanged(case, table, [step for step in steps if step.table == table])
        outcome = commit(case, user, f"Undone: {edit.summary}", steps)
        case.edits.filter(revision__in=(edit.revision, case.revision)).update(undoable=False)
        return outcome


def rows_changed_since(case: Case, revision: int, table: str, column: str) -> set[int] | None:
    """The rows that were added or got another value in the column. None if the journal cannot tell."""
    edits = list(case.edits.filter(revision__gt=revision).values_list("steps", flat=True))
    if len(edits) != case.revision - revision:
        return None
    return {
        step["row"]
        for steps in edits
        for step in steps
        if step["table"] == table and (step["before"] is None or column in step["before"])
    }


def _require_unchanged(case: Case, table: str, steps: Sequence[Step]) -> None:
    rows = {row["row_id"]: row for row in stored_rows(case, table, "row_id", [step.row for step in steps])}
    for step in steps:
        if step.before is None:
            continue
        row = rows.get(step.row)
        names = step.before if step.after else [column.name for column in ALL_TABLES[table].columns]
        if row is None or any(row[name] != step.before.get(name) for name in names):
            raise Stale(f"That cannot be undone: the {ALL_TABLES[table].label.lower()} have been changed since.")


def _fault(error: Found, own: set[tuple[str, int | None]], names: Mapping[int | None, str]) -> Fault:
    problem, row = error
    words = in_words(f"{problem.message} {problem.remedy}").replace("an earlier r", "another r")
    if (problem.table, row["row_id"]) in own:
        return Fault(words, names.get(row["row_id"], row["row_id"]), problem.column)
    table = ALL_TABLES[problem.table]
    names_itself = problem.table == "components" and words.startswith(row_name(table, row))
    return Fault(
        words if problem.kind == "Duplicate id" or names_itself else f"{table.label}, {row_name(table, row)}: {words}"
    )
