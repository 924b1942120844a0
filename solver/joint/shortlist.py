"""What the pool says is worth a closer look: columns for the master program, and facilities to open or close."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.flow.facilities import Facilities
from solver.joint.explore import HIGHER_PRICES, LOWER_PRICES
from solver.joint.pool import Family

_PRICE_FACTORS = np.concatenate(([1.0], LOWER_PRICES, HIGHER_PRICES))
_WEIGHT_OF_TODAY = 0.25
"""Columns rank by their least reduced cost at any of those prices, plus this much of that at the present ones."""
_LEAST_PER_FAMILY = 3
"""On average, however many families there are."""


def shortlist(
    families: list[Family],
    starts: list[int],
    facilities: Facilities,
    price: Floats,
    most: int,
    leeway: float | None = None,
    *,
    local_only: bool = False,
) -> list[Ints]:
    """Per family its start, and about `most` others in all: those that are best at some prices near these, or, given
    a `leeway`, the nearest to that among those whose reduced cost is within it."""
    marks = []
    for family in families:
        reduced = _reduced_costs(family, price, facilities, family.is_local | (not local_only))
        within = reduced.min(axis=1) <= 0 if leeway is None else reduced[:, 0] <= leeway
        marks.append(np.where(within, reduced.min(axis=1) + _WEIGHT_OF_TODAY * reduced[:, 0], np.inf))
    ranked = np.sort(np.concatenate(marks))
    ranked = ranked[np.isfinite(ranked)]
    cut = ranked[min(max(most, _LEAST_PER_FAMILY * len(starts)), len(ranked) - 1)]
    return [np.union1d(np.flatnonzero(own <= cut), [start]) for start, own in zip(starts, marks, strict=True)]


def efficient_columns(family: Family, facilities: Facilities, price: Floats) -> Ints:
    return np.flatnonzero(_reduced_costs(family, price, facilities, np.ones(len(family), bool)).min(axis=1) <= 0)


def _reduced_costs(family: Family, price: Floats, facilities: Facilities, eligible: Bools) -> Floats:
    """By column and price factor: how much dearer it is than the best eligible one that needs no more facilities."""
    values = family.values(np.outer(price, _PRICE_FACTORS))
    needs = family.uses + family.hours * facilities.limited[family.facilities]
    needs = needs[:, needs.any(axis=0)]
    kinds: dict[bytes, int] = {}
    kind_of_policy = np.array([kinds.setdefault(need.tobytes(), len(kinds)) for need in needs])
    needs = needs[np.unique(kind_of_policy, return_index=True)[1]]
    kind = kind_of_policy[family.policy_numbers]
    best = np.full((len(needs), len(_PRICE_FACTORS)), np.inf)
    np.minimum.at(best, kind[eligible], values[eligible])
    best_with_less = np.array([best[(needs <= need).all(axis=1)].min(axis=0) for need in needs])
    return np.where(eligible[:, None], values - best_with_less[kind], np.inf)


def promising_facilities(
    families: list[Family], facilities: Facilities, standing: Bools, price: Floats
) -> tuple[Bools, Bools]:
    """Those that would pay to open, and those that would pay to close, each taken alone."""
    worth = np.zeros(len(facilities))
    for family in (family for family in families if len(family.facilities)):
        values = np.full(len(family.policies), np.inf)
        np.minimum.at(values, family.policy_numbers, family.values(price))
        lacking = family.uses & ~standing[family.facilities]
        count = lacking.sum(axis=1)
        now = values[count == count.min()].min()
        gain = (lacking * (np.maximum(now - values, 0) / np.maximum(count, 1))[:, None]).max(axis=0)
        without = np.where(family.uses | (count > 0)[:, None], np.inf, values[:, None]).min(axis=0)
        worth[family.facilities] += np.where(standing[family.facilities], without - now, gain)
    return ~standing & (worth > facilities.price), standing & (facilities.least == 0) & (worth < facilities.price)
