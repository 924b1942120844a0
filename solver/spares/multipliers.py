"""Seeking the Lagrange multipliers at which the rows of the targets are just met."""

import numpy as np

from solver.arrays import Floats

_FIRST_GAIN = 0.8
_SLOWER = 0.5
_FASTER = 1.3
_FAR_OFF = 10.0
"""A usage beyond this factor from 1 says no more than that it is far off."""
_LONGEST_STEP = 2.0
"""In the logarithm of a multiplier."""


class MultiplierSteps:
    """A row's usage falls about as a power of its multiplier, so the steps are taken in logarithms.

    Each row has a gain of its own. It halves when the row swings past its limit, which closes in as bisection does,
    and grows while the row stays on one side, which follows the other rows' changes.
    """

    def __init__(self, rows: int) -> None:
        self._gain = np.full(rows, _FIRST_GAIN)
        self._last_miss = np.zeros(rows)

    def after(self, usage: Floats) -> Floats:
        """What to add to the logarithm of each multiplier."""
        miss = np.log(np.clip(usage, 1 / _FAR_OFF, _FAR_OFF))
        trend = miss * self._last_miss
        self._gain *= np.where(trend < 0, _SLOWER, np.where(trend > 0, _FASTER, 1))
        self._last_miss = miss
        return np.clip(self._gain * miss, -_LONGEST_STEP, _LONGEST_STEP)
