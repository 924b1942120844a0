"""Array types, and the index arithmetic of ragged tables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def starts_of(counts: Ints) -> Ints:
    """Where each of consecutive runs of these lengths starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def owners_of(starts: Ints) -> Ints:
    """For each entry of a ragged table, the run that it is in."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def entries_of(starts: Ints, runs: Ints) -> tuple[Ints, Ints]:
    """The entries of the given runs of a ragged table: for each, its run's position in `runs`, and its index."""
    counts = starts[runs + 1] - starts[runs]
    position = np.repeat(np.arange(len(runs)), counts)
    return position, np.arange(len(position)) + (starts[runs] - starts_of(counts)[:-1])[position]


def sum_by(groups: Ints, values: Floats | Bools, size: int) -> Floats:
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


class Ragged(NamedTuple):
    """Row `i` holds the entries from `start[i]` up to `start[i + 1]`."""

    start: Ints
    member: Ints
    amount: Floats

    @classmethod
    def of(cls, rows: Ints, member: Ints, amount: Floats, size: int) -> "Ragged":
        order = np.lexsort((member, rows))
        return cls(starts_of(np.bincount(rows, minlength=size)), member[order], amount[order])

    @classmethod
    def of_entries(cls, entries: list[tuple[int, int, float]], size: int) -> "Ragged":
        table = np.array(entries, np.float64).reshape(-1, 3)
        return cls.of(table[:, 0].astype(np.int64), table[:, 1].astype(np.int64), table[:, 2], size)
