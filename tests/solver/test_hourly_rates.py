import pytest

import solver
from solver.lru.regroup import regroup
from solver.studies.factors import scaled

YEARLY, ENTERED, CONVERTED = "failure_rate", "failure_rate_entered", "failure_rate_converted"


def fans(hours=4000, **rate):
    return {
        "settings": {"operating_hours": hours},
        "locations": [{"id": "SITE", "systems": 3}],
        "components": [{"id": "FAN", "price": 100, **rate}],
    }


@pytest.fixture
def exported():
    return solver.load_case(fans(failure_rate_entered="5000 h")).to_document()


@pytest.mark.parametrize(
    ("typed", "kept", "yearly"),
    [
        ("5000h", "5000 h", 0.8),
        ("2.5e3 Hours", "2500 h", 1.6),
        ("12.5 fpmh", "12.5 per million h", 0.05),
        ("0.5 / 1000 h", "0.5 per 1000 h", 2),
        ("0.00002 per hour", "2e-05 per h", 0.08),
        ("300 fit", "300 FIT", 0.0012),
    ],
)
def test_a_rate_in_hours_gives_the_failures_a_year(typed, kept, yearly):
    case = solver.load_case(fans(failure_rate_entered=typed))
    assert case.tables["components"][0][ENTERED] == kept
    assert case.failure_rates.tolist() == [pytest.approx(yearly)]
    assert not case.warnings
    assert solver.load_case(case.to_document()) == case


@pytest.mark.parametrize("typed", ["5000", "h", "0 h", "-5 h", "-5 FIT", "1e999 h", "1e999 FIT", "1e-9 h", "2 years"])
def test_what_is_no_rate_is_one_error(typed):
    report = solver.check_case(fans(failure_rate_entered=typed))
    assert [(problem.row, problem.column) for problem in report.errors + report.missing] == [(1, ENTERED)]


@pytest.mark.parametrize(
    ("hours", "edit", "yearly", "entered", "warning"),
    [
        (2000, {}, 0.4, "5000 h", "Rates recalculated"),
        (4000, {ENTERED: "8000 h"}, 0.5, "8000 h", "Rates recalculated"),
        (4000, {YEARLY: None}, 0.8, "5000 h", "Rates recalculated"),
        (4000, {YEARLY: 0.9}, 0.9, None, "Rate in hours replaced"),
        (4000, {YEARLY: 0}, 0, None, "Rate in hours replaced"),
        (2000, {YEARLY: 0.9}, 0.9, None, "Rate in hours replaced"),
        (2000, {ENTERED: None}, 0.8, None, None),
        (4000, {YEARLY: 0.5, ENTERED: "8000 h"}, 0.5, "8000 h", None),
    ],
)
def test_in_an_exported_case_the_edited_value_counts(exported, hours, edit, yearly, entered, warning):
    exported["settings"]["operating_hours"] = hours
    exported["components"][0] |= edit
    case = solver.load_case(exported)
    [row] = case.tables["components"]
    assert (row[YEARLY], row.get(ENTERED), row.get(CONVERTED)) == (yearly, entered, entered and yearly)
    assert [problem.kind for problem in case.warnings] == ([warning] if warning else [])
    assert solver.solve(case, solver.Options(analysis="lora"))["total_cost"] == pytest.approx(3 * yearly * 100)


def test_two_new_values_that_disagree_are_an_error():
    [error] = solver.check_case(fans(failure_rate=0.5, failure_rate_entered="5000 h")).errors
    assert "5000 h is 0.8 a year at 4,000 operating hours, but failure_rate is 0.5" in error.message


def test_a_study_varies_a_rate_in_hours(exported):
    varied = scaled(solver.load_case(exported), "failure_rates", 1.5)
    assert varied.failure_rates[0] == solver.load_case(varied.to_document()).failure_rates[0] == pytest.approx(1.2)


def test_an_assembly_that_loses_a_part_keeps_the_rest_of_its_rate_in_hours():
    document = fans(failure_rate_entered="1000 h", replace_hours=1)
    document["components"].append({"id": "BLADE", "parent": "FAN", "price": 5, ENTERED: "2000 h", "replace_hours": 1})
    regrouped = regroup(solver.load_case(document), ["FAN", "BLADE"]).document
    assert [(row[YEARLY], row[ENTERED]) for row in regrouped["components"]] == [(2, "2000 h"), (2, "2000 h")]
    assert solver.load_case(regrouped).to_document() == regrouped
