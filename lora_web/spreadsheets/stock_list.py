"""A stock list as a warehouse exports it: by part number and by the name of a store, with a row for each bin."""

from collections.abc import Sequence

from lora_web.spreadsheets.entries import Entry, Tables
from lora_web.spreadsheets.guesses import IGNORE, Notes, Scope
from lora_web.spreadsheets.matching import index_by
from lora_web.spreadsheets.merging import UNMATCHED
from lora_web.spreadsheets.profiles import are_line_numbers
from solver.facade.inputs import quoted

_MOST_QUESTIONS = 100


def resolve_stock_list(tables: Tables, rows: Sequence[Entry], notes: Notes) -> None:
    """Turns these rows of the inventory into one for each component and location, by their ids."""
    components, locations = tables.get("components", []), tables.get("locations", [])
    parts = [
        index_by(components, "id"),
        index_by(components, "part_number", folded=True),
        index_by(components, "id", folded=True),
    ]
    if are_line_numbers(list(parts[0])) and parts[1]:
        parts = parts[1:2]
    places = _Places(locations, notes)
    totals: dict[tuple[str, str], Entry] = {}
    foreign = set(map(id, rows))
    kept = [entry for entry in tables["inventory"] if id(entry) not in foreign]
    unmatched = 0
    for entry in rows:
        values = entry.values
        if "component" not in values or not components:
            kept.append(entry)
            continue
        typed = values["component"]
        if not (
            found := next(filter(None, (index.get(typed) or index.get(typed.casefold()) for index in parts)), None)
        ):
            message = f"No component has the part number or id {quoted(typed)}, so this stock is not used."
            notes.warn(UNMATCHED, entry.place("component"), message, "Check its spelling and leading zeros.")
            unmatched += 1
        elif (location := places.find(entry)) and "id" in found[0].values:
            values |= {"component": found[0].values["id"], "location": location}
            if values.get("quantity", -1) < 0:
                kept.append(entry)  # for the checks to report
            elif (first := totals.setdefault((values["component"], location), entry)) is not entry:
                first.values["quantity"] += values["quantity"]
    if rows and unmatched == len(rows):
        remedy = "Check that the stock list and the components use the same part numbers."
        notes.error("Nothing matches", rows[0].origin.scope.place, "None of its parts is a component.", remedy)
    tables["inventory"] = [*kept, *totals.values()]


class _Places:
    def __init__(self, locations: Sequence[Entry], notes: Notes) -> None:
        self._notes = notes
        self._indexes = [
            index_by(locations, name, folded) for name, folded in (("id", False), ("id", True), ("name", True))
        ]
        self._options = {
            row.values["id"]: row.values.get("name", row.values["id"]) for row in locations if "id" in row.values
        }
        self._settled: dict[tuple[Scope, str], str | None] = {}

    def find(self, entry: Entry) -> str | None:
        """None for a row that is not used, which has been said."""
        typed: str = entry.values.get("location", "")
        for index in self._indexes:
            if len(found := index.get(typed) or index.get(typed.casefold(), [])) == 1 and "id" in found[0].values:
                return str(found[0].values["id"])
        key = (entry.origin.scope, typed)
        if key not in self._settled:
            self._settled[key] = self._ask(entry, typed)
        return self._settled[key]

    def _ask(self, entry: Entry, typed: str) -> str | None:
        sheet, notes = entry.origin.scope, self._notes
        named = sheet.column("", typed) if typed else sheet
        scope = Scope(entry.place("location"), named.names, named.short)
        subject = f"The stock at {quoted(typed)}" if typed else "The stock without a location"
        is_open = notes.choice("location", scope) is None
        if not self._options or (is_open and sum(value is None for value in self._settled.values()) > _MOST_QUESTIONS):
            remedy = "Add the locations first, and name them as the stock list does."
            notes.error("Unknown location", scope.place, f"{subject} is at none of the case's locations.", remedy)
            return None
        reason = f"{subject} is at none of the case's locations. Where does it stand?"
        guess = notes.settle("location", scope, subject, self._options | {IGNORE: "Leave it out"}, None, reason)
        if guess.value == IGNORE:
            notes.warn("Stock not used", scope.place, f"{subject} was left out, here and further down.")
        return None if guess.value == IGNORE else guess.value
