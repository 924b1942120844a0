"""Cases with money columns against the reference."""

import math
from collections import Counter
from itertools import permutations

import pytest
from pytest import approx

from tests.solver.cases import random_case, solve
from tests.solver.fleet_cases import random_fleet, tiny_fleet
from tests.solver.money_cases import MONEY_FEATURES, with_money
from tests.solver.reference import Reference, flows_of
from tests.solver.test_fleet_reference import assert_cheapest, assert_joint_equals_brute_force, assert_same_service


@pytest.mark.parametrize("seed", range(8))
def test_lora_equals_brute_force(seed):
    make = random_fleet if seed % 2 else random_case
    document = with_money(make(seed, resources=1 + (seed % 3 == 0), depots=int(seed % 3 > 0)), seed)
    assert_cheapest(document, Reference(document).cheapest_over_placements())


@pytest.mark.parametrize("seed", range(8))
def test_lora_with_twin_sites_equals_brute_force(seed):
    document = with_money(random_case(seed, sites=3, depots=0, resources=1, alike=True), seed, alike=seed % 3 > 0)
    assert_cheapest(document, Reference(document).cheapest_over_placements())


@pytest.mark.parametrize("seed", range(8))
def test_lora_with_uniform_echelons_equals_brute_force(seed):
    document = with_money(
        random_case(seed, components=2, sites=2, depots=int(seed % 3 == 1), even=seed % 3, resources=1), seed
    )
    document["settings"]["uniform_echelons"] = True
    assert_cheapest(document, Reference(document).cheapest_uniform())


@pytest.mark.parametrize("seed", range(8))
def test_lora_with_capacities_equals_the_plain_program(seed):
    document = with_money(random_case(seed, capacities=True, alike=seed % 3 == 0), seed, alike=True)
    assert_cheapest(document, Reference(document).cheapest_with_capacities())


def stock_of(plan):
    return Counter({(row["component"], row["location"]): row["quantity"] for row in plan["stock"]})


@pytest.mark.parametrize("seed", range(8))
def test_evaluate_stocks_the_inventory_within_its_limits(seed):
    document = with_money(random_fleet(seed, resources=1), seed)
    document["settings"]["spares_safety_factor"] = 0
    document["stock_rules"] = [{"location": "S0", "min": 1}, {"location": "top", "max": 1}]
    reference = Reference(document)
    result = solve(document, "evaluate")
    if math.isinf(cheapest := reference.cheapest_over_placements()):
        assert result["status"] == "infeasible"
        return
    stock = Counter()
    for part in reference.parts:
        for location in reference.locations:
            least, most = reference.stock_limits(part, [location])
            stock[part, location] = min(max(reference.inventory[part, location], least), most)
    assert stock_of(result) == stock
    assert result["total_cost"] == approx(cheapest + reference.stock_cost(stock))
    assert_same_service(result, reference)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("feature", MONEY_FEATURES)
def test_joint_equals_brute_force_with_each_feature(feature, seed):
    assert_joint_equals_brute_force(with_money(tiny_fleet(seed), f"{feature} {seed}", [feature]))


@pytest.mark.parametrize("seed", range(3))
def test_joint_equals_brute_force_with_all_features(seed):
    assert_joint_equals_brute_force(with_money(tiny_fleet(seed, *[("pooling",), ("stock list",), ()][seed % 3]), seed))


@pytest.mark.parametrize("seed", range(2))
def test_every_plan_costs_what_it_states(seed):
    document = with_money(random_case(seed, components=3), seed)
    document["settings"]["spares_safety_factor"] = 0
    reference = Reference(document)
    joint = solve(document, "joint")
    for plan in (joint, *joint["compared"].values()):
        flows = flows_of(plan)
        cost = reference.action_cost(flows) + reference.resource_cost(reference.used(flows))
        assert plan["total_cost"] == approx(cost + reference.stock_cost(stock_of(plan)))
        assert plan["total_cost"] == approx(reference.per_year(plan["present_value"]))
        assert plan["total_cost"] == approx(plan["running_cost"] + reference.per_year(plan["investment"]["total"]))
        assert reference.service(plan).meets_targets()


def with_fixed_stock(seed):
    document = with_money(random_case(seed, components=2, sites=4, depots=2), seed, ("years", "inventory"))
    document["action_rules"] = []
    document["requirements"] = []
    document["stock_rules"] = [
        {"component": part["id"], "location": location["id"], "min": units, "max": units}
        for shift, part in enumerate(document["components"])
        for number, location in enumerate(document["locations"])
        for units in [int((number + shift + seed) % 3 != 0)]
    ]
    return document


def links(reference, one, other):
    def upwards(location):
        parent = reference.locations[location].get("parent")
        return {location} | (upwards(parent) if parent else set())

    return len(upwards(one) ^ upwards(other))


@pytest.mark.parametrize("seed", range(10))
def test_purchases_and_transfers_turn_the_inventory_into_the_stock_over_the_fewest_links(seed):
    document = with_fixed_stock(seed)
    reference = Reference(document)
    plan = solve(document, "evaluate")
    held, expected = reference.inventory.copy(), stock_of(plan)
    for row in plan["transfers"]:
        held[row["component"], row["from"]] -= row["quantity"]
        held[row["component"], row["to"]] += row["quantity"]
        assert row["links"] == links(reference, row["from"], row["to"])
    for row in plan["purchases"]:
        assert (row["buy"], row["surplus"]) == (sum(row["deliver_to"].values()), sum(row["surplus_at"].values()))
        assert row["buy"] - row["surplus"] == reference.beyond_owned(stock_of(plan))[row["component"]]
        assert not (row["buy"] and row["surplus"])
        held.update({(row["component"], at): units for at, units in row["deliver_to"].items()})
        expected.update({(row["component"], at): units for at, units in row["surplus_at"].items()})
    assert held == expected

    for part in reference.parts:
        spare, short = (
            [at for of, at in units.elements() if of == part]
            for units in (reference.inventory - stock_of(plan), stock_of(plan) - reference.inventory)
        )
        few, many = sorted((spare, short), key=len)
        fewest = min(
            sum(links(reference, *pair) for pair in zip(few, order, strict=True))
            for order in permutations(many, len(few))
        )
        moves = [row for row in plan["transfers"] if row["component"] == part]
        assert sum(row["quantity"] for row in moves) == len(few)
        assert sum(row["quantity"] * row["links"] for row in moves) == fewest


@pytest.mark.parametrize("seed", range(2))
def test_owning_more_never_raises_the_purchase_of_a_given_plan(seed):
    document = with_fixed_stock(seed)
    rows = [*document["inventory"]]
    plans = [solve(document | {"inventory": rows[:count]}, "evaluate") for count in range(len(rows) + 1)]
    assert all(plan["stock"] == plans[0]["stock"] for plan in plans)
    for part in range(2):
        bought = [plan["purchases"][part]["buy"] for plan in plans]
        assert bought == sorted(bought, reverse=True)
    spent = [plan["investment"]["spares"] for plan in plans]
    assert spent == sorted(spent, reverse=True)
    assert spent[-1] < spent[0]
