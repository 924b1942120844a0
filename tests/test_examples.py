import json
from collections import Counter
from pathlib import Path

import pytest

import solver

EXAMPLES = Path(__file__).parent.parent / "examples"


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def solved(name):
    return solver.solve(solver.load_case(example(name)), solver.Options(analysis="lora"))


@pytest.mark.parametrize("name", ["small", "tram", "radar"])
def test_an_example_is_flawless_and_says_that_it_is_invented(name):
    report = solver.check_case(example(name))
    assert report.errors + report.missing + report.warnings == ()
    assert all("invented" in report.document["settings"][field] for field in ("name", "notes"))
    assert report.document["settings"]["pool_parts"] is True
    assert all(rule.get("reason") for rule in report.document["action_rules"] if rule.get("allowed") is False)


def test_the_small_example_costs_what_its_readme_works_out():
    result = solved("small")
    assert result["total_cost"] == pytest.approx(11_550)
    assert result["costs"] == pytest.approx(
        {"discard": 900, "repair": 5100, "move": 1050, "outsource": 0, "resources": 4500, "holding": 0}
    )
    placed = {(row["resource"], row["location"]) for row in result["resources"]}
    assert placed == {("RIG", "DEPOT"), ("RIG", "HARBOUR"), ("TESTER", "DEPOT")}
    assert "**11,550 a year**" in (EXAMPLES / "README.md").read_text(encoding="utf-8")


def test_the_small_example_uses_one_sites_slack_for_a_decision_there_alone():
    document = example("small")
    del document["settings"]["simplicity_margin"]
    assert solver.solve(solver.load_case(document))["total_cost"] == pytest.approx(12_965)


def test_the_tram_is_what_its_readme_states():
    case = solver.load_case(example("tram"))
    sizes = len(case.product), len(case.fleet.lru_positions), len(case.parts), len(case.tables["resources"])
    assert sizes == (120, 54, 82, 17)
    assert (case.fleet.system, case.fleet.count.sum()) == (["T3", "T3", "T4", "T4"], 78)
    assert case.parts.positions[case.parts.index["DOR-01"]] == ("DOR-01", "DOR-02", "DOR-07")
    assert case.fleet.operational_ceiling == pytest.approx([0.959, 0.959, 0.968, 0.968], abs=1e-3)


def test_the_radar_has_the_size_that_its_readme_states():
    case = solver.load_case(example("radar"))
    components = case.tables["components"]
    assert (len(components), sum("parent" not in row for row in components)) == (210, 84)
    assert case.product.height.max() == 2
    assert len(case.tables["resources"]) == 54
    assert Counter(case.echelons.values()) == {
        "ship": 12,
        "intermediate depot": 2,
        "central depot": 1,
        "manufacturer": 1,
    }


def test_the_radar_uses_every_action_and_repairs_at_every_echelon():
    echelons = {row["id"]: row["echelon"] for row in example("radar")["locations"]}
    decisions = solved("radar")["decisions"]
    assert {row["action"] for row in decisions} == {"discard", "repair", "move", "outsource"}
    assert {echelons[row["location"]] for row in decisions if row["action"] == "repair"} == set(echelons.values())
