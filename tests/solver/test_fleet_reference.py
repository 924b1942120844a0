"""Real fleets against the reference."""

import math

import pytest
from pytest import approx

from tests.solver.cases import solve
from tests.solver.fleet_cases import FEATURES, random_fleet, tiny_fleet
from tests.solver.reference import Reference, flows_of


def assert_same_service(result, reference):
    service = reference.service(result)
    groups = list(reference.groups)
    at = {location: service.groups_at(location) for _, location in groups}
    types = {system: service.groups_of(system) for system, _ in groups if system}
    found = result["availability"]
    assert found["measure"] == reference.settings.get("availability_measure", "supply")
    assert found["fleet"] == approx(service.availability(groups))
    assert found["lowest"] == approx(min(service.availability([group]) for group in groups))
    for measure in ("supply", "operational"):
        assert found[measure] == approx(service.availability(groups, measure))
    assert found["by_location"] == approx({location: service.availability(own) for location, own in at.items()})
    assert found["by_system"] == approx({system: service.availability(own) for system, own in types.items()})
    assert found["by_system_and_location"] == {
        system: approx({group[1]: service.availability([group]) for group in own}) for system, own in types.items()
    }
    assert result["expected_backorders"] == approx(service.backorders(groups))
    for name in ("fill_rate", "mean_wait_days"):
        figure = getattr(service, name)
        assert result[name]["fleet"] == approx(figure(groups))
        assert result[name]["by_location"] == approx(
            {location: figure(own) for location, own in at.items() if service.failures(own)}
        )


def assert_cheapest(document, expected):
    result = solve(document)
    if math.isinf(expected):
        assert result["status"] == "infeasible"
        assert result["obstacles"][0]["causes"]
    else:
        assert (result["status"], result["total_cost"]) == ("optimal", approx(expected))


@pytest.mark.parametrize("seed", range(40))
def test_evaluate_equals_the_reference(seed):
    document = random_fleet(seed, copies=5, components=5, sites=3, resources=1)
    document["settings"]["spares_safety_factor"] = 0
    document["stock_rules"] = [
        {"location": "site", "min": seed % 3},
        {"location": "top", "min": 1},
        {"component": document["components"][-1]["id"], "location": "S1", "min": 3},
    ]
    for row in document["locations"][-2:]:
        row["stock_list"] = "ignored by evaluate"
    reference = Reference(document)
    result = solve(document, "evaluate")
    cheapest = reference.cheapest_over_placements()
    if math.isinf(cheapest):
        assert result["status"] == "infeasible"
        return
    holding = sum(
        reference.holding(part) * reference.stock_limits(part, [location])[0]
        for part in reference.parts
        for location in reference.locations
    )
    assert (result["total_cost"], result["costs"]["holding"]) == approx((cheapest + holding, holding))
    assert_same_service(result, reference)


@pytest.mark.parametrize("seed", range(30))
def test_lora_equals_brute_force(seed):
    document = random_fleet(seed)
    assert_cheapest(document, Reference(document).cheapest_over_placements())


@pytest.mark.parametrize("seed", range(12))
def test_lora_with_uniform_echelons_equals_brute_force(seed):
    document = random_fleet(seed, copies=2, components=2, sites=3, depots=seed % 2, even=seed % 3)
    document["settings"]["uniform_echelons"] = True
    assert_cheapest(document, Reference(document).cheapest_uniform())


@pytest.mark.parametrize("seed", range(12))
def test_lora_with_capacities_equals_the_plain_program(seed):
    document = random_fleet(seed, capacities=True)
    assert_cheapest(document, Reference(document).cheapest_with_capacities())


def assert_joint_equals_brute_force(document):
    found = solve(document, "joint")["total_cost"]
    assert found == approx(Reference(document).cheapest_with_spares(ceiling=found * 1.001))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("feature", FEATURES)
def test_joint_equals_brute_force_with_each_feature(feature, seed):
    assert_joint_equals_brute_force(tiny_fleet(seed, feature))


@pytest.mark.parametrize("seed", range(4))
def test_joint_equals_brute_force_with_features_together(seed):
    assert_joint_equals_brute_force(tiny_fleet(seed, "pooling", *FEATURES[1 + seed % 2 :: 2]))


@pytest.mark.parametrize("seed", range(4))
def test_every_analysis_meets_the_targets_and_lists_at_the_cost_that_it_states(seed):
    document = random_fleet(seed, sites=3)
    document["settings"] |= {"spares_safety_factor": 0, "target_availability": 0.9, "target_fill_rate": 0.8}
    document["settings"]["target_scope"] = "fleet" if seed % 2 else "site"
    for row in document["locations"][-2:]:
        row["stock_list"] = "class"
    reference = Reference(document)
    joint = solve(document, "joint")
    if joint["total_cost"] is None:
        assert reference.cheapest_over_placements() == math.inf
        return
    plans = [joint, joint["compared"]["iterative"], joint["compared"]["sequential"]]
    for plan in plans:
        service = reference.service(plan)
        flows = flows_of(plan)
        holding = sum(reference.holding(part) * units for (part, _), units in service.stock.items())
        cost = reference.action_cost(flows) + reference.resource_cost(reference.used(flows)) + holding
        assert plan["total_cost"] == approx(cost)
        assert service.meets_targets()
        assert all(service.stock.get((part, "S1")) == service.stock.get((part, "S2")) for part in reference.parts)
        assert_same_service(plan, reference)
    assert joint["total_cost"] <= plans[1]["total_cost"] * (1 + 1e-12) <= plans[2]["total_cost"] * (1 + 2e-12)
