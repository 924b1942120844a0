"""A figure reads the same in the report, the workbook and the terminal."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from lora_web.cli.summary import summarise
from lora_web.reports import formats
from lora_web.reports.chapters.answer import recommendation
from lora_web.reports.csv_files import write_named_table
from lora_web.reports.pdf import write_pdf
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.workbook import write_workbook

BENCH = {
    "locations": [{"id": "Shop", "systems": 10}],
    "components": [{"id": "Pump", "failure_rate": 1, "price": 1000, "repair_cost": 100}],
    "resources": [{"id": "Bench", "annual_cost": 5000, "capacity_hours": 70}],
    "requirements": [{"component": "Pump", "resource": "Bench", "hours": 10}],
}


def terminal(subject, **changes):
    return " ".join(summarise(subject.case, subject.result | changes).split())


def test_the_report_counts_components_as_the_overview_does(subject_of):
    subject = subject_of(BENCH)
    assert subject.plan.summary["component_counts"] == {"repair": 1, "discard": 1, "outsource": 0}
    assert recommendation(subject).paragraphs[1] == (
        "The product has 1 component: 1 repaired and 1 with discards. "
        "A component whose units go several ways counts under each."
    )


def test_the_terminal_gives_a_location_s_units_and_the_pages_verdict(subject_of):
    text = terminal(subject_of(BENCH))
    assert "Location Discard Repair Move Outsource Resources Shop 3 7 - - 1" in text
    assert "Cost a year: 8,700 EUR Proven optimal." in text
    assert "Repairs 700 Discards 3,000" in text


def test_the_terminal_rounds_as_the_pages_do(stocked):
    text = terminal(
        stocked,
        total_cost=0.7588,
        availability=stocked.result["availability"] | {"fleet": 0.957563, "lowest": 0.949999},
    )
    assert "95.75% over the fleet, 94.99% at its lowest" in text
    assert "Cost a year: 0.759 EUR" in text


def test_a_target_out_of_reach_gives_availability_as_the_pages_do(subject_of, example_document):
    document = example_document("small")
    for location in document["locations"]:
        location["can_stock"] = False
    obstacle = subject_of(document, "sequential").result["obstacles"][0]
    assert f"is {formats.availability(obstacle['best_availability'])}," in obstacle["message"]


def test_a_move_takes_the_return_time(subject_of, example_document):
    document = example_document("small")
    document["locations"][1] |= {"supply_days": 9, "return_days": 30}
    del document["locations"][2]["return_days"]
    rows = csv.DictReader(io.StringIO(write_named_table(subject_of(document), "decisions").decode("utf-8-sig")))
    times = {
        (row["Location"], float(row["Time (days)"]), float(row["Supply time after a move (days)"]))
        for row in rows
        if row["Action"] == "move"
    }
    assert times == {("HARBOUR", 30, 9), ("QUARRY", 0, 5), ("VILLAGE", 7, 7)}


@pytest.mark.parametrize(
    ("function", "value", "words"),
    [
        (formats.readable, 8760 / 90_000, "0.0973333"),
        (formats.readable, 0.1 + 0.2, "0.3"),
        (formats.readable, 1e7 / 3, "3,333,333.33"),
        (formats.readable, 1234.56789012, "1,234.56789012"),
        (formats.as_entered, 8760 / 90_000, "0.09733333333333333"),
        (formats.money, 0.3 - (0.1 + 0.2), "0"),
        (formats.percent, 3e-10, "<0.0001%"),
        (formats.percent, 0.3 - (0.1 + 0.2), "0%"),
    ],
)
def test_only_digits_that_nobody_typed_are_dropped(function, value, words):
    assert function(value) == words


def test_a_converted_rate_prints_with_six_digits(subject_of):
    subject = subject_of(BENCH | {"components": [BENCH["components"][0] | {"failure_rate": 8760 / 90_000}]})
    words = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(write_pdf(subject).content)).pages).split()
    assert [word for word in words if word.startswith("0.0973")] == ["0.0973333"]


def test_the_workbook_shows_the_digits_of_the_pages_and_keeps_the_rest(stocked):
    cells = [
        ("amount", 12.3456, "#,##0.0"),
        ("amount", 0.00045678, "#,##0.000000"),
        ("money", 1234.56, "#,##0"),
        ("money", 0.7588, "#,##0.000"),
        ("percent", 0.4416, "#,##0.0%"),
        ("percent", 0.99996, "#,##0.000%"),
        ("availability", 0.957513, "#,##0.00%"),
        ("availability", 0.949996, "#,##0.0000%"),
    ]
    kinds, values, expected = zip(*cells, strict=True)
    table = Table("Figures", [Column(kind, kind) for kind in kinds], [values])
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(replace(stocked, studies=[Section("", [], [table])]))))
    assert [(cell.value, cell.number_format) for cell in book["S1 Figures"][2]] == list(
        zip(values, expected, strict=True)
    )
