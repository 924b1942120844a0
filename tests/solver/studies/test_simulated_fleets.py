"""The simulation of each feature of a mixed fleet, against values that are exact at a single location."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

import solver
from solver.studies import simulate
from solver.studies.target_list import listed_targets
from tests.solver.cases import solve

TRAM = Path(__file__).parents[3] / "examples" / "tram.json"


@pytest.fixture(autouse=True)
def one_short_round(monkeypatch):
    monkeypatch.setattr(simulate, "_ACTIONS_PER_RUN", 3e4)
    monkeypatch.setattr(simulate, "_MOST_RUNS", 1)


def site(*components, stock=0, settings=None, **tables):
    """One system, whose failed units are bought anew in a tenth of a year."""
    return {
        "settings": {"pool_parts": True} | (settings or {}),
        "locations": [{"id": "site", "systems": 1}],
        "components": [{"price": 100, "purchase_days": 36.5} | row for row in components],
        "stock_rules": [{"component": components[-1]["id"], "min": stock}],
    } | tables


def simulated(document):
    found = solver.simulate(solver.load_case(document), solve(document, "evaluate"))
    return json.loads(json.dumps(found, allow_nan=False))


def mean_over_backorders(value, pipeline, stock):
    return sum(math.exp(-pipeline) * pipeline**n / math.factorial(n) * value(max(n - stock, 0)) for n in range(60))


def assert_finds(estimate, exact, within=0.012):
    """Half as much again as the 95% interval, which would miss one in twenty."""
    half = (estimate["high"] - estimate["low"]) / 2
    assert abs(estimate["mean"] - exact) <= 1.5 * half <= 1.5 * within


def test_two_types_share_a_shelf_and_each_has_its_own_availability():
    found = simulated(
        site(
            {"id": "a", "part_number": "P", "system": "A", "failure_rate": 15},
            {"id": "b", "part_number": "P", "system": "B", "failure_rate": 2.5},
            stock=2,
            locations=[{"id": "site"}],
            system_types=[{"id": "B"}, {"id": "A"}],
            fleet=[{"system": "A", "location": "site", "count": 1}, {"system": "B", "location": "site", "count": 2}],
        )
    )
    a = mean_over_backorders(lambda waiting: 0.25**waiting, 2, 2)
    b = mean_over_backorders(lambda waiting: 0.875**waiting, 2, 2)
    assert_finds(found["by_system"]["A"], a)
    assert_finds(found["by_system_and_location"]["B"]["site"], b)
    assert_finds(found["by_location"]["site"], (a + 2 * b) / 3)
    assert_finds(found["fill_rate"]["by_location"]["site"], 3 * math.exp(-2))
    assert_finds(found["mean_wait_days"]["fleet"], 365 * 4 * math.exp(-2) / 20, within=0.4)
    assert list(found["by_system"]) == ["B", "A"] and "ceiling" not in found["fleet"]


def test_two_assemblies_and_a_system_wait_for_one_card():
    repaired = {"failure_rate": 5, "price": 9000, "repair_cost": 1, "repair_days": 0}
    card = {"part_number": "CARD", "failure_rate": 5}
    found = simulated(
        site(
            {"id": "A", **repaired},
            {"id": "B", **repaired},
            {"id": "A1", "parent": "A", **card},
            {"id": "B1", "parent": "B", **card},
            {"id": "C", **card},
            stock=1,
        )
    )
    assert_finds(found["fleet"], 2.5 * math.exp(-1.5))
    assert_finds(found["expected_backorders"], 0.5 + math.exp(-1.5), within=0.03)
    assert_finds(found["fill_rate"]["fleet"], math.exp(-1.5) / 3)


@pytest.mark.parametrize("stock", [0, 2])
def test_two_of_three_run_while_all_backorders_are_on_one_slot(stock):
    found = simulated(site({"id": "fan", "quantity": 3, "required": 2, "failure_rate": 8}, stock=stock))["fleet"]
    exact = mean_over_backorders(lambda waiting: min(3 ** (1 - waiting), 1), 2.4, stock)
    assert_finds(found, exact)
    assert found["calculated"] == approx(exact)


def test_redundancy_that_was_never_seen_to_fail_is_not_certain():
    found = simulated(site({"id": "fan", "quantity": 8, "required": 1, "failure_rate": 1}))
    assert found["expected_backorders"]["low"] > 0.7 and found["few_waits"] == ["site"]
    assert found["fleet"]["low"] < found["fleet"]["calculated"] < found["fleet"]["mean"] == 1


def test_a_non_essential_item_waits_and_stops_nothing():
    found = simulated(site({"id": "screen", "required": 0, "failure_rate": 10}))
    assert (found["fleet"]["low"], found["fill_rate"]["fleet"]["mean"], found["by_system"]) == (1, 0, {})
    assert_finds(found["mean_wait_days"]["by_location"]["site"], 36.5, within=0.1)


def test_demand_without_systems_takes_spares_and_has_a_fill_rate():
    found = simulated(
        site(
            {"id": "unit", "failure_rate": 0},
            stock=1,
            locations=[{"id": "site", "systems": 1}, {"id": "school"}],
            demand=[{"component": "unit", "location": "school", "failures": 10}],
        )
    )
    assert found["fleet"]["low"] == 1 and list(found["fill_rate"]["by_location"]) == ["school"]
    assert_finds(found["fill_rate"]["fleet"], math.exp(-1))


@pytest.mark.parametrize(("measure", "exact"), [("supply", math.exp(-0.2)), ("operational", 0.9 * math.exp(-0.3))])
def test_planned_work_and_swaps_count_for_operational_availability_only(measure, exact):
    swapped = {"failure_rate": 2, "replace_hours": 438}
    found = simulated(
        site(
            {"id": "screen", "required": 0, **swapped},
            {"id": "fan", "quantity": 2, "required": 1, "purchase_days": 0, **swapped},
            {"id": "pump", **swapped},
            settings={"availability_measure": measure, "planned_hours": 876},
        )
    )["fleet"]
    assert_finds(found, exact)
    assert found.get("ceiling") == (approx(0.8) if measure == "operational" else None)


@pytest.mark.slow
def test_the_tram_is_simulated_within_half_a_point_of_the_calculation(monkeypatch):
    monkeypatch.setattr(simulate, "_ACTIONS_PER_RUN", 7e5)
    case = solver.load_case(json.loads(TRAM.read_bytes()))
    result = solver.solve(case)
    found = solver.simulate(case, result)
    targets = listed_targets(result["targets"])
    assert len(targets) == 4 + 3
    for target in targets:
        estimate = target.simulated_in(found)
        assert estimate["calculated"] == approx(target.calculated_in(result))
        assert estimate["mean"] == approx(estimate["calculated"], abs=0.005)
