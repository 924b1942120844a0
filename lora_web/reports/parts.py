"""A case's parts as a list to read. With pooling the product is no tree, so each part is listed once."""

from functools import cached_property
from typing import NamedTuple

from lora_web.reports.formats import counted, listed
from lora_web.reports.names import Names
from solver import Case
from solver.facade.inputs import Row

_MOST_USES = 6


class Entry(NamedTuple):
    part: str
    parent: str
    """The part under which it is listed; blank for one that is an LRU somewhere."""
    depth: int


def positions_of(case: Case, part: str) -> list[Row]:
    rows = case.by_id["components"]
    return [rows[position] for position in case.parts.positions[case.parts.index[part]]]


class PartsList:
    """Unless parts are pooled, it has nothing to add to a component's own row."""

    def __init__(self, case: Case, names: Names) -> None:
        self._case = case
        self._names = names
        self.is_pooled = bool(case.earlier_positions)

    @cached_property
    def entries(self) -> list[Entry]:
        """Depth first. An LRU stands on top, and any other part under the first assembly that holds it."""
        case = self._case
        members: dict[str, dict[str, None]] = {"": {}}
        for code, row in case.by_id["components"].items():
            members.setdefault(case.part_id(row.get("parent", "")), {})[case.part_id(code)] = None
        found: dict[str, Entry] = {}
        waiting = [Entry(part, "", 0) for part in reversed(members[""])]
        while waiting:
            entry = waiting.pop()
            if found.setdefault(entry.part, entry) is entry:
                inner = [part for part in members.get(entry.part, ()) if part not in members[""]]
                waiting += [Entry(part, entry.part, entry.depth + 1) for part in reversed(inner)]
        return list(found.values())

    def number(self, part: str) -> str:
        return str(self._case.by_id["components"][part].get("part_number", ""))

    def numbered_name(self, part: str) -> str:
        name = self._names.component[part]
        return f"{name} ({self.number(part)})" if self.is_pooled and self.number(part) else name

    def fitted_in(self, position: Row) -> str:
        if "parent" in position:
            return self._names.component[position["parent"]]
        if "system" in position:
            return self._names.system[position["system"]]
        return "every type" if self._case.fleet.has_types else "the system"

    def used_in(self, part: str) -> str | None:
        if not self.is_pooled:
            return None
        uses = [f"{row['id']} in {self.fitted_in(row)}" for row in positions_of(self._case, part)]
        return listed(uses, _MOST_USES)

    def note(self, part: str) -> str:
        """To stand beside its name: '410-2440 · 3 positions'."""
        if not self.is_pooled:
            return ""
        count = len(positions_of(self._case, part))
        return " · ".join(filter(None, (self.number(part), counted(count, "position") * (count > 1))))

    def aliases(self, part: str) -> str:
        """What else a search may know it by."""
        if not self.is_pooled:
            return ""
        words = [word for row in positions_of(self._case, part) for word in (row["id"], row.get("name", ""))]
        return " ".join(dict.fromkeys((self.number(part), *words)))
