"""Which of a sheet's columns tells the row that it fills: the one on which the rest of both rows agrees."""

from collections.abc import Sequence
from dataclasses import dataclass

from lora_web.spreadsheets.entries import Entry, Sheet, column_of
from lora_web.spreadsheets.guesses import IGNORE, Notes
from lora_web.spreadsheets.profiles import are_line_numbers
from lora_web.spreadsheets.vocabulary import words
from solver.facade.inputs import quoted

_MATCHES = {"id": "Id", "part_number": "Part number", "name": "Name"}
_PAIRINGS = (
    ("id", "id"),
    ("part_number", "part_number"),
    ("id", "part_number"),
    ("part_number", "id"),
    ("name", "name"),
)


@dataclass(frozen=True)
class _Pairing:
    column: str
    field: str
    hits: int
    by_line: bool
    """It compares line numbers, which match in any two lists."""
    objection: str
    is_confirmed: bool


def index_by(old: Sequence[Entry], field: str, folded: bool = False) -> dict[str, list[Entry]]:
    index: dict[str, list[Entry]] = {}
    for entry in old:
        if isinstance(key := entry.values.get(field), str | int):
            index.setdefault(str(key).strip().casefold() if folded else str(key).strip(), []).append(entry)
    return index


def _pairings(old: Sequence[Entry], sheet: Sheet) -> list[_Pairing]:
    present = [pairing for pairing in _PAIRINGS if sheet.has_values(pairing[0])] or [_PAIRINGS[-1]]
    names = index_by(old, "name", folded=True)
    found = []
    for column, field in present:
        index, keys = index_by(old, field, folded=True), column_of(sheet.entries, column)
        by_line = are_line_numbers(keys) or are_line_numbers([key for key in index if "." not in key])
        first_rows = {key.casefold(): row for key, row in zip(keys[::-1], sheet.entries[::-1], strict=True)}
        pairs = [(row, target) for key, row in reversed(first_rows.items()) for target in index.get(key, ())]
        objections = [said for pair in pairs if (said := _objection(*pair, column, field, by_line, names))]
        # Where real ids agree, the odd name that was used for another part does not count.
        is_refuted = objections and (by_line or field != "part_number" or len(objections) > len(pairs) / 2)
        if field == "name":
            objections = [
                f"several parts are called {quoted(row.values['name'])}"
                for key, row in first_rows.items()
                if len({target.values.get("part_number") for target in index.get(key, ())}) > 1
            ]
            is_refuted = objections
        is_confirmed = any({"name", "part_number"} & row.values.keys() & target.values.keys() for row, target in pairs)
        found.append(_Pairing(column, field, len(pairs), by_line, objections[0] if is_refuted else "", is_confirmed))
    return found


def _objection(row: Entry, target: Entry, column: str, field: str, by_line: bool, names: dict[str, list[Entry]]) -> str:
    new, was = row.values, target.values
    if column == field == "id" and "part_number" in new and "part_number" in was:
        differs = new["part_number"].casefold() != str(was["part_number"]).casefold()
        other = "part_number" if differs else ""
    elif "name" in new and "name" in was and new["name"].casefold() != was["name"].casefold():
        is_crossed = new["name"].casefold() in names and (by_line or field == "part_number")
        is_unlike = by_line and set(words(new["name"])).isdisjoint(words(was["name"]))
        other = "name" if is_crossed or is_unlike else ""
    else:
        other = ""
    return other and f"row {row.number} would give the figures of {quoted(new[other])} to {quoted(was[other])}"


def has_matches(old: Sequence[Entry], sheet: Sheet) -> bool:
    return any(pairing.hits for pairing in _pairings(old, sheet))


def settle_match(old: Sequence[Entry], sheet: Sheet, notes: Notes) -> tuple[str, str] | None:
    """The sheet's column, and the field that it is compared to."""
    pairings = _pairings(old, sheet)

    def merit(pairing: _Pairing) -> tuple[bool, bool, bool, bool, int]:
        is_sound = pairing.hits > 0 and not pairing.objection
        is_own_id = pairing.column == pairing.field == "id" and not pairing.by_line
        is_mere_count = pairing.by_line and not pairing.is_confirmed
        return is_sound, not is_mere_count, pairing.field != "name", is_sound and is_own_id, pairing.hits

    best = max(pairings, key=merit)
    refuted = [pairing for pairing in pairings if pairing.objection]
    reason = f"By {_MATCHES[refuted[0].field].lower()}, {refuted[0].objection}." if refuted else ""
    is_open = bool(refuted) and not merit(best)[0]
    has_more = len(pairings) > 2 or any(each.field.value == IGNORE and each.samples for each in sheet.columns)
    if best.hits and not merit(best)[1] and has_more:
        is_open, reason = True, reason or "Only the line numbers match, which they do in any two lists."
    options = {pairing.field: _MATCHES[pairing.field] for pairing in pairings}
    question = f"{reason} What are the rows matched by?" if is_open else reason
    guess = notes.settle(
        "match", sheet.scope, "Rows are matched by", options, None if is_open else best.field, question
    )
    if guess.value is None:
        return None
    if not guess.chosen and best.hits and ((best.field == "name" and len(pairings) > 1) or not merit(best)[1]):
        how = "name" if best.field == "name" else "line number alone"
        notes.warn(
            "Match assumed", sheet.scope.place, f"Rows were matched by {how}. {reason}".strip(), "Check the result."
        )
    chosen = max((pairing for pairing in pairings if pairing.field == guess.value), key=merit)
    return chosen.column, chosen.field
