"""Beam search for the multiple-choice knapsack problem: one item of each group, at least cost within some rows.

The groups are decided in turn, the lumpiest first, and only the most promising partial choices are kept. The promise of
one is its reduced cost so far, plus what the remaining groups would pay to bring each row to its limit:

- For the sum of the rows, that is their Lagrangian bound, the best of several common factors on the multipliers.
- For the differences between rows, it is their dual, smoothed and taken to second order. If a change `d` in the
  multipliers moves their usage by `−H d`, then making up a distance `x` costs `xᵀ H⁻¹ x / 2`, of which
  `(Σ x)² / (2 Σ H)` is for the sum.

Both grow steeper as groups are decided, so the search begins with cheap choices and ends with those that fit.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, owners_of, starts_of
from solver.compiled import kernel, subroutine

_SMOOTHING = 0.1
"""The relative change in the multipliers over which an item comes into use."""
_SLACK = 1e-3
"""Of the highest multiplier. A row with less has no price to steer by, and is only kept from overflowing."""
_SHIFTS = np.array([-1, -0.7, -0.5, -0.3, -0.15, -0.07, -0.02, 0, 0.02, 0.07, 0.15, 0.3, 0.6, 1.2, 3, 10, 100])
"""Relative changes of all multipliers at once."""
_MOST_ENTRIES = 5e6
"""Of all groups' H together. With more, only the sum of the rows is steered."""
_NARROWEST = 20
_WIDEST = 300


@dataclass(frozen=True, eq=False, kw_only=True)
class Knapsack:
    """Figures are changes against a present choice, so each group has an item of zeros."""

    group: Ints
    cost: Floats
    usage: Floats
    """By item and row."""
    room: Floats
    """Per row."""
    multipliers: Floats

    def cheapest_that_fits(self, choices: Ints) -> Ints:
        """One of the rows, or none if none that fits improves on the present choice."""
        fits = (self.usage[choices].sum(axis=1) <= self.room).all(axis=1)
        cost = np.where(fits, self.cost[choices].sum(axis=1), np.inf)
        return choices[[cost.argmin()] if cost.min() < (0 if (self.room >= 0).all() else np.inf) else []]


class _Steps(NamedTuple):
    """By group in the order of the search, and within it by reduced cost."""

    start: Ints
    reduced_cost: Floats
    move: Floats
    """By item: its usage less its group's expected one in the priced rows, then its usage in the others."""
    bound: Floats
    """By group and shift: the later groups' Lagrangian bound, at no distance."""
    metric: Floats
    """By group: the lower triangle `A` with `|A x|² = xᵀ H⁻¹ x / 2` for the later groups."""
    metric_of_sum: Floats
    room: Floats
    """In the rows without a price."""


class _Beam(NamedTuple):
    """`cost` and `position` have a half for the choices so far, and one for the next."""

    cost: Floats
    position: Floats
    parent: Ints
    item: Ints
    """By group and choice, as is `parent`."""
    promise: Floats
    """A heap with the worst choice on top."""
    seen_state: Floats
    seen_item: Floats


def near_best_choices(knapsack: Knapsack, give: float, work: float) -> Ints:
    """Rows of one item per group, the most promising first. They may overflow a little.

    `give` is how far something else can still adjust a row afterwards: its usage, per relative change in its
    multiplier. `work` is about the number of multiplications to spend.
    """
    priced = knapsack.multipliers > _SLACK * knapsack.multipliers.max()
    # In these units every multiplier is 1.
    worth = knapsack.usage[:, priced] * knapsack.multipliers[priced]
    room = (knapsack.room * knapsack.multipliers)[priced]
    outside = give * knapsack.multipliers[priced]
    group = np.unique(knapsack.group, return_inverse=True)[1]
    if group.max() * len(room) ** 2 > _MOST_ENTRIES:
        worth, room, outside = (each.sum(axis=-1, keepdims=True) for each in (worth, room, outside))
    reduced = knapsack.cost + worth.sum(axis=1)
    order = np.lexsort((reduced, group))
    start = starts_of(np.bincount(group))
    worth, reduced, group = worth[order], reduced[order], group[order]
    reduced -= reduced[start[group]]
    expected, response, lumpiness = _smoothed(start, reduced, worth)

    turn = np.argsort(-lumpiness, kind="stable")
    items = np.argsort(np.argsort(turn)[group], kind="stable")
    later = _after_each(response[turn]) + np.diag(outside + 1e-9 * response.sum(axis=0).trace())
    move = worth - expected[group]
    least = np.minimum.reduceat(reduced[:, None] + move.sum(axis=1)[:, None] * _SHIFTS, start[:-1])
    steps = _Steps(
        start=starts_of(np.diff(start)[turn]),
        reduced_cost=reduced[items],
        move=np.ascontiguousarray(np.hstack((move, knapsack.usage[order][:, ~priced]))[items]),
        bound=_after_each(least[turn]) - outside.sum() * _SHIFTS**2 / 2,
        metric=np.linalg.inv(np.linalg.cholesky(2 * later)),
        metric_of_sum=0.5 / later.sum(axis=(1, 2)),
        room=np.maximum(knapsack.room[~priced], 0.0),
    )
    rows = worth.shape[1]
    width = int(np.clip(work / (rows * (len(items) + rows * len(turn) / 2)), _NARROWEST, _WIDEST))
    beam = _Beam(
        cost=np.zeros((2, width)),
        position=np.zeros((2, width, steps.move.shape[1])),
        parent=np.empty((len(turn), width), np.int64),
        item=np.empty((len(turn), width), np.int64),
        promise=np.empty(width),
        seen_state=np.empty(rows),
        seen_item=np.empty((np.diff(start).max(), rows)),
    )
    beam.position[0, 0, :rows] = expected.sum(axis=0) - room
    choices = np.empty((width, len(turn)), np.int64)
    count = _search(steps, beam, choices)
    return order[items][choices[np.argsort(beam.promise[:count], kind="stable")]][:, np.argsort(turn)]


def _after_each(values: Floats) -> Floats:
    sums = np.zeros(values.shape)
    sums[:-1] = np.cumsum(values[:0:-1], axis=0)[::-1]
    return sums


def _smoothed(start: Ints, reduced: Floats, worth: Floats) -> tuple[Floats, Floats, Floats]:
    """Per group, under a soft minimum: its expected usage, its share of H, and how much a usual change of it moves."""
    group, first = owners_of(start), start[:-1]
    size = np.abs(worth - worth[first][group]).sum(axis=1)
    weight = np.exp(-reduced / np.maximum(_SMOOTHING * size, 1e-100))
    rivals = np.maximum(weight, 1e-100) * (size > 0)
    lumpiness = np.add.reduceat(rivals * size, first) / np.maximum(np.add.reduceat(rivals, first), 1e-200)
    weight /= np.add.reduceat(weight, first)[group]
    expected = np.add.reduceat(weight[:, None] * worth, first)
    spread = (worth - expected[group]) * np.sqrt(weight / np.maximum(_SMOOTHING * lumpiness, 1e-100)[group])[:, None]
    return expected, np.array([own.T @ own for own in np.split(spread, first[1:])]), lumpiness


@kernel
def _search(steps: _Steps, beam: _Beam, choices: Ints) -> int:
    """Fills `choices` in the order of `beam.promise`, and returns how many there are."""
    groups, priced = len(steps.start) - 1, len(beam.seen_state)
    count = 1
    for group in range(groups):
        old, new = group % 2, 1 - group % 2
        first, end = steps.start[group], steps.start[group + 1]
        for item in range(first, end):
            _see(steps.metric[group], steps.move[item], beam.seen_item[item - first])
        kept = 0
        for state in range(count):
            _see(steps.metric[group], beam.position[old, state], beam.seen_state)
            for item in range(first, end):
                promise = beam.cost[old, state] + steps.reduced_cost[item]
                if kept == len(beam.promise) and promise >= beam.promise[0]:
                    break
                total = 0.0
                for row in range(priced):
                    promise += (beam.seen_state[row] + beam.seen_item[item - first, row]) ** 2
                    total += beam.position[old, state, row] + steps.move[item, row]
                bound = 0.0
                for shift in range(len(_SHIFTS)):
                    bound = max(bound, steps.bound[group, shift] + _SHIFTS[shift] * total)
                promise += bound - steps.metric_of_sum[group] * total**2
                is_wanted = kept < len(beam.promise) or promise < beam.promise[0]
                for row in range(priced, priced + len(steps.room) * is_wanted):
                    is_wanted &= beam.position[old, state, row] + steps.move[item, row] <= steps.room[row - priced]
                if is_wanted:
                    kept = _keep(beam, group, kept, promise, state, item)
        count = kept
        for state in range(count):
            parent, item = beam.parent[group, state], beam.item[group, state]
            beam.cost[new, state] = beam.cost[old, parent] + steps.reduced_cost[item]
            for row in range(beam.position.shape[2]):
                beam.position[new, state, row] = beam.position[old, parent, row] + steps.move[item, row]
    for choice in range(count):
        state = choice
        for group in range(groups - 1, -1, -1):
            choices[choice, group] = beam.item[group, state]
            state = beam.parent[group, state]
    return count


@subroutine
def _see(metric: Floats, distance: Floats, seen: Floats) -> None:
    for row in range(len(seen)):
        total = 0.0
        for column in range(row + 1):
            total += metric[row, column] * distance[column]
        seen[row] = total


@subroutine
def _keep(beam: _Beam, group: int, kept: int, promise: float, parent: int, item: int) -> int:
    """Puts a choice on the heap, in place of the worst if that is full. Returns how many it holds."""
    is_full = kept == len(beam.promise)
    slot = 0 if is_full else kept
    while True:
        if is_full:
            other = 2 * slot + 1
            other += other + 1 < kept and beam.promise[other + 1] > beam.promise[other]
            if other >= kept or beam.promise[other] <= promise:
                break
        else:
            other = (slot - 1) // 2
            if slot == 0 or beam.promise[other] >= promise:
                break
        beam.promise[slot] = beam.promise[other]
        beam.parent[group, slot] = beam.parent[group, other]
        beam.item[group, slot] = beam.item[group, other]
        slot = other
    beam.promise[slot] = promise
    beam.parent[group, slot] = parent
    beam.item[group, slot] = item
    return kept + (not is_full)
