import pytest

import solver


@pytest.fixture
def small(example_document):
    return example_document("small")


def warnings(document):
    return [(each.kind, each.place, each.message) for each in solver.load_case(document).warnings]


def test_demand_for_some_locations_says_what_counts_at_the_others(small):
    small["locations"][2]["usage"] = 1.5
    small["demand"] = [{"component": "CONTROL", "location": "HARBOUR", "failures": 3}]
    message = "'CONTROL' has no demand for 'QUARRY', 'VILLAGE', so its failure rate counts there: 1.25 a year in all."
    assert warnings(small) == [("Demand for some locations only", "demand, row 1, column location", message)]

    small["demand"] += [{"component": "CONTROL", "location": site, "failures": 0} for site in ("QUARRY", "VILLAGE")]
    assert warnings(small) == []


def test_demand_beside_a_rate_of_0_leaves_nothing_to_say(small):
    small["components"][3]["failure_rate"] = 0
    small["demand"] = [{"component": "CONTROL", "location": "HARBOUR", "failures": 3}]
    assert warnings(small) == []


@pytest.mark.parametrize(
    ("character", "name"), [("\n", "line break"), ("\t", "tab"), ("\xa0", "no-break space"), ("\u200b", "zero width")]
)
@pytest.mark.parametrize(
    ("table", "row", "column"), [("components", 5, "id"), ("components", 1, "part_number"), ("locations", 1, "echelon")]
)
def test_a_hidden_character_in_an_id_is_named(small, table, row, column, character, name):
    small[table][row - 1][column] = f"PU{character}MP"
    [(kind, place, message)] = warnings(small)
    assert (kind, place) == ("Hidden character", f"{table}, row {row}, column {column}")
    assert name in message
    assert "\n" not in message


def test_a_price_like_a_placeholder_is_doubted_and_cheap_parts_are_not(small):
    for row in small["components"][1::3]:
        row["price"] = 0.01
    assert warnings(small) == []
    small["components"][0]["price"] = 1e9
    message = "'PUMP' costs 1,000,000,000, and most others at most 3,000."
    assert warnings(small) == [("Price out of line", "components, row 1, column price", message)]
