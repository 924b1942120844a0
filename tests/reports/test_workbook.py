import csv
import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from lora_web.reports import workbook
from lora_web.reports.csv_files import write_archive, write_named_table
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.workbook import write_sheet, write_workbook
from lora_web.spreadsheets import Source, read_inputs

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "'=kept"]


def opened(subject):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(subject)))


def column(sheet, heading):
    return next(values for title, *values in sheet.iter_cols(values_only=True) if title == heading)


def summary(book):
    return " ".join(str(value) for row in book["Summary"].values for value in row if value)


@pytest.fixture
def formulas(subject_of, example_document):
    document = example_document("small")
    document["settings"]["name"] = FORMULAS[0]
    for component, name in zip(document["components"], FORMULAS, strict=True):
        component["name"] = name
    return subject_of(document)


def test_the_sheets_hold_the_result_as_numbers(stocked):
    book, result = opened(stocked), stocked.result
    assert book["Summary"]["B4"].value == result["total_cost"]
    assert sum(column(book["Plan by location"], "Cost (EUR a year)")) == pytest.approx(result["total_cost"])
    assert sum(column(book["Stock list"], "Quantity")) == sum(row["quantity"] for row in result["stock"]) > 0
    assert sorted(column(book["Decisions"], "Units (a year)")) == sorted(row["flow"] for row in result["decisions"])
    assert set(column(book["Plan by component"], "Removed at")) >= {"site"}
    sheet = book["Costs"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["B2"].number_format) == ("B2", "A1:C7", "#,##0")


def test_a_result_workbook_reads_back_as_its_case(stocked, impossible, formulas):
    table = Table("components", [Column("id"), Column("price", "money")], [("PUMP", 1.0)])
    studied = replace(stocked, studies=[Section("A study", ["Words."], [table, replace(table, title="a/b: [c]?'")])])
    for subject in (studied, impossible, formulas):
        reading = read_inputs([Source("result.xlsx", write_workbook(subject))])
        assert (reading.errors, reading.document) == ((), subject.case.to_document())


def test_without_spares_or_without_a_plan_there_are_no_such_sheets(formulas, impossible):
    assert not {"Stock list", "Availability"} & set(opened(formulas).sheetnames)
    book = opened(impossible)
    assert "Decisions" not in book.sheetnames
    assert "No plan meets all the rules" in summary(book)
    assert column(book["What stands in the way"], "Obstacle")[0] == impossible.result["obstacles"][0]["message"]


def test_text_never_becomes_a_formula(formulas):
    book = opened(formulas)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert set(column(book["Plan by component"], "Name")) == set(FORMULAS)
    rows = csv.DictReader(io.StringIO(write_named_table(formulas, "by-component").decode("utf-8-sig")))
    assert {row["Name"] for row in rows} == {f"'{name}" for name in FORMULAS}


def test_a_table_too_long_for_the_workbook_is_left_out_aloud(stocked, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", len(stocked.result["decisions"]) - 1)
    book = opened(stocked)
    assert book["Decisions"].max_row == 1
    assert f"has {len(stocked.result['decisions'])} rows, too many" in summary(book)


def test_the_inputs_as_csv_read_back_as_the_case(formulas, subject_of, example_document):
    for subject in (formulas, subject_of(example_document("radar"))):
        archive = zipfile.ZipFile(io.BytesIO(write_archive(subject)))
        names = [name for name in archive.namelist() if name.startswith("inputs/")]
        reading = read_inputs([Source(name.removeprefix("inputs/"), archive.read(name)) for name in names])
        assert (reading.errors, reading.document) == ((), subject.case.to_document())
        assert archive.read("result/decisions.csv").count(b"\r\n") == len(subject.result["decisions"]) + 1


def test_the_lru_definition_lists_its_items(subject_of, example_document):
    subject = subject_of(example_document("small"), "lru")
    assert column(opened(subject)["Items to swap"], "Component") == [row["component"] for row in subject.result["lrus"]]


def test_every_sheet_is_set_up_to_print_on_few_pages_across(stocked):
    with zipfile.ZipFile(io.BytesIO(write_workbook(stocked))) as archive:
        sheets = [archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
        titled = archive.read("xl/workbook.xml").decode().count("_xlnm.Print_Titles")
    assert titled == len(sheets) - 1
    for sheet in sheets:
        assert 'fitToPage="1"' in sheet and 'fitToHeight="0"' in sheet and "&amp;A" in sheet
        assert not re.search(r'fitToWidth="[3-9]', sheet)


def test_a_row_is_as_high_as_its_wrapped_text():
    table = Table("Routes", [Column("Route")], [("Short",), ("One\nTwo\nThree",)])
    with zipfile.ZipFile(io.BytesIO(write_sheet(table))) as archive:
        assert re.findall(r'<row r="(\d)"[^>]* ht="(\d+)', archive.read("xl/worksheets/sheet1.xml").decode()) == [
            ("3", "47")
        ]
