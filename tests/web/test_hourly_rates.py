"""A rate in operating hours, from upload and grid to the result."""

import json

import pytest

from lora_web.cases.storage import load_document
from lora_web.editing.cells import Cell, edit_rows, fill_column
from lora_web.editing.faults import Refused, Stale
from lora_web.editing.journal import undo
from lora_web.editing.steps import SETTINGS_ROW, stored_rows
from lora_web.spreadsheets import Source, read_inputs
from solver import check_case
from tests.api.conftest import api  # noqa: F401


@pytest.fixture
def case(store):
    """Two rates imported as MTBFs, and one given per year."""
    base = {"locations": [{"id": "SITE", "systems": 1}]}
    document = read_inputs([Source("bom.csv", b"Item,MTBF (h),Price\nA,2000,100\nB,8000,10\n")], base=base).document
    document["components"].append({"id": "C", "failure_rate": 3, "price": 1})
    return store(document)


def rates(case):
    document = load_document(case)
    assert check_case(document).document == document
    return [(row.get("failure_rate"), row.get("failure_rate_entered")) for row in document["components"]]


def row_id(case, component):
    return stored_rows(case, "components", id=component)[0]["row_id"]


def type_rate(case, component, *text_and_seen):
    return edit_rows(case, case.owner, "components", [Cell(row_id(case, component), "failure_rate", *text_and_seen)])


def set_hours(case, hours):
    return edit_rows(case, case.owner, "settings", [Cell(SETTINGS_ROW, "operating_hours", hours)])


def test_imported_and_typed_rates_follow_the_hours_into_the_result(case, solve):
    edit_rows(case, case.owner, "components", new={"new": {"id": "D", "failure_rate": "1,000 fpmh", "price": "1000"}})
    assert set_hours(case, "4,000").summary == (
        "Changed 'Operating hours' from blank to 4,000. 3 failure rates in operating hours followed. "
        "1 failure rate given per year did not change."
    )
    assert rates(case) == [(2, "2000 h"), (0.5, "8000 h"), (3, None), (4, "1000 per million h")]
    assert solve(case).data.result["total_cost"] == pytest.approx(2 * 100 + 0.5 * 10 + 3 * 1 + 4 * 1000)


def test_the_grid_shows_a_rate_as_entered_and_edits_start_from_that(case, client):
    address = f"/cases/{case.pk}/tables/components/"
    page = client.get(address, {"columns": "all"}).text
    assert 'data-yearly="4.38">2000 h</td>' in page
    assert "failure_rate_" not in page
    cells = [[row_id(case, "A"), "failure_rate", "4.38", "2000 h"], [row_id(case, "C"), "failure_rate", "4,380 h", "3"]]
    assert client.post(address, {"intent": "save", "cells": json.dumps(cells)}).status_code == 200
    assert rates(case) == [(4.38, None), (1.095, "8000 h"), (2, "4380 h")]
    with pytest.raises(Stale, match="changed to '4380 h'"):
        type_rate(case, "C", "5", "3")
    assert type_rate(case, "B", "").summary == "Changed 'Failure rate' of 'B' from '8000 h' to blank."
    assert rates(case)[1] == (None, None)


def test_undo_converts_with_the_hours_that_hold_then(case):
    typed = type_rate(case, "A", "7")
    hours = set_hours(case, 4000)
    undo(case, case.owner, typed.edit.pk)
    type_rate(case, "C", "1000 h")
    assert rates(case) == [(2, "2000 h"), (0.5, "8000 h"), (4, "1000 h")]
    undo(case, case.owner, hours.edit.pk)
    assert rates(case) == [(4.38, "2000 h"), (1.095, "8000 h"), (8.76, "1000 h")]


def test_a_factor_multiplies_the_failures_and_keeps_the_unit(case):
    type_rate(case, "B", "100 FIT")
    fill_column(case, case.owner, "components", [row_id(case, each) for each in "ABC"], "failure_rate", "*2", 2)
    assert rates(case) == [(8.76, "1000 h"), (0.001752, "200 FIT"), (6, None)]


def test_hours_that_make_a_rate_impossible_are_refused(case):
    set_hours(case, 1)
    type_rate(case, "A", "1000 per h")
    with pytest.raises(Refused, match="'A': 1000 per h comes to"):
        set_hours(case, 2000)
    assert load_document(case)["settings"] == {"operating_hours": 1}


@pytest.mark.parametrize(
    ("cells", "after"),
    [
        ({"failure_rate": 4.38, "price": 5}, (4.38, "2000 h")),
        ({"failure_rate": 5}, (5, None)),
        ({"failure_rate": None}, (None, None)),
        ({"failure_rate_entered": "4380 h"}, (2, "4380 h")),
        ({"failure_rate_entered": None}, (4.38, None)),
    ],
)
def test_the_api_changes_either_value_of_a_row(case, api, cells, after):  # noqa: F811
    api(f"PATCH cases/{case.pk}/tables/components/{row_id(case, 'A')}/?revision=1", cells)
    assert rates(case)[0] == after


def test_the_api_refuses_two_values_that_disagree_and_tells_which_gave_way_in_a_document(case, api):  # noqa: F811
    both = {"failure_rate": 1, "failure_rate_entered": "4380 h"}
    api(f"PATCH cases/{case.pk}/tables/components/{row_id(case, 'A')}/?revision=1", both, 400)
    document = api(f"GET cases/{case.pk}/document/")
    document["settings"]["operating_hours"] = 4000
    document["components"][0]["failure_rate"] = 5
    replaced, recalculated = api(f"PUT cases/{case.pk}/document/?revision=1", document)["notes"]
    assert "5 a year, which replaces '2000 h'" in replaced
    assert "8000 h is 0.5 a year" in recalculated
    assert rates(case) == [(5, None), (0.5, "8000 h"), (3, None)]


def test_a_confirmation_gives_the_old_and_the_new_values(case):
    cells = [Cell(row_id(case, each), "price", "1500") for each in "ABC"] + [Cell(row_id(case, "C"), "name", "Fan")]
    assert edit_rows(case, case.owner, "components", cells[:1]).summary == "Changed 'Price' of 'A' from 100 to 1,500."
    assert edit_rows(case, case.owner, "components", cells[1:]).summary == (
        "Changed 3 cells in components: 'Price' of 'B' from 10 to 1,500; 'Price' of 'C' from 1 to 1,500; "
        "'Name' of 'C' from blank to 'Fan'."
    )
