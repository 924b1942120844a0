"""Seeded cases of each kind, whose joint cost may not rise above that of release 1."""

import pytest

from solver.generators import Spares
from tests.solver.cases import solve

ALLOWED_RISE = 0.002


def even(seed):
    return Spares(seed=seed, components=24, indentures=1, sites=3, resources=4).document()


def uneven(seed):
    shape = {"sites": 1, "right_sites": 3, "vary": 0.5, "right_repair_factor": 1.4}
    return Spares(seed=seed, components=18, indentures=2, resources=4, **shape).document()


def indentures(seed):
    return Spares(seed=seed, components=30, indentures=4, sites=2, resources=4, resource_needs="many").document()


def capacities(seed):
    document = Spares(seed=seed, components=18, indentures=2, sites=2, resources=3, resource_needs="many").document()
    for row in document["requirements"]:
        row["hours"] = 10
    for row in document["resources"]:
        row |= {"capacity_hours": 25, "annual_cost": row["annual_cost"] / 10}
    return document


def fleet_target(seed):
    document = Spares(seed=seed, components=21, sites=2, right_sites=3, vary=0.5, resources=3).document()
    document["settings"]["target_scope"] = "fleet"
    return document


RELEASE_1_COSTS = {
    (even, 2): 794_207.7,
    (even, 5): 684_575.3,
    (uneven, 3): 478_275.2,
    (uneven, 6): 379_243.4,
    (indentures, 1): 1_428_748.7,
    (capacities, 6): 324_010.0,
    (fleet_target, 3): 293_557.0,
    (fleet_target, 4): 409_985.0,
}


@pytest.mark.parametrize(("kind", "seed"), RELEASE_1_COSTS)
def test_joint_cost_does_not_rise(kind, seed):
    result = solve(kind(seed), "joint", gap=1e-4)
    assert result["total_cost"] <= RELEASE_1_COSTS[kind, seed] * (1 + ALLOWED_RISE)
