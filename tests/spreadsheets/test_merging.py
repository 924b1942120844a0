import copy
import json

import pytest

from lora_web.spreadsheets import Branch, Change, Source, read_inputs, write_case_workbook
from solver import check_case
from tests.spreadsheets.files import (
    CLEAN,
    NETWORK,
    ROWS,
    column,
    components,
    kinds,
    lines,
    only_error,
    read,
    text_file,
    warning,
    xlsx,
)

STRUCTURE = [row[:4] for row in ROWS]
PRICES = [["Item", "Unit Price"], ["FAN", 1200], ["PUMP", 12500.5], ["SEAL", 80]]
RATES = [["Part No.", "Description", "MTBF (years)"], ["PUMP", "pump assy", 2], ["SEAL", "", 4], ["FAN", "", 10]]
BASE = {"format": 1, "settings": {"name": "Old"}, "locations": [{"id": "SITE", "systems": 3}], "components": CLEAN}


def test_further_files_fill_columns():
    reading = read(text_file(STRUCTURE), text_file(PRICES, name="a.csv"), text_file(RATES, name="b.csv"), NETWORK)
    assert [{name: row[name] for name in row if name != "part_number"} for row in components(reading)] == CLEAN
    assert not reading.missing


def test_further_sheets_fill_columns_in_any_order():
    assert components(read(xlsx(Prices=PRICES, Parts=[row[:5] for row in ROWS]))) == CLEAN


def test_a_part_number_fills_all_its_positions_and_unmatched_rows_are_listed():
    bom = lines("Item,PN,Qty", "1,M,1", "2,N,1", "3,M,1")
    reading = read(bom, lines("Item,PN,Price", "1,N,7", "2,M,5", "3,Q,9", name="prices.csv"))
    assert column(reading, "price") == [5, 7, 5]
    assert [str(finding.place) for finding in reading.unmatched] == ["prices.csv, row 4, column B (PN)"]


def test_the_match_can_be_chosen():
    sources = lines("Item,PN,Qty", "1,2,1", "2,1,1"), lines("Item,Price", "1,5", name="prices.csv")
    assert column(read(*sources), "price") == [5, None]
    assert column(read(*sources, match="part_number"), "price") == [None, 5]


@pytest.mark.parametrize(
    ("rows", "kind", "place"),
    [
        (["Item,Price", "FAN,5", "FAN,6"], "Rows disagree", "prices.csv, row 3, column B (Price)"),
        (["Item,Price", "FAN,-5"], "Invalid value", "prices.csv, row 2, column B (Price)"),
        (["Item,Price", "NONE,5"], "Nothing matches", "prices.csv"),
    ],
)
def test_a_fault_in_a_filling_file_is_placed_in_that_file(rows, kind, place):
    error = only_error(read(text_file(STRUCTURE), lines(*rows, name="prices.csv")))
    assert (error.kind, str(error.place)) == (kind, place)


def test_dollars_are_not_filled_into_a_case_in_euros():
    assert read(lines("Item,Price", "FAN,$5"), base=BASE).questions[0].topic == "currency"


def test_a_later_table_replaces_an_earlier_one_aloud():
    case = Source("case.json", json.dumps(BASE).encode())
    reading = read(case, lines("id,systems", "SHIP,9", name="locations.csv"))
    assert reading.document == BASE | {"locations": [{"id": "SHIP", "systems": 9}]}
    assert "case.json" in warning(reading, "Table replaced").message
    assert column(read(case, lines("id,failure_rate,price", "FAN,1,2", name="components.csv")), "id") == ["FAN"]
    assert "components" not in read(case, Source("none.json", b'{"components": []}')).document


def test_settings_replace_aloud_or_fill_by_choice():
    source = lines("holding_rate,0.1", name="settings.csv")
    assert read(source, base=BASE).document["settings"] == {"holding_rate": 0.1}
    assert "name" in warning(read(source, base=BASE), "Table replaced").message
    assert read(source, base=BASE, mode="fill").document["settings"] == {"name": "Old", "holding_rate": 0.1}


def test_a_flat_list_of_known_parts_is_a_question():
    source = lines("Item,Qty", "FAN,4", "BELT,1")
    assert "--mode replace" in only_error(read(source, base=BASE)).remedy
    assert column(read(source, base=BASE, mode="replace"), "id") == ["FAN", "BELT"]
    assert column(read(source, base=BASE, mode="fill"), "quantity") == [2, 1, 4]


def test_a_second_list_in_a_workbook_is_added_only_by_choice():
    source = xlsx(Pumps=ROWS[:3], Fans=[ROWS[0], ROWS[3]])
    assert warning(read(source), "Sheet not read").place.sheet == "Fans"
    assert components(read_inputs([source], {"table:Fans": "components", "mode:Fans": "add"})) == CLEAN


def test_an_empty_sheet_empties_its_table_only_in_a_whole_case():
    base = BASE | {"stock_rules": [{"max": 1}]}
    network = Source("network.xlsx", write_case_workbook({"locations": BASE["locations"]}))
    assert read(network, base=base).document == base
    assert read(Source("case.xlsx", write_case_workbook(BASE)), base=base).document == BASE


def test_the_changes_against_the_base_are_listed_and_the_base_is_left_alone():
    before = copy.deepcopy(BASE)
    reading = read(
        lines("Item,Price", "FAN,5", "SEAL,80"), lines("id,systems", "SHIP,9", name="locations.csv"), base=BASE
    )
    assert reading.changes == (
        Change("locations", "added", "SHIP", {"id": (None, "SHIP"), "systems": (None, 9)}),
        Change("locations", "removed", "SITE", {"id": ("SITE", None), "systems": (3, None)}),
        Change("components", "changed", "FAN", {"price": (1200, 5)}),
    )
    assert "price in 1 row" in warning(reading, "Values replaced").message
    assert before == BASE


def test_the_preview_shows_the_guesses_the_tree_and_what_is_ignored():
    rows = [
        ["Parts"],
        ["Level", "PN", "TAT (weeks)", "Colour"],
        [1, "A", 2, "red"],
        [2, "B", 3],
        [1, "C"],
        ["", "Total", 5],
    ]
    reading = read(xlsx(rows))
    [sheet] = reading.sheets
    assert (sheet.table, sheet.rows_read, list(sheet.rows_ignored)) == ("components", 3, [1, 6])
    assert [(each.letter, each.field.value) for each in sheet.columns] == [
        ("A", "level"),
        ("B", "part_number"),
        ("C", "repair_days"),
        ("D", "ignore"),
    ]
    assert (sheet.columns[2].unit.value, sheet.columns[2].samples) == ("weeks", ("2", "3"))
    assert {guess.topic: guess.value for guess in sheet.guesses} == {
        "table": "components",
        "header-row": "2",
        "skip-rows": "6",
        "hierarchy": "level",
        "product": "all",
    }
    assert reading.tree == (Branch("A", "", 0, 1), Branch("B", "", 1, 0), Branch("C", "", 0, 0))


@pytest.mark.slow
def test_sending_every_guess_back_changes_nothing_and_any_other_option_is_obeyed():
    sources = [
        text_file(
            [["Level", "PN", "MTBF", "TAT"], [0, "S"], [1, "Ä", "2000,5", 3], [2, "B", 9000, 4], [1, "C"]],
            ";",
            "cp1252",
        ),
        lines("PN,Price", "B,$5", name="prices.csv"),
    ]
    reading = read_inputs(sources)
    choices = json.loads(json.dumps({guess.key: guess.value for guess in reading.guesses}))
    again = read_inputs(sources, choices)
    assert components(again) == components(reading)
    assert all(guess.chosen for guess in again.guesses)
    for guess in reading.guesses:
        for option in guess.options:
            other = read_inputs(sources, {guess.key: option})
            assert [each.value for each in other.guesses if each.key == guess.key] == [option]


def test_a_choice_that_applies_to_nothing_is_reported():
    assert "Choice not used" in kinds(read_inputs([text_file(ROWS)], {"unit:Nothing": "weeks"}).warnings)


def test_a_reference_in_another_letter_case_is_matched_aloud_unless_two_ids_fit():
    rules = lines("component,action,allowed", "Fan,Repair,no", name="action_rules.csv")
    reading = read(lines("Item,NHA", "S,", "FAN,s", "PUMP,S"), lines("Item,Price", "fan,5", name="prices.csv"), rules)
    assert components(reading) == [{"id": "FAN", "price": 5}, {"id": "PUMP"}]
    assert reading.document["action_rules"] == [{"component": "FAN", "action": "repair", "allowed": False}]
    assert kinds(reading.warnings).count("Other letter case") == 3
    assert only_error(read(lines("id,price", "FAN,1", "fan,1"), rules)).kind == "Rule matches nothing"


@pytest.mark.parametrize(
    ("header", "cell", "rate"),
    [
        ("MTBF (h)", "1000", (4, "1000 h")),
        ("FIT", "500", (0.002, "500 FIT")),
        ("failure_rate_entered", "1000 h", (4, "1000 h")),
        ("failure_rate", "3", (3, None)),
    ],
)
@pytest.mark.parametrize("stored", [{"failure_rate": 0.8}, {"failure_rate_entered": "5000 h"}])
def test_a_list_of_rates_replaces_a_rate_of_either_kind(stored, header, cell, rate):
    base = check_case({"settings": {"operating_hours": 4000}, "components": [{"id": "A", **stored}]}).document
    [row] = components(read(lines(f"id,{header}", f"A,{cell}"), base=base))
    assert (row["failure_rate"], row.get("failure_rate_entered")) == rate
