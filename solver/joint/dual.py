"""The Lagrangian dual over the pool: the multipliers at which its columns just meet the targets."""

import numpy as np

from solver.arrays import Floats, owners_of, starts_of
from solver.joint.pool import Charges, Family
from solver.spares.multipliers import MultiplierSteps
from solver.spares.targets import Rows

_SMOOTHING = 0.01
"""Of a family's penalty and holding cost. Columns this close share its weight (a soft minimum), which steadies the
multipliers: exact duals jump between sites that are alike."""
_GIVE = 0.03
"""Of a row's allowance, per step in the logarithm of its multiplier: the answer of columns that the pool lacks. Most of
its columns change all sites at once, so without this one site's multiplier could fall to nothing."""
_STEPS = 60
_SETTLED = 1e-3


class PoolDual:
    """Every column that the charges allow, with its cost and its usage of each row."""

    def __init__(self, families: list[Family], starts: list[int], charges: Charges, rows: Rows) -> None:
        costs = []
        losses = []
        self._start_cost = 0.0
        for family, start in zip(families, starts, strict=True):
            cost = family.cost + family.charged(charges)
            if np.isinf(cost[start]):  # against another reference, it reaches a common part's idle facility
                cost[start] = family.cost[start]
            costs.append(cost[np.isfinite(cost)])
            losses.append(family.loss[np.isfinite(cost)])
            self._start_cost += float(cost[start])
        self._cost = np.concatenate(costs)
        self._usage = rows.usage(np.vstack(losses))
        pairs = list(zip(families, starts, strict=True))
        self._start_holding = np.array([family.cost[start] - family.policy(start).cost for family, start in pairs])
        self._start_usage = rows.usage(np.array([family.loss[start] for family, start in pairs]))
        first = starts_of(np.array([len(cost) for cost in costs]))
        self._first = first[:-1]
        self._family = owners_of(first)

    def gap(self, multipliers: Floats) -> float:
        """No choice of these columns that meets the targets is further below the starts."""
        bound = np.minimum.reduceat(self._cost + self._usage @ multipliers, self._first).sum() - multipliers.sum()
        return self._start_cost - float(bound)

    def balance(self, multipliers: Floats, lowest: float, highest: float) -> Floats:
        steps = MultiplierSteps(len(multipliers))
        first = np.clip(multipliers, lowest, highest)
        for _ in range(_STEPS):
            multipliers = np.clip(multipliers, lowest, highest)
            reduced = self._cost + self._usage @ multipliers
            reduced -= np.minimum.reduceat(reduced, self._first)[self._family]
            width = np.maximum(_SMOOTHING * np.abs(self._start_holding + self._start_usage @ multipliers), 1e-100)
            weight = np.exp(-reduced / width[self._family])
            weight /= np.add.reduceat(weight, self._first)[self._family]
            step = steps.after(weight @ self._usage - _GIVE * np.log(multipliers / first))
            multipliers = multipliers * np.exp(step)
            if np.abs(step).max() < _SETTLED:
                break
        return np.clip(multipliers, lowest, highest)
