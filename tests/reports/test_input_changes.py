"""What was changed between two cases, in the engineer's words."""

from copy import deepcopy

from lora_web.reports.input_changes import changes_between, first_in_words
from solver import Case
from solver.case.tables import SETTINGS, TABLES

BASE = {
    "settings": {"name": "Before"},
    "locations": [{"id": "D", "name": "Depot"}, {"id": "S", "parent": "D"}],
    "components": [{"id": "P", "name": "Pump", "price": 1000.0}, {"id": "V", "name": "Valve", "price": 5.0}],
    "action_rules": [
        {"component": "P", "location": "D", "action": "repair", "cost": 10.0},
        {"action": "discard", "location": "S", "allowed": False},
    ],
}


def changed(edit):
    after = deepcopy(BASE)
    edit(after)
    return changes_between(Case.freeze(BASE), Case.freeze(after))


def test_each_value_is_told_with_its_label_name_and_unit():
    def edit(case):
        case["settings"] |= {"target_availability": 0.975, "after_failed_repair": "discard_here"}
        case["components"][0] |= {"price": 1200.5, "repair_days": 7.0}
        case["action_rules"][0]["cost"] = 0.0

    assert changed(edit) == [
        ("Settings", "", "Target availability", "95%", "97.5%"),
        ("Settings", "", "After a failed repair", "scrap or try again", "scrap on the spot"),
        ("Components", "Pump (P)", "Price", "1,000 EUR", "1,200.5 EUR"),
        ("Components", "Pump (P)", "Repair time", "blank (0 days)", "7 days"),
        ("Action rules", "Pump (P), Depot (D), repair", "Cost", "10 EUR", "0 EUR"),
    ]
    assert first_in_words(changed(edit))[2:] == ["Pump (P), Price: from 1,000 EUR to 1,200.5 EUR", "and 2 more changes"]


def test_added_and_removed_rows_are_told_whole():
    def edit(case):
        del case["components"][1], case["action_rules"][1]
        case["inventory"] = [{"component": "P", "location": "D", "quantity": 2}] * 2

    assert changed(edit) == [
        ("Components", "Valve (V)", "", "Price: 5 EUR", "not there"),
        ("Action rules", "all components, S, discard", "", "Allowed: no", "not there"),
        *[("Inventory", "Pump (P), Depot (D)", "", "not there", "On hand: 2")] * 2,
    ]


def test_the_name_the_order_of_rows_and_a_default_setting_spelt_out_are_no_changes():
    def edit(case):
        case["settings"] = {"name": "After", "notes": "Why", "holding_rate": 0.2}
        case["action_rules"].reverse()

    assert changed(edit) == []


def test_two_values_never_read_the_same():
    (change,) = changed(lambda case: case["components"][0].update(price=1000.0000000001))
    assert change.after == "1,000.0000000001 EUR"


def test_no_column_or_choice_shows_its_internal_name():
    for table in (SETTINGS, *TABLES.values()):
        for column in table.columns:
            for value in column.choices or [{"flag": True, "id": "X", "text": "X"}.get(column.kind, 0.5)]:
                row = {"id": "X"} if table.key == ("id",) else {}
                row[column.name] = value
                after = Case.freeze({table.name: row if table is SETTINGS else [row]})
                assert "_" not in str([tuple(change) for change in changes_between(Case.freeze({}), after)])
