import json
import random
from itertools import count, pairwise
from pathlib import Path

import pytest
from pytest import approx

import solver
from solver.generators import Spares
from tests.solver.cases import flows, random_case, ship_and_depot, solve
from tests.solver.reference import Reference

WITH_TARGET = ("sequential", "iterative", "joint")


def tiny_case(seed):
    draw = random.Random(seed)
    parts = []
    for name in "AB":
        price = draw.uniform(2000, 9000)
        part = {
            "id": name,
            "failure_rate": draw.uniform(0.3, 1.2),
            "price": price,
            "repair_cost": price * draw.uniform(0.1, 0.4),
        }
        parts.append(
            part | {"repair_days": draw.randint(10, 50), "purchase_days": draw.randint(60, 200), "move_cost": 50}
        )
    if seed % 2:
        parts[1] |= {"parent": "A", "failure_rate": parts[0]["failure_rate"] * 0.8}
    ships = [
        {"id": f"ship{n}", "parent": "depot", "systems": draw.randint(1, 2), "supply_days": draw.randint(3, 30)}
        for n in range(2)
    ]
    return {
        "settings": {
            "target_availability": draw.choice((0.9, 0.95)),
            "target_scope": "fleet" if seed % 3 == 0 else "site",
        },
        "locations": [{"id": "depot"}, *ships],
        "components": parts,
        "resources": [{"id": "bench", "annual_cost": draw.uniform(300, 3000)}],
        "requirements": [{"component": name, "resource": "bench"} for name in draw.choice(("A", "B", "AB"))],
    }


def uneven_case():
    return Spares(seed=2, components=14, sites=1, right_sites=2, vary=0.4, resources=2).document()


def ship_without_stock(repair_on_board):
    rules = [{"location": "ship", "action": "repair", "cost": 500, "days": 1, "allowed": repair_on_board}]
    document = ship_and_depot({"repair_days": 20, "purchase_days": 100}, action_rules=rules)
    document["locations"][1] |= {"can_stock": False, "supply_days": 7.3}
    return document


@pytest.mark.parametrize("seed", range(16))
def test_tiny_case_equals_brute_force_over_decisions_and_stock(seed):
    found = solve(tiny_case(seed), "joint")["total_cost"]
    assert found == approx(Reference(tiny_case(seed)).cheapest_with_spares(ceiling=found * 1.001))


@pytest.mark.parametrize("seed", range(12))
def test_joint_takes_every_case_that_lora_takes_and_is_never_dearer(seed):
    document = random_case(seed, components=7, sites=3, depots=2, resources=3, capacities=seed % 2)
    document["settings"] |= {"uniform_echelons": seed % 3 == 0, "target_scope": "fleet" if seed % 4 == 0 else "site"}
    document["stock_rules"] = [{"location": "top", "max": 2}, {"component": "C0", "location": "site", "min": 1}]
    result = solve(document, "joint")
    assert (result["total_cost"] is None) == (solve(document)["total_cost"] is None)
    if result["total_cost"] is not None:
        assert result["availability"]["fleet" if seed % 4 == 0 else "lowest"] >= 0.95
        sequential, iterative = (result["compared"][name]["total_cost"] for name in WITH_TARGET[:2])
        assert result["total_cost"] <= iterative * (1 + 1e-12) <= sequential * (1 + 2e-12)


def test_compared_plans_are_those_of_the_analyses_run_alone():
    joint = solve(uneven_case(), "joint")
    for name in WITH_TARGET[:2]:
        assert solve(uneven_case(), name)["total_cost"] == joint["compared"][name]["total_cost"] > joint["total_cost"]
    assert (joint["status"], joint["lower_bound"]) == ("feasible", None)


def test_same_seed_gives_the_same_plan():
    first, second = (solve(uneven_case(), "joint", seed=7) | {"seconds": 0} for _ in range(2))
    assert first == second


def test_iteration_moves_the_repair_on_board_once_it_sees_the_spares():
    document = ship_and_depot(
        {"price": 50000, "repair_days": 3, "purchase_days": 300},
        action_rules=[{"location": "depot", "action": "repair", "cost": 50, "days": 90}],
    )
    assert ("pump", "depot", None, "repair") in flows(solve(document, "sequential"))
    assert list(flows(solve(document, "iterative"))) == [("pump", "ship", None, "repair")]


def test_each_site_reaches_its_own_target():
    document = uneven_case()
    demanding = next(row for row in document["locations"] if row.get("systems"))
    demanding["target_availability"] = 0.995
    reached = solve(document, "joint")["availability"]
    assert reached["by_location"][demanding["id"]] >= 0.995 > 0.98 > reached["lowest"] >= 0.95


@pytest.mark.parametrize("polls", [0, 3, 30, 200])
def test_stop_and_keep_gives_a_valid_plan_at_any_moment(polls):
    asked = count()
    result = solver.solve(solver.load_case(uneven_case()), should_stop=lambda: next(asked) >= polls)
    assert result["availability"]["lowest"] >= 0.95
    assert result["stopped_by"] == ("user" if next(asked) > polls else None)


def test_joint_finds_the_decisions_that_bring_a_target_within_reach():
    document = ship_without_stock(repair_on_board=True)
    assert solve(document, "sequential")["status"] == "infeasible"
    result = solve(document, "joint")
    assert (result["total_cost"], result["availability"]["lowest"]) == (approx(5000), approx(1 - 10 / 365))


@pytest.mark.parametrize("analysis", WITH_TARGET)
def test_target_out_of_reach_names_location_best_figure_and_components(analysis):
    result = solve(ship_without_stock(repair_on_board=False), analysis)
    [obstacle] = result["obstacles"]
    assert (result["status"], obstacle["location"], obstacle["held_back_by"]) == ("infeasible", "ship", ["pump"])
    assert obstacle["best_availability"] == approx(1 - 10 * 7.3 / 365)
    assert "can_stock" in obstacle["causes"][0]


def test_free_spares_are_not_piled_up():
    result = solve(ship_and_depot({"holding_cost": 0, "repair_days": 36.5, "purchase_days": 99}), "joint")
    assert [row["quantity"] for row in result["stock"]] == [3]


def test_long_pipeline_is_stocked():
    result = solve(
        ship_and_depot({"failure_rate": 50, "quantity": 400, "repair_days": 36.5, "purchase_days": 99}), "joint"
    )
    assert result["availability"]["lowest"] == approx(0.9515, abs=0.0015)
    assert 2100 < sum(row["quantity"] for row in result["stock"]) < 2150


def test_curve_rises_and_each_point_meets_its_target():
    points = solver.cost_curve(solver.load_case(tiny_case(2)))["points"]
    assert len(points) >= 5
    assert points[-1]["availability"]["lowest"] >= 0.999
    assert all(point["availability"]["lowest"] >= min(point["targets"]["by_location"].values()) for point in points)
    for low, high in pairwise(points):
        assert low["total_cost"] < high["total_cost"]
        assert low["availability"]["lowest"] < high["availability"]["lowest"]


def test_curve_starts_at_the_cheapest_plan_where_that_needs_no_spares(example_document):
    document = example_document("small")
    first = solver.cost_curve(solver.load_case(document))["points"][0]
    assert (first["total_cost"], first["stock"]) == (approx(solve(document)["total_cost"]), [])


def test_curve_ends_where_the_target_is_out_of_reach():
    curve = solver.cost_curve(solver.load_case(ship_without_stock(repair_on_board=False)))
    assert 0.7 <= curve["points"][-1]["availability"]["lowest"] <= 0.8
    assert curve["obstacles"][0]["location"] == "ship"


def test_two_items_from_the_literature_get_their_optimum():
    """A greedy walk ends 1.2% above it."""
    result = solve(json.loads((Path(__file__).parent / "data/two-items.json").read_text()), "joint")
    assert result["total_cost"] == approx(163_400)


def test_a_cheaper_action_that_fits_in_the_slack_is_taken():
    case = solver.load_case(json.loads((Path(__file__).parent / "data/levels-50.json").read_text()))
    result = solver.solve(case)
    assert result["total_cost"] <= 8985.01
    assert "cheaper" not in [
        route["verdict"] for route in solver.ask(case, result, "why_component", component="L0")["routes"]
    ]


@pytest.mark.parametrize(
    ("part", "targets", "cost"),
    [
        ({"failure_rate": 0}, {"target_fill_rate": 0.9}, 0),
        ({"required": 0}, {}, 1000),
        ({"price": 0, "repair_cost": 0, "move_cost": 0}, {"simplicity_margin": 0.01}, 0),
        # With no wait at all, one spare on the shelf still has to be there for the fill rate.
        ({"repair_days": 0}, {"target_fill_rate": 0.99, "simplicity_margin": 0.01}, 1200),
        # A Poisson pipeline of 10 is below 15 with a chance of 91.7%, and below 14 with 86.4%.
        ({"required": 0, "repair_days": 365, "purchase_days": 365}, {"target_fill_rate": 0.9}, 1000 + 15 * 200),
    ],
)
def test_edge_cases_have_their_cost_by_hand(part, targets, cost):
    document = ship_and_depot({"repair_days": 30, "purchase_days": 90} | part, targets)
    assert solve(document, "joint")["total_cost"] == approx(cost)
