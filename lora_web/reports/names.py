"""What a case's things are called in sentences."""

from collections import Counter
from collections.abc import Iterable, Mapping

from lora_web.reports.formats import listed
from solver import Case

MOST_NAMED = 8


class Names:
    def __init__(self, case: Case) -> None:
        self.component = _names(case, "components")
        self.resource = _names(case, "resources")
        self.system = _names(case, "system_types")
        self.location = _names(case, "locations")
        # Sentences name locations without their ids, so equal names must be told apart.
        uses = Counter(self.location.values())
        self.location |= {code: f"{name} ({code})" for code, name in self.location.items() if uses[name] > 1}
        self._echelons = case.echelons
        self._by_echelon: dict[str, list[str]] = {}
        for code, label in case.echelons.items():
            self._by_echelon.setdefault(label, []).append(code)
        self._parents = {code: row.get("parent", "") for code, row in case.by_id["locations"].items()}
        self._branch_sizes = Counter((parent, case.echelons[code]) for code, parent in self._parents.items())
        self._order = case.network.index

    def scope(self, system: str | None, location: str | None) -> str:
        return scope_name(self.system[system] if system else "", self.location[location] if location else "")

    def echelon(self, location: str) -> str:
        label = self._echelons[location]
        return f"echelon {label}" if label.isdecimal() else label

    def places(self, locations: Iterable[str]) -> str:
        """To follow 'at' or 'to': 'ship level' for an echelon, 'every ship under Base' for a branch, else names."""
        by_echelon: dict[str, list[str]] = {}
        for location in sorted(set(locations), key=self._order.__getitem__):
            by_echelon.setdefault(self._echelons[location], []).append(location)
        phrases = [phrase for label, members in by_echelon.items() for phrase in self._within(label, members)]
        return listed(phrases, most=MOST_NAMED)

    def _within(self, label: str, members: list[str]) -> list[str]:
        """The shortest way to name these locations of one echelon."""
        whole, kind = self._by_echelon[label], f"echelon {label} location" if label.isdecimal() else label
        if 1 < len(members) == len(whole):
            return [f"echelon {label}" if label.isdecimal() else f"{label} level"]
        branches = Counter(self._parents[member] for member in members)
        if all(top and 2 < size == self._branch_sizes[top, label] for top, size in branches.items()):
            return [f"every {kind} under {self.location[top]}" for top in branches]
        if len(whole) - len(members) <= 3 < len(members):
            return [f"every {kind} but {listed([self.location[each] for each in whole if each not in members])}"]
        return [self.location[member] for member in members]

    def holdings(self, counts: Mapping[str, int]) -> str:
        """'3 at Central depot; 1 each at ship level', from counts by location."""
        groups: dict[tuple[str, int], list[str]] = {}
        for location in sorted(counts, key=self._order.__getitem__):
            groups.setdefault((self._echelons[location], counts[location]), []).append(location)
        phrases = []
        for (_, count), members in groups.items():
            where = self.places(members)
            each = " each" if len(members) > 1 and not where.startswith("every ") else ""
            phrases.append(f"{count:,}{each} at {where}")
        return "; ".join(phrases)


def scope_name(system: str, location: str) -> str:
    """From the names of a type and a location, either of which may be blank for all."""
    if system:
        return f"{system} at {location}" if location else f"the fleet of {system}"
    return location or "the fleet"


def _names(case: Case, table: str) -> dict[str, str]:
    return {code: row.get("name", code) for code, row in case.by_id[table].items()}
