"""The source, maintenance and recoverability (SMR) code that follows from a plan. `docs/reports.md` has the rules."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from lora_web.reports.formats import listed, percent
from lora_web.reports.levels import MaintenanceLevels
from lora_web.reports.names import Names
from lora_web.reports.parts import positions_of
from lora_web.reports.routes import Node, Route
from solver import Case
from solver.facade.inputs import NOT_REPAIRED, Row, is_source_code
from solver.facade.results import Decision

EXPLANATION = (
    "After the two letters of the source code, if one was entered, the SMR code says which level removes the "
    f"component, which repairs it completely, and which condemns it. {NOT_REPAIRED * 2} means that it is not repaired."
)
_CONTRACTOR = "K"
_UNKNOWN = "?"
_MOST_NAMED = 6


class Code(NamedTuple):
    smr_code: str | None
    smr_note: str | None


class _Fate(NamedTuple):
    """Of the units that are removed at one location."""

    letters: str
    remarks: tuple[str, ...]


class Letters:
    """The letter of each location: its own row's, else its echelon's, else the usual one."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.entered = {row.get("location"): row["letter"].upper() for row in case.tables["code_letters"]}
        self.contractor = self.entered.get(None, _CONTRACTOR)
        usual = self._usual()
        self.at: dict[str, str] = {}
        self.chosen: set[str] = set()
        for location, row in case.by_id["locations"].items():
            echelon = case.echelons[location]
            # As in a rule, a label that is also a location's id names that location alone.
            given = self.entered.get(location) or (echelon not in case.network.index and self.entered.get(echelon))
            self.at[location] = given or (self.contractor if row.get("external") else usual[echelon])
            if given:
                self.chosen.add(location)

    def _usual(self) -> dict[str, str]:
        network, rows = self._case.network, list(self._case.by_id["locations"].values())
        is_own = [not row.get("external") for row in rows]
        members: dict[str, list[int]] = defaultdict(list)
        for number, row in enumerate(rows):
            if is_own[number]:
                members[self._case.echelons[row["id"]]].append(number)
        letters = {}
        for echelon, numbers in members.items():
            height = max(network.height[numbers])
            is_top = not any(is_own[above] for number in numbers for above in network.path_up(number)[1:])
            letters[echelon] = "O" if height == 0 else "D" if is_top else "F" if height == 1 else "H"
        return letters


def _source(position: Row) -> str:
    given: str = position.get("source_code", "")
    return given.upper() if is_source_code(given) else ""


class SmrCodes:
    def __init__(self, case: Case, names: Names, routes: Mapping[str, Route]) -> None:
        self._case = case
        self._names = names
        self._routes = routes
        self.letters = Letters(case)
        self._sources: dict[str, str] = {}
        for row in case.tables["components"]:
            if source := _source(row):
                self._sources.setdefault(case.part_id(row["id"]), source)
        self._known: dict[tuple[str, str, frozenset[str]], Code] = {}

    @cached_property
    def _levels(self) -> MaintenanceLevels:
        return MaintenanceLevels(self._case, self._names)

    def of_part(self, part: str) -> Code:
        positions = positions_of(self._case, part)
        route = self._routes.get(part)
        code = self._code(part, self._sources.get(part, ""), {node[1] for node in route.removals} if route else set())
        by_position = {row["id"]: self.of_position(row) for row in positions} if len(positions) > 1 else {}
        if len({each.smr_code for each in by_position.values()}) < 2:
            return code
        codes = [f"{each.smr_code or 'none'} as {position}" for position, each in by_position.items()]
        return code._replace(smr_note=f"Its positions have different codes: {listed(codes, _MOST_NAMED)}.")

    def of_position(self, position: Row) -> Code:
        """A pooled part may be swapped on the system in one position, and only in a workshop in another."""
        case = self._case
        if "parent" in position:
            parent = self._routes.get(case.part_id(position["parent"]))
            places = {
                each["location"]
                for each in (parent.decisions if parent else ())
                if each["action"] == "repair" and position.get("parent_mode", each["mode"]) == each["mode"]
            }
            fails = case.removed_per_repair[case.product.index[position["id"]]] > 0
        else:
            failures = case.fleet.failures_by_location[case.fleet.row_of(position["id"])]
            places = {location for location, count in zip(case.network.ids, failures, strict=True) if count > 0}
            fails = True
        part = case.part_id(position["id"])
        key = part, _source(position) or self._sources.get(part, ""), frozenset(places if fails else ())
        if key not in self._known:
            self._known[key] = self._code(*key)
        return self._known[key]

    def _code(self, part: str, source: str, places: Container[str]) -> Code:
        route = self._routes.get(part)
        removed: dict[str, list[Node]] = defaultdict(list)
        for node in route.removals if route else ():
            if node[1] in places:
                removed[node[1]].append(node)
        if route is None or not removed:
            return Code(None, "No code: the plan never removes it on its own.")
        fates = {location: self._fate(route, nodes) for location, nodes in removed.items()}
        groups: dict[str, list[str]] = defaultdict(list)
        for location, fate in fates.items():
            groups[source + fate.letters].append(location)
        units = {
            code: sum(route.removals[node] for at in members for node in removed[at])
            for code, members in groups.items()
        }
        ranked = sorted(groups, key=lambda code: (-units[code], code))
        notes = sorted({remark for fate in fates.values() for remark in fate.remarks})
        if len(ranked) > 1:
            # The units of a pooled part are not known by position.
            is_whole = len(self._case.parts.positions[self._case.parts.index[part]]) == 1
            shares = {code: f" ({percent(units[code] / sum(units.values()))})" * is_whole for code in ranked}
            each = [f"{code} if removed at {self._names.places(groups[code])}{shares[code]}" for code in ranked]
            notes.insert(0, f"Locations differ: {'; '.join(each)}.")
        return Code(ranked[0], " ".join(notes) or None)

    def _fate(self, route: Route, nodes: list[Node]) -> _Fate:
        ends = route.ends_from(nodes)
        repairs = [each for each in ends if each["action"] != "discard" and each["failed_at"] is None]
        discards = [each for each in ends if each["action"] == "discard" and each["failed_at"] is None]
        removes = self.letters.at[nodes[0][1]]
        if not repairs:
            elsewhere = [each for each in discards if self._letter(each) != removes]
            remarks = [f"The plan discards it at {self._called(elsewhere)}, not where it is removed."] * bool(elsewhere)
            return _Fate(removes + NOT_REPAIRED * 2, tuple(remarks))
        repairing, last = max(repairs, key=self._rank), max(ends, key=self._rank)
        remarks = []
        if lower := [each for each in repairs if self._letter(each) != self._letter(repairing)]:
            remarks.append(f"Some repairs are done lower, at {self._called(lower)}.")
        if discards:
            remarks.append(f"Some units are discarded without a repair, at {self._called(discards)}.")
        condemns = self._letter(last)
        if not any(self._may_condemn(each) for each in ends if self._rank(each) == self._rank(last)):
            condemns = _UNKNOWN
            remarks.append(f"No last letter: a rule excludes discarding it at {self._called([last])}.")
        return _Fate(removes + self._letter(repairing) + condemns, tuple(remarks))

    def _may_condemn(self, decision: Decision) -> bool:
        return decision["action"] == "discard" or self._levels.may_discard(decision)

    def _rank(self, decision: Decision) -> float:
        network = self._case.network
        return math.inf if decision["action"] == "outsource" else network.height[network.index[decision["location"]]]

    def _letter(self, decision: Decision) -> str:
        return self.letters.contractor if decision["action"] == "outsource" else self.letters.at[decision["location"]]

    def _called(self, decisions: Iterable[Decision]) -> str:
        return listed(sorted({self._levels.level(each) for each in decisions}))
