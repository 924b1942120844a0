"""The product as the LRU definition sees it, and the plain evaluator of a choice of LRUs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.case.case import Case
from solver.case.columns import quoted
from solver.case.problems import CaseError, Problem
from solver.case.tables import HOURS_A_YEAR
from solver.pricing import BrokenPlan

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Definition:
    """A choice of LRUs with its figures a year."""

    is_lru: Bools
    replacements: Floats
    hours: float
    assets: int
    costs: dict[str, float]

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())


class Items:
    """Arrays in the order of the case's product tree, for the systems of one type."""

    def __init__(self, case: Case, system: str | None = None) -> None:
        """Raises `CaseError` unless `system` is a type that runs, or there is no choice to make."""
        self.case = case
        self.parent = case.product.parent
        self.system = _chosen_type(case, system)
        rows = case.by_id["components"].values()
        self.carried = np.array([row.get("system") in (None, self.system) for row in rows], bool)[case.product.top]
        self.hours = case.figures("components", "replace_hours")
        given = case.figures("components", "replace_cost")
        self.material = np.where(np.isnan(given), case.figures("components", "price"), given)
        pins = case.figures("components", "lru")
        self.pinned = self.carried & (pins == 1)
        self.eligible = self.carried & ~np.isnan(self.hours) & (pins != 0)
        self.systems = int(case.fleet.count[case.fleet.is_of(self.system)].sum())
        self.removals = case.fleet.removals_of(self.system)

    @cached_property
    def own_share(self) -> Floats:
        """The share of an item's removals that its children leave unexplained."""
        below = self.parent >= 0
        share = 1 - sum_by(self.parent[below], self.case.removed_per_repair[below], len(below))
        return np.where(share > _ROUNDING, share, 0.0)

    @cached_property
    def own_failures(self) -> Floats:
        """A year, over all systems of the type."""
        return self.removals * self.own_share

    def swapped_for(self, is_lru: Bools) -> Ints:
        """For each item the nearest LRU at or above it, or -1."""
        swapped = np.where(is_lru, np.arange(len(is_lru)), -1)
        for item in np.flatnonzero(~is_lru & (self.parent >= 0)):
            swapped[item] = swapped[self.parent[item]]
        return swapped

    def largest(self) -> Bools:
        """The highest items that may be LRUs, and those that are pinned."""
        covered = (self.parent >= 0) & (self.swapped_for(self.eligible)[self.parent] >= 0)
        return self.eligible & ~covered | self.pinned

    def price(self, is_lru: Bools) -> Definition:
        """Raises `BrokenPlan` unless the choice keeps the pins and covers every failure."""
        swapped, failing = self.swapped_for(is_lru), self.own_failures > 0
        if (is_lru & ~self.eligible).any() or (self.pinned & ~is_lru).any() or (swapped[failing] < 0).any():
            raise BrokenPlan("The LRUs break a pin or leave a failure without an LRU.")
        replacements = sum_by(swapped[failing], self.own_failures[failing], len(is_lru))
        hours = float(replacements[is_lru] @ self.hours[is_lru])
        assets = self.systems + math.ceil(hours / HOURS_A_YEAR * (1 - _ROUNDING))
        costs = {
            "assets": assets * float(self.case.setting("asset_annual_cost")),
            "replacements": float(replacements @ self.material),
            "labour": hours * self.case.setting("hourly_wage"),
        }
        return Definition((replacements > 0) | self.pinned, replacements, hours, assets, costs)

    def problems(self) -> Iterator[Problem]:
        if self.case.setting("asset_annual_cost") is None:
            message = "The LRU definition weighs downtime against the cost of owning one more system, which is blank."
            remedy = "Enter it in the settings; 0 makes downtime free."
            yield Problem("missing", "No cost of an asset", "settings", None, "asset_annual_cost", message, remedy)
        if np.isnan(self.hours[self.carried]).all():
            of_type = "" if self.system is None else f" of {self.case.label('system_types', self.system)}"
            message = f"No component{of_type} has a replacement time, so none can be an LRU."
            remedy = "Enter it for every component that can be swapped on the system."
            yield Problem("missing", "No replacement time", "components", None, "replace_hours", message, remedy)
            return
        rows = self.case.positions("components") + 1
        for item in np.flatnonzero(self.pinned & ~self.eligible):
            label = self.case.label("components", self.case.product.ids[item])
            message = f"{label} is pinned as an LRU, but has no replacement time."
            remedy = "Enter it, or clear the lru column."
            row = int(rows[item])
            yield Problem("missing", "No replacement time", "components", row, "replace_hours", message, remedy)


def _chosen_type(case: Case, system: str | None) -> str | None:
    running = [each for each in dict.fromkeys(case.fleet.system) if each is not None]
    if system in running:
        return system
    if system is None and len(running) <= 1:
        return running[0] if running else None
    if system is None:
        message = "The LRU definition is made for one system type at a time, and several run."
    else:
        message = f"No system of type {quoted(system)} runs in this case."
    remedy = "The case has no system types, so choose none."
    if running:
        remedy = f"Choose one of {', '.join(map(quoted, running))}: on the command line, with --system."
    raise CaseError([Problem("error", "Choose a system type", "fleet", None, "system", message, remedy)])
