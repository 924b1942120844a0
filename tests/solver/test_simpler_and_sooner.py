"""The simplicity margin, and a search that starts from an earlier plan."""

import pytest
from pytest import approx

import solver
from solver.generators import Spares
from tests.solver.cases import flows, solve


def two_ships(margin):
    """Repair on board costs 100 and a bench of 850, and at the depot 200. So it pays from 8.5 failures a year."""
    ships = [
        {"id": name, "parent": "depot", "systems": 1, "usage": usage} for name, usage in (("busy", 9), ("quiet", 2))
    ]
    return {
        "settings": {"simplicity_margin": margin},
        "locations": [{"id": "depot"}, *ships],
        "components": [{"id": "pump", "failure_rate": 1, "price": 5000, "repair_cost": 100, "move_cost": 100}],
        "resources": [{"id": "bench", "annual_cost": 850}],
        "requirements": [{"component": "pump", "resource": "bench"}],
        "resource_rules": [{"location": "depot", "installed": 1}],
    }


def uneven(**settings):
    document = Spares(seed=3, components=18, indentures=2, resources=4, sites=1, right_sites=3, vary=0.5).document()
    document["settings"] |= settings
    return document


def test_a_margin_that_covers_the_saving_lets_the_sisters_decide_alike():
    earlier = solve(two_ships(0), "joint")
    assert (earlier["total_cost"], "simplicity" in earlier) == (approx(2150), False)
    result = solver.solve(solver.load_case(two_ships(0.03)), start=earlier)
    assert (result["total_cost"], result["simplicity"]["cheapest_cost"]) == approx((2200, 2150))
    assert ("pump", "busy", None, "move") in flows(result)
    assert result["simplicity"]["exceptions"] == []


def test_an_exception_that_saves_more_than_the_margin_stays_with_its_saving():
    result = solver.solve(solver.load_case(two_ships(0.01)), start=solve(two_ships(0), "joint"))
    assert result["total_cost"] == approx(2150)
    assert result["simplicity"]["exceptions"] == [{"component": "pump", "saving": approx(50)}]


def test_a_rule_that_sets_sisters_apart_leaves_an_exception_without_a_saving():
    document = two_ships(0.1)
    document["action_rules"] = [
        {"location": "busy", "action": "move", "allowed": False},
        {"location": "quiet", "action": "repair", "allowed": False},
        {"action": "discard", "allowed": False},
    ]
    assert solve(document, "joint")["simplicity"]["exceptions"] == [{"component": "pump", "saving": None}]


def inverted_parts(document, result):
    sites = [row for row in document["locations"] if row.get("systems")]
    stock = {(row["component"], row["location"]): row["quantity"] for row in result["stock"]}
    return {
        part
        for part, _ in stock
        for one in sites
        for other in sites
        if one["usage"] > other["usage"] and stock.get((part, one["id"]), 0) < stock.get((part, other["id"]), 0)
    }


def test_the_margin_puts_stock_in_order_and_is_not_overspent():
    cheapest = solve(uneven(), "joint", gap=1e-4)
    simpler = solver.solve(solver.load_case(uneven(simplicity_margin=0.05)), start=cheapest)
    assert len(inverted_parts(uneven(), simpler)) < len(inverted_parts(uneven(), cheapest))
    assert inverted_parts(uneven(), simpler) <= set(simpler["simplicity"]["stocked_against_workload"])
    assert simpler["total_cost"] <= cheapest["total_cost"] * 1.05
    assert simpler["availability"]["lowest"] >= 0.95


@pytest.mark.slow
def test_the_margin_leaves_the_radar_few_exceptions(example_document):
    radar = example_document("radar")
    del radar["settings"]["pool_parts"]
    result = solver.solve(solver.load_case(radar))
    simplicity = result["simplicity"]
    assert len(simplicity["exceptions"]) <= 2
    assert len(simplicity["stocked_against_workload"]) <= 25
    assert result["total_cost"] <= simplicity["cheapest_cost"] * 1.003


def test_a_start_from_the_earlier_plan_follows_an_edit():
    earlier, edited = solve(uneven(), "joint", gap=1e-4), uneven()
    edited["components"][0]["repair_days"] *= 2
    edited["components"].append({"id": "new", "failure_rate": 0.2, "price": 900, "purchase_days": 60})
    del edited["locations"][-1]
    result = solver.solve(solver.load_case(edited), start=earlier)
    assert result["started_from_earlier_plan"]
    assert result["total_cost"] <= solve(edited, "joint", gap=1e-4)["total_cost"] * 1.01


def test_an_earlier_plan_that_leads_to_none_gives_way_to_a_fresh_solve():
    edited = two_ships(0)
    edited["settings"]["uniform_echelons"] = True
    result = solver.solve(solver.load_case(edited), start=solve(two_ships(0), "joint"))
    assert (result["total_cost"], "started_from_earlier_plan" in result) == (approx(2200), False)


def test_only_the_joint_analysis_takes_a_start():
    with pytest.raises(ValueError, match="Only the joint analysis"):
        solver.solve(
            solver.load_case(two_ships(0)), solver.Options(analysis="lora"), start=solve(two_ships(0), "joint")
        )


def test_the_curve_shows_its_points_as_they_come_and_is_never_above_its_start(example_document):
    case, heard = solver.load_case(example_document("small")), []
    plan = solver.solve(case)
    curve = solver.cost_curve(case, on_progress=lambda progress: heard.append(progress.point), start=plan)
    first = next(filter(None, heard))
    assert (first.target, len(list(filter(None, heard)))) == (0.95, 13)
    assert (
        min(point["total_cost"] for point in curve["points"] if point["availability"]["lowest"] >= 0.95) <= first.cost
    )
    assert first.cost <= plan["total_cost"]
