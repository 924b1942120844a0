"""Bringing an objective to where HiGHS's absolute tolerances suit it.

Scaling by the largest cost fails when that cost is a placeholder for "never": the costs that matter then sink below
the tolerances, and HiGHS proves a wrong optimum. So the scale follows the size of a known solution, and costs far above
that size are capped. Capping only lowers costs, so a bound of the capped program is a bound of the real one.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats

_LARGEST = 1e6
"""What the largest cost is scaled to, unless that would make a solution too small."""
_SMALLEST_SOLUTION = 1e3
"""Tolerances of 1e-7 for each variable stay far below any gap that is asked of a solution of this size."""
_RESOLVED = _SMALLEST_SOLUTION / 10
"""A scaled objective or bound below this proves nothing."""
_CAP = 1e7
"""Scaled costs are cut off here, at 10,000 times the solution or more."""


@dataclass(frozen=True)
class Scaling:
    unit: float
    """The money that 1 stands for. A power of two, so that scaling rounds nothing."""

    @classmethod
    def of(cls, cost: Floats, solution_size: float) -> "Scaling":
        """`solution_size` is 0 where no solution is known."""
        unit = float(np.abs(cost).max(initial=0)) / _LARGEST
        if solution_size > 0:
            unit = min(unit, solution_size / _SMALLEST_SOLUTION)
        return cls(2.0 ** round(np.log2(unit)) if unit > 0 else 1.0)

    def costs(self, cost: Floats) -> Floats:
        return np.minimum(cost / self.unit, _CAP)

    def resolves(self, size: float) -> bool:
        return abs(size) >= _RESOLVED * self.unit

    def bound(self, scaled: float) -> float:
        """In money; no bound at all where it lies within reach of the tolerances."""
        return scaled * self.unit if self.resolves(scaled * self.unit) else -np.inf
