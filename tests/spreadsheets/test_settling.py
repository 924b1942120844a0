"""Saved layouts, corrected cells, what a new case starts with, and stock lists."""

import json

import pytest

from lora_web.cli import main
from lora_web.spreadsheets import Source, read_inputs, write_case_workbook, write_template
from tests.spreadsheets.files import column, components, kinds, lines, only_error, read, warning, xlsx

FIRST = lines("Osa;Kpl;Vika;Hinta", "Pumppu;2;100;1.200", "Kansi;4;50;7", name="january.csv")
CHOICES = {
    "column:Osa": "name",
    "column:Kpl": "quantity",
    "column:Vika": "failure_rate",
    "column:Hinta": "price",
    "unit:Vika": "per-million-hours",
    "decimal": "comma",
    "skip-rows": "3",
    "operating-hours": "1000",
}
LAYOUT = read_inputs([FIRST], CHOICES).layout("Works")

NEW_CASE = {"pool_parts": True, "simplicity_margin": 0.003}


def test_a_layout_reads_the_next_file_under_a_title_and_in_another_order():
    later = lines("Export", "HINTA;Osa;Vika;Kpl", "2.400;Akseli;200;3", "5;Ruuvi;10;8", name="march.csv")
    assert LAYOUT.fits(read(later).sheets)
    for reading in (read_inputs([later], layouts=[LAYOUT]), read(later, Source("works.json", LAYOUT.as_file()))):
        assert [(row["id"], row["quantity"], row["price"], row["failure_rate"]) for row in components(reading)] == [
            ("Akseli", 3, 2400, 0.2),
            ("Ruuvi", 8, 5, 0.01),
        ]


def test_a_layout_yields_to_a_choice_and_to_the_cases_own_hours():
    assert column(read_inputs([FIRST], {"column:Kpl": "ignore"}, layouts=[LAYOUT]), "quantity") == [None, None]
    reading = read_inputs([FIRST], base={"settings": {"operating_hours": 2000}}, layouts=[LAYOUT])
    assert column(reading, "failure_rate") == [0.2, 0.1]


def test_a_layout_does_not_answer_for_two_currencies():
    layout = read(lines("Part,Price", "A,$5"), currency="CAD").layout("Canada")
    assert read_inputs([lines("Part,Price", "A,$6")], layouts=[layout]).document["settings"]["currency"] == "CAD"
    assert read_inputs([lines("Part,Price", "A,$6", "B,€7")], layouts=[layout]).questions[0].topic == "currency"


def test_a_layout_for_other_headers_or_a_broken_one_is_reported():
    other = lines("Part,Qty", "A,1")
    assert "'Works'" in warning(read_inputs([other], layouts=[LAYOUT]), "Choice not used").message
    assert only_error(read(other, Source("x.json", b'{"layout": 1, "sheets": [5]}'))).kind == "Invalid layout"


def test_the_command_line_saves_a_layout_uses_it_and_corrects_a_cell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("Part,Rate\nA,100\n")
    (tmp_path / "b.csv").write_text("Part,Rate\nB,12-16\n")
    assert main(["convert", "a.csv", "--unit", "Rate=per-year", "--save-layout", "ours.json", "--out", "a.json"]) == 0
    command = ["convert", "b.csv", "--layout", "ours.json", "--out", "b.json"]
    assert main(command) == 2
    assert "--cell B2=VALUE" in capsys.readouterr().err
    assert main([*command, "--cell", "B2=14"]) == 0
    assert json.loads((tmp_path / "b.json").read_text())["components"][0]["failure_rate"] == 14


@pytest.mark.parametrize(("value", "days"), [("2 weeks", 14), ("", None)])
def test_a_cell_is_corrected_or_left_blank_and_the_change_is_listed(value, days):
    source = lines("Part,Lead time (days)", "A,12-16")
    [cell] = read(source).faulty_cells
    reading = read_inputs([source], {cell.key: value})
    assert (cell.text, column(reading, "purchase_days")) == ("12-16", [days])
    assert "'12-16'" in warning(reading, "Cell corrected").message
    assert "Choice not used" in kinds(read_inputs([source], {"cell:Z9": "1"}).warnings)


@pytest.mark.parametrize(
    ("top", "name"),
    [
        (["Bill of materials: Hoist H2"], "Hoist H2"),
        (["Printed by: AB", "Product:,Hoist H2"], "Hoist H2"),
        (["Parts list", "2026-01-05"], "Crane"),
        ([], "Crane"),
    ],
)
def test_a_new_case_is_named_after_the_title_or_the_top_row(top, name):
    source = lines(*top, "Level,PN,Name", "0,C,Crane", "1,A,Arm", "1,B,Boom")
    assert read(source).document["settings"]["name"] == name
    assert read(source, base={}).document["settings"] == {}


def test_only_the_template_and_a_new_case_from_a_users_own_list_pool_their_parts():
    own = lines("Level,PN,Price,Failures/yr", "1,A,9,", "2,M,5,", "3,B,1,2", "1,C,9,", "2,M,,")
    reading = read(own)
    assert (reading.document["settings"]["pool_parts"], kinds(reading.missing)) == (True, ["No network"])
    assert "pool_parts" not in read(own, base={}).document["settings"]
    assert "pool_parts" not in read(lines("id,part_number", "A,X", "B,X")).document["settings"]
    assert read(Source("template.xlsx", write_template())).document["settings"] == NEW_CASE


def test_the_template_with_only_a_network_leaves_a_cases_settings_alone():
    network = {"settings": NEW_CASE, "locations": [{"id": "S", "systems": 1}]}
    base = {"settings": {"name": "Old"}, "components": [{"id": "A"}]}
    assert read(Source("n.xlsx", write_case_workbook(network)), base=base).document["settings"] == {"name": "Old"}


def test_positions_that_disagree_are_kept_apart_or_corrected():
    source = lines("Level,PN,Price", "1,A,5", "2,X,1", "1,B,5", "2,X,2")
    apart = read(source)
    assert (column(apart, "price"), apart.document["settings"]["pool_parts"]) == ([5, 1, 5, 2], False)
    assert apart.document["settings"]["simplicity_margin"] == NEW_CASE["simplicity_margin"]
    assert "price differs: 2 and 1" in warning(apart, "Common parts not pooled").message
    [cell] = read(source, pool_parts="yes").faulty_cells
    assert read_inputs([source], {cell.key: "1"}).document["settings"]["pool_parts"] is True


CASE = {
    "settings": {"pool_parts": True},
    "locations": [{"id": "DEP", "name": "Main depot"}, {"id": "S1", "parent": "DEP", "systems": 2}],
    "components": [
        {"id": "1", "part_number": "P-7"},
        {"id": "2", "part_number": "P-7"},
        {"id": "3", "part_number": "F-1"},
    ],
}


def stock(reading):
    assert not reading.errors
    return [(row["component"], row["location"], row["quantity"]) for row in reading.document["inventory"]]


@pytest.mark.parametrize(
    "header",
    [
        "Part No,Description,Warehouse,On hand,Unit cost",
        "Material,Kurztext,Lagerort,Bestand,Wert",
        "ITEMNUM,X,STORELOC,CURBAL,Y",
    ],
)
def test_a_stock_list_is_read_by_part_number_and_location(header):
    rows = ["p-7,Pump,Main Depot,2,9", "P-7,Pump,DEP,3,9", "F-1,Fan,s1,1,4", "Z-9,Oil,DEP,8,1"]
    reading = read(lines(header, *rows, name="export.csv"), base=CASE)
    assert stock(reading) == [("1", "DEP", 5), ("3", "S1", 1)]
    assert ["'Z-9'" in finding.message for finding in reading.unmatched] == [True]
    assert reading.document["components"] == CASE["components"]


def test_an_unknown_or_missing_store_is_a_question():
    for source in (lines("PN,Store,On hand", "F-1,0001,2"), lines("PN,On hand", "F-1,2")):
        [question] = read(source, base=CASE).questions
        answered = read_inputs([source], {question.key: "DEP"}, CASE)
        assert stock(answered) == stock(read_inputs([source], {}, CASE, [answered.layout("ERP")])) == [("3", "DEP", 2)]


def test_a_bill_of_materials_with_stock_levels_stays_one():
    assert column(read(lines("PN,Qty,Location,On hand", "A,2,Bin 4,30")), "quantity") == [2]


def test_a_workbook_with_a_fleet_is_read_under_peoples_headers():
    source = xlsx(
        Parts=[["Part", "System type", "Qty"], ["A", "Tram", 2], ["B", "", 1]],
        Sites=[["Site", "Supplied by"], ["North", ""]],
        Vehicles=[["Vehicle type", "Location", "Number"], ["tram", "North", 12]],
    )
    reading = read(source)
    assert column(reading, "system") == ["Tram", None]
    assert reading.document["fleet"] == [{"system": "Tram", "location": "North", "count": 12}]
