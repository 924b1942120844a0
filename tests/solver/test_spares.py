import math

import pytest
from pytest import approx

import solver
from solver.compiled import kernel
from solver.spares import distribution
from tests.solver.cases import random_case, ship_and_depot, solve
from tests.solver.reference import Reference
from tests.solver.reference_service import moments


def five_bases(at_depot, at_bases):
    """Sherbrooke's depot with five bases: a fifth of the failures is repaired at the base."""
    base = {"parent": "depot", "echelon": "base", "systems": 20, "supply_days": 3.65}
    return {
        "locations": [{"id": "depot"}, *({"id": f"B{number}"} | base for number in range(5))],
        "components": [
            {"id": "U", "failure_rate": 1.16, "price": 1000, "repair_cost": 10, "repair_days": 3.65, "move_cost": 1}
        ],
        "failure_modes": [
            {"component": "U", "mode": mode, "share": share} for mode, share in (("minor", 0.2), ("major", 0.8))
        ],
        "action_rules": [
            {"component": "U", "mode": "major", "location": "base", "action": "repair", "allowed": False},
            {"location": "depot", "action": "repair", "days": 9.23815},
        ],
        "stock_rules": [{"location": "depot", "min": at_depot}, {"location": "base", "min": at_bases}],
    }


def stocked_case(seed):
    document = random_case(seed, components=6, sites=3, depots=2)
    document["settings"]["spares_safety_factor"] = 0
    document["stock_rules"] = [
        {"location": "site", "min": seed % 2},
        {"location": "depot", "min": 1},
        {"location": "top", "min": 2},
    ]
    return document


@kernel
def shortages(mean, variance, stock):
    return distribution.shortages(mean, variance, stock)


@pytest.mark.parametrize("spread", [1, 1.001, 1.5, 4])
@pytest.mark.parametrize("mean", [1e-9, 1e-3, 0.7, 30, 800, 1e4])
def test_backorders_stay_accurate_from_tiny_to_huge_pipelines(mean, spread):
    deviation = math.sqrt(mean * spread)
    for stock in {0, 1, 3, int(mean / 2), int(mean), int(mean + 2 * deviation), int(mean + 7 * deviation)}:
        assert shortages(mean, mean * spread, float(stock))[:2] == approx(
            moments(mean, mean * spread, stock), rel=1e-5, abs=1e-150
        )


def test_variance_just_above_the_mean_is_nearly_poisson():
    assert shortages(5e3, 5e3 * (1 + 2e-9), 5050.0) == approx(shortages(5e3, 5e3, 5050.0), rel=1e-7)


@pytest.mark.parametrize(
    ("at_depot", "at_bases", "expected"), [(0, 0, 3.508768), (3, 0, 1.507167), (1, 1, 0.605843), (3, 1, 0.226598)]
)
def test_five_bases(at_depot, at_bases, expected):
    result = solve(five_bases(at_depot, at_bases), "evaluate")
    assert result["expected_backorders"] == approx(expected, abs=1e-6)
    assert result["availability"]["fleet"] == approx(1 - expected / 100)
    assert sum(row["investment"] for row in result["stock"]) == 1000 * (at_depot + 5 * at_bases)


@pytest.mark.parametrize("seed", range(20))
def test_availability_equals_the_reference(seed):
    document = stocked_case(seed)
    result = solve(document, "evaluate")
    if result["decisions"]:
        service = Reference(document).service(result)
        expected = {group[1]: service.supply(group) for group in service.model.groups}
        assert result["availability"]["by_location"] == approx(expected)
    else:
        assert Reference(document).cheapest_over_placements() == math.inf


def test_blank_lead_time_is_a_warning_and_a_zero_is_not():
    assert "column repair_days: It is blank for 'pump'" in solve(ship_and_depot(), "evaluate")["warnings"][0]
    assert solve(ship_and_depot({"repair_days": 0}), "evaluate")["warnings"] == []


@pytest.mark.parametrize("document", [five_bases(3, 1), stocked_case(1), stocked_case(2)])
def test_simulation_agrees_with_the_calculation(document, monkeypatch):
    monkeypatch.setattr("solver.studies.simulate._ACTIONS_PER_RUN", 1e5)
    monkeypatch.setattr("solver.studies.simulate._MOST_RUNS", 1)
    result = solve(document, "evaluate")
    simulated = solver.simulate(solver.load_case(document), result)["expected_backorders"]
    assert simulated["calculated"] == approx(result["expected_backorders"])
    assert simulated["low"] < simulated["mean"] < simulated["high"]
    assert simulated["mean"] == approx(simulated["calculated"], rel=0.05)


def test_simulated_system_is_down_once_however_many_spares_it_waits_for(monkeypatch):
    monkeypatch.setattr("solver.studies.simulate._ACTIONS_PER_RUN", 3e4)
    document = ship_and_depot({"repair_days": 18.25})
    simulated = solver.simulate(solver.load_case(document), solve(document, "evaluate"))
    assert simulated["by_location"]["ship"]["calculated"] == approx(0.5)
    assert simulated["by_location"]["ship"]["mean"] == approx(math.exp(-0.5), abs=0.01)
