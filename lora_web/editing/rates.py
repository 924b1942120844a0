"""Editing a failure rate, which a page shows in one cell and a row may hold in three."""

from collections.abc import Sequence
from typing import Any

from lora_web.cases.models import Case, Component
from lora_web.editing.faults import Refused
from lora_web.editing.steps import Step, Values, change_of, stored_rows
from lora_web.reports.formats import counted
from solver.facade.inputs import CONVERTED, ENTERED, HOURS_A_YEAR, YEARLY, BadValue, quoted, settle_rate

RATE_CELLS = (YEARLY, ENTERED, CONVERTED)
BEHIND_THE_RATE = (ENTERED, CONVERTED)
"""Pages have no columns for these."""


def shown_value(row: Values, column: str) -> Any:
    """What a page shows in the column."""
    return row[ENTERED] if column == YEARLY and row.get(ENTERED) else row.get(column)


def with_settled_rate(case: Case, stored: Values, given: Values) -> Values:
    """The given cells, with all three of the rate if one is among them. Raises `BadValue`."""
    if not given.keys() & RATE_CELLS:
        return given
    cells = {name: given.get(name, stored.get(name)) for name in RATE_CELLS}
    # What is given replaces what was stored. Only two new values can disagree.
    if ENTERED not in given and cells[YEARLY] is None:
        cells[ENTERED] = None
    elif given.get(ENTERED) and cells[YEARLY] == stored.get(YEARLY):
        cells[YEARLY] = None
    elif given.get(ENTERED) != stored.get(ENTERED) and ENTERED in given and CONVERTED not in given:
        cells[CONVERTED] = None
    filled = {name: value for name, value in cells.items() if value is not None}
    settle_rate(filled, case.operating_hours or HOURS_A_YEAR)
    return given | {name: filled.get(name) for name in RATE_CELLS}


def changes_hours(steps: Sequence[Step]) -> bool:
    return any("operating_hours" in (step.after or ()) for step in steps)


def conversions(case: Case, steps: Sequence[Step]) -> list[Step]:
    """What keeps the stored rates right after these steps were written: new hours, or an undo from before those."""
    if changes_hours(steps):
        rows = stored_rows(case, "components", failure_rate_entered__isnull=False)
    else:
        rated = [step.row for step in steps if (step.after or {}).keys() & RATE_CELLS]
        rows = stored_rows(case, "components", "row_id", rated, failure_rate_entered__isnull=False)
    if not rows:
        return []
    hours = stored_rows(case, "settings")[0]["operating_hours"] or HOURS_A_YEAR
    found = []
    for row in rows:
        cells = {ENTERED: row[ENTERED]}
        try:
            settle_rate(cells, hours)
        except BadValue as fault:
            raise Refused(f"Components, {quoted(row['id'])}: {fault}") from None
        if cells[YEARLY] != row[YEARLY]:
            found.append(change_of("components", row, **cells))
    return found


def what_follows_the_hours(case: Case) -> str:
    rates = Component.objects.filter(case=case).exclude(failure_rate=None)
    yearly = rates.filter(failure_rate_entered=None).count()
    hourly = rates.count() - yearly
    followed = f" {counted(hourly, 'failure rate')} in operating hours followed." if hourly else ""
    return followed + (f" {counted(yearly, 'failure rate')} given per year did not change." if yearly else "")
