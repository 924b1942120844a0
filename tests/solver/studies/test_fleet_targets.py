"""Margins and "How sure?" with targets for types, groups and fill rates."""

import math

import pytest
from pytest import approx

import solver
from solver.studies.margin import judged_targets, raised_targets, solve_with_margin
from solver.studies.target_list import Target
from tests.solver.studies.test_questions import ask
from tests.solver.studies.test_simulation import estimate


def two_types(**settings):
    """A pipeline of 1 unit. Three spares fill 92% of the failures."""
    return {
        "settings": {"target_availability": 0.9, "target_fill_rate": 0.9} | settings,
        "locations": [{"id": "site"}],
        "system_types": [{"id": "A"}, {"id": "B", "target_availability": 0.95}],
        "fleet": [{"system": system, "location": "site", "count": 1} for system in "AB"],
        "components": [{"id": "unit", "failure_rate": 0.5, "price": 1000, "purchase_days": 365}],
    }


def simulation(a, b, fill_rate):
    return {
        "by_system": {"A": a, "B": b},
        "by_system_and_location": {"A": {"site": a}, "B": {"site": b}},
        "fill_rate": {"by_location": {"site": fill_rate}},
    }


@pytest.mark.parametrize(("scope", "location"), [("site", "site"), ("fleet", None)])
def test_each_kind_of_target_is_judged_raised_and_solved_for(scope, location):
    case = solver.load_case(two_types(target_scope=scope))
    options = solver.Options(analysis="sequential")
    plan = solver.solve(case, options)
    found = simulation(estimate(0.98, 0.995, 0.99), estimate(0.9, 0.94, 0.99), estimate(0.84, 0.86, 0.92))
    assert [each.standing for each in judged_targets(found, plan["targets"])] == ["confirmed", "short", "short"]
    assert [each.target for each in judged_targets(found, plan["targets"])[1:]] == [
        Target("availability", "B", location, 0.95),
        Target("fill_rate", None, "site", 0.9),
    ]
    safer = solve_with_margin(case, plan, found, options)
    assert [each.target.value for each in judged_targets(found, safer["targets"])] == approx([0.9, 0.995, 0.95])
    assert safer["required_targets"] == plan["targets"]
    assert (plan["stock"][0]["quantity"], safer["stock"][0]["quantity"]) == (3, 4)


def test_a_margin_stays_below_the_operational_ceiling():
    plan = {"targets": {"fleet": 0.95, "by_location": {}}}
    found = {"fleet": estimate(0.92, 0.93, 0.95) | {"ceiling": 0.96}}
    assert raised_targets(plan, found)["fleet"] == approx(0.9575)


def test_how_sure_sets_the_stock_as_bought_against_every_target():
    found = ask("sensitivity", two_types(), "sequential", spread=0.5)
    busier = next(each for each in found["variations"] if (each["factor"], each["value"]) == ("failure_rates", 1.5))
    fill_rate = math.exp(-1.5) * (1 + 1.5 + 1.125)
    available = 1 - (1.5 - 3 + math.exp(-1.5) * (3 + 2 * 1.5 + 1.125)) / 2
    assert busier["kept_fill_rate"] == approx(fill_rate)
    assert busier["kept_against_targets"] == [
        {"figure": "availability", "system": "A", "location": "site", "value": 0.9, "reached": approx(available)},
        {"figure": "availability", "system": "B", "location": "site", "value": 0.95, "reached": approx(available)},
        {"figure": "fill_rate", "system": None, "location": "site", "value": 0.9, "reached": approx(fill_rate)},
    ]
