"""The case of docs/money.md, the checks of money columns, and the questions about options."""

from pathlib import Path

import pytest
from pytest import approx

import solver
from solver.studies.pins import pinned
from tests.solver.cases import ship_and_depot, solve
from tests.solver.money_cases import by_hand


@pytest.mark.parametrize("analysis", ["evaluate", "joint"])
def test_the_present_value_is_the_one_worked_by_hand(analysis):
    result = solve(by_hand(), analysis)
    assert result["investment"] == approx({"spares": 3600, "resources": 2880, "development": 720, "total": 7200})
    assert result["running_cost"] == approx(3000 + 500 + 200 + 1080)
    assert result["present_value"] == approx(7200 + 4780 / 1.25 + 4780 / 1.25**2)
    assert result["total_cost"] == approx(9780)
    assert [row["option"] for row in result["decisions"]] == [None, "automatic"]
    assert [(row["buy"], row["deliver_to"]) for row in result["purchases"]] == [(1, {"ship": 1})]
    assert [(row["from"], row["to"], row["quantity"], row["cost"]) for row in result["transfers"]] == [
        ("depot", "ship", 1, 25)
    ]
    manual = (Path(__file__).parents[2] / "docs" / "money.md").read_text(encoding="utf-8")
    assert f"**{result['present_value']:,.2f}**" in manual


def findings(document):
    report = solver.check_case(document)
    return [(each.severity, each.kind, each.column) for each in (*report.errors, *report.missing, *report.warnings)]


def test_the_case_by_hand_is_flawless():
    assert findings(by_hand()) == []


@pytest.mark.parametrize(
    ("resource", "rules"),
    [({"price": 5}, []), ({"development_cost": 5}, []), ({"annual_cost": 1}, [{"resource": "bench", "price": 5}])],
)
def test_a_one_off_cost_without_years_makes_a_draft(resource, rules):
    needs = [{"component": "pump", "resource": "bench"}]
    document = ship_and_depot(resources=[{"id": "bench"} | resource], requirements=needs, resource_rules=rules)
    assert findings(document) == [("missing", "No years", "years")]
    with pytest.raises(solver.CaseError, match="years"):
        solve(document)


@pytest.mark.parametrize(
    ("component", "entered", "kind", "column"),
    [
        ({}, {"years": 10}, "Capital counted twice", "holding_rate"),
        ({}, {"discount_rate": 0.05}, "Figure without effect", "discount_rate"),
        ({"repair_hours": 2}, {}, "Hours without a rate", "labour_rate"),
        ({"weight": 2}, {}, "Figure without effect", "weight"),
    ],
)
def test_a_figure_that_is_half_given_is_warned_of(component, entered, kind, column):
    assert findings(ship_and_depot(component, entered)) == [("warning", kind, column)]


def test_a_pin_of_an_option_leaves_the_other_failure_modes_their_choice():
    document = by_hand()
    document["failure_modes"] = [{"component": "pump", "mode": mode, "share": 0.5} for mode in ("leak", "seized")]
    document["resources"][0]["capacity_hours"] = 5
    document["resources"][0]["annual_cost"] = 4000
    document["requirements"][0]["hours"] = 1
    pin = {"options": [{"component": "pump", "mode": "leak", "action": "repair", "option": "manual"}]}
    result = solve(pinned(solver.load_case(document), pin, "A trial"))
    repairs = {row["mode"]: row["option"] for row in result["decisions"] if row["action"] == "repair"}
    assert repairs == {"leak": "manual", "seized": "automatic"}
