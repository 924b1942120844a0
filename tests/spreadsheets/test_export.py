import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lora_web.spreadsheets import Source, write_case_file, write_case_workbook, write_template
from solver import check_case
from solver.case.tables import SETTINGS, TABLES
from tests.spreadsheets.files import read

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.json"))
AWKWARD = ["=1+1", "+A1", "@x", "'=x", "007", "1.10", "1.1", "1", "None", "-", "Total", "9.55E+12", "#N/A", "TRUE",
           "<r>x</r>", "<r><t>&</r>", "_x000D_", "_x005F_", "a\r\nb", "a\tb", "http://example.org", "{=A1}",
           "泵 🔧", "value"]  # fmt: skip


def assert_comes_back(document):
    report = check_case(document)
    assert not report.errors
    for name, write in (("case.xlsx", write_case_workbook), ("case.json", write_case_file)):
        reading = read(Source(name, write(report.document)))
        assert not reading.errors
        assert reading.document == report.document


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_comes_back_the_same(path):
    assert_comes_back(json.loads(path.read_text(encoding="utf-8")))


def test_awkward_text_comes_back_and_never_becomes_a_formula():
    rows = [{"id": text, "name": text, "part_number": text, "source": text} for text in AWKWARD]
    document = {"settings": {"name": "value", "notes": "=HYPERLINK(1)", "currency": "-"}, "components": rows}
    assert_comes_back(document)
    with zipfile.ZipFile(io.BytesIO(write_case_workbook(document))) as archive:
        sheets = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    assert b"<f>" not in sheets
    assert b"<hyperlink" not in sheets


def test_a_draft_with_a_single_lru_comes_back():
    assert_comes_back({"components": [{"id": "None"}, {"id": "B", "parent": "None"}]})


_TEXT = st.text(st.characters(exclude_categories=("Cs", "Cc", "Cn")), max_size=12)


@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(st.floats(0, 1e12), st.floats(0, 1), _TEXT), min_size=20, max_size=20))
def test_any_figures_and_names_come_back_exactly(rows):
    components = [
        {"id": f"C{number}", "price": price, "unsuccessful": share / 3, "name": name}
        for number, (price, share, name) in enumerate(rows)
    ]
    assert_comes_back({"components": [*components, {"id": "X", "price": 0.1 + 0.2}]})


def test_the_template_explains_every_column_and_has_drop_downs_and_text_ids():
    book = openpyxl.load_workbook(io.BytesIO(write_template()))
    guide = {row[:2] for row in book["Read me"].iter_rows(values_only=True)}
    assert {(column.name, column.help) for table in (SETTINGS, *TABLES.values()) for column in table.columns} <= guide
    assert all(cell.comment for table in TABLES for cell in book[table][1])
    assert book["components"].column_dimensions["A"].number_format == "@"
    lists = {rule.formula1 for rule in book["action_rules"].data_validations.dataValidation}
    assert {'"discard,repair,move,outsource"', '"yes,no"'} <= lists


def test_the_template_needs_only_two_sheets_filled():
    book, stream = openpyxl.load_workbook(io.BytesIO(write_template())), io.BytesIO()
    book["locations"].append({"A": "SITE", "E": 2})
    book["components"].append({"A": "007", "F": 0.5, "G": 100})
    book.save(stream)
    reading = read(Source("template.xlsx", stream.getvalue()))
    assert reading.errors == reading.missing == reading.warnings == ()
    assert reading.document["components"] == [{"id": "007", "failure_rate": 0.5, "price": 100}]


def test_a_case_of_any_depth_comes_back():
    assert_comes_back({"components": [{"id": "L0"}, *({"id": f"L{n + 1}", "parent": f"L{n}"} for n in range(200))]})


def test_rates_in_hours_come_back_and_follow_hours_that_are_edited_in_the_workbook():
    entered = ["7000 h", "0.3 per million h", "1e-05 per h", "300 FIT"]
    rows = [{"id": f"C{number}", "failure_rate_entered": rate} for number, rate in enumerate(entered)]
    assert_comes_back({"components": rows})
    book = openpyxl.load_workbook(io.BytesIO(write_case_workbook(check_case({"components": rows}).document)))
    next(row for row in book["settings"] if row[0].value == "operating_hours")[1].value = 3500
    book["components"]["F5"] = 0.25
    book.save(stream := io.BytesIO())
    reading = read(Source("case.xlsx", stream.getvalue()))
    assert [row["failure_rate"] for row in reading.document["components"]] == pytest.approx([0.5, 0.00105, 0.035, 0.25])
    found = {warning.kind: warning.place.row for warning in reading.warnings}
    assert found == {"Rates recalculated": 2, "Rate in hours replaced": 5}
