import copy
import math
import random

import pytest
from pytest import approx

import solver
from solver.case.tables import TABLES
from solver.case.terms import Terms
from solver.control import Control
from solver.flow.optimise import REDUCTIONS, optimise
from solver.flow.problem import FlowProblem
from solver.generators import Extensions
from tests.solver.cases import random_case, solve

SEEDS = range(8)


def case_for(seed):
    return random_case(seed, components=8, sites=4, depots=2, resources=3, capacities=seed % 2, alike=seed % 3 == 0)


def optimum(document):
    cost = solve(document)["total_cost"]
    return math.inf if cost is None else cost


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_option_never_raises_the_optimum(seed):
    document = case_for(seed)
    before = optimum(document)
    for part in document["components"]:
        part.setdefault("outsource_cost", part["price"] / 2)
    assert (with_outsourcing := optimum(document)) <= before * (1 + 1e-7)
    document["resource_rules"] = [
        rule for rule in document["resource_rules"] if rule.get("allowed", True) or "installed" in rule
    ]
    assert optimum(document) <= with_outsourcing * (1 + 1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_restriction_never_lowers_the_optimum(seed):
    document = case_for(seed)
    before = optimum(document)
    document["action_rules"].append({"location": "depot", "action": "repair", "allowed": False})
    assert (excluded := optimum(document)) >= before * (1 - 1e-7)
    document["settings"]["uniform_echelons"] = True
    assert optimum(document) >= excluded * (1 - 1e-7)


@pytest.mark.parametrize("factor", [1e-4, 1e6])
@pytest.mark.parametrize("seed", SEEDS)
def test_scaling_all_costs_scales_the_optimum(seed, factor):
    document = case_for(seed)
    scaled = copy.deepcopy(document)
    for name, table in TABLES.items():
        for row in scaled.get(name, ()):
            row |= {column: value * factor for column, value in row.items() if table[column].unit.startswith("money")}
    assert optimum(scaled) == approx(optimum(document) * factor, rel=1e-6)


@pytest.mark.parametrize(("seed", "analysis"), [*((seed, "lora") for seed in SEEDS), (1, "joint"), (2, "joint")])
def test_reordering_rows_changes_nothing(seed, analysis):
    document = case_for(seed)
    before = solve(document, analysis)
    for name in TABLES:
        random.Random(seed).shuffle(document.get(name, []))
    after = solve(document, analysis)
    assert after["total_cost"] == before["total_cost"]
    for table in ("decisions", "resources", "stock"):
        assert sorted(map(str, after.get(table, ()))) == sorted(map(str, before.get(table, ())))


@pytest.mark.parametrize("seed", range(24))
def test_no_reduction_changes_the_optimum(seed):
    shape = {"capacities": seed % 3 == 0, "alike": seed % 2 == 0, "even": seed % 4 == 1}
    document = random_case(seed, components=14, sites=4, depots=2, resources=5, **shape)
    document["settings"]["uniform_echelons"] = seed % 5 == 1
    problem = FlowProblem.of(Terms(solver.load_case(document)))
    problem = problem.with_costs(problem.graph.cost + 4 * problem.lead_time_holding())
    plain = optimise(problem, Control(), 1e-8, reductions=())
    for reductions in (REDUCTIONS, *(REDUCTIONS - {left_out} for left_out in REDUCTIONS)):
        found = optimise(problem, Control(), 1e-8, reductions=reductions)
        assert found.bound == approx(plain.bound, rel=1e-6)
        assert (found.routing and found.routing.cost) == approx(plain.routing and plain.routing.cost, rel=1e-6)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_twins_that_differ_in_their_units_get_the_optimum(seed):
    recipe = Extensions(seed=seed, components=30, resources=2, resource_needs="many", depots=3, sites=2, units_needed=2)
    document = recipe.document()
    for row in document["resources"]:
        row["annual_cost"] /= 1.2
    for row in document["components"]:
        row["move_cost"] *= 5
    problem = FlowProblem.of(Terms(solver.load_case(document)))
    plain, found = (optimise(problem, Control(), 1e-8, reductions=each) for each in ((), REDUCTIONS))
    assert (found.routing.cost, found.bound) == approx((plain.routing.cost, plain.routing.cost), rel=1e-6)
    network = problem.terms.case.network
    at_depots = found.routing.units.reshape(-1, len(network))[:, network.depth == 1]
    assert (at_depots != at_depots[:, :1]).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_bound_at_a_wide_gap_is_still_a_bound(seed):
    document = random_case(seed, components=30, sites=6, depots=2, resources=6)
    rough = solve(document, gap=0.03)
    if (best := optimum(document)) < math.inf:
        assert rough["lower_bound"] <= best * (1 + 1e-9) <= rough["total_cost"] * (1 + 2e-9) <= best / 0.969
    else:
        assert rough["status"] == "infeasible"
