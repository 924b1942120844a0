"""The optimum depends neither on the unit of money nor on a cost that stands for "never"."""

import copy
import json
import math
import random
from pathlib import Path

import pytest
from pytest import approx

from solver.case.tables import SETTINGS, TABLES
from solver.generators import Lru
from tests.solver.cases import random_case, solve

NEVER = 999_999_999_999


def in_other_money(document, factor):
    scaled = copy.deepcopy(document)
    for table, rows in ((SETTINGS, [scaled["settings"]]), *((TABLES[name], scaled.get(name, ())) for name in TABLES)):
        for row in rows:
            row |= {column: value * factor for column, value in row.items() if table[column].unit.startswith("money")}
    return scaled


def with_and_without_placeholders(seed):
    """One case twice: with an action and a resource priced out, and with the two excluded by rules."""
    document = random_case(seed, components=12, sites=4, depots=2, resources=4, capacities=seed % 2)
    document["settings"]["uniform_echelons"] = seed % 5 == 0
    document = in_other_money(document, 1e-5)
    draw = random.Random(seed)
    action = {"component": draw.choice(document["components"])["id"], "action": "outsource"}
    resource = {"resource": draw.choice(document["resources"])["id"]}
    document["resource_rules"] = [resource | {"location": "depot", "installed": 1}]
    priced_out, excluded = copy.deepcopy(document), document
    priced_out["action_rules"].append(action | {"cost": NEVER})
    priced_out["resource_rules"].append(resource | {"annual_cost": NEVER})
    excluded["action_rules"].append(action | {"allowed": False})
    excluded["resource_rules"].append(resource | {"allowed": False})
    return priced_out, excluded


def test_prohibitive_cost_leaves_the_optimum_alone():
    result = solve(json.loads((Path(__file__).parent / "data/prohibitive-cost.json").read_text()), gap=1e-4)
    assert (result["status"], result["total_cost"]) == ("optimal", approx(0.7588, abs=1e-4))


@pytest.mark.parametrize("seed", range(16))
def test_placeholder_cost_gives_what_an_exclusion_gives(seed):
    priced_out, excluded = (solve(document, gap=1e-6) for document in with_and_without_placeholders(seed))
    if excluded["total_cost"] is None:
        assert (priced_out["total_cost"] or math.inf) > 1e6
    else:
        assert priced_out["total_cost"] == approx(excluded["total_cost"], rel=2e-6)
        assert priced_out["status"] == "optimal"


@pytest.mark.parametrize("seed", range(3))
def test_lru_definition_ignores_a_placeholder(seed):
    document = in_other_money(Lru(seed=seed).document(), 1e-7)
    item = next(row for row in document["components"] if "parent" in row)
    item["replace_cost"] = NEVER
    priced_out = solve(document, "lru")["total_cost"]
    item |= {"replace_cost": 0, "lru": False}
    assert priced_out == approx(solve(document, "lru")["total_cost"], rel=1e-7)


@pytest.mark.parametrize("factor", [1e-6, 1e5])
def test_the_joint_plan_does_not_depend_on_the_unit_of_money(factor, example_document):
    document = example_document("small")
    expected = solve(document, "joint")["total_cost"] * factor
    assert solve(in_other_money(document, factor), "joint")["total_cost"] == approx(expected)
