import pytest

from solver import check_case

LOCATIONS = [
    {"id": "Maker", "external": True},
    {"id": "Depot", "parent": "Maker", "echelon": "depot"},
    {"id": "Base", "parent": "Depot", "echelon": "base"},
    {"id": "A", "parent": "Base", "echelon": "ship", "systems": 3},
    {"id": "B", "parent": "Base", "echelon": "ship", "systems": 1},
]
PUMP = {"id": "Pump", "failure_rate": 1, "price": 1000, "move_cost": 1}
REPAIRABLE = {"repair_cost": 10}


def never(action, *places, **more):
    return [{"action": action, "allowed": False, "location": place, **more} for place in places]


def plan_of(subject_of, components, rules=(), **tables):
    return subject_of({"locations": LOCATIONS, "components": components, "action_rules": list(rules), **tables}).plan


@pytest.mark.parametrize(
    ("figures", "rules", "code", "note"),
    [
        ({"source_code": "pa"}, [], "PAOZZ", None),
        ({"source_code": "PAOZZ"}, [], "OZZ", None),
        (REPAIRABLE, [], "OOO", None),
        (REPAIRABLE, never("repair", "ship"), "OFF", None),
        (REPAIRABLE, never("repair", "ship", "base"), "ODD", None),
        (REPAIRABLE, never("repair", "ship", "base", "depot"), "OKK", None),
        ({"outsource_cost": 10}, [], "OKK", None),
        (REPAIRABLE | {"unsuccessful": 0.1}, never("repair", "ship") + never("discard", "base"), "OFD", None),
        ({}, never("discard", "ship"), "OZZ", "The plan discards it at base, not where it is removed."),
        (REPAIRABLE, never("discard", "ship"), "OO?", "No last letter: a rule excludes discarding it at ship."),
        (
            REPAIRABLE,
            never("repair", "B"),
            "OOO",
            "Locations differ: OOO if removed at A (75%); OFF if removed at B (25%).",
        ),
        ({"failure_rate": 0}, [], None, "No code: the plan never removes it on its own."),
    ],
)
def test_an_lru_gets_the_letters_of_its_route(subject_of, figures, rules, code, note):
    (row,) = plan_of(subject_of, [PUMP | figures], rules).components
    assert (row.smr_code, row.smr_note) == (code, note)


def test_complete_repair_is_where_the_hardest_mode_is_repaired(subject_of):
    modes = [{"component": "Pump", "mode": mode, "share": share} for mode, share in (("Leak", 0.9), ("Crack", 0.1))]
    rules = never("repair", "ship", "base", mode="Crack")
    (row,) = plan_of(subject_of, [PUMP | REPAIRABLE], rules, failure_modes=modes).components
    assert (row.smr_code, row.smr_note) == ("ODD", "Some repairs are done lower, at ship.")


def test_a_locations_letter_wins_over_its_echelons(subject_of):
    letters = [{"location": "ship", "letter": "c"}, {"location": "A", "letter": "2"}, {"letter": "L"}]
    plan = plan_of(subject_of, [PUMP | {"outsource_cost": 10}], code_letters=letters)
    assert plan.components[0].smr_note == "Locations differ: 2LL if removed at A (75%); CLL if removed at B (25%)."
    legend = {(row.letter, row.meaning, row.origin) for row in plan.rows["smr-letters"]}
    assert {
        ("C", "B", "the case"),
        ("D", "Depot", "the usual letters"),
        ("L", "outsourced repairs", "the case"),
    } < legend


def test_each_position_of_a_pooled_part_has_its_code(subject_of):
    seal = {"part_number": "7", "failure_rate": 0.5, "price": 5}
    components = [
        PUMP | REPAIRABLE,
        seal | {"id": "Outer", "source_code": "PA"},
        seal | {"id": "Inner", "parent": "Pump"},
    ]
    plan = plan_of(subject_of, components, never("repair", "ship", "base"), settings={"pool_parts": True})
    codes = {row.code: row.smr_code for row in plan.rows["where-used"]}
    assert codes == {"Pump": "ODD", "Outer": "PAOZZ", "Inner": "PADZZ"}
    assert plan.components[0].smr_note == "Its positions have different codes: PAOZZ as Outer and PADZZ as Inner."


@pytest.mark.parametrize("letter", ["z", "OF", "="])
def test_a_level_needs_one_letter_of_its_own(letter):
    report = check_case({"locations": LOCATIONS, "components": [PUMP], "code_letters": [{"letter": letter}]})
    assert [(error.table, error.column) for error in report.errors] == [("code_letters", "letter")]
