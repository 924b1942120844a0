"""The systems of a case in groups, and how often each position fails in each group."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.case.tables import HOURS_A_YEAR

if TYPE_CHECKING:
    from solver.case.case import Case


@dataclass(frozen=True, eq=False)
class Fleet:
    """A group is the systems of one type at one location. Without the `fleet` table, its type is None.

    Groups are ordered by type and then by location. Matrices have a row for each of `lru_positions`.
    """

    case: "Case"

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Each group as a row of the `fleet` table, with its usage filled in."""
        case = self.case
        given = case.tables["fleet"] or [
            {"system": None, "location": row["id"], "count": row.get("systems", 0)} for row in case.tables["locations"]
        ]
        locations = case.by_id["locations"]
        rows = [{"usage": locations[row["location"]].get("usage", 1.0), **row} for row in given if row["count"] > 0]
        return sorted(rows, key=lambda row: (row["system"] or "", case.network.index[row["location"]]))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def has_types(self) -> bool:
        return bool(self.case.tables["fleet"])

    @cached_property
    def system(self) -> list[str | None]:
        return [row["system"] for row in self.rows]

    @cached_property
    def location(self) -> Ints:
        return np.array([self.case.network.index[row["location"]] for row in self.rows], np.int64)

    @cached_property
    def count(self) -> Floats:
        return np.array([row["count"] for row in self.rows], np.float64)

    @cached_property
    def systems(self) -> Floats:
        """By location, over all types."""
        return sum_by(self.location, self.count, len(self.case.network))

    def of_type(self, system: str | None, column: str) -> Any:
        """A column of `system_types`, or the setting of that name where it is blank."""
        row = self.case.by_id["system_types"][system] if system else {}
        return row.get(column, self.case.setting(column))

    @cached_property
    def lru_positions(self) -> Ints:
        return np.flatnonzero(self.case.product.parent < 0)

    @cached_property
    def quantity(self) -> Floats:
        return self.case.figures("components", "quantity")[self.lru_positions]

    @cached_property
    def required(self) -> Floats:
        given = self.case.figures("components", "required")[self.lru_positions]
        return np.where(np.isnan(given), self.quantity, given)

    @cached_property
    def carries(self) -> Bools:
        """By LRU position and group."""
        rows = self.case.by_id["components"].values()
        fitted_to = np.array([row.get("system", "") for row in rows if "parent" not in row], object)[:, None]
        carried: Bools = (fitted_to == "") | (fitted_to == np.array(self.system, object))
        return carried

    @cached_property
    def use(self) -> Floats:
        """By LRU position and group: count × usage, or 0 where it is not fitted."""
        return self.carries * self.count * np.array([row["usage"] for row in self.rows])

    @cached_property
    def use_by_location(self) -> Floats:
        total = np.zeros((len(self.lru_positions), len(self.case.network)))
        np.add.at(total.T, self.location, self.use.T)
        return total

    def row_of(self, position: str) -> int:
        """The row of an LRU position in the matrices."""
        return int(np.searchsorted(self.lru_positions, self.case.product.index[position]))

    @cached_property
    def failures_by_location(self) -> Floats:
        """A year, by LRU position and location. `demand` may add failures where there is no group."""
        case = self.case
        failures = (self.quantity * case.failure_rates[self.lru_positions])[:, None] * self.use_by_location
        for row in case.tables["demand"]:
            failures[self.row_of(row["component"]), case.network.index[row["location"]]] = row["failures"]
        return failures

    @cached_property
    def failures(self) -> Floats:
        """A year, by LRU position and group."""
        together = self.use_by_location[:, self.location]
        # Without types a location has one group, which takes its `demand` even at a usage of 0.
        share = np.divide(
            self.use, together, out=np.full(together.shape, float(not self.has_types)), where=together > 0
        )
        return share * self.failures_by_location[:, self.location]

    @cached_property
    def removals(self) -> Floats:
        """By position, a year over the whole fleet, if every assembly above it is repaired."""
        return self._down_the_product(self.failures_by_location.sum(axis=1))

    def removals_of(self, system: str | None) -> Floats:
        """As `removals`, for the systems of one type."""
        if not self.has_types:
            return self.removals
        return self._down_the_product(self.failures @ self.is_of(system))

    def is_of(self, system: str | None) -> Bools:
        """By group."""
        return np.array([each == system for each in self.system], bool)

    def _down_the_product(self, lru_failures: Floats) -> Floats:
        product = self.case.product
        removals = np.zeros(len(product))
        removals[self.lru_positions] = lru_failures
        per_repair = self.case.removed_per_repair
        for depth in range(1, product.depth.max(initial=0) + 1):
            level = product.depth == depth
            removals[level] = removals[product.parent[level]] * per_repair[level]
        return removals

    @cached_property
    def listing_weights(self) -> Floats:
        """Per position, its say in what a repair of its part removes: of the positions that list children, by their
        removals, or equally if there are none."""
        part = self.case.parts.of_position
        lists_children = self.case.product.height > 0
        removals = lists_children * self.removals
        weight = np.where(np.bincount(part, removals)[part] > 0, removals, lists_children)
        return np.divide(weight, np.bincount(part, weight)[part], out=np.zeros(len(part)), where=lists_children)

    @cached_property
    def hands_on_hours(self) -> Floats:
        """By group: one system's downtime a year for planned work, and for swapping what it cannot run without."""
        hours = np.nan_to_num(self.case.figures("components", "replace_hours")[self.lru_positions])
        swapping = (hours * (self.required == self.quantity)) @ self.failures / self.count
        return swapping + np.array([self.of_type(system, "planned_hours") for system in self.system])

    @cached_property
    def operational_ceiling(self) -> Floats:
        """By group: the operational availability of a system that never waits for a spare."""
        return np.maximum(1 - self.hands_on_hours / HOURS_A_YEAR, 0)
