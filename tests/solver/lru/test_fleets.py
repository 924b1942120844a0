"""The LRU definition for one of several system types, and the regrouped product where parts are pooled."""

import random
from collections import Counter

import pytest
from pytest import approx

from solver import CaseError, Options, load_case
from solver.lru.regroup import regroup
from tests.solver.cases import solve
from tests.solver.fleet_cases import random_fleet
from tests.solver.reference_product import Product


def two_types():
    """The long trams run 6 of the 10 parts of use, so they have 12 of the 20 failures of the box."""
    return {
        "settings": {"asset_annual_cost": 1000},
        "locations": [{"id": "yard"}],
        "system_types": [{"id": "long"}, {"id": "short"}, {"id": "planned"}],
        "fleet": [
            {"system": "long", "location": "yard", "count": 3, "usage": 2},
            {"system": "short", "location": "yard", "count": 4},
        ],
        "components": [
            {"id": "box", "quantity": 3, "required": 2, "failure_rate": 2, "price": 100, "replace_hours": 1},
            {"id": "card", "parent": "box", "quantity": 2, "failure_rate": 0.5, "price": 10, "replace_hours": 1},
            {"id": "screen", "system": "long", "required": 0, "failure_rate": 1, "price": 50, "replace_hours": 1},
            {"id": "lamp", "parent": "screen", "failure_rate": 0.5, "price": 2, "replace_hours": 1},
            {"id": "ramp", "system": "short", "failure_rate": 1, "price": 70, "replace_hours": 1, "lru": True},
        ],
        "demand": [{"component": "box", "location": "yard", "failures": 20}],
    }


def swaps(result):
    return {row["component"]: row["replacements"] for row in result["lrus"]}


def test_only_the_chosen_types_systems_and_failures_count():
    long, short = (solve(two_types(), "lru", system=system) for system in ("long", "short"))
    assert swaps(long) == approx({"box": 6, "card": 6, "screen": 3, "lamp": 3})
    assert (long["system"], long["assets"], long["total_cost"]) == ("long", 4, approx(4000 + 660 + 156))
    assert swaps(short) == approx({"box": 4, "card": 4, "ramp": 4})
    assert (short["assets"], short["rules_of_thumb"]["largest"]) == (5, approx(5000 + 800 + 280))


@pytest.mark.parametrize(("system", "words"), [(None, "one system type at a time"), ("planned", "'planned' runs")])
def test_a_type_that_runs_must_be_chosen(system, words):
    with pytest.raises(CaseError, match=f"{words}.*Choose one of 'long', 'short'"):
        solve(two_types(), "lru", system=system)


def test_the_only_type_needs_no_choosing():
    document = two_types()
    del document["fleet"][0]
    assert solve(document, "lru")["system"] == "short"


def test_no_other_analysis_takes_a_type():
    with pytest.raises(ValueError, match="Only the lru analysis"):
        Options(analysis="joint", system="long")


def test_lifted_items_keep_their_type_and_redundancy_and_other_types_keep_their_lrus():
    new = regroup(load_case(two_types()), ["box", "card", "screen", "lamp"], "long")
    case = load_case(new.document)
    assert {
        row["id"]: tuple(map(row.get, ("system", "quantity", "required"))) for row in case.tables["components"]
    } == {
        "box": (None, 3, 2),
        "card": (None, 6, 5),
        "screen": ("long", None, 0),
        "lamp": ("long", 1, 0),
        "ramp": ("short", None, None),
    }
    assert (new.shared, new.redundant, new.left_out) == (["box"], ["card"], [])
    assert new.document["fleet"] == two_types()["fleet"]


def own_failures(document):
    """By part number: the removals that no subcomponent explains, if every assembly is repaired."""
    product = Product(document)
    found = Counter()

    def remove(part, units):
        number = product.parts[part].get("part_number", part).strip().lower()
        found[number] += units
        for mode, share in product.modes(part).items():
            for child, per_repair in product.removed_by_repair(part, mode).items():
                found[number] -= units * share * per_repair
                remove(child, units * share * per_repair)

    for lru in product.lrus:
        for group in product.groups:
            remove(product.part_of[lru], product.failures(lru, group))
    return {key: units for key, units in found.items() if abs(units) > 1e-9}


@pytest.mark.parametrize("seed", range(40))
def test_regrouping_pooled_parts_keeps_every_failure_and_price(seed):
    document = random_fleet(seed, copies=3, components=5)
    draw = random.Random(seed)
    product = Product(document)
    for row in document["components"]:
        row |= {"replace_hours": 1, "replace_cost": draw.uniform(1, 100)}
        if product.children(row["id"]):
            # Some assemblies fail only through their contents, and are left out once those are lifted.
            row.pop("failure_rate", None)
            if draw.random() < 0.5:
                row["failure_rate"] = 1.5 * product.rate(row["id"])
    for row in sorted(document["components"], key=lambda row: row["part_number"].strip().lower(), reverse=True):
        if "failure_rate" in row:
            caused = sum(product.quantity(child) * product.rate(child) for child in product.children(row["id"]))
            row["failure_rate"] = max(row["failure_rate"], caused)
    document["components"].append({"id": "frame", "failure_rate": 1, "price": 1, "replace_hours": 1})
    document["settings"]["asset_annual_cost"] = 100
    result = solve(document, "lru", system="long" if "fleet" in document else None)
    new = regroup(load_case(document), swaps(result), result.get("system")).document
    load_case(new)
    assert swaps(result).keys() <= set(Product(new).lrus)
    assert own_failures(new) == approx(own_failures(document))
    before, after = (
        {
            row["part_number"].strip().lower(): row["price"]
            for row in Product(each).parts.values()
            if "part_number" in row
        }
        for each in (document, new)
    )
    assert after.items() <= before.items()
