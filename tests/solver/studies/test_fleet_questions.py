"""Every question and the curve, on one small case that has all that a real fleet has."""

import json
from itertools import pairwise

import pytest
from pytest import approx

import solver
from solver.studies.pins import pinned
from solver.studies.question import Inquiry, case_of_plan, question_named
from tests.solver.cases import solve
from tests.solver.fleet_cases import tiny_fleet
from tests.solver.reference import Reference


@pytest.fixture(scope="module")
def document():
    document = tiny_fleet(0, "types", "pooling", "redundancy", "operational", "fill rate", "stock list")
    extra = {"id": "B3", "part_number": "b", "required": 0, "failure_rate": 0.2}
    return document | {"components": [*document["components"], extra]}


@pytest.fixture(scope="module")
def plan(document):
    return solve(document, "joint")


@pytest.fixture
def ask(document, plan):
    def answer(name, **asked):
        inquiry = Inquiry(solver.load_case(document), plan, solver.Options(), asked)
        return json.loads(json.dumps(question_named(name).answer(inquiry), allow_nan=False))

    return answer


def test_any_position_of_a_part_gets_the_same_routes_and_none_beats_the_plan(ask):
    first, *others = (ask("why_component", component=position) for position in ("B", "B2", "B3"))
    assert others == [first, first]
    assert first["decisions"]
    verdicts = {route["verdict"] for route in first["routes"]}
    assert {"chosen", "dearer"} <= verdicts
    assert "cheaper" not in verdicts


def test_doing_without_a_resource_costs_what_solving_without_it_does(ask, document, plan):
    anywhere = ask("why_resource", resource="bench")["trials"][0]
    without = solve(pinned(solver.load_case(document), anywhere["pin"], ""), "joint")
    assert anywhere["extra"] == approx(without["total_cost"] - plan["total_cost"], abs=0.01 * plan["total_cost"])


def test_higher_estimates_cost_more(ask, plan):
    found = ask("sensitivity", spread=0.3)
    assert found["base_cost"] == approx(plan["total_cost"])
    assert len(found["variations"]) >= 12
    for each in found["variations"]:
        change = (each["kept_cost"] - found["base_cost"]) * (each["value"] - 1)
        assert change >= -1e-6, each["stage"]
        assert each["best_cost"] <= each["kept_cost"]


def test_alternatives_meet_every_target(ask, document, plan):
    plans = [each["plan"] for each in ask("alternatives", margin=1.0)["alternatives"]]
    assert plans
    for other in plans:
        assert Reference(document).service(other).meets_targets()
        assert other["total_cost"] >= plan["total_cost"] * (1 - 1e-9)


def test_uniform_echelons_meet_every_target_and_save_nothing(ask, document):
    found = ask("detail")
    assert found["verdict"] in ("level", "worth_it")
    assert Reference(document).service(found["uniform"]).meets_targets()


def test_each_point_of_the_curve_meets_its_own_targets_and_the_fill_rate(document):
    case = solver.load_case(document)
    points = solver.cost_curve(case)["points"]
    assert len(points) >= 2
    for point in points:
        assert point["targets"]["fill_rate"]
        assert Reference(case_of_plan(case, point).to_document()).service(point).meets_targets()
    assert all(low["total_cost"] < high["total_cost"] for low, high in pairwise(points))
