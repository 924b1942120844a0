import pickle

from solver import check_case, load_case

CASE = {
    "locations": [
        {"id": "YARD"},
        {"id": "B1", "parent": "YARD", "echelon": "Patrol boat", "systems": 1},
        {"id": "B2", "parent": "YARD", "echelon": "patrol  Boat", "systems": 1},
    ],
    "components": [{"id": "A", "failure_rate": 1, "price": 10, "repair_cost": 1}],
    "action_rules": [{"location": "PATROLBOAT", "action": "repair", "allowed": False}],
}


def spellings(report):
    return [(problem.table, problem.row) for problem in report.warnings if problem.kind == "Two spellings"]


def test_spellings_of_an_echelon_are_one_aloud_and_the_document_stays_as_typed():
    report = check_case(CASE)
    assert spellings(report) == [("locations", 3), ("action_rules", 1)]
    assert report.document["locations"][2]["echelon"] == "patrol  Boat"
    case = report.case()
    assert len(case.places[case.tables["action_rules"][0]["location"]]) == 2


def test_a_locations_id_is_not_respelled_into_an_echelon():
    locations = [{"id": "Depot", "echelon": "depot"}, {"id": "D2", "echelon": "depot", "systems": 1}]
    rules = [{"location": "Depot", "action": "repair", "allowed": False}]
    assert (
        load_case(CASE | {"locations": locations, "action_rules": rules}).tables["action_rules"][0]["location"]
        == "Depot"
    )


def test_modes_that_become_one_add_up_and_later_rows_keep_their_numbers():
    modes = [{"component": "A", "mode": mode, "share": 0.25} for mode in ("Leak", "leak", "Wear", "Crack")]
    assert load_case(CASE | {"failure_modes": modes}).mode_shares["A"] == {"Leak": 0.5, "Wear": 0.25, "Crack": 0.25}
    errors = check_case(CASE | {"failure_modes": [*modes[:3], modes[2]]}).errors
    assert [error.row for error in errors if error.kind == "Duplicate row"] == [4]


def test_types_that_become_one_add_up_their_fleets():
    fleet = [{"system": name, "location": "S", "count": 2} for name in ("Tram", "TRAM")]
    types = [{"id": "Tram"}, {"id": "tram", "name": "City tram"}]
    case = load_case(
        {"components": CASE["components"], "locations": [{"id": "S"}], "system_types": types, "fleet": fleet}
    )
    assert case.to_document()["fleet"] == [{"system": "Tram", "location": "S", "count": 4}]
    assert case.to_document()["system_types"] == [{"id": "Tram", "name": "City tram"}]


def test_the_snapshot_of_an_earlier_run_keeps_its_labels_apart_wherever_it_goes():
    case = load_case(CASE | {"action_rules": [], "exact_labels": True})
    for copy in (case, pickle.loads(pickle.dumps(case)), load_case(case.to_document())):
        assert copy.echelons["B1"] != copy.echelons["B2"]
