"""Changing cells and adding rows. Each function changes everything or raises `Refused`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.editing.faults import Fault, Refused, Stale
from lora_web.editing.journal import Outcome, commit, locked, rows_changed_since
from lora_web.editing.pooling import parting_notes, same_elsewhere, with_lenders
from lora_web.editing.rates import RATE_CELLS, shown_value, with_settled_rate
from lora_web.editing.renaming import followers
from lora_web.editing.steps import ALL_TABLES, Step, Values, change_of, row_name, stored_rows
from lora_web.editing.typed import is_as_seen, read_cell
from lora_web.reports.formats import as_entered, counted
from solver.facade.inputs import ENTERED, YEARLY, BadValue, HourlyRate, Table, quoted

UNSEEN: Any = object()
_CHANGES_NAMED = 3


class Cell(NamedTuple):
    row: int
    """The `row_id`; `SETTINGS_ROW` for a setting."""
    column: str
    value: Any
    """A value or typed text; None or nothing clears the cell."""
    seen: Any = UNSEEN
    """What the author saw there. If given, the edit is refused when the cell holds something else by now."""


def edit_rows(
    case: Case,
    user: User,
    table: str,
    cells: Sequence[Cell] = (),
    new: Mapping[str, Values] | None = None,
    along: Sequence[Step] = (),
) -> Outcome:
    """Changes `cells` and adds the `new` rows, whose keys only serve to name them in faults.

    The steps `along` are committed with them.
    """
    definition, new = ALL_TABLES[table], new or {}
    if new and table == "settings":
        raise Refused("The settings have no rows to add.")
    with locked(case):
        rows = {row["row_id"]: row for row in stored_rows(case, table, "row_id", {cell.row for cell in cells})}
        if stale := [fault for cell in cells if (fault := _staleness(case, definition, cell, rows.get(cell.row)))]:
            raise Stale(stale)
        faults: list[Fault] = []
        typed: dict[int, Values] = {}
        for cell in cells:
            typed.setdefault(cell.row, {})[cell.column] = cell.value
        steps = []
        for row, given in typed.items():
            values = _read(case, definition, row, rows[row], given, faults)
            if different := {name: value for name, value in values.items() if value != rows[row][name]}:
                steps.append(change_of(table, rows[row], **different))
        required = dict.fromkeys(column.name for column in definition.columns if column.required)
        for key, given in new.items():
            steps.append(Step(table, None, None, _read(case, definition, key, {}, required | given, faults)))
        if faults:
            raise Refused(faults)
        repeated = same_elsewhere(case, table, steps, rows)
        following = followers(case, table, steps + repeated)
        summary = _summary(definition, steps, rows)
        summary += f" The same part changed in {counted(len(repeated), 'other row')} too." if repeated else ""
        summary += f" {counted(len(following), 'reference')} followed." if following else ""
        try:
            outcome = commit(case, user, summary, [*steps, *repeated, *following, *along], list(new))
        except Refused as refusal:
            raise Refused(_at_a_typed_cell(fault, cells, new) for fault in refusal.faults) from None
        return replace(outcome, notes=[*outcome.notes, *parting_notes(case, steps)])


def fill_column(
    case: Case, user: User, table: str, rows: Collection[int], column: str, value: Any, seen_revision: int
) -> Outcome:
    """Gives many rows one value or, for a figure typed as `*1.1`, multiplies those that are not blank."""
    definition = ALL_TABLES[table]
    with locked(case):
        changed = rows_changed_since(case, seen_revision, table, column)
        found = stored_rows(case, table, "row_id", rows)
        if changed is None or changed & set(rows) or len(found) != len(set(rows)):
            raise Stale("Some of these rows were changed elsewhere. Look at them as they are now, then apply again.")
        if definition[column].kind == "number" and isinstance(value, str) and value.strip().startswith(("*", "×")):
            factor = _factor(value.strip()[1:])
            found = with_lenders(case, found, column) if table == "components" else found
            cells = [Cell(row["row_id"], column, _multiplied(row, column, factor)) for row in found if row[column]]
        else:
            cells = [Cell(row["row_id"], column, value) for row in found]
        return edit_rows(case, user, table, cells)


def _factor(typed: str) -> float:
    try:
        return float(typed)
    except ValueError:
        raise Refused(f"{quoted(typed)} is not a factor. Write *1.1 for ten per cent more.") from None


def _multiplied(row: Values, column: str, factor: float) -> str:
    if column == YEARLY and factor > 0 and (rate := HourlyRate.find(row[ENTERED] or "")):
        return str(rate.times(factor))
    # Fifteen digits drop the binary noise of the product, as in 110.00000000000001.
    return f"{row[column] * factor:.15g}"


def _read(case: Case, table: Table, row: int | str, stored: Values, typed: Values, faults: list[Fault]) -> Values:
    values: Values = {}
    for name, text in typed.items():
        try:
            values |= read_cell(table[name], text)
        except KeyError:
            faults.append(Fault(f"{table.label} have no column {quoted(name)}.", row, name))
        except BadValue as fault:
            faults.append(Fault(str(fault), row, name))
    try:
        return with_settled_rate(case, stored, values)
    except BadValue as fault:
        faults.append(Fault(str(fault), row, ENTERED if ENTERED in typed else YEARLY))
        return values


def _staleness(case: Case, table: Table, cell: Cell, row: Values | None) -> Fault | None:
    if row is None:
        return Fault("The row was deleted, or replaced by an import, after this page was opened.", *cell[:2])
    stored = shown_value(row, cell.column)
    worded = next((column.worded(stored) for column in table.columns if column.name == cell.column), stored)
    if cell.seen is UNSEEN or is_as_seen(stored, cell.seen) or is_as_seen(worded, cell.seen):
        return None
    wanted = _read(case, table, cell.row, row, {cell.column: cell.value}, [])
    if wanted and wanted.items() <= row.items():
        return None
    now = "cleared" if stored is None else f"changed to {quoted(as_entered(worded))}"
    return Fault(f"This was {now} after you opened the page.", cell.row, cell.column, as_entered(worded))


def _at_a_typed_cell(fault: Fault, cells: Sequence[Cell], new: Mapping[str, Values]) -> Fault:
    """An error that shows in another cell belongs, for its author, to the one that was typed in."""
    if len(cells) == 1 and not new:
        return replace(fault, row=cells[0].row, column=cells[0].column)
    return fault


def _summary(table: Table, steps: Sequence[Step], rows: Mapping[int, Values]) -> str:
    added = [step.after or {} for step in steps if step.before is None]
    cells = [
        (rows[step.row or 0], step.after or {}, name)
        for step in steps
        for name in dict.fromkeys(YEARLY if name in RATE_CELLS else name for name in step.before or ())
    ]
    changes = [_change_in_words(table, *cell) for cell in cells[:_CHANGES_NAMED]]
    sentences = []
    if len(cells) == 1:
        sentences.append(f"Changed {changes[0]}.")
    elif cells:
        more = f"; and {len(cells) - len(changes):,} more" if len(cells) > len(changes) else ""
        sentences.append(f"Changed {counted(len(cells), 'cell')} in {table.label.lower()}: {'; '.join(changes)}{more}.")
    if added:
        what = row_name(table, added[0]) if len(added) == 1 else counted(len(added), "row")
        sentences.append(f"Added {what} to {table.label.lower()}.")
    return " ".join(sentences)


def _change_in_words(table: Table, row: Values, after: Values, name: str) -> str:
    def words(values: Values) -> str:
        value = table[name].worded(shown_value(values, name))
        return quoted(value) if isinstance(value, str) else as_entered(value) or "blank"

    owner = "" if table.name == "settings" else f" of {row_name(table, row)}"
    return f"{quoted(table[name].label)}{owner} from {words(row)} to {words(row | after)}"
