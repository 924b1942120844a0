"""Two ways to enter one fleet cost the same, and what must never cost more does not."""

import copy
import random

import pytest
from pytest import approx

from tests.solver.cases import flows, ship_and_depot, solve
from tests.solver.fleet_cases import FEATURES, random_fleet, tiny_fleet
from tests.solver.reference_product import Product


def assert_same_plan(one, other):
    first, second = (solve(document, "joint") for document in (one, other))
    assert first["total_cost"] == approx(second["total_cost"])
    assert first["availability"]["by_location"] == approx(second["availability"]["by_location"])
    assert first["fill_rate"]["by_location"] == approx(second["fill_rate"]["by_location"])


@pytest.mark.parametrize("seed", range(2))
def test_pooled_lru_in_two_like_positions_equals_one_position_of_quantity_two(seed):
    pooled = tiny_fleet(seed, "pooling")
    doubled = copy.deepcopy(pooled)
    pooled["components"].append({"id": "A2", "part_number": "A"})
    doubled["components"][0]["quantity"] = 2
    assert_same_plan(pooled, doubled)


@pytest.mark.parametrize("seed", range(2))
def test_two_types_with_the_same_parts_equal_one(seed):
    plain = tiny_fleet(seed, "redundancy", "fill rate")
    typed = copy.deepcopy(plain)
    typed["system_types"] = [{"id": "red"}, {"id": "blue"}]
    typed["fleet"] = []
    for with_types, without in zip(typed["locations"][1:], plain["locations"][1:], strict=True):
        typed["fleet"].append({"system": "red", "location": without["id"], "count": with_types.pop("systems")})
        typed["fleet"].append({"system": "blue", "location": without["id"], "count": 1})
        without["systems"] += 1
    assert_same_plan(plain, typed)


@pytest.mark.parametrize("seed", range(1, 2))
def test_redundancy_never_raises_the_optimum(seed):
    document = tiny_fleet(seed, "pooling")
    costs = []
    for required in range(4):
        document["components"][0] |= {"quantity": 3, "required": required}
        costs.append(round(solve(document, "joint")["total_cost"], 6))
    assert costs == sorted(costs)
    assert costs[0] < costs[-1]


@pytest.mark.parametrize("seed", range(5))
def test_row_order_changes_no_cost(seed):
    document = random_fleet(seed) if seed % 4 else tiny_fleet(seed, *FEATURES)
    product = Product(document)
    for position in product.positions.values():
        # A borrowed rate is that of the part's first row, so there the order is meant to count.
        position["failure_rate"] = product.rate(position["id"])
    draw = random.Random(seed)
    shuffled = {name: draw.sample(rows, len(rows)) if name != "settings" else rows for name, rows in document.items()}
    for analysis in ("lora", "sequential", "joint"):
        assert solve(shuffled, analysis)["total_cost"] == approx(solve(document, analysis)["total_cost"], rel=1e-9)


@pytest.mark.parametrize("analysis", ["lora", "evaluate", "sequential"])
@pytest.mark.parametrize("quickest", ["discard", "repair", "outsource"])
def test_of_equal_costs_the_shorter_lead_time_is_taken(analysis, quickest):
    columns = {"discard": "purchase_days", "repair": "repair_days", "outsource": "outsource_days"}
    days = {column: 5 if action == quickest else 50 for action, column in columns.items()}
    document = ship_and_depot({"repair_cost": 1000, "outsource_cost": 1000, "move_cost": 0} | days)
    document["locations"][1]["supply_days"] = 3
    assert list(flows(solve(document, analysis))) == [("pump", "ship", None, quickest)]
