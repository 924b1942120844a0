"""What a fleet case can get wrong, and the targets that it cannot reach."""

import random

import pytest
from pytest import approx

import solver
from solver.case.tables import SETTINGS, TABLES
from tests.solver.cases import solve
from tests.solver.fleet_cases import random_fleet


def trams():
    return {
        "settings": {"pool_parts": True},
        "locations": [
            {"id": "works"},
            *({"id": name, "parent": "works", "supply_days": 5} for name in ("east", "west")),
        ],
        "system_types": [{"id": "long"}, {"id": "short"}],
        "fleet": [
            {"system": "long", "location": "east", "count": 2},
            {"system": "short", "location": "west", "count": 3},
        ],
        "components": [
            {"id": "door", "part_number": "D", "system": "long", "failure_rate": 2, "price": 900, "purchase_days": 30},
            {"id": "card", "part_number": "K", "parent": "door", "failure_rate": 1, "price": 50, "purchase_days": 30},
            {"id": "horn card", "part_number": "k"},
        ],
        "resources": [{"id": "bench", "annual_cost": 10}],
        "requirements": [{"component": "card", "resource": "bench", "hours": 1}],
    }


def changed(*changes):
    """Each change is a table, a row number and its new values. A number past the end adds a row."""
    document = trams()
    for table, number, values in changes:
        if table == "settings":
            document[table] |= values
        elif number > len(document.setdefault(table, [])):
            document[table].append(values)
        else:
            document[table][number - 1] |= values
    return document


LISTED = [("locations", number, {"stock_list": "class"}) for number in (2, 3)]
BOTH_ROWS = "'horn card' and 'card'"


def test_positions_borrow_price_and_rate_without_a_word():
    report = solver.check_case(trams())
    assert report.errors + report.missing + report.warnings == ()


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ([("components", 3, {"price": 60})], "components, row 3, column price", BOTH_ROWS),
        ([("components", 2, {"part_number": " d", "price": None})], "components, row 2, column part_number", "itself"),
        (
            [("components", 4, {"id": "inner door", "part_number": "D", "parent": "horn card"})],
            "components, row 4, column part_number",
            "contains itself",
        ),
        (
            [("requirements", 2, {"component": "horn card", "resource": "bench", "hours": 2})],
            "requirements, row 2, column hours",
            BOTH_ROWS,
        ),
        (
            [
                ("failure_modes", 1, {"component": "card", "mode": "dead", "share": 1}),
                ("failure_modes", 2, {"component": "horn card", "mode": "dead", "share": 0.5}),
            ],
            "failure_modes, row 2, column share",
            BOTH_ROWS,
        ),
        (
            [
                ("stock_rules", 1, {"component": "card", "min": 1}),
                ("stock_rules", 2, {"component": "horn card", "min": 2}),
            ],
            "stock_rules, row 2, column min",
            "earlier rule",
        ),
        ([("locations", 2, {"systems": 4})], "locations, row 2, column systems", "fleet table"),
        ([("components", 4, {"id": "horn card", "parent": "card"})], "components, row 4, column id", "earlier row"),
        ([("fleet", 2, {"system": "shrot"})], "fleet, row 2, column system", "Did you mean 'short'"),
        ([("fleet", 2, {"system": "long", "location": "east"})], "fleet, row 2, column system", "earlier row"),
        ([("components", 2, {"system": "long"})], "components, row 2, column system", "only an LRU"),
        ([("components", 2, {"required": 1})], "components, row 2, column required", "only an LRU"),
        ([("components", 1, {"required": 2})], "components, row 1, column required", "holds only 1"),
        ([("components", 1, {"required": 2, "quantity": 2.5})], "components, row 1, column required", "whole"),
        ([("components", 1, {"required": 2, "quantity": "three"})], "components, row 1, column quantity", "three"),
        (
            [("demand", 1, {"component": "door", "location": "west", "failures": 1})],
            "demand, row 1, column location",
            "No system in use at 'west' carries 'door'",
        ),
        (
            [
                *LISTED,
                ("stock_rules", 1, {"location": "east", "min": 2}),
                ("stock_rules", 2, {"location": "west", "max": 1}),
            ],
            "locations, row 3, column stock_list",
            "at least 2 of 'door' for 'east', and at most 1 for 'west'",
        ),
        ([("settings", None, {"target_fill_rate": 1})], "settings, column target_fill_rate", "1"),
    ],
)
def test_error_has_its_place(changes, place, words):
    [error] = solver.check_case(changed(*changes)).errors
    assert error.place == place
    assert words in str(error)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ([("system_types", 3, {"id": "planned"})], "system_types, row 3, column id"),
        ([("settings", None, {"availability_measure": "operational"})], "settings, column availability_measure"),
        ([*LISTED, ("locations", 3, {"can_stock": False})], "locations, row 3, column stock_list"),
        (
            [("settings", None, {"pool_parts": False}), ("components", 3, {"price": 1, "failure_rate": 1})],
            "components, row 3, column part_number",
        ),
    ],
)
def test_warning_has_its_place(changes, place):
    assert [warning.place for warning in solver.load_case(changed(*changes)).warnings] == [place]


@pytest.mark.parametrize("blank", ["N/A", "tbd", "-"])
def test_a_word_for_a_blank_pools_nothing(blank):
    report = solver.check_case(changed(*(("components", number, {"part_number": blank}) for number in (2, 3))))
    assert {(gap.row, gap.column) for gap in report.missing} == {(3, "price"), (3, "failure_rate")}


@pytest.mark.parametrize("analysis", ["sequential", "iterative", "joint"])
def test_target_above_the_operational_ceiling_names_it(analysis):
    document = changed(
        ("settings", None, {"availability_measure": "operational"}),
        ("system_types", 1, {"planned_hours": 400}),
        ("components", 1, {"replace_hours": 62.8}),
    )
    result = solve(document, analysis)
    [obstacle] = result["obstacles"]
    assert (result["status"], obstacle["location"], obstacle["best_availability"]) == (
        "infeasible",
        "east",
        approx(0.94),
    )
    assert "'long' at 'east' cannot reach 95%" in obstacle["message"]
    assert "94%" in obstacle["message"]


@pytest.mark.parametrize("analysis", ["sequential", "iterative", "joint"])
def test_fill_rate_out_of_reach_names_the_location_and_the_limit(analysis):
    document = changed(
        ("locations", 2, {"target_fill_rate": 0.9, "target_availability": 0.5}),
        ("stock_rules", 1, {"component": "horn card", "location": "east", "max": 0}),
    )
    [obstacle] = solve(document, analysis)["obstacles"]
    assert (obstacle["location"], obstacle["held_back_by"]) == ("east", ["card"])
    assert "cannot reach a fill rate of 90%" in obstacle["message"]
    assert "is 66.666%" in obstacle["message"]
    assert "at most 0" in obstacle["causes"][0]


ODD_VALUES = (
    None,
    None,
    None,
    "",
    "C0",
    "C1",
    "A0",
    "Z1",
    "pn-0",
    "PN-2",
    "long",
    "S0",
    "deep",
    -1,
    0,
    0.5,
    3,
    1e6,
    True,
)


@pytest.mark.parametrize("seed", range(3))
def test_no_draft_or_faulty_fleet_crashes_the_check(seed):
    draw = random.Random(seed)
    for _ in range(60):
        document = random_fleet(draw.randrange(1000))
        document["stock_rules"] = [{"location": "S0", "min": 1}]
        for row in document["locations"][-2:]:
            row["stock_list"] = "class"
        for _ in range(draw.randint(1, 4)):
            table = draw.choice([*TABLES, "components", "components", "components", "fleet"])
            rows = document.get(table) or [{}]
            row = draw.choice(rows)
            fault = draw.random()
            if fault < 0.1:
                document.pop(table, None)
            elif fault < 0.2:
                rows.remove(row)
            elif fault < 0.25:
                document["settings"][draw.choice(SETTINGS.columns).name] = draw.choice(ODD_VALUES)
            else:
                columns = [*row, *row, *(column.name for column in TABLES[table].columns)]
                row[draw.choice(columns)] = draw.choice(ODD_VALUES)
        report = solver.check_case(document)
        assert all(problem.message and problem.remedy for problem in report.errors + report.missing + report.warnings)
