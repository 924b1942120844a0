"""Where a simulation's failures come from."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.case.case import Case
from solver.case.tables import HOURS_A_YEAR

NO_GROUP = -1
"""For demand at a location without systems."""


@dataclass(frozen=True, eq=False)
class Streams:
    """One Poisson stream of failures for each LRU position and group in which it fails."""

    rate: Floats
    part: Ints
    location: Ints
    group: Ints
    systems: Ints
    slots: Ints
    """In one system. 1 unless the position is redundant, since it then does not matter which is empty."""
    stops_at: Ints
    """The number of empty slots that stops a system; 0 if none does."""
    swap_years: Floats
    """How long fitting a spare stops the system, where the case's measure of availability counts that."""

    def __len__(self) -> int:
        return len(self.rate)

    @classmethod
    def of(cls, case: Case) -> "Streams":
        fleet = case.fleet
        unmanned = np.flatnonzero(fleet.systems == 0)
        rates = np.hstack((fleet.failures, fleet.failures_by_location[:, unmanned]))
        row, column = np.nonzero(rates)
        in_group = column < len(fleet)
        position = fleet.lru_positions[row]
        quantity = fleet.quantity[row]
        required = fleet.required[row]
        essential = in_group & (required > 0)
        redundant = essential & (required < quantity)
        swap_stops = essential & ~redundant & (case.setting("availability_measure") == "operational")
        return cls(
            rate=rates[row, column],
            part=case.parts.of_position[position],
            location=np.append(fleet.location, unmanned)[column],
            group=np.where(in_group, column, NO_GROUP),
            systems=np.append(fleet.count, np.ones(len(unmanned)))[column].astype(np.int64),
            slots=np.where(redundant, quantity, 1).astype(np.int64),
            stops_at=(essential * (quantity - required + 1)).astype(np.int64),
            swap_years=swap_stops * np.nan_to_num(case.figures("components", "replace_hours")[position]) / HOURS_A_YEAR,
        )
