"""A discrete-event simulation of a plan: every failure, shipment, repair and wait, unit by unit.

It shares no formula with VARI-METRIC. Failures are Poisson, lead times are fixed, and each stock serves requests in the
order of their arrival. A repair that replaces several subcomponents finds them one after another.

A failure strikes one slot of one system at random. Rates do not fall while units are missing, so it may strike a slot
that is empty. That slot then waits for two units, and is filled by the later one.
"""

import heapq
import math
import random
from collections import defaultdict, deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.case.tables import DAYS_A_YEAR, MOVE
from solver.case.terms import NOT_FAILED
from solver.pricing import Evaluation
from solver.spares.streams import Streams

_FAILURES_A_STRETCH = 20_000


FAILURE = np.dtype([("stream", np.int64), ("time", np.float64)])
WAIT = np.dtype([("stream", np.int64), ("start", np.float64), ("end", np.float64), ("stops", np.bool_)])
OUTAGE = np.dtype([("group", np.int64), ("start", np.float64), ("end", np.float64)])


class Stretch(NamedTuple):
    """A part of one cluster's run, so that memory does not grow with the run's length."""

    until: float
    failures: NDArray[Any]
    waits: NDArray[Any]
    """Those that have ended, of each failure that found the shelf empty. `stops` if it left too few slots working."""
    outages: NDArray[Any]
    """Those that have ended, of systems. One that is down for two reasons at once is down only once."""


@dataclass(slots=True)
class _Shelf:
    on_hand: int
    waiting: deque["_Process"] = field(default_factory=deque)


_Process = Generator[float | _Shelf, None, None]
"""Yields the years to wait, or the shelf to take a unit from."""


@dataclass(frozen=True, slots=True)
class _Action:
    flow: float
    moves: bool
    years: float
    repaired: float
    unsuccessful: float


class Simulator:
    """Clusters of parts share no stock, so each is run on its own. Times are in years."""

    def __init__(self, evaluation: Evaluation, streams: Streams, stock: Floats, seed: int) -> None:
        self.terms = evaluation.terms
        self.streams = streams
        self.stock = stock
        self._location = streams.location.tolist()
        self._group = streams.group.tolist()
        self._stops_at = streams.stops_at.tolist()
        self._swap_years = streams.swap_years.tolist()
        self._shares_so_far = np.cumsum(self.terms.mode_share)
        self._draws = np.random.default_rng(seed)
        self._chance = random.Random(seed).random
        self._above = self.terms.case.network.parent.tolist()
        self._return_years = (self.terms.case.figures("locations", "return_days") / DAYS_A_YEAR).tolist()
        self._part = self.terms.mode_part.tolist()
        removals, start = self.terms.removals, self.terms.removals.start.tolist()
        pairs = list(zip(removals.member.tolist(), removals.amount.tolist(), strict=True))
        self._removals = [pairs[start[mode] : start[mode + 1]] for mode in range(len(self._part))]
        self._actions: dict[tuple[int, int, int], list[_Action]] = defaultdict(list)
        outcome = evaluation.outcome
        columns = (
            *evaluation.decisions[:4],
            evaluation.decisions.flow,
            outcome.days / DAYS_A_YEAR,
            outcome.repaired,
            outcome.unsuccessful,
        )
        for mode, location, failed_at, action, flow, *rest in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            self._actions[mode, location, failed_at].append(_Action(flow, action == MOVE, *rest))
        self._now, self._order = 0.0, count()
        self._events: list[tuple[float, int, _Process]] = []
        self._shelves: dict[tuple[int, int], _Shelf] = {}
        self._empty: dict[tuple[int, int], dict[int, int]] = {}
        """By stream and system: the empty slots, and how many units each waits for."""
        self._down: dict[tuple[int, int], tuple[float, int]] = {}
        """By group and system: since when it is down, and for how many reasons."""
        self._waits: list[tuple[int, float, float, bool]] = []
        self._outages: list[tuple[int, float, float]] = []

    def run_cluster(self, members: Ints, years: float) -> Iterator[Stretch]:
        """Starts these streams with full shelves. After those years nothing more fails, and all work is finished."""
        rates = self.streams.rate[members]
        self._events = []
        self._shelves = {}
        stretches = math.ceil(rates.sum() * years / _FAILURES_A_STRETCH)
        for start, end in pairwise(np.linspace(0, years, stretches + 1).tolist()):
            failures = np.empty(self._draws.poisson(rates.sum() * (end - start)), FAILURE)
            times = failures["time"] = np.sort(self._draws.uniform(start, end, len(failures)))
            stream = failures["stream"] = self._draws.choice(members, len(failures), p=rates / rates.sum())
            mode = self._draw_modes(self.streams.part[stream])
            system = self._draws.integers(0, self.streams.systems[stream])
            slot = self._draws.integers(0, self.streams.slots[stream])
            for time, *failure in zip(*(each.tolist() for each in (times, stream, mode, system, slot)), strict=True):
                self._run_until(time)
                self._resume(self._fail(*failure))
            if end == years:
                self._run_until(np.inf)
            yield Stretch(end, failures, np.array(self._waits, WAIT), np.array(self._outages, OUTAGE))
            self._waits.clear()
            self._outages.clear()

    def _draw_modes(self, part: Ints) -> Ints:
        """Each part's shares add up to 1, so their running sum passes from `part` to `part + 1` over its modes."""
        mode = np.searchsorted(self._shares_so_far, part + self._draws.random(len(part)), "right")
        return np.clip(mode, self.terms.mode_start[part], self.terms.mode_start[part + 1] - 1)

    def _run_until(self, time: float) -> None:
        while self._events and self._events[0][0] <= time:
            self._now, _, process = heapq.heappop(self._events)
            self._resume(process)
        self._now = time

    def _resume(self, process: _Process) -> None:
        for wanted in process:
            if not isinstance(wanted, _Shelf):
                self._schedule(process, wanted)
                return
            if not wanted.on_hand:
                wanted.waiting.append(process)
                return
            wanted.on_hand -= 1

    def _schedule(self, process: _Process, delay: float) -> None:
        heapq.heappush(self._events, (self._now + delay, next(self._order), process))

    def _fail(self, stream: int, mode: int, system: int, slot: int) -> _Process:
        shelf = self._hand_in(mode, self._location[stream])
        if shelf.on_hand:
            shelf.on_hand -= 1
        else:
            failed = self._now
            stops = self._vacate(stream, system, slot)
            yield shelf
            self._refill(stream, system, slot)
            self._waits.append((stream, failed, self._now, stops))
        if swap_years := self._swap_years[stream]:
            self._stop(self._group[stream], system)
            yield swap_years
            self._restart(self._group[stream], system)

    def _vacate(self, stream: int, system: int, slot: int) -> bool:
        """Returns whether that stops the system."""
        empty = self._empty.setdefault((stream, system), {})
        empty[slot] = empty.get(slot, 0) + 1
        stops: bool = empty[slot] == 1 and len(empty) == self._stops_at[stream]
        if stops:
            self._stop(self._group[stream], system)
        return stops

    def _refill(self, stream: int, system: int, slot: int) -> None:
        empty = self._empty[stream, system]
        empty[slot] -= 1
        if empty[slot]:
            return
        if len(empty) == self._stops_at[stream]:
            self._restart(self._group[stream], system)
        del empty[slot]
        if not empty:
            del self._empty[stream, system]

    def _stop(self, group: int, system: int) -> None:
        since, reasons = self._down.get((group, system), (self._now, 0))
        self._down[group, system] = since, reasons + 1

    def _restart(self, group: int, system: int) -> None:
        since, reasons = self._down.pop((group, system))
        if reasons > 1:
            self._down[group, system] = since, reasons - 1
        elif self._now > since:
            self._outages.append((group, since, self._now))

    def _hand_in(self, mode: int, location: int, failed_at: int = NOT_FAILED, travel: float = 0.0) -> _Shelf:
        """Starts the handling of a failed unit, and returns the shelf that owes a good one for it."""
        point = self._part[mode], location
        if (shelf := self._shelves.get(point)) is None:
            shelf = self._shelves[point] = _Shelf(int(self.stock[point]))
        self._schedule(self._replenish(shelf, mode, location, failed_at), travel)
        return shelf

    def _replenish(self, shelf: _Shelf, mode: int, location: int, failed_at: int) -> _Process:
        action, luck = self._choose(mode, location, failed_at), self._chance()
        if luck < action.unsuccessful:
            yield action.years
            failed_at = location
            action, luck = self._choose(mode, location, failed_at), self._chance()
        if action.moves:
            yield self._hand_in(mode, self._above[location], failed_at, self._return_years[location])
        elif luck >= 1 - action.repaired:
            # One draw picks the subcomponents, so a repair removes several only if their shares exceed 1.
            pointer = self._chance()
            for child_mode, amount in self._removals[mode]:
                pointer += amount
                while pointer >= 1:
                    pointer -= 1
                    yield self._hand_in(child_mode, location)
        yield action.years
        if shelf.waiting:
            self._schedule(shelf.waiting.popleft(), 0.0)
        else:
            shelf.on_hand += 1

    def _choose(self, mode: int, location: int, failed_at: int) -> _Action:
        actions = self._actions[mode, location, failed_at]
        if len(actions) > 1:
            left = self._chance() * sum(action.flow for action in actions)
            for action in actions:
                if (left := left - action.flow) < 0:
                    return action
        return actions[-1]
