"""A result's targets of all kinds as one list, each able to find the figure that it is set for."""

from collections.abc import Mapping
from functools import reduce
from operator import getitem
from typing import Any, Literal, NamedTuple

from solver.result import Estimate, Plan, Simulation, Targets


class Target(NamedTuple):
    figure: Literal["availability", "fill_rate"]
    system: str | None
    """None for all types."""
    location: str | None
    """None for the whole fleet."""
    value: float

    def calculated_in(self, plan: Plan) -> float:
        return float(_at(plan, (self.figure, *self._keys)))

    def simulated_in(self, simulation: Simulation) -> Estimate:
        found: Estimate = _at(simulation, self._keys if self.figure == "availability" else (self.figure, *self._keys))
        return found

    def raise_in(self, targets: Targets, value: float) -> None:
        """Unless it stands higher there already."""
        *outer, last = self._keys if self.figure == "availability" else (self.figure, str(self.location))
        holder = _at(targets, tuple(outer))
        holder[last] = max(holder[last], value)

    @property
    def _keys(self) -> tuple[str, ...]:
        if self.system is None:
            return ("fleet",) if self.location is None else ("by_location", self.location)
        if self.location is None:
            return "by_system", self.system
        return "by_system_and_location", self.system, self.location


def listed_targets(targets: Targets) -> list[Target]:
    """Those for availability, then the fill rates."""
    listed = [] if targets["fleet"] is None else [Target("availability", None, None, targets["fleet"])]
    listed += (Target("availability", None, site, value) for site, value in targets["by_location"].items())
    listed += (Target("availability", system, None, value) for system, value in targets.get("by_system", {}).items())
    for system, by_location in targets.get("by_system_and_location", {}).items():
        listed += (Target("availability", system, site, value) for site, value in by_location.items())
    listed += (Target("fill_rate", None, site, value) for site, value in targets.get("fill_rate", {}).items())
    return listed


def _at(nested: Mapping[str, Any], keys: tuple[str, ...]) -> Any:
    return reduce(getitem, keys, nested)
