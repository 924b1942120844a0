import random

import pytest
from django.db import transaction

from lora_web.cases.checklist import checklist
from lora_web.cases.storage import load_document, save_document
from lora_web.editing import screening
from lora_web.editing.cells import Cell, edit_rows, fill_column
from lora_web.editing.deleting import delete_rows, plan_deletion
from lora_web.editing.excerpt import problems_near
from lora_web.editing.faults import Refused, Stale
from lora_web.editing.journal import UNFINISHED, undo
from lora_web.editing.network import Level, add_network
from lora_web.editing.steps import ALL_TABLES, change_of, deletion_of, stored_rows, write
from solver import check_case
from solver.case.tables import TABLES


@pytest.fixture
def case(store, example_document):
    """The small example with a row in every table."""
    document = example_document("small")
    document["components"][1]["parent_mode"] = "leak"
    document["failure_modes"] = [{"component": "PUMP", "mode": mode, "share": 0.5} for mode in ("leak", "wear")]
    document["requirements"].append({"component": "PUMP", "resource": "TESTER", "mode": "leak"})
    document["action_rules"].append({"mode": "leak", "location": "DEPOT", "action": "repair", "days": 3})
    document["resource_rules"] = [{"resource": "RIG", "location": "QUARRY", "installed": 1}]
    document["stock_rules"] = [{"component": "SENSOR", "location": "site", "min": 1}, {"max": 5}]
    document["demand"] = [{"component": "PUMP", "location": "QUARRY", "failures": 3}]
    return store(document)


def row(case, table, **where):
    return stored_rows(case, table, **where)[0]["row_id"]


def change(case, table, where, column, value, *seen):
    return edit_rows(case, case.owner, table, [Cell(row(case, table, **where), column, value, *seen)])


def column(case, table, name):
    return [each.get(name) for each in load_document(case).get(table, ())]


@pytest.mark.parametrize(
    ("name", "typed", "stored"),
    [
        ("price", "12,500.5", 12500.5),
        ("unsuccessful", "7 %", 0.07),
        ("failure_rate", "4,380 h", 2),
        ("lru", "Y", True),
        ("name", " ", None),
    ],
)
def test_a_cell_takes_figures_as_people_type_them(case, name, typed, stored):
    change(case, "components", {"id": "PUMP"}, name, typed)
    assert column(case, "components", name)[0] == stored


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("price", "0,500", "not a number"),
        ("price", "5%", "not a number"),
        ("price", "-1", "negative"),
        ("id", "", "cannot be blank"),
        ("id", "SENSOR", "own id"),
        ("parent", "MOTOR", "own parent or ancestor"),
        ("parent", "CONTROL", "is not an LRU"),
        ("parent", "NOTHING", "no component 'NOTHING'"),
        ("failure_rate", "0", "never fails, but its subcomponents do"),
    ],
)
def test_a_bad_value_is_refused_at_its_cell_and_changes_nothing(case, name, typed, words):
    before = load_document(case)
    with pytest.raises(Refused, match=words) as refusal:
        change(case, "components", {"id": "PUMP"}, name, typed)
    assert {(fault.row, fault.column) for fault in refusal.value.faults} == {(row(case, "components"), name)}
    assert (load_document(case), case.revision) == (before, 1)


def test_new_rows_are_added_together_or_not_at_all(case):
    new = {"a": {"id": "VALVE", "parent": "PIPE"}, "b": {"id": "PUMP"}}
    with pytest.raises(Refused) as refusal:
        edit_rows(case, case.owner, "components", new=new)
    assert {(fault.row, fault.column) for fault in refusal.value.faults} == {("a", "parent"), ("b", "id")}
    edit_rows(case, case.owner, "components", new=new | {"b": {"id": "PIPE"}})
    assert column(case, "components", "id")[5:] == ["VALVE", "PIPE"]


@pytest.mark.parametrize(
    ("table", "name", "old"),
    [
        ("components", "id", "PUMP"),
        ("locations", "id", "QUARRY"),
        ("locations", "id", "DEPOT"),
        ("resources", "id", "RIG"),
        ("failure_modes", "mode", "leak"),
    ],
)
def test_renaming_carries_the_references_along(case, table, name, old):
    before = load_document(case)
    outcome = change(case, table, {name: old}, name, "NEW")
    assert str(load_document(case)) == str(before).replace(f"'{old}'", "'NEW'")
    undo(case, case.owner, outcome.edit.pk)
    assert load_document(case) == before


def test_two_ids_can_be_swapped(case):
    rig, tester = (each["row_id"] for each in stored_rows(case, "resources"))
    edit_rows(case, case.owner, "resources", [Cell(rig, "id", "TESTER"), Cell(tester, "id", "RIG")])
    assert column(case, "requirements", "resource") == ["TESTER", "RIG", "RIG"]


def test_rules_follow_an_echelon_only_when_all_of_it_is_renamed(case):
    sites = [each["row_id"] for each in stored_rows(case, "locations", echelon="site")]
    fill_column(case, case.owner, "locations", sites, "echelon", "station", case.revision)
    change(case, "locations", {"id": "QUARRY"}, "echelon", "pit")
    assert column(case, "action_rules", "location") == ["station", "DEPOT"]


def test_a_stale_edit_is_refused_only_where_the_cell_has_changed(case):
    change(case, "components", {"id": "PUMP"}, "price", "9000", "8,000")
    change(case, "components", {"id": "PUMP"}, "repair_cost", "600", "500")
    assert not change(case, "components", {"id": "PUMP"}, "price", "9000", "8,000").steps
    with pytest.raises(Stale, match="changed to '9,000'"):
        change(case, "components", {"id": "PUMP"}, "price", "7000", "8,000")
    assert (column(case, "components", "price")[0], column(case, "components", "repair_cost")[0]) == (9000, 600)


def test_many_rows_change_at_once_unless_one_of_their_cells_is_stale(case):
    rows = [each["row_id"] for each in stored_rows(case, "components")]
    change(case, "components", {"id": "SEAL"}, "price", "50")
    with pytest.raises(Stale):
        fill_column(case, case.owner, "components", rows, "price", "1", seen_revision=1)
    fill_column(case, case.owner, "components", rows, "repair_cost", "*1.1", seen_revision=1)
    assert column(case, "components", "repair_cost") == [550, None, 660, 440, 275]


def test_an_edit_of_a_row_that_an_import_replaced_is_refused(case):
    pump = row(case, "components")
    save_document(case, load_document(case))
    with pytest.raises(Stale, match="replaced"):
        edit_rows(case, case.owner, "components", [Cell(pump, "price", 1)])


def test_deleting_says_what_goes_with_it(case):
    said = plan_deletion(case, "components", [row(case, "components", id="PUMP")]).consequences
    assert [words.split(":")[0] for words in said] == [
        *("2 components", "2 failure modes", "2 requirements", "2 action rules", "1 demand")
    ]
    assert "'SEAL' and 'MOTOR'" in said[0]


@pytest.mark.parametrize("table", TABLES)
def test_any_deletion_leaves_a_sound_case_and_is_undone_exactly(case, table):
    before = load_document(case)
    for each in stored_rows(case, table):
        outcome = delete_rows(case, case.owner, table, [each["row_id"]])
        assert len(column(case, table, "id")) < len(before[table])
        errors = check_case(load_document(case)).errors
        assert all(error.kind == UNFINISHED and error.message in " ".join(outcome.notes) for error in errors)
        undo(case, case.owner, outcome.edit.pk)
        assert load_document(case) == before


def test_a_deletion_takes_no_more_than_it_announced(case):
    rows = [row(case, "components", id="SENSOR")]
    announced = plan_deletion(case, "components", rows)
    edit_rows(case, case.owner, "components", new={"a": {"id": "CHIP", "parent": "SENSOR"}})
    with pytest.raises(Stale):
        delete_rows(case, case.owner, "components", rows, announced.fingerprint)


def test_undo_spares_what_was_entered_since(case):
    added = edit_rows(case, case.owner, "resources", new={"a": {"id": "CRANE"}}).edit
    used = edit_rows(case, case.owner, "requirements", new={"a": {"component": "MOTOR", "resource": "CRANE"}}).edit
    with pytest.raises(Refused, match="no resource 'CRANE'"):
        undo(case, case.owner, added.pk)
    change(case, "requirements", {"resource": "CRANE"}, "hours", 2)
    with pytest.raises(Stale):
        undo(case, case.owner, used.pk)


@pytest.mark.slow
def test_the_check_of_an_excerpt_finds_an_error_whenever_the_whole_check_does(case):
    names = [None, "PUMP", "SEAL", "MOTOR", "SENSOR", "DEPOT", "QUARRY", "site", "depot", "RIG", "leak", "wear", "X"]
    assert 40 < compare_excerpt_with_whole(case, names, edits=200) < 160


def compare_excerpt_with_whole(case, names, edits):
    """Returns how many of the random edits were faulty."""
    draws, faulty = random.Random(1), 0
    for _ in range(edits):
        table = draws.choice([name for name in ALL_TABLES if stored_rows(case, name)])
        chosen = draws.choice(stored_rows(case, table))
        field = draws.choice([each for each in ALL_TABLES[table].columns if each.kind != "text"])
        values = {"id": names, "choice": field.choices, "flag": (True, False), "integer": (0, 9)}
        value = draws.choice(
            [each for each in values.get(field.kind, (0, 0.5)) if each is not None or not field.required]
        )
        is_deletion = table != "settings" and draws.random() < 0.15
        step = deletion_of(table, chosen) if is_deletion else change_of(table, chosen, **{field.name: value})
        with transaction.atomic():
            write(case, [step])
            near = {found.problem.kind for found in problems_near(case, [step]) if found.problem.severity == "error"}
            whole = {error.kind for error in check_case(load_document(case)).errors}
            transaction.set_rollback(True)
        assert bool(near - {UNFINISHED}) == bool(whole - {UNFINISHED}), step
        assert near <= whole, step
        faulty += bool(whole)
    return faulty


def test_a_network_is_made_from_counts_and_extended(store):
    case = store({})
    add_network(case, case.owner, [Level(2, "depot"), Level(6, "ship", 3)], systems=1)
    add_network(case, case.owner, [Level(1, "ship")], systems=2, under="DEPOT-1")
    assert column(case, "locations", "parent") == [None, *["DEPOT-1"] * 6, None, *["DEPOT-2"] * 6, "DEPOT-1"]
    assert column(case, "locations", "systems") == [None, *[1] * 6] * 2 + [2]
    assert column(case, "locations", "id")[-1] == "SHIP-13"
    with pytest.raises(Refused, match="10,100 locations"):
        add_network(case, case.owner, [Level(100, "depot"), Level(100, "ship")], systems=1)


def test_an_exclusion_keeps_the_figures_of_a_rule_and_lifting_it_does_too(case):
    rule = {"component": "SEAL", "location": "site", "action": "repair", "cost": 20}
    edit_rows(case, case.owner, "action_rules", new={"a": rule})
    screening.exclude(case, case.owner, ["repair"], screening.cheaper_than(case, 2000), "site", "Too cheap")
    assert load_document(case)["action_rules"][2:] == [
        {**rule, "allowed": False, "reason": "Too cheap"},
        {"component": "SENSOR", "location": "site", "action": "repair", "allowed": False, "reason": "Too cheap"},
    ]
    screening.lift(case, case.owner, screening.exclusions(case).values_list("pk", flat=True))
    assert column(case, "action_rules", "cost") == [None, 20]
    assert column(case, "action_rules", "allowed") == [None, None]


def test_an_exclusion_needs_a_reason_and_tells_of_rules_that_beat_it(case):
    with pytest.raises(Refused, match="needs its reason"):
        screening.exclude(case, case.owner, ["move"], None, None, " ")
    edit_rows(case, case.owner, "action_rules", new={"a": {"component": "PUMP", "action": "move", "allowed": "yes"}})
    assert "more specific rule wins" in screening.exclude(case, case.owner, ["move"], None, "site", "Policy").notes[0]


def test_the_checklist_names_what_each_analysis_lacks(case):
    def lacks():
        return {name: [item.words for item in each.missing + each.assumed] for name, each in checklist(case).items()}

    assert lacks() == {"lora": [], "spares": [], "lru": []}
    for component, name in (("PUMP", "failure_rate"), ("SEAL", "failure_rate"), ("MOTOR", "repair_days")):
        change(case, "components", {"id": component}, name, None)
    change(case, "settings", {}, "asset_annual_cost", None)
    assert lacks() == {
        "lora": ["No failure rate: 1 component"],
        "spares": ["No repair time: 1 component"],
        "lru": ["No cost of an asset"],
    }
    change(case, "components", {"id": "SEAL"}, "failure_rate", 1)
    assert [each.is_ready for each in checklist(case).values()] == [True, True, False]
