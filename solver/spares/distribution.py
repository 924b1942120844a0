"""What the pipeline X of one stock point gives: backorders, stockouts, and downtime of a redundant position.

X is negative binomial with the given mean and variance, or Poisson where the variance does not exceed the mean.
"""

import math

from solver.arrays import Floats
from solver.compiled import kernel, subroutine

_RESCALE = 1e200
"""P(0) underflows in a long pipeline, so sums run on a scale of their own, which moves by this factor."""
_POISSON = 1 + 1e-9
"""Up to this ratio of variance to mean, the pipeline is Poisson."""
_TAIL = 1e-12
"""A tail is added up until its next term is this share of the sum."""


@subroutine
def _recurrence(mean: float, variance: float) -> tuple[float, float]:
    """`base` and `growth` in P(x + 1) = P(x) × (base + growth × x) / (x + 1), which both distributions follow."""
    if variance <= mean * _POISSON:
        return mean, 0.0
    return mean * mean / variance, (variance - mean) / variance


@subroutine
def _log_chance_of_none(mean: float, variance: float) -> float:
    if variance <= mean * _POISSON:
        return -mean
    excess = (variance - mean) / mean
    return -mean * math.log1p(excess) / excess


@subroutine
def shortages(mean: float, variance: float, stock: float) -> tuple[float, float, float, float]:
    """Mean and variance of the backorders max(X − stock, 0), P(X ≥ stock), and P(X = stock)."""
    if mean <= 0:
        return (0.0, 0.0, 1.0, 1.0) if stock == 0 else (0.0, 0.0, 0.0, 0.0)
    if variance <= mean * _POISSON:
        variance = mean
    if stock == 0:
        return mean, variance, 1.0, math.exp(_log_chance_of_none(mean, variance))
    base, growth = _recurrence(mean, variance)
    log_scale = _log_chance_of_none(mean, variance)
    # The stock on hand has finitely many values, and the backorders follow from it.
    chance = 1.0
    filled = on_hand = on_hand_squared = count = 0.0
    while count < stock:
        filled += chance
        on_hand += (stock - count) * chance
        on_hand_squared += (stock - count) ** 2 * chance
        chance *= (base + growth * count) / (count + 1)
        count += 1
        if chance > _RESCALE:
            chance /= _RESCALE
            filled /= _RESCALE
            on_hand /= _RESCALE
            on_hand_squared /= _RESCALE
            log_scale += math.log(_RESCALE)
        elif chance < 1 / _RESCALE and count > mean:
            return 0.0, 0.0, 0.0, 0.0
    scale = math.exp(log_scale)
    exactly = chance * scale
    on_hand *= scale
    on_hand_squared *= scale
    expected = mean - stock + on_hand
    if expected > 1e-6 * stock:
        return (
            expected,
            variance - on_hand_squared - on_hand * (2 * (mean - stock) + on_hand),
            1 - filled * scale,
            exactly,
        )
    # Too small to be found as a difference: add up the tail itself.
    expected = squared = 0.0
    unfilled = chance
    while True:
        chance *= (base + growth * count) / (count + 1)
        count += 1
        unfilled += chance
        expected += (count - stock) * chance
        squared += (count - stock) ** 2 * chance
        if (count - stock) ** 2 * chance <= _TAIL * squared:
            return expected * scale, squared * scale - (expected * scale) ** 2, unfilled * scale, exactly


@kernel
def chance_too_few_work(
    mean: float, variance: float, stock: float, per_slot: float, slots: int, required: int, empty: Floats
) -> float:
    """The probability that fewer than `required` of one system's `slots` have no backorder.

    Each backorder falls on a given slot with probability `per_slot`. The number of empty slots is then a Markov chain
    over the backorders, which is mixed over their distribution; `empty` is room for the chain's state. Taking the
    slots as independent would miss that backorders come in bursts.
    """
    if mean <= 0:
        return 0.0
    base, growth = _recurrence(mean, variance)
    tolerated = slots - required
    empty[0] = 1.0
    reached = 0
    chance = 1.0
    is_down = down = total = count = 0.0
    while True:
        if count > stock:
            if reached < tolerated:
                reached += 1
                empty[reached] = 0.0
            for gaps in range(reached, -1, -1):
                emptied = empty[gaps] * min((slots - gaps) * per_slot, 1.0)
                empty[gaps] -= emptied
                if gaps < reached:
                    empty[gaps + 1] += emptied
                else:
                    is_down += emptied
        down += chance * is_down
        total += chance
        chance *= (base + growth * count) / (count + 1)
        count += 1
        if chance > _RESCALE:
            chance /= _RESCALE
            down /= _RESCALE
            total /= _RESCALE
        elif count > mean and chance <= _TAIL * (down + 1e-6 * total):
            return down / total
