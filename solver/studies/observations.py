"""What a simulation saw, as estimates beside the calculated figures.

Batches without any wait would read as certainty. So where a stream of failures seldom waited, an interval is widened by
what the waits that were missed by chance could add.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.case.case import Case
from solver.case.tables import DAYS_A_YEAR, HOURS_A_YEAR
from solver.result import Estimate, Estimates
from solver.spares.pricing import StockEvaluation
from solver.spares.streams import Streams
from solver.studies.batches import BATCHES, estimate, half_width, ratio

ENOUGH_BATCHES = 10
"""With a wait in them. A busy LRU's waits come in bursts, so their own number says little."""
_UNSEEN_WAITS = 3.7
"""The upper end of the 95% interval for the mean of a Poisson count of 0."""


class Round:
    def __init__(self, case: Case, streams: Streams) -> None:
        self.availability = np.ones((len(case.fleet), BATCHES))
        """By group and batch, before planned work."""
        self.backorders = np.zeros((len(case.network), BATCHES))
        """This and the next two are by location and batch."""
        self.failures = np.zeros_like(self.backorders)
        """A year, as are the stockouts: the failures that found the shelf empty."""
        self.stockouts = np.zeros_like(self.backorders)
        self.batches_with_waits = np.zeros(len(streams), np.int64)
        self.batches_with_stops = np.zeros(len(streams), np.int64)
        self.failure_count = 0


@dataclass(frozen=True, eq=False)
class Observations:
    calculated: StockEvaluation
    streams: Streams
    rounds: list[Round]
    years: Floats
    """Measured in all rounds together. By stream, as is the next."""
    longest_wait: Floats

    def fleet_availability(self) -> Estimate:
        return self._availability(np.ones(len(self._case.fleet), bool))

    def availability_by_location(self, groups: Bools | bool = True) -> dict[str, Estimate]:
        location = self._case.fleet.location
        return {
            self._case.network.ids[site]: self._availability(here)
            for site in self._as_entered(location)
            if (here := (location == site) & groups).any()
        }

    def availability_by_system(self) -> tuple[dict[str, Estimate], dict[str, dict[str, Estimate]]]:
        """Over each type's fleet, and at each of its locations."""
        system = self._case.fleet.system
        groups = {row["id"]: np.array(system) == row["id"] for row in self._case.tables["system_types"]}
        running = [name for name in groups if name in system]
        return (
            {name: self._availability(groups[name]) for name in running},
            {name: self.availability_by_location(groups[name]) for name in running},
        )

    def sites_with_few_waits(self) -> list[str]:
        """Where the widening outweighs the measured spread, for any type."""
        fleet = self._case.fleet
        spread = np.array([half_width(batches) for batches in self._up])
        sites = fleet.location[self._unseen_down / fleet.count > spread]
        return [self._case.network.ids[site] for site in self._as_entered(sites)]

    def backorders(self) -> Estimate:
        unseen = (self._unseen_waits * self.longest_wait).max(initial=0)
        return estimate(self._backorders.sum(axis=0), self.calculated.backorders.sum(), np.inf, above=unseen)

    def fill_rates(self) -> Estimates:
        return self._over_failures(self._fill_rate, without_any=1.0)

    def mean_waits(self) -> Estimates:
        return self._over_failures(self._mean_wait, without_any=0.0)

    def _availability(self, groups: Bools) -> Estimate:
        systems = self._case.fleet.count[groups]
        weight = systems / systems.sum()
        unseen = self._unseen_down[groups].max() / systems.sum()
        found = estimate(weight @ self._up[groups], weight @ self._calculated_up[groups], 1, below=unseen)
        if self._is_operational:
            found["ceiling"] = float(weight @ self._case.fleet.operational_ceiling[groups])
        return found

    def _fill_rate(self, locations: Ints, here: Bools) -> Estimate:
        rate = self.streams.rate[here].sum()
        failures = self._failures[locations].sum(axis=0)
        filled = failures - self._stockouts[locations].sum(axis=0)
        seldom_filled = np.count_nonzero(filled > 1e-9 * failures) < ENOUGH_BATCHES
        unseen_fills = self._missed[here].max() / rate if failures.any() else 1.0
        return estimate(
            ratio(filled, failures),
            self.calculated.filled[locations].sum() / rate,
            1,
            below=self._unseen_waits[here].max() / rate,
            above=unseen_fills if seldom_filled else 0.0,
        )

    def _mean_wait(self, locations: Ints, here: Bools) -> Estimate:
        """By Little's law."""
        days_per_backorder = DAYS_A_YEAR / self.streams.rate[here].sum()
        return estimate(
            DAYS_A_YEAR * ratio(self._backorders[locations].sum(axis=0), self._failures[locations].sum(axis=0)),
            days_per_backorder * self.calculated.backorders[:, locations].sum(),
            np.inf,
            above=days_per_backorder * (self._unseen_waits * self.longest_wait)[here].max(),
        )

    def _over_failures(self, figure: Callable[[Ints, Bools], Estimate], without_any: float) -> Estimates:
        """`figure` takes some locations, and their streams."""
        location = self.streams.location
        by_location = {
            self._case.network.ids[site]: figure(np.array([site]), location == site)
            for site in self._as_entered(location)
        }
        if by_location:
            return Estimates(fleet=figure(np.unique(location), np.ones(len(location), bool)), by_location=by_location)
        certain = Estimate(mean=without_any, low=without_any, high=without_any, calculated=without_any)
        return Estimates(fleet=certain, by_location={})

    def _as_entered(self, locations: Ints) -> list[int]:
        return sorted(set(locations.tolist()), key=self._case.positions("locations").item)

    @property
    def _case(self) -> Case:
        return self.calculated.terms.case

    @property
    def _is_operational(self) -> bool:
        return bool(self._case.setting("availability_measure") == "operational")

    @cached_property
    def _calculated_up(self) -> Floats:
        return self.calculated.availability

    @cached_property
    def _up(self) -> Floats:
        """Planned work follows the calendar, whatever has failed. So it multiplies in like one more cluster."""
        fleet = self._case.fleet
        planned = np.array([fleet.of_type(system, "planned_hours") for system in fleet.system]) * self._is_operational
        up: Floats = np.hstack([each.availability for each in self.rounds]) * (1 - planned / HOURS_A_YEAR)[:, None]
        return up

    @cached_property
    def _backorders(self) -> Floats:
        return np.hstack([each.backorders for each in self.rounds])

    @cached_property
    def _failures(self) -> Floats:
        return np.hstack([each.failures for each in self.rounds])

    @cached_property
    def _stockouts(self) -> Floats:
        return np.hstack([each.stockouts for each in self.rounds])

    @cached_property
    def _missed(self) -> Floats:
        """By stream: how often a year something may happen that was not seen."""
        return np.minimum(_UNSEEN_WAITS / self.years, self.streams.rate)

    @cached_property
    def _unseen_waits(self) -> Floats:
        unseen: Floats = self._missed * (sum(each.batches_with_waits for each in self.rounds) < ENOUGH_BATCHES)
        return unseen

    @cached_property
    def _unseen_down(self) -> Floats:
        """By group: the systems that the missed stops of one position could keep down."""
        streams = self.streams
        seldom = (sum(each.batches_with_stops for each in self.rounds) < ENOUGH_BATCHES) & (streams.stops_at > 0)
        down = np.zeros(len(self._case.fleet))
        np.maximum.at(down, streams.group[seldom], (self._missed * (self.longest_wait + streams.swap_years))[seldom])
        return down
