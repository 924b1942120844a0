"""A discrete-event simulation of a plan: every failure, shipment, repair and wait, unit by unit.

It shares no formula with VARI-METRIC. Failures are Poisson, lead times are fixed, and each stock serves requests in the
order of their arrival. A repair that replaces several subcomponents finds them one after another.
"""

import heapq
import math
import random
from collections import defaultdict, deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.case.tables import DAYS_A_YEAR, MOVE
from solver.case.terms import NOT_FAILED
from solver.pricing import Evaluation

_FAILURES_A_STRETCH = 20_000


class Stretch(NamedTuple):
    """A part of one family's run, so that memory does not grow with the run's length."""

    until: float
    failures: Floats
    """When the LRU failed."""
    waits: Floats
    """A row of location, start and end for each wait for the LRU that has ended."""
    outages: Floats
    """The same for systems. One that waits for two units at once is down only once."""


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
    """Families share no stock, so each is run on its own. Times are in years."""

    def __init__(self, evaluation: Evaluation, stock: Floats, seed: int) -> None:
        self.terms, self.stock = evaluation.terms, stock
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
        self._down: dict[tuple[int, int], tuple[float, int]] = {}
        """By location and system: since when it is down, and how many units it lacks."""
        self._waits: list[tuple[int, float, float]] = []
        self._outages: list[tuple[int, float, float]] = []

    def run_family(self, lru: int, years: float) -> Iterator[Stretch]:
        """Starts with full shelves. After those years nothing more fails, and all work is finished."""
        rates = self.terms.failures[lru]
        modes = np.arange(*self.terms.mode_start[lru : lru + 2])
        systems = np.maximum(self.terms.case.figures("locations", "systems"), 1).astype(np.int64)
        self._events = []
        self._shelves = {}
        stretches = math.ceil(rates.sum() * years / _FAILURES_A_STRETCH)
        for start, end in pairwise(np.linspace(0, years, stretches + 1).tolist()):
            times = np.sort(self._draws.uniform(start, end, self._draws.poisson(rates.sum() * (end - start))))
            where = self._draws.choice(len(rates), len(times), p=rates / rates.sum())
            how = self._draws.choice(modes, len(times), p=self.terms.mode_share[modes])
            struck = self._draws.integers(0, systems[where])
            for time, *failure in zip(*(each.tolist() for each in (times, how, where, struck)), strict=True):
                self._run_until(time)
                self._resume(self._fail(*failure))
            if end == years:
                self._run_until(np.inf)
            yield Stretch(end, times, np.array(self._waits).reshape(-1, 3), np.array(self._outages).reshape(-1, 3))
            self._waits.clear()
            self._outages.clear()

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

    def _fail(self, mode: int, location: int, system: int) -> _Process:
        shelf = self._hand_in(mode, location)
        if shelf.on_hand:
            shelf.on_hand -= 1
            return
        failed = self._now
        down_since, lacking = self._down.get((location, system), (failed, 0))
        self._down[location, system] = down_since, lacking + 1
        yield shelf
        down_since, lacking = self._down.pop((location, system))
        if lacking > 1:
            self._down[location, system] = down_since, lacking - 1
        elif self._now > down_since:
            self._outages.append((location, down_since, self._now))
        if self._now > failed:
            self._waits.append((location, failed, self._now))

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
