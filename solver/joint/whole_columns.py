"""Choosing one whole column per family, with the facilities as they stand."""

import numpy as np

from solver.arrays import Floats, Ints, owners_of, starts_of
from solver.flow.facilities import Facilities
from solver.joint.beam import Knapsack, near_best_choices
from solver.joint.master import FULL
from solver.joint.pool import Family, Mix
from solver.spares.targets import Rows
from solver.spares.working_plan import StockedPlan

_WORK = 3e6
_NO_GIVE = 1e-3
"""With less, nothing is counted on to mend an overflow."""


class WholeColumns:
    """A knapsack whose rows are the targets, and the hours of the facilities with a capacity.

    `starts` are the columns of the plan, and among those `offered`.
    """

    def __init__(
        self,
        families: list[Family],
        offered: list[Ints],
        starts: list[int],
        plan: StockedPlan,
        facilities: Facilities,
        rows: Rows,
        multipliers: Floats,
    ) -> None:
        units = plan.routing.units
        limited = np.flatnonzero(facilities.limited & (units > 0))
        spare_hours = facilities.capacity[limited] * units[limited]
        columns, cost, loss, more_hours = [], [], [], []
        for family, all_offered, start in zip(families, offered, starts, strict=True):
            policies = family.policy_numbers
            lacks_facility = (family.uses & (units[family.facilities] == 0)).any(axis=1)
            own = all_offered[~lacks_facility[policies[all_offered]] | (all_offered == start)]
            hours = family.hours @ (family.facilities[:, None] == limited)
            spare_hours -= hours[policies[start]]
            columns.append(own)
            cost.append(family.cost[own] - family.cost[start])
            loss.append(family.loss[own] - family.loss[start])
            more_hours.append(hours[policies[own]] - hours[policies[start]])
        self._columns = np.concatenate(columns)
        self._knapsack = Knapsack(
            group=owners_of(starts_of(np.array([len(own) for own in columns]))),
            cost=np.concatenate(cost),
            usage=np.hstack((rows.usage(np.vstack(loss)), np.vstack(more_hours))),
            room=np.append(FULL - rows.usage(plan.loss), np.maximum(spare_hours, 0)),
            multipliers=np.append(multipliers, np.zeros(len(limited))),
        )

    def best(self, give: float) -> list[Mix]:
        choices = near_best_choices(self._knapsack, give, _WORK)
        if give < _NO_GIVE and len(fitting := self._knapsack.cheapest_that_fits(choices)):
            choices = fitting
        return [{column: 1.0} for column in self._columns[choices[0]].tolist()]
