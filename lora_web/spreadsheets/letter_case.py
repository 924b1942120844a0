"""References that differ from their id only in letter case. Ids themselves stay as typed."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from lora_web.spreadsheets.entries import Entry
from lora_web.spreadsheets.guesses import Notes
from solver.facade.inputs import TABLES, quoted


def respell(entries: Iterable[Entry], name: str, known: Collection[str], notes: Notes) -> None:
    """Gives a field the spelling of the one known id that it equals in another letter case."""
    strangers = [entry for entry in entries if name in entry.values and entry.values[name] not in known]
    spellings: dict[str, list[str]] = {}
    for spelling in known if strangers else ():
        spellings.setdefault(spelling.casefold(), []).append(spelling)
    for entry in strangers:
        typed = entry.values[name]
        if len(found := spellings.get(typed.casefold(), [])) == 1:
            entry.values[name] = found[0]
            notes.warn("Other letter case", entry.place(name), f"{quoted(typed)} was read as {quoted(found[0])}.")


def respell_references(tables: Mapping[str, Sequence[Entry]], notes: Notes) -> None:
    """In the rows that came from sheets."""

    def values(table: str, name: str) -> set[str]:
        return {entry.values[name] for entry in tables.get(table, ()) if name in entry.values}

    known = {table: values(table, "id") for table in ("locations", "components", "resources", "system_types")}
    known["places"] = known["locations"] | values("locations", "echelon")
    known["failure_modes"] = values("failure_modes", "mode")
    for table in TABLES.values():
        typed = [entry for entry in tables.get(table.name, ()) if entry.origin.columns is not None]
        for column in (column for column in table.columns if column.refers_to):
            respell(typed, column.name, known[column.refers_to], notes)
