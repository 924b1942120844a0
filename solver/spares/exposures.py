"""How the shortages of a stock point reach the fleet's targets.

Targets are stated in *losses*, which add up over parts. A group of systems has one loss: −log of its supply
availability. A location with a fill-rate target has one more: the share of its failures that find the shelf empty.
An *exposure* is one point's contribution to one loss.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats
from solver.case.terms import Terms
from solver.compiled import subroutine
from solver.spares.distribution import chance_too_few_work

EXPOSURE = np.dtype(
    [
        ("failures", np.float64),  # of one position in one group; for a fill rate, the share of the location's
        ("slots", np.float64),  # systems × quantity; 0 marks a fill rate
        ("quantity", np.float64),
        ("required", np.float64),
        ("loss", np.int32),  # the groups come first, then the locations with a fill-rate target
        ("part", np.int32),
        ("location", np.int32),
    ],
    align=True,
)
_NEARLY_ALWAYS = 0.999
_STEEP = 1e5
"""Where a position is nearly always down, its loss goes on rising with this slope in the backorders per slot, so that
a search still sees which way is better."""


def exposures_of(terms: Terms) -> tuple[NDArray[Any], int]:
    """The exposures, and the number of losses."""
    fleet = terms.case.fleet
    position, group = np.nonzero(fleet.failures * (fleet.required > 0)[:, None])
    downtime = np.zeros(len(position), EXPOSURE)
    downtime["failures"] = fleet.failures[position, group]
    downtime["slots"] = fleet.count[group] * fleet.quantity[position]
    downtime["quantity"] = fleet.quantity[position]
    downtime["required"] = fleet.required[position]
    downtime["loss"] = group
    downtime["part"] = terms.case.parts.of_position[fleet.lru_positions[position]]
    downtime["location"] = fleet.location[group]

    locations = np.array(list(terms.fill_rate_targets), np.int64)
    failures = terms.failures[:, locations]
    part, number = np.nonzero(failures)
    stockouts = np.zeros(len(part), EXPOSURE)
    stockouts["failures"] = failures[part, number] / failures.sum(axis=0)[number]
    stockouts["loss"] = len(fleet) + number
    stockouts["part"] = part
    stockouts["location"] = locations[number]
    return np.concatenate((downtime, stockouts), dtype=EXPOSURE), len(fleet) + len(locations)


@subroutine
def loss_of(exposure: Any, state: Any, scratch: Floats) -> float:
    if exposure.slots == 0:
        return exposure.failures * state.stockout
    per_slot = exposure.failures / (state.demand * exposure.slots)
    empty = state.backorders * per_slot
    if exposure.required == exposure.quantity:
        return -exposure.quantity * math.log1p(-min(empty, _NEARLY_ALWAYS)) + _STEEP * max(empty - _NEARLY_ALWAYS, 0.0)
    slots = int(exposure.quantity)
    down = chance_too_few_work(
        state.mean, state.variance, state.stock, per_slot, slots, int(exposure.required), scratch
    )
    return -math.log1p(-down) if down < _NEARLY_ALWAYS else -math.log1p(-_NEARLY_ALWAYS) + _STEEP * empty


@subroutine
def is_plain(exposure: Any) -> bool:
    """Whether the loss depends on the expected backorders alone: no fill rate, and no redundancy."""
    return exposure.slots > 0 and exposure.required == exposure.quantity


@subroutine
def loss_per_backorder(exposure: Any, state: Any) -> float:
    """Of a plain exposure."""
    per_slot = exposure.failures / (state.demand * exposure.slots)
    empty = state.backorders * per_slot
    return per_slot * (exposure.quantity / (1 - empty) if empty < _NEARLY_ALWAYS else _STEEP)
