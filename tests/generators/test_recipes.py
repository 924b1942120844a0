import hashlib
import json
from collections import Counter
from statistics import fmean

import pytest

import solver
from solver.generators import RECIPES, Chain, Extensions, Lru, Network, Spares
from solver.generators.draws import Draws
from solver.generators.recipe import OptionError

FINGERPRINTS = {
    "chain": "a286cf1db906",
    "network": "0fedbc422b48",
    "extensions": "02dfc1d8708b",
    "spares": "5f2f28057abc",
    "fleet": "36c7a81d5827",
    "lru": "29bb40c6ce61",
}
"""People share a case by its command, so a seed must keep its meaning."""


def indentures(document):
    depth = {None: 0}
    for row in document["components"]:
        depth[row["id"]] = depth[row.get("parent")] + 1
    return {row["id"]: depth[row["id"]] for row in document["components"]}


def sizes(recipe):
    return list(Counter(indentures(recipe.document()).values()).values())


def families(document):
    children = {row["id"]: [] for row in document["components"]}
    for row in document["components"]:
        if "parent" in row:
            children[row["parent"]].append(row)
    return [(row, children[row["id"]]) for row in document["components"]]


@pytest.mark.parametrize("name", RECIPES)
def test_a_seed_gives_the_same_case_on_every_python(name):
    text = json.dumps(RECIPES[name](seed=3).document())
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == FINGERPRINTS[name]


@pytest.mark.parametrize("name", RECIPES)
def test_another_seed_gives_another_product(name):
    first, second = (RECIPES[name](seed=seed, components=40).document() for seed in (1, 2))
    assert first["components"] != second["components"]


@pytest.mark.parametrize(
    "recipe",
    [
        *(recipe(components=60) for recipe in RECIPES.values()),
        *(recipe(components=1, indentures=1) for recipe in RECIPES.values()),
        Chain(components=2, indentures=10, echelons=1, resources=1, most_resources=10),
        Network(components=40, depots=0, resources=0),
        Network(components=40, depots=3, right_sites=1, right_move_factor=0, resources=500, vary=0.9),
        Extensions(components=40, indentures=5, children=1, depots=0, unsuccessful=9, no_fault_found=6, units_needed=3),
        Lru(components=60, parent_cost="mean", rates="high", costs="high"),
    ],
    ids=lambda recipe: recipe.command(),
)
def test_generated_cases_pass_the_checks(recipe):
    report = solver.check_case(recipe.document())
    assert report.errors + report.missing == ()
    assert {warning.kind for warning in report.warnings} <= {"Children fail more than their parent"}
    assert len(report.document["components"]) == recipe.components


def test_products_have_the_papers_shapes():
    assert sizes(Network()) == [25, 125, 625]
    assert sizes(Lru()) == [50, 100, 200]
    assert sizes(Lru(components=2100, children=4)) == [100, 400, 1600]
    assert sizes(Lru(components=3150, indentures=6)) == [50, 100, 200, 400, 800, 1600]


def test_prices_are_mostly_low_and_never_out_of_range():
    draws = Draws(1, "test")
    prices = [draws.price(1000, 100_000) for _ in range(20_000)]
    assert 1000 <= min(prices) < max(prices) <= 100_000
    assert fmean(prices) == pytest.approx(1000 + 99_000 / 7, rel=0.03)


def test_network_costs_and_rates_keep_to_the_papers_ranges():
    for row, children in families(Network().document()):
        net = row["price"] - sum(child["price"] for child in children)
        assert 0.099 < row["repair_cost"] / net < 0.401
        assert 0.749 < row["discard_cost"] / row["price"] < 1.251
        assert row["move_cost"] == pytest.approx(row["price"] / 100, rel=1e-4)
        for child in children:
            assert 0.499 < child["failure_rate"] / row["failure_rate"] * len(children) < 1.251
            assert child["failure_rate"] <= row["failure_rate"]


@pytest.mark.parametrize(
    ("recipe", "shares"),
    [
        (Network(components=3100), [0.7, 0.2, 0.1]),
        (Network(components=3100, resource_needs="many"), [0.25, 0.5, 0.25]),
        (Chain(components=3100, echelons=1, fixed_costs="repair"), [0.1, 0.1, 0.8]),
    ],
)
def test_components_need_resources_in_the_papers_shares(recipe, shares):
    document = recipe.document()
    needs = Counter(row["component"] for row in document["requirements"])
    counts = Counter(needs[row["id"]] for row in document["components"])
    assert [counts[count] / 3100 for count in range(3)] == pytest.approx(shares, abs=0.03)


def test_only_the_right_half_has_other_sites_and_costs():
    rows = Network(depots=4, sites=2, right_sites=3, right_repair_factor=2, right_move_factor=4).document()["locations"]
    assert Counter(row["parent"] for row in rows if row.get("systems")) == {"D1": 2, "D2": 2, "D3": 3, "D4": 3}
    for row in rows:
        factors = row.get("repair_cost_factor", 1), row.get("move_cost_factor", 1)
        assert factors == ((2, 4) if row["id"][:2] in ("D3", "D4") else (1, 1))


def test_vary_leaves_no_two_locations_alike_and_the_product_as_it_is():
    varied = Spares(depots=10, sites=10, vary=0.3).document()
    assert len({row.get("supply_days") for row in varied["locations"]}) == 111
    usage = [row["usage"] for row in varied["locations"] if "usage" in row]
    assert 0.7 <= min(usage) < 0.75 < 1.25 < max(usage) <= 1.3
    assert varied["components"] == Spares().document()["components"]


def test_a_chain_parent_includes_its_childrens_failures_and_discard_costs():
    for row, children in families(Chain(components=200).document()):
        assert 0.049 < 100 * (row["failure_rate"] - sum(child["failure_rate"] for child in children)) < 5.01
        assert 49 < row["price"] - sum(child["price"] for child in children) < 1001


@pytest.mark.parametrize(
    ("setting", "echelon", "shares"),
    [
        (2, "central depot", [0.12, 0.12, 0.12]),
        (6, "site", [0.27, 0.27, 0.27]),
        (7, "central depot", [0.03, 0.045, 0.06]),
        (9, "intermediate depot", [0.135, 0.18, 0.225]),
    ],
)
def test_unsuccessful_repairs_follow_the_papers_table(setting, echelon, shares):
    document = Extensions(components=31, unsuccessful=setting).document()
    rules = [rule for rule in document["action_rules"] if rule["location"] == echelon and "unsuccessful" in rule]
    given = {rule.get("component"): rule["unsuccessful"] for rule in rules}
    for component, indenture in indentures(document).items():
        assert given.get(component, given[None]) == shares[indenture - 1]


def test_no_fault_found_follows_the_papers_table():
    document = Extensions(components=31, no_fault_found=5).document()
    depth = indentures(document)
    found = {(depth[row["id"]], row.get("no_fault_found")) for row in document["components"]}
    assert found == {(1, 0.18), (2, 0.06), (3, None)}


def test_repairing_everything_centrally_takes_the_units_asked_for():
    document = Extensions(components=20, indentures=1, resource_needs="many", units_needed=4, vary=0.5).document()
    document["action_rules"] += [
        {"action": "discard", "allowed": False},
        *({"action": "repair", "location": echelon, "allowed": False} for echelon in ("site", "intermediate depot")),
    ]
    placed = solver.solve(solver.load_case(document), solver.Options(analysis="lora"))["resources"]
    assert [row["count"] for row in placed] == [4] * len(document["resources"])
    assert min(row["utilisation"] for row in placed) > 0.999


@pytest.mark.parametrize(("rule", "basis"), [("max", max), ("mean", fmean), ("sum", sum)])
def test_an_lru_parent_costs_a_multiple_of_its_children(rule, basis):
    for row, children in families(Lru(parent_cost=rule, parent_factor="high").document()):
        if children:
            assert 0.999 < row["replace_cost"] / basis([child["replace_cost"] for child in children]) < 3.001
        assert 0.0099 < row["failure_rate"] - sum(child["failure_rate"] for child in children) < 0.1001


def test_every_bad_option_is_named_at_once():
    with pytest.raises(OptionError) as raised:
        Network(components=2.5, vary=float("nan"), resource_needs="some")
    assert [message.split()[0] for message in raised.value.messages] == ["--components", "--resource-needs", "--vary"]


@pytest.mark.parametrize(
    ("options", "words"),
    [({"components": 5}, "cannot fill 3 indentures"), ({"depots": 1, "right_sites": 3}, "no right half")],
)
def test_options_that_do_not_go_together_are_refused(options, words):
    with pytest.raises(OptionError, match=words):
        Network(**options)
