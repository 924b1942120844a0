"""The three maintenance levels that an SMR code needs: where a component is removed, repaired and condemned."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lora_web.reports.formats import percent
from lora_web.reports.names import Names
from lora_web.reports.parts import positions_of
from lora_web.reports.routes import Route
from solver import Case
from solver.facade.inputs import Row, rules_by_precedence
from solver.facade.results import Decision

EXPLANATION = (
    "Percentages divide the units among levels. Where the plan discards no unit of a component, "
    "the level that repairs it is named as the one to condemn it."
)


class Levels(NamedTuple):
    removed_at: str
    repaired_at: str
    condemned_at: str


class MaintenanceLevels:
    def __init__(self, case: Case, names: Names) -> None:
        self._case, self._names = case, names
        self._discard_rules: dict[str | None, list[Row]] = defaultdict(list)
        for _, rule, _ in rules_by_precedence(case, "action_rules"):
            if rule["action"] == "discard" and "allowed" in rule:
                self._discard_rules[rule.get("component")].append(rule)

    def of(self, component: str, route: Route | None) -> Levels:
        if route is None:
            has_parent = any("parent" in row for row in positions_of(self._case, component))
            return Levels("not removed", "not repaired", "with its parent" if has_parent else "not condemned")
        repairs = [each for each in route.decisions if each["action"] in ("repair", "outsource")]
        discards = [each for each in route.decisions if each["action"] == "discard"]
        removed = _shares((self._names.echelon(node[1]), flow) for node, flow in route.removals.items())
        if discards:
            condemned = self._levels(discards)
        elif entitled := [each for each in repairs if self.may_discard(each)]:
            condemned = f"{' or '.join(sorted({self.level(each) for each in entitled}))}, if beyond repair"
        else:
            condemned = "excluded by a rule"
        return Levels(removed, self._levels(repairs) or "not repaired", condemned)

    def level(self, decision: Decision) -> str:
        return "contractor" if decision["action"] == "outsource" else self._names.echelon(decision["location"])

    def _levels(self, decisions: Iterable[Decision]) -> str:
        return _shares((self.level(each), each["flow"]) for each in decisions)

    def may_discard(self, decision: Decision) -> bool:
        location, allowed = self._case.network.index[decision["location"]], True
        for rule in (*self._discard_rules[None], *self._discard_rules[decision["component"]]):
            applies_here = "location" not in rule or location in self._case.places[rule["location"]]
            if applies_here and rule.get("mode", decision["mode"]) == decision["mode"]:
                allowed = rule["allowed"]
        return allowed


def _shares(flows: Iterable[tuple[str, float]]) -> str:
    """'ship', or 'ship 60%, depot 40%'."""
    totals: dict[str, float] = defaultdict(float)
    for level, flow in flows:
        totals[level] += flow
    if len(totals) < 2:
        return "".join(totals)
    whole = sum(totals.values())
    ranked = sorted(totals.items(), key=lambda pair: (-pair[1], pair[0]))
    return ", ".join(f"{level} {percent(flow / whole)}" for level, flow in ranked)
