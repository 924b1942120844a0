"""Entering pooled parts, system types and money."""

import json
from copy import deepcopy

import pytest

from lora_web.cases.checklist import checklist
from lora_web.cases.models import Case
from lora_web.cases.storage import load_document
from lora_web.editing import screening
from lora_web.editing.cells import edit_rows, fill_column
from lora_web.editing.deleting import delete_rows, plan_deletion
from lora_web.editing.faults import Refused
from lora_web.editing.fleet import introduce_types
from lora_web.editing.journal import UNFINISHED, undo
from lora_web.editing.network import Level, add_network
from lora_web.editing.steps import stored_rows
from solver import check_case, load_case
from solver.case.tables import PART_COLUMNS
from tests.web.test_editing import change, column, compare_excerpt_with_whole, row

# DOOR-B borrows everything from DOOR-A. The card is in both doors and in the fan, and is an LRU too.
FLEET = {
    "settings": {"pool_parts": True, "years": 10, "holding_rate": 0.05, "labour_rate": 60},
    "locations": [
        {"id": "WORKS"},
        {"id": "NORTH", "parent": "WORKS", "stock_list": "depots", "supply_days": 2, "return_days": 2},
        {"id": "SOUTH", "parent": "WORKS", "stock_list": "depots", "supply_days": 2, "return_days": 2},
    ],
    "system_types": [{"id": "A"}, {"id": "B"}],
    "fleet": [
        {"system": "A", "location": "NORTH", "count": 10},
        {"system": "B", "location": "NORTH", "count": 4},
        {"system": "B", "location": "SOUTH", "count": 6},
    ],
    "components": [
        {"id": "DOOR-A", "part_number": "Tür-1", "system": "A", "failure_rate": 0.4, "price": 900, "repair_hours": 2},
        {"id": "CARD-A", "part_number": "C-1", "parent": "DOOR-A", "failure_rate": 0.1, "price": 80},
        {"id": "BELT", "part_number": "N/A", "parent": "DOOR-A", "parent_mode": "jam", "failure_rate": 0.1, "price": 9},
        {"id": "DOOR-B", "part_number": "TÜR-1", "system": "B", "quantity": 3, "required": 2},
        {"id": "FAN", "part_number": "N/A", "price": 500},
        {"id": "CARD-F", "part_number": "c-1", "parent": "FAN", "price": 80},
        {"id": "CARD", "part_number": "C-1", "failure_rate": 0.3},
        {"id": "HORN", "system": "B", "failure_rate": 0.2, "price": 50},
    ],
    "failure_modes": [
        {"component": "DOOR-A", "mode": "jam", "share": 0.5},
        {"component": "DOOR-A", "mode": "wear", "share": 0.5},
        {"component": "DOOR-B", "mode": "wear", "share": 0.5},
    ],
    "resources": [{"id": "BENCH", "price": 4000}, {"id": "TESTER", "development_cost": 900}],
    "requirements": [
        {"component": "DOOR-A", "resource": "BENCH", "option": "manual", "hours": 3},
        {"component": "DOOR-B", "resource": "BENCH", "option": "manual"},
        {"component": "DOOR-B", "resource": "TESTER", "option": "automatic", "mode": "jam"},
    ],
    "action_rules": [{"component": "DOOR-A", "action": "repair", "location": "NORTH", "allowed": True, "days": 4}],
    "stock_rules": [
        {"component": "DOOR-A", "location": "NORTH", "min": 2},
        {"component": "DOOR-B", "max": 5},
        {"component": "CARD", "location": "SOUTH", "max": 3},
    ],
    "demand": [
        {"component": "DOOR-A", "location": "NORTH", "failures": 3},
        {"component": "CARD", "location": "NORTH", "failures": 2},
        {"component": "HORN", "location": "NORTH", "failures": 1},
    ],
    "inventory": [
        {"component": "DOOR-A", "location": "WORKS", "quantity": 2},
        {"component": "DOOR-B", "location": "WORKS", "quantity": 1},
    ],
}


@pytest.fixture
def fleet(store):
    return store(deepcopy(FLEET))


def component(case, name):
    return next(each for each in load_document(case)["components"] if each["id"] == name)


def blocking(case):
    return [item.words for item in checklist(case)["lora"].missing]


@pytest.mark.slow
def test_the_check_of_an_excerpt_equals_the_whole_check_on_a_pooled_fleet(fleet):
    names = [None, "DOOR-A", "DOOR-B", "CARD", "CARD-F", "FAN", "NORTH", "SOUTH", "A", "B", "C-1", "tür-1", "jam", "X"]
    assert 20 < compare_excerpt_with_whole(fleet, names, edits=100) < 80


@pytest.mark.parametrize(
    ("table", "where", "name", "value", "words"),
    [
        ("components", {"id": "HORN"}, "part_number", "c-1", "price differs: 50 and 80"),
        ("components", {"id": "BELT"}, "part_number", "TÜR-1", "contains itself"),
        ("components", {"id": "DOOR-A"}, "part_number", "D-2", "has no failure mode 'jam'"),
        ("settings", {}, "pool_parts", "no", "has no failure mode 'jam'"),
        ("stock_rules", {"component": "DOOR-B"}, "max", 1, "at least 2 and at most 1"),
        ("fleet", {"system": "B", "location": "NORTH"}, "count", 0, "carries 'HORN'"),
        ("locations", {"id": "NORTH"}, "usage", 0, "No system in use"),
        ("locations", {"id": "NORTH"}, "systems", 3, "fleet table counts too"),
    ],
)
def test_an_error_that_shows_only_elsewhere_is_refused(fleet, table, where, name, value, words):
    with pytest.raises(Refused, match=words):
        change(fleet, table, where, name, value)


def test_a_figure_of_a_part_changes_in_every_position_that_states_it(fleet):
    before = load_document(fleet)
    outcome = change(fleet, "components", {"id": "CARD"}, "price", "95")
    assert [component(fleet, name)["price"] for name in ("CARD-A", "CARD-F", "CARD")] == [95, 95, 95]
    assert "2 other rows" in outcome.summary
    undo(fleet, fleet.owner, outcome.edit.pk)
    assert load_document(fleet) == before
    fill_column(
        fleet, fleet.owner, "components", [row(fleet, "components", id="DOOR-B")], "price", "*2", fleet.revision
    )
    assert (component(fleet, "DOOR-A")["price"], component(fleet, "DOOR-B").get("price")) == (1800, None)
    with pytest.raises(Refused, match="price differs"):
        edit_rows(fleet, fleet.owner, "components", new={"a": {"id": "NEW", "part_number": "C-1", "price": 1}})


def test_a_mode_is_renamed_and_deleted_for_the_whole_part(fleet):
    change(fleet, "failure_modes", {"mode": "jam"}, "mode", "stuck")
    change(fleet, "failure_modes", {"component": "DOOR-B"}, "mode", "worn")
    assert column(fleet, "failure_modes", "mode") == ["stuck", "worn", "worn"]
    assert column(fleet, "requirements", "mode") == [None, None, "stuck"]
    delete_rows(fleet, fleet.owner, "failure_modes", [row(fleet, "failure_modes", mode="stuck")])
    assert column(fleet, "requirements", "mode") == [None, None]


def test_a_new_part_number_warns_that_the_old_part_may_lack_figures(fleet):
    assert (
        "stays with 'CARD-F' and 'CARD'" in change(fleet, "components", {"id": "CARD-A"}, "part_number", "Z").notes[0]
    )


@pytest.mark.parametrize(("table", "name"), [("components", "DOOR-A"), ("system_types", "A")])
def test_a_part_loses_nothing_with_its_first_position(fleet, table, name):
    before = load_case(load_document(fleet))
    rows = [row(fleet, table, id=name)]
    assert "stays, with 'DOOR-B'" in plan_deletion(fleet, table, rows).kept
    delete_rows(fleet, fleet.owner, table, rows)
    after = load_case(load_document(fleet))
    door = after.by_id["components"]["DOOR-B"]
    assert [door.get(each) for each in PART_COLUMNS] == [FLEET["components"][0].get(each) for each in PART_COLUMNS]
    assert (door["failure_rate"], after.mode_shares["DOOR-B"]) == (0.4, before.mode_shares["DOOR-A"])
    assert column(fleet, "components", "parent")[:2] == ["DOOR-B", "DOOR-B"]
    assert column(fleet, "requirements", "hours") == [3, None]
    assert (column(fleet, "action_rules", "days"), column(fleet, "stock_rules", "min")) == ([4], [2, None, None])
    assert column(fleet, "inventory", "quantity") == [2, 1]
    assert column(fleet, "demand", "component") == ["CARD", "HORN"]


@pytest.mark.parametrize("table", ["locations", "system_types", "fleet", "components", "failure_modes", "inventory"])
def test_any_deletion_in_a_fleet_leaves_a_sound_case_and_is_undone_exactly(fleet, table):
    before = load_document(fleet)
    for each in stored_rows(fleet, table):
        outcome = delete_rows(fleet, fleet.owner, table, [each["row_id"]])
        report = check_case(load_document(fleet))
        assert {error.kind for error in report.errors} <= {UNFINISHED}
        assert bool(blocking(fleet)) == bool(report.errors + report.missing)
        assert "No price" not in {gap.kind for gap in report.missing}
        undo(fleet, fleet.owner, outcome.edit.pk)
        assert load_document(fleet) == before


def test_renaming_a_type_carries_the_fleet_and_its_lrus_along(fleet):
    change(fleet, "system_types", {"id": "B"}, "id", "T4")
    assert (column(fleet, "fleet", "system"), component(fleet, "HORN")["system"]) == (["A", "T4", "T4"], "T4")


def test_the_checklist_counts_what_is_borrowed_or_priced_as_given(fleet):
    assert blocking(fleet) == []
    change(fleet, "components", {"id": "FAN"}, "price", None)
    change(fleet, "components", {"id": "DOOR-A"}, "price", None)
    change(fleet, "settings", {}, "years", None)
    assert blocking(fleet) == ["No years over which to spread the resources' prices", "No price: 3 components"]


def test_screening_goes_by_the_part(fleet):
    assert screening.cheaper_than(fleet, 100) == ["CARD-A", "BELT", "CARD-F", "CARD", "HORN"]
    assert screening.count_unpriced(fleet) == 0
    screening.exclude(fleet, fleet.owner, ["repair"], ["DOOR-B", "CARD", "CARD-F"], "NORTH", "No room")
    assert column(fleet, "action_rules", "component") == ["DOOR-A", "CARD"]
    assert column(fleet, "action_rules", "allowed") == [False, False]


def test_systems_move_to_the_fleet_table_and_fail_as_often_as_before(small):
    change(small, "locations", {"id": "QUARRY"}, "usage", 1.5)
    before = load_document(small)
    outcome = introduce_types(small, small.owner, "OLD", ["NEW"])
    typed = load_case(load_document(small))
    assert (column(small, "system_types", "id"), set(typed.fleet.system)) == (["OLD", "NEW"], {"OLD"})
    assert typed.fleet.failures.tolist() == load_case(before).fleet.failures.tolist()
    undo(small, small.owner, outcome.edit.pk)
    assert load_document(small) == before


def test_new_locations_of_a_fleet_get_their_systems_by_type(fleet, read):
    add_network(fleet, fleet.owner, [Level(2, "depot")], systems=3, under="WORKS", system="A")
    assert load_document(fleet)["fleet"][-1] == {"system": "A", "location": "DEPOT-2", "count": 3}
    assert "10 × A, 4 × B" in read(f"/cases/{fleet.pk}/tables/locations/")
    extent = "26 systems of 2 types at 4 locations · 5 parts in 8 positions · 3 spares owned · a life of 10 years"
    assert extent in read(fleet.get_absolute_url())


def test_a_blank_of_a_pooled_position_shows_what_it_borrows(client, fleet):
    page = client.get(f"/cases/{fleet.pk}/tables/components/").text
    assert 'data-hint="900" title="From DOOR-A, the same part"></td>' in page
    assert 'data-hint="0.1" title="From CARD-A, the same part"></td>' in page


def test_an_ordinary_case_shows_the_new_entries_only_when_asked(client, small, fleet):
    def shown(case, table, **query):
        context = client.get(f"/cases/{case.pk}/tables/{table}/", query).context
        columns = [field for group in context.get("groups", {}).values() for field, _ in group] or context["fields"]
        return {field.column.name for field in columns} | {link.label for link in context["tabs"]}

    for table, name in [
        *(("locations", "Fleet"), ("locations", "stock_list"), ("components", "system"), ("components", "required")),
        *(("resources", "price"), ("requirements", "option"), ("settings", "years"), ("settings", "Inventory")),
    ]:
        assert name in shown(fleet, table) - shown(small, table)
    assert "required" in shown(small, "components", columns="redundancy")
    assert {"years", "target_fill_rate"} <= shown(small, "settings", more=["money", "contract"])


def test_a_network_without_systems_offers_types(store, read):
    assert "enter system types" in read(f"/cases/{store({'locations': [{'id': 'A'}]}).pk}/tables/locations/")


def test_ending_the_pooling_warns_that_nothing_is_borrowed_any_more(fleet):
    change(fleet, "requirements", {"mode": "jam"}, "mode", None)
    assert "only the figures" in change(fleet, "settings", {}, "pool_parts", "no").notes[-1]


def test_a_new_case_pools_its_parts(client, db):
    client.post("/cases/new/", {"name": "Tram"})
    assert Case.objects.get().pool_parts is True


def test_pooling_is_offered_and_names_the_positions_that_disagree(client, store, read):
    prices = {"A": 5, "B": 7}
    case = store({"components": [{"id": name, "part_number": "P", "price": price} for name, price in prices.items()]})
    address = f"/cases/{case.pk}/tables/components/"
    assert "1 part number stands in several positions" in read(case.get_absolute_url())
    refused = client.post(address, {"intent": "pool"})
    assert refused.status_code == 422
    assert "'B' and 'A' are the same part, but their price differs: 7 and 5. Make" in refused.context["obstacles"][0]
    client.post(address, {"intent": "save", "cells": json.dumps([[row(case, "components", id="B"), "price", "", "7"]])})
    pooled = client.post(address, {"intent": "pool"})
    assert "Pool common parts</button>" not in pooled.text
    undone = client.post(address, {"intent": "undo", "edit": pooled.context["last_edit"].pk})
    assert "Pool common parts</button>" in undone.text
