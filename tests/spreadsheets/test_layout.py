import pytest

from lora_web.spreadsheets import read_inputs
from lora_web.spreadsheets.headers import fields_of, match_header
from lora_web.spreadsheets.vocabulary import other_headers
from solver.case.tables import TABLES
from tests.spreadsheets.files import (
    CLEAN,
    HEADER,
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

BODY = ROWS[1:]
RATE = "Failure rate (per year)"
LAYOUTS = {
    "title rows": [["Pump set"], ["Name", "A. N. Other"], [], *ROWS],
    "blank rows": [HEADER, [], BODY[0], [""] * 6, *BODY[1:], []],
    "not at A1": [[], [], *(["", "", *row] for row in ROWS)],
    "total row": [*ROWS, ["Total", "", "", 4, "", 13780.5]],
    "total under the name": [*ROWS, ["", "Grand total:", "", "", "", 13780.5]],
    "subtotal": [*ROWS[:3], ["Subtotal PUMP", "", "", "", "", 12580.5], BODY[2]],
    "unlabelled sum": [*ROWS, ["", "", "", "", "", 13780.5]],
    "footnote": [*ROWS, [], ["Prices as quoted in May"]],
    "header on every page": [*ROWS[:3], HEADER, BODY[2]],
    "case and spaces": [[f" {name.upper()} " for name in HEADER], *([f" {cell}\xa0" for cell in row] for row in BODY)],
    "columns in another order": [row[::-1] for row in ROWS],
    "units in a second row": [
        ["Item", "Name", "NHA", "Qty", "Failure rate", "Price"],
        ["", "", "", "ea", "1/year", "EUR"],
        *BODY,
    ],
    "usual headers": [["Item", "Description", "NHA", "Qty", RATE, "Unit Price"], *BODY],
    "other usual headers": [
        ["LCN", "Nomenclature", "Next Higher Assembly", "QPA", "Failures/yr", "Unit cost (€)"],
        *BODY,
    ],
    "LSAR names": [["LSACONXB", "LCNAMEXB", "NHA", "QTYASYHG", RATE, "Price"], *BODY],
}


@pytest.mark.parametrize("save", [text_file, xlsx])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_clean_product(layout, save):
    assert components(read(save(LAYOUTS[layout]))) == CLEAN


@pytest.mark.parametrize("header", ["Part No.", "PN", "P/N", "PART NUMBER", "Part #", "REFNUMHA"])
def test_a_part_number_serves_as_the_id(header):
    reading = read(text_file([[header, "Description", "NHA", "Qty Per", RATE, "Price"], *BODY]))
    assert components(reading) == [row | {"part_number": row["id"]} for row in CLEAN]


@pytest.mark.parametrize("table", [*TABLES, "settings"])
def test_every_name_label_and_synonym_finds_its_column(table):
    for field in fields_of(table).values():
        for header in (field.name, field.label, *other_headers(table, field.name)):
            assert field.name in [match.field for match in match_header(table, header)], header


def test_a_row_left_out_is_reported_and_can_be_read_after_all():
    source = lines("Item,Price", "A,1", "Total,2")
    assert warning(read(source), "Row not read").place.row == 3
    assert column(read(source, skip_rows="none"), "id") == ["A", "Total"]
    assert column(read(source, skip_rows="2"), "id") == ["Total"]
    assert only_error(read(source, skip_rows="two")).kind == "Invalid choice"


def test_a_part_is_not_a_total_for_its_name():
    assert column(read(lines("Item,Name,Price", "TP1,Total pressure probe,5", "SUM,Summing amplifier,6")), "id") == [
        "TP1",
        "SUM",
    ]
    assert len(components(read(lines("Name,Price", "Total pressure probe,5")))) == 1


def test_a_last_row_without_an_id_is_an_error_unless_it_is_the_sum():
    assert only_error(read(lines("id,price", "A,1", "B,2", ",7"))).place.row == 4


def test_errors_name_the_sheet_row_and_column_all_at_once():
    rows = [["Title"], [], ["", "Item", "NHA", "Unit Price"], ["", "A", "", "cheap"], [], ["", "B", "X", -1]]
    assert sorted(str(error.place) for error in read(xlsx(Parts=rows)).errors) == [
        "bom.xlsx, Parts, row 4, column D (Unit Price)",
        "bom.xlsx, Parts, row 6, column C (NHA)",
        "bom.xlsx, Parts, row 6, column D (Unit Price)",
    ]


def test_a_file_without_figures_is_a_draft_that_lists_them():
    reading = read(lines("Part No.,Description", "A,Pump"))
    assert not reading.errors
    assert sorted(kinds(reading.missing)) == ["No failure rate", "No network", "No price"]


def test_sheets_are_told_apart_by_their_headers():
    reading = read(xlsx(Notes=[["Read this first"]], One=[["Site", "Installed base"], ["S", 2]], Two=ROWS))
    assert components(reading) == CLEAN
    assert reading.document["locations"] == [{"id": "S", "systems": 2}]
    assert warning(reading, "Sheet not read").place.sheet == "Notes"


def test_headers_that_fit_two_tables_are_a_question():
    source = lines("id,name,parent", "A,Depot,", name="export.csv")
    assert "--table locations" in only_error(read(source)).remedy
    assert read(source, table="locations").document["locations"] == [{"id": "A", "name": "Depot"}]


def test_a_report_is_not_mistaken_for_rules():
    decisions = [["Component", "Location", "Action", "Flow", "Cost"], ["FAN", "S", "repair", 2, 90]]
    assert "action_rules" not in read(xlsx(Parts=ROWS, Decisions=decisions)).document


def test_a_matrix_is_refused_with_the_layouts_that_are_read():
    error = only_error(read(lines("Part No.,Description,Mk 1,Mk 2,Mk 3", "A,Pump,1,,2", "B,Fan,,1,1")))
    assert "matrix" in error.message
    assert "a level column" in error.remedy


def test_where_no_header_is_known_the_likeliest_table_is_shown_and_asked_about():
    source = lines("Osaluettelo", "Osa;Kpl;Hinta", "Pumppu;2;5,5", "Tuuletin;4;7")
    reading = read(source)
    assert [each.header for each in reading.sheets[0].columns] == ["Osa", "Kpl", "Hinta"]
    assert [next(iter(question.options)) for question in reading.questions] == ["name", "quantity"]
    choices = {"column:Osa": "id", "column:B": "quantity", "column:bom.csv/hinta": "price"}
    assert components(read_inputs([source], choices))[0] == {"id": "Pumppu", "quantity": 2, "price": 5.5}
    assert only_error(read(lines("Dear Sir", "Thank you"))).kind == "No table found"


def test_the_header_row_can_be_chosen():
    source = lines("Item,Name,Price", "PN,Qty,Remark", "A,2,x")
    assert components(read(source, header_row="2")) == [{"id": "A", "part_number": "A", "quantity": 2}]


def test_a_repeated_header_is_reported_and_asked_about_if_it_matters():
    assert warning(read(lines("id,price,price", "A,1,1")), "Repeated header").place.column == "C (price)"
    source = lines("id,price,price", "A,1,2")
    assert "--column C=ignore" in only_error(read(source)).remedy
    assert column(read_inputs([source], {"column:C": "price"}), "price") == [2]
    assert column(read_inputs([source], {"column:C": "ignore"}), "price") == [1]


def test_a_misspelt_header_is_read_aloud_or_gets_a_suggestion():
    reading = read(lines("id,price,repiar_cost,dscrd_cost", "A,1,2.5,0.5"))
    assert column(reading, "repair_cost") == [2.5]
    assert "misspelt" in warning(reading, "Column told by its cells").message
    assert "--column dscrd_cost=discard_cost" in warning(reading, "Unknown column").remedy


@pytest.mark.parametrize(
    "rows",
    [
        ["setting,value", "name,Radar", "target_availability,0.9"],
        ["Name,Radar", "Target availability (%),90"],
        ["Name;Value", "Name;Radar", "TARGET_AVAILABILITY;90 %"],
        ["name,target_availability", "Radar,0.9"],
        ["Our settings", "", ",name,target_availability", ",Radar,0.9"],
    ],
)
def test_settings_are_read_down_or_across(rows):
    reading = read(lines(*rows, name="settings.csv"))
    assert (reading.document["settings"], reading.errors) == ({"name": "Radar", "target_availability": 0.9}, ())


def test_a_wrong_setting_is_placed_and_an_unknown_one_reported():
    reading = read(lines("setting,value", "holding_rat,1", "target_availability,95", name="settings.csv"))
    assert only_error(reading).place.row == 3
    assert "holding_rate" in warning(reading, "Unknown setting").remedy
