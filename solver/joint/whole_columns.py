"""Choosing one whole column per family, with the facilities as they stand."""

import numpy as np

from solver.arrays import Floats, Ints, owners_of, starts_of
from solver.flow.facilities import Facilities
from solver.joint.beam import Knapsack, near_best_choices
from solver.joint.master import FULL
from solver.joint.pool import Family
from solver.spares.targets import Rows
from solver.spares.working_plan import StockedPlan

_GIVES = 0.005, 1e-4
"""Of a row's allowance: what the cheap spares at the ends can still adjust, per relative change in its multiplier."""
_WORK = 3e6


def fitting_columns(
    families: list[Family],
    offered: list[Ints],
    starts: list[int],
    plan: StockedPlan,
    facilities: Facilities,
    rows: Rows,
    multipliers: Floats,
) -> list[tuple[int, ...]]:
    """A few promising choices of one column per family. `starts` are the plan's own."""
    units = plan.routing.units
    limited = np.flatnonzero(facilities.limited & (units > 0))
    spare_hours = facilities.capacity[limited] * units[limited]
    columns, cost, usage = [], [], []
    for family, own, start in zip(families, offered, starts, strict=True):
        is_possible = ~(family.uses & (units[family.facilities] == 0)).any(axis=1)[family.policy_numbers[own]]
        own = own[is_possible | (own == start)]
        hours = family.hours @ (family.facilities[:, None] == limited)
        spare_hours -= hours[family.policy(start).number]
        more_hours = hours[family.policy_numbers[own]] - hours[family.policy(start).number]
        columns.append(own)
        cost.append(family.cost[own] - family.cost[start])
        usage.append(np.hstack((rows.usage(family.loss[own] - family.loss[start]), more_hours)))
    knapsack = Knapsack(
        group=owners_of(starts_of(np.array([len(own) for own in columns]))),
        cost=np.concatenate(cost),
        usage=np.vstack(usage),
        room=np.append(FULL - rows.usage(plan.loss), spare_hours),
        multipliers=np.append(multipliers, np.zeros(len(limited))),
    )
    loose, tight = (near_best_choices(knapsack, give, _WORK) for give in _GIVES)
    found = [loose[0], *knapsack.cheapest_that_fits(np.vstack((loose, tight)))]
    return list(dict.fromkeys(tuple(np.concatenate(columns)[choice].tolist()) for choice in found))
