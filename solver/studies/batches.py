"""The method of batch means: a long run is cut into batches, whose spread gives the confidence interval."""

import math

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.result import Estimate

BATCHES = 30
_STUDENT_95 = 2.045
"""For 30 batches; with more, the interval is a little wider than it need be."""


def counted(row: Ints, time: Floats, rows: int) -> Floats:
    """By row and batch: the number of events. Times are in batches since measuring began."""
    measured = (time >= 0) & (time < BATCHES)
    cell = row[measured] * BATCHES + time[measured].astype(np.int64)
    return np.bincount(cell, minlength=rows * BATCHES).reshape(rows, BATCHES).astype(np.float64)


def mean_open(row: Ints, start: Floats, end: Floats, rows: int) -> Floats:
    """By row and batch: how many of the intervals are open on average."""
    start = np.clip(start, 0, BATCHES)
    end = np.clip(end, 0, BATCHES)
    mean = np.zeros(rows * BATCHES)
    while len(row):
        batch = np.minimum(start.astype(np.int64), BATCHES - 1)
        mean += sum_by(row * BATCHES + batch, np.minimum(end, batch + 1) - start, len(mean))
        goes_on = end > batch + 1
        row = row[goes_on]
        start = batch[goes_on] + 1.0
        end = end[goes_on]
    return mean.reshape(rows, BATCHES)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Batches with the mean and the spread of the ratio of the totals (the delta method). Some may count nothing."""
    if not denominator.any():
        return np.zeros(len(numerator))
    whole = numerator.sum() / denominator.sum()
    batches: Floats = whole + (numerator - whole * denominator) / denominator.mean()
    return batches


def half_width(batches: Floats) -> float:
    """A wait can reach into the next batch, so neighbours that move together widen the interval."""
    deviation = batches - batches.mean()
    variance = (deviation @ deviation + 2 * max(deviation[1:] @ deviation[:-1], 0)) / (len(batches) - 1)
    return _STUDENT_95 * math.sqrt(variance / len(batches))


def estimate(batches: Floats, calculated: float, most: float, below: float = 0, above: float = 0) -> Estimate:
    """`below` and `above` widen the interval."""
    mean = min(max(float(batches.mean()), 0.0), most)
    half = half_width(batches)
    low = max(mean - half - float(below), 0.0)
    high = min(mean + half + float(above), most)
    return Estimate(mean=mean, low=low, high=high, calculated=float(calculated))
