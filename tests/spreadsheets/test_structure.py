import pytest

from tests.spreadsheets.files import (
    column,
    components,
    kinds,
    lines,
    only_error,
    parents,
    read,
    text_file,
    warning,
    xlsx,
)

NAMES = ["System", "Pump", "Motor", "Bearing", "Seal", "Fan"]
TREE = {"Pump": None, "Motor": "Pump", "Bearing": "Motor", "Seal": "Pump", "Fan": None}
HIERARCHIES = {
    "parent": ("NHA", ["", "System", "Pump", "Motor", "Pump", "System"]),
    "levels from 0": ("Level", [0, 1, 2, 3, 2, 1]),
    "levels from 1": ("Indenture", [1, 2, 3, 4, 3, 2]),
    "dots and levels": ("Level", ["0", ".1", "..2", "...3", "..2", ".1"]),
    "a dot that became a number": ("Explosion level", [0, 0.1, "..2", "...3", "..2", 0.1]),
    "letters": ("Ind", list("ABCDCB")),
    "dotted numbers": ("Item No.", ["1", "1.1", "1.1.1", "1.1.1.1", "1.1.2", "1.10"]),
    "dotted numbers with a zero": ("WBS", ["1.0", "1.1", "1.1.1", "1.1.1.1", "1.1.2", "1.2"]),
    "dotted levels": ("Level", ["1", "1.1", "1.1.1", "1.1.1.1", "1.1.2", "1.2"]),
    "LCN": ("LCN", ["A", "A01", "A0101", "A0101AA", "A0102", "A02"]),
    "LCN with dashes": ("LSACONXB", ["R", "R-1", "R-1-1", "R-1-1-1", "R-1-2", "R-10"]),
}


def by_name(reading):
    names = {row["id"]: row["name"] for row in components(reading)}
    return {row["name"]: names.get(row.get("parent")) for row in components(reading)}


def sheet(form, first=0):
    header, cells = HIERARCHIES[form]
    return text_file(
        [
            [header, "Description", "Qty"],
            *([cell, name, 1] for cell, name in zip(cells[first:], NAMES[first:], strict=True)),
        ]
    )


@pytest.mark.parametrize("form", HIERARCHIES)
def test_every_hierarchy_gives_the_same_tree_without_the_system(form):
    reading = read(sheet(form))
    assert by_name(reading) == TREE
    assert warning(reading, "System row").place.row == 2
    assert "Gap in the codes" not in kinds(reading.warnings)


@pytest.mark.parametrize("form", HIERARCHIES)
def test_the_system_needs_no_row(form):
    assert by_name(read(sheet(form, first=1))) == TREE


def test_the_guesses_can_be_corrected():
    assert by_name(read(sheet("LCN"), system_row="no"))["Pump"] == "System"
    assert set(by_name(read(sheet("LCN"), hierarchy="flat")).values()) == {None}
    assert only_error(read(sheet("LCN"), hierarchy="level")).kind == "Question"


def test_a_single_priced_top_under_our_own_headers_stays_an_lru():
    source = lines("id,parent,price", "A,,10", "B,A,5")
    assert parents(read(source)) == {"A": None, "B": "A"}
    assert "--system-row yes" in warning(read(source), "One LRU").remedy
    assert parents(read(source, system_row="yes")) == {"B": None}


def test_line_numbers_and_part_numbers_are_not_taken_for_prefixes():
    assert set(parents(read(lines("Item,Qty", "1,1", "10,1", "11,1"))).values()) == {None}
    reading = read(source := lines("PN,Qty", "M8,1", "M8X20,1", "Z,1"))
    assert set(parents(reading).values()) == {None}
    assert "--hierarchy prefix" in warning(reading, "Flat list").remedy
    assert parents(read(source, hierarchy="prefix"))["M8X20"] == "M8"


def test_zero_padded_codes_give_a_flat_list_that_says_so():
    assert "Flat list" in kinds(read(lines("PBS #,Name", "1000-00,Arm", "1000-01,Nut", "1100-00,Wrist")).warnings)


def test_a_gap_in_the_codes_is_reported():
    reading = read(lines("Item,Qty", "1,1", "1.1.1,1", "2,1"))
    assert parents(reading)["1.1.1"] == "1"
    assert warning(reading, "Gap in the codes").place.row == 3


def test_a_dotted_number_that_lost_its_zero_is_an_error():
    assert "1.10" in only_error(read(xlsx([["Item", "Qty"], [1, 1], [1.1, 1], [1.10, 1], [2, 1]]))).remedy


REPEATED = {
    "levels": ["Level,PN,Qty", "1,A,1", "2,M,1", "3,B,2", "1,C,1", "2,M,1", "3,B,2"],
    "item numbers that start again": [
        "Level,Item,PN,Qty",
        "1,10,A,1",
        "2,10,M,1",
        "3,10,B,2",
        "1,20,C,1",
        "2,10,M,1",
        "3,10,B,2",
    ],
    "parts under each use": ["NHA,PN,Qty", ",A,1", "A,M,1", "M,B,2", ",C,1", "C,M,1", "M,B,2"],
    "parts listed once": ["Material,Component,Qty", "S,A,1", "S,C,1", "A,M,1", "C,M,1", "M,B,2"],
}


@pytest.mark.parametrize("form", REPEATED)
def test_repeated_part_numbers_keep_their_own_positions(form):
    reading = read(lines(*REPEATED[form]))
    assert parents(reading) == {"A": None, "M": "A", "B": "M", "C": None, "M #2": "C", "B #2": "M #2"}
    assert column(reading, "part_number") == list("AMBCMB")
    assert column(reading, "quantity") == [1, 1, 2, 1, 1, 2]


def test_a_parent_may_be_given_by_part_number():
    assert parents(read(lines("Item,PN,NHA", "1,P-7,", "2,P-8,P-7", "3,P-9,"))) == {"1": None, "2": "1", "3": None}


def test_the_user_picks_one_of_several_products():
    source = lines("Material,Component,Component quantity", "X,A,1", "X,B,2", "Y,A,3", "Y,C,4")
    reading = read(source)
    assert list(reading.questions[0].options) == ["X", "Y", "all", "types"]
    assert "--product X" in only_error(reading).remedy
    assert components(read(source, product="Y")) == [{"id": "A", "quantity": 3}, {"id": "C", "quantity": 4}]
    assert parents(read(source, product="all")) == {"X": None, "Y": None, "A": "X", "B": "X", "A #2": "Y", "C": "Y"}


@pytest.mark.parametrize(
    ("rows", "kind", "row"),
    [
        (["Level,PN", "1,A", "3,B"], "Invalid level", 3),
        (["Level,PN", "1,A", ",B"], "Invalid level", 3),
        (["Level,PN", "1,A", "deep,B"], "Invalid level", 3),
        (["PN,NHA", "A,", "B,AA"], "Unknown parent", 3),
        (["PN,NHA", "Z,", "A,B", "B,A"], "Cycle", 3),
        (["PN,NHA", "A,", "B,A", "C,B", "B,C", "D,A"], "Cycle", 5),
        (["PN,NHA", "A,", "C,", "M,A", "M,C", "B,M", "B,M"], "Unclear parent", 7),
        (["id,price", "A,1", "A,2"], "Duplicate id", 3),
        (["LCN,Price", "A,1", "A,2"], "Duplicate id", 3),
    ],
)
def test_a_broken_structure_is_an_error_in_its_row(rows, kind, row):
    error = only_error(read(lines(*rows)))
    assert (error.kind, error.place.row) == (kind, row)


def test_levels_that_were_sorted_are_reported():
    assert "Sorted by level" in kinds(read(lines("Level,PN", "1,A", "1,B", "2,C", "2,D")).warnings)


def test_the_depth_is_limited():
    def chain(levels):
        return lines("Level,PN", *(f"{level},P{level}" for level in range(levels + 1)))

    assert max(branch.depth for branch in read(chain(50)).tree) == 49
    assert "50 levels" in only_error(read(chain(51))).message


def test_assemblies_that_multiply_without_end_are_refused():
    rows = [f"{parent}{level},{part}{level + 1}" for level in range(30) for parent in "AB" for part in "AB"]
    assert "200,000 positions" in only_error(read(lines("NHA,PN", *rows))).message
