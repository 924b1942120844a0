"""The availability and fill rate to reach, as rows over the losses."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints, owners_of
from solver.case.case import Case
from solver.case.terms import Terms
from solver.result import Targets

_MARGIN = 1 - 1e-9
"""Keeps a plan that just meets its limit from missing its target by rounding."""
_NEWTON_STEPS = 6


@dataclass(frozen=True, eq=False)
class Rows:
    """Linear limits. Row `r` is met when Σ weight × loss ≤ 1 over the losses from `start[r]` to `start[r + 1]`."""

    start: Ints
    weight: Floats

    def __len__(self) -> int:
        return len(self.start) - 1

    def usage(self, loss: Floats) -> Floats:
        """Per row, the share of its allowance that is used. Also for a matrix with a row of losses for each plan."""
        return np.add.reduceat(loss * self.weight, self.start[:-1], axis=-1)

    def surrogate(self, multipliers: Floats) -> "Rows":
        """One row that holds whenever all of these do: their mean, weighted by the multipliers."""
        return Rows(self.start[[0, -1]], self.prices(multipliers) / multipliers.sum())

    def prices(self, multipliers: Floats) -> Floats:
        """What one unit of each loss is worth, given a Lagrange multiplier for each row."""
        return np.repeat(multipliers, np.diff(self.start)) * self.weight


@dataclass(frozen=True, eq=False)
class ServiceTargets:
    """An availability target holds for the mean over some groups' systems: one group, or a type's whole fleet."""

    terms: Terms
    group_start: Ints
    """Per availability target, its first group."""
    availability: Floats

    @classmethod
    def of(cls, terms: Terms) -> "ServiceTargets":
        case = terms.case
        fleet = case.fleet
        column = "target_availability"
        targets = [fleet.of_type(system, column) for system in fleet.system]
        if case.setting("target_scope") == "fleet":
            firsts = [fleet.system.index(system) for system in dict.fromkeys(fleet.system)]
            return cls(terms, np.array([*firsts, len(fleet)]), np.array(targets)[firsts])
        for group, row in enumerate(fleet.rows):
            targets[group] = row.get(column, case.by_id["locations"][row["location"]].get(column, targets[group]))
        return cls(terms, np.arange(len(fleet) + 1), np.array(targets))

    def __len__(self) -> int:
        return len(self.availability) + len(self.fill_rate)

    def at(self, availability: float) -> "ServiceTargets":
        return replace(self, availability=np.full(len(self.availability), availability))

    @property
    def for_fleet(self) -> bool:
        return bool(self.terms.case.setting("target_scope") == "fleet")

    @cached_property
    def fill_rate(self) -> Floats:
        return np.array(list(self.terms.fill_rate_targets.values()), np.float64)

    @cached_property
    def group_ceiling(self) -> Floats:
        """The availability without any backorder."""
        fleet = self.terms.case.fleet
        is_operational = self.terms.case.setting("availability_measure") == "operational"
        return fleet.operational_ceiling if is_operational else np.ones(len(fleet))

    @cached_property
    def ceiling(self) -> Floats:
        return self.means(self.group_ceiling)

    @cached_property
    def _target_of_group(self) -> Ints:
        return owners_of(self.group_start)

    @cached_property
    def systems(self) -> Floats:
        """Per availability target."""
        return np.add.reduceat(self.terms.case.fleet.count, self.group_start[:-1])

    @cached_property
    def _share_of_systems(self) -> Floats:
        return self.terms.case.fleet.count / self.systems[self._target_of_group]

    def means(self, by_group: Floats) -> Floats:
        """Per availability target, over its systems."""
        return np.add.reduceat(self._share_of_systems * by_group, self.group_start[:-1])

    def reached(self, loss: Floats) -> Floats:
        """Per availability target."""
        return self.means(self.group_ceiling * np.exp(-loss[: len(self.group_ceiling)]))

    def rows(self, loss: Floats) -> Rows:
        """The availability targets, then the fill rates. No target may be at or above its ceiling.

        A mean over several groups is not linear in their losses. Its row is the tangent at `loss`: exact there, and on
        the safe side everywhere else. Where the target is missed, the tangent is taken as if it were just met.
        """
        if len(self.availability) == len(self.group_ceiling):
            return self._exact_rows
        touch = self._within_targets(loss[: len(self.group_ceiling)])
        slope = self.group_ceiling * np.exp(-touch)
        allowance = self.means(slope * (1 + touch)) - self.availability
        return self._rows(self._share_of_systems * slope / allowance[self._target_of_group])

    @cached_property
    def _exact_rows(self) -> Rows:
        return self._rows(1 / np.log(self.ceiling / self.availability))

    def _rows(self, group_weight: Floats) -> Rows:
        start = np.append(self.group_start, len(group_weight) + 1 + np.arange(len(self.fill_rate)))
        return Rows(start, np.append(group_weight, 1 / (1 - self.fill_rate)) / _MARGIN)

    def _within_targets(self, loss: Floats) -> Floats:
        """The losses, scaled down until each target is met. Newton's steps from 0 never go too far."""
        missed = self.reached(loss) < self.availability
        scale = np.where(missed, 0.0, 1.0)
        for _ in range(_NEWTON_STEPS if missed.any() else 0):
            available = self.group_ceiling * np.exp(-scale[self._target_of_group] * loss)
            scale[missed] += (self.means(available) - self.availability)[missed] / self.means(available * loss)[missed]
        return scale[self._target_of_group] * loss

    def usage(self, loss: Floats) -> Floats:
        return self.rows(loss).usage(loss)

    def is_met(self, loss: Floats) -> bool:
        return bool((self.usage(loss) <= 1).all())

    def shortfall(self, loss: Floats) -> float:
        return float(np.maximum(self.usage(loss) - 1, 0).sum())

    def as_result(self) -> Targets:
        case = self.terms.case
        fleet = case.fleet
        entered = case.positions("locations")
        targets = Targets(fleet=None, by_location={})
        if self.for_fleet and fleet.has_types:
            types = (str(fleet.system[group]) for group in self.group_start[:-1])
            targets["by_system"] = dict(zip(types, self.availability.tolist(), strict=True))
        elif self.for_fleet:
            targets["fleet"] = float(self.availability[0])
        else:
            for group in np.argsort(entered[fleet.location], kind="stable"):
                system = fleet.system[group]
                by_location = targets["by_location"]
                if system is not None:
                    by_location = targets.setdefault("by_system_and_location", {}).setdefault(system, {})
                by_location[fleet.rows[group]["location"]] = float(self.availability[group])
        if fill_rates := self.terms.fill_rate_targets:
            targets["fill_rate"] = {case.network.ids[at]: fill_rates[at] for at in sorted(fill_rates, key=entered.item)}
        return targets


def with_targets(case: Case, targets: Targets) -> Case:
    """The case that asks for these targets, such as those of a point on its curve."""
    if ServiceTargets.of(Terms(case)).as_result() == targets:
        return case
    document = case.to_document()
    column = "target_availability"
    by_group = targets.get("by_system_and_location", {})
    by_system = targets.get("by_system", {})
    groups = (target for by_location in by_group.values() for target in by_location.values())
    lowest = targets["fleet"] or min((*targets["by_location"].values(), *by_system.values(), *groups))
    document["settings"][column] = lowest
    rows = [
        *((row, targets["by_location"].get(row["id"])) for row in document["locations"]),
        *((row, by_system.get(row["id"])) for row in document.get("system_types", ())),
        *((row, by_group.get(row["system"], {}).get(row["location"])) for row in document.get("fleet", ())),
    ]
    for row, own in rows:
        row.pop(column, None)
        if own is not None and own > lowest:
            row[column] = own
    for row in document["locations"]:
        given = row.get("target_fill_rate", case.setting("target_fill_rate"))
        if (own := targets.get("fill_rate", {}).get(row["id"], given)) != given:
            row["target_fill_rate"] = own
    return Case.freeze(document, case.warnings)
