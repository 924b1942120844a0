"""The simulation's limits and intervals, where VARI-METRIC is hopeful, and the margin that makes up for it."""

import math

import numpy as np
import pytest
from pytest import approx

import solver
from solver.spares import simulation
from solver.studies import simulate
from solver.studies.margin import judged_targets, raised_targets, solve_with_margin
from tests.solver.cases import four_echelons, ship_and_depot, solve


def simulated(document, **arguments):
    return solver.simulate(solver.load_case(document), solve(document, "evaluate"), **arguments)


def exact_backorders(stock):
    """In a chain with fixed times, a pipeline is Poisson plus the backorders above it, and the two are independent."""
    poisson = np.array([math.exp(-4) * 4**count / math.factorial(count) for count in range(60)])
    waiting = np.ones(1)
    for units in reversed(stock):
        pipeline = np.convolve(waiting, poisson)
        waiting = np.append(pipeline[: units + 1].sum(), pipeline[units + 1 :])
    return waiting @ np.arange(len(waiting))


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(simulate, "_ACTIONS_PER_RUN", 2e4)
    monkeypatch.setattr(simulate, "_MOST_RUNS", 3)


def test_vari_metric_is_hopeful_in_a_long_chain(monkeypatch):
    monkeypatch.setattr(simulate, "_MOST_RUNS", 1)
    found = simulated(four_echelons(stock=(11, 6, 5, 5)))["expected_backorders"]
    exact = exact_backorders((11, 6, 5, 5))
    assert (exact, found["calculated"]) == approx((0.0132, 0.0079), abs=5e-5)
    assert found["calculated"] < found["low"] < exact < found["high"]


def test_a_busy_consumable_leaves_the_other_lrus_their_years(short_rounds):
    document = ship_and_depot({"repair_days": 18.25})
    document["components"].append({"id": "filter", "failure_rate": 50_000, "price": 2, "purchase_days": 0.5})
    document["stock_rules"] = [{"component": "filter", "location": "ship", "min": 200}]
    heard = []
    found = simulated(document, on_progress=heard.append)
    assert found["years"] < 2 and found["longest_years"] > 1000 and found["failures"] < 70_000
    assert found["fleet"]["low"] < math.exp(-0.5) < found["fleet"]["high"] < found["fleet"]["low"] + 0.04
    shares = [int(each.stage.split()[1].rstrip("%")) for each in heard if each.stage.startswith("Simulating")]
    assert len(shares) > 3 and shares == sorted(shares) and shares[-1] >= 99


def test_a_long_simulation_says_how_long_it_will_take():
    assert simulate._stage(20, 14.8e6, 45) == "Simulating: 20% of at most 14.8 million actions, about 3 min to go"


def test_families_multiply_and_stretches_join_without_a_seam(short_rounds, monkeypatch):
    monkeypatch.setattr(simulation, "_FAILURES_A_STRETCH", 500)
    document = ship_and_depot({"repair_days": 18.25})
    document["components"].append({"id": "valve", "failure_rate": 1, "price": 1, "purchase_days": 365})
    found = simulated(document)
    assert found["expected_backorders"]["mean"] == approx(1.5, rel=0.02)
    assert found["fleet"]["mean"] == approx(math.exp(-1.5), abs=0.006)


def test_too_much_work_is_refused_at_once_with_its_cause(monkeypatch):
    monkeypatch.setattr(simulate, "_MOST_ACTIONS", 1e7)
    document = ship_and_depot({"repair_days": 365, "failure_rate": 5e5})
    with pytest.raises(solver.CaseError, match=r"16 million actions.*'pump', with 500,000 actions a year"):
        simulated(document)


def test_seeing_no_wait_is_not_certainty(short_rounds):
    found = simulated(ship_and_depot({"repair_days": 36.5}, stock_rules=[{"location": "ship", "min": 12}]))
    ship = found["by_location"]["ship"]
    assert found["few_waits"] == ["ship"]
    assert (ship["mean"], ship["low"]) == approx((1, 1 - 3.7 * 0.1 / found["years"]))
    assert found["expected_backorders"]["high"] > found["expected_backorders"]["calculated"] > 0


def test_a_product_that_never_fails_is_always_available():
    fleet = simulated(ship_and_depot({"failure_rate": 0}))["fleet"]
    assert (fleet["low"], fleet["high"]) == (1, 1)


def test_stopping_keeps_the_first_round(short_rounds):
    found = simulated(ship_and_depot({"repair_days": 18.25}), should_stop=lambda: True)
    assert (found["stopped_by"], found["years"]) == ("user", approx(2000))


def estimate(low, high, calculated):
    return {"mean": (low + high) / 2, "low": low, "high": high, "calculated": calculated}


def test_targets_are_raised_only_where_the_calculation_proved_hopeful():
    plan = {"targets": {"fleet": None, "by_location": dict.fromkeys(("short", "slack", "noisy", "better"), 0.9)}}
    found = {
        "by_location": {
            "short": estimate(0.8, 0.82, 0.9),
            "slack": estimate(0.95, 0.955, 0.96),
            "noisy": estimate(0.85, 0.91, 0.9),
            "better": estimate(0.93, 0.94, 0.9),
        }
    }
    assert [each.target.location for each in judged_targets(found, plan["targets"]) if each.standing == "short"] == [
        "short"
    ]
    raised = raised_targets(plan, found)
    assert raised["by_location"] == approx({"short": 0.95, "slack": 0.92, "noisy": 0.9, "better": 0.9})
    again = {"targets": raised, "required_targets": plan["targets"]}
    assert raised_targets(again, found) == raised


@pytest.mark.parametrize("scope", ["site", "fleet"])
def test_a_plan_with_the_margin_truly_reaches_its_target(scope):
    document = four_echelons(target_scope=scope)
    options = solver.Options(analysis="sequential")
    case = solver.load_case(document)

    def true_availability(plan):
        stock = {row["location"]: row["quantity"] for row in plan["stock"]}
        return 1 - exact_backorders([stock.get(row["id"], 0) for row in document["locations"]]) / 16

    plan = solver.solve(case, options)
    truth = true_availability(plan)
    seen = estimate(truth - 1e-5, truth + 1e-5, plan["availability"]["fleet"])
    safer = solve_with_margin(case, plan, {"fleet": seen, "by_location": {"site": seen}}, options)
    assert truth < case.setting("target_availability") < true_availability(safer)
    assert safer["required_targets"] == plan["targets"] != safer["targets"]
