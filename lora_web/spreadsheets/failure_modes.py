"""A list with a row for each failure mode, as an FMECA has: a part's rows become one component."""

import math
from collections.abc import Sequence

from lora_web.spreadsheets.entries import Entry, Sheet, column_of
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.profiles import filled_down
from solver.facade.inputs import HOURS_A_YEAR, HOURS_BY_UNIT, MTBF, HourlyRate, quoted

MODES = "modes"
"""Among an entry's values: its failure modes, each with its share."""
_RATES = {"part": "The whole part, repeated in each row", "mode": "Its failure mode: a part's rates add up"}
_OF_A_ROW = ("id", "name", "mode", "mode_share", "failure_rate", "source")
Rate = float | HourlyRate


def gather_modes(sheet: Sheet, notes: Notes) -> None:
    groups = _by_part(sheet)
    rates_of = _settle_rates(sheet, groups, notes)
    sheet.entries = [_gathered(rows, rates_of == "mode", notes) for rows in groups]
    if lost := [rows[0].number for rows in groups if len(rows) > 1 and MODES not in rows[0].values]:
        message = f"The modes that start in row {listed(lost)} have no shares, so each part is read without them."
        notes.warn("Failure modes not kept", sheet.entries[0].origin.place(None, "mode"), message, "Add their shares.")


def _by_part(sheet: Sheet) -> list[list[Entry]]:
    """By the first of id, part number and name that does not merely number the rows."""
    entries = sheet.entries
    keys = [name for name in ("id", "part_number", "name") if sheet.has_values(name)]
    for key in keys:
        groups: dict[tuple[object, ...], list[Entry]] = {}
        run, last = 0, ("", "")
        for entry, label in zip(entries, filled_down(column_of(entries, key)), strict=True):
            if key in entry.values or (entry.values.keys() & set(keys[keys.index(key) :])):
                label = label if key in entry.values else f"row {entry.number}"
                now = (label, entry.values.get("parent", last[1] if label == last[0] else ""))
                run, last = run + (now != last and "level" in sheet.headers), now
            groups.setdefault((*last, run), []).append(entry)
        are_distinct = all(len(set(column_of(rows, "mode"))) == len(rows) for rows in groups.values())
        if len(groups) < len(entries) and (are_distinct or key == keys[0]):
            return list(groups.values())
    return [[entry] for entry in entries]


def _rates(rows: Sequence[Entry]) -> list[Rate]:
    return [row.values["failure_rate"] for row in rows if "failure_rate" in row.values]


def _settle_rates(sheet: Sheet, groups: list[list[Entry]], notes: Notes) -> str | None:
    several = [rows for rows in groups if len(_rates(rows)) > 1]
    if not several:
        return "part"
    likely: str | None = None
    reason = f"Each row gives a failure mode, in column {sheet.entries[0].place('mode').column}. "
    if any(len(set(_rates(rows))) > 1 for rows in several) or "mod" in sheet.headers["failure_rate"]:
        likely, reason = "mode", reason + "The rates are those of the modes, and were added up."
    elif any(len({row.values.get("mode_share") for row in rows}) > 1 for rows in several):
        likely, reason = "part", reason + "The rate is the same for unequal shares, so it is that of the whole part."
    else:
        reason += "A part's rows have equal rates: is that the rate of the part, or of each mode?"
    guess = notes.settle("mode-rates", sheet.scope, "A row's failure rate is that of", _RATES, likely, reason)
    if likely and not guess.chosen:
        remedy = f"If that is wrong, use {guess.option('part' if likely == 'mode' else 'mode')}."
        notes.warn("Failure modes", sheet.scope.place, reason, remedy)
    return guess.value or "mode"


def _gathered(rows: Sequence[Entry], rates_add_up: bool, notes: Notes) -> Entry:
    first, rates = rows[0], _rates(rows)
    shares = [row.values.get("mode_share") for row in rows]
    modes = column_of(rows, "mode")
    for at, row in enumerate(rows[1:], 1):
        if modes[at] in modes[:at] or not modes[at] or not modes[0]:
            message = f"The part of row {first.number} stands here again, but not with another failure mode."
            notes.error("Rows disagree", row.place("mode"), message, "Give each of its rows a mode of its own.")
        for name, value in row.values.items():
            is_compared = name not in _OF_A_ROW or (name == "failure_rate" and not rates_add_up)
            if name != "mode_share" and first.values.setdefault(name, value) != value and is_compared:
                message = f"Row {first.number} gives this part another {name}: {quoted(first.values[name])}."
                notes.error("Rows disagree", row.place(name), message, "Make the two equal, or leave one blank.")
    if rates_add_up and len({type(rate) for rate in rates}) > 1:
        message = "The rates of this part's modes are partly in operating hours, partly in calendar time."
        notes.error("Rows disagree", first.place("failure_rate"), message, "Give them all in one unit.")
    elif rates_add_up and rates:
        weights = list(map(_a_year, rates))
        largest = rates[weights.index(max(weights))]
        if isinstance(largest, HourlyRate):
            first.values["failure_rate"] = largest.times(sum(weights) / max(weights)) if max(weights) else largest
        else:
            first.values["failure_rate"] = float(f"{sum(weights):.15g}")
        if len(rates) == len(rows) and sum(weights) > 0 and None in shares:
            shares = [weight / sum(weights) for weight in weights]
    shares = [1.0] if shares == [None] else shares
    if all(modes) and None not in shares:
        known = [share or 0.0 for share in shares]
        whole = 100 if math.isclose(sum(known), 100, rel_tol=0.02) else 1
        first.values[MODES] = tuple((mode, share / whole) for mode, share in zip(modes, known, strict=True) if share)
    return first


def _a_year(rate: Rate) -> float:
    """Only to compare rates; one that is out of range is reported by the case's checks."""
    if not isinstance(rate, HourlyRate):
        return rate
    return HOURS_A_YEAR / rate.figure if rate.unit == MTBF else rate.figure * HOURS_A_YEAR / HOURS_BY_UNIT[rate.unit]
