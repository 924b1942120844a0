import pytest

from lora_web.spreadsheets import read_inputs
from tests.spreadsheets.files import (
    CLEAN,
    ROWS,
    column,
    components,
    kinds,
    lines,
    ods,
    only_error,
    read,
    text_file,
    warning,
    xls,
    xlsx,
)


def one_column(header, *cells, save=text_file):
    return save([["Item", header], *([f"P{letter}", cell] for letter, cell in zip("ABCDEF", cells, strict=False))])


def test_decimal_commas_give_the_clean_product():
    rows = [[str(cell).replace(".", ",") for cell in row] for row in ROWS]
    rows[3][5] = "1.200"
    reading = read(text_file(rows, ";"))
    assert components(reading) == CLEAN
    assert "--decimal point" in warning(reading, "Decimal mark assumed").remedy


@pytest.mark.parametrize(
    "text",
    [
        "12500.5",
        "12,500.50",
        "12.500,50",
        "12 500,5",
        "12\u202f500,5",
        "12'500.5",
        "€12,500.50",
        "12.500,50 €",
        "EUR 12500.5",
        "1.25005E+4",
        "1,25005e4",
    ],
)
def test_a_price_is_read_in_its_usual_spellings(text):
    reading = read(one_column("Price", text))
    assert column(reading, "price") == [12500.5]
    assert "currency" not in reading.document["settings"]


@pytest.mark.parametrize(
    "text", ["1,2,3", "12,50.5", "1 2", "5-10", "about 5", "5 apples", "inf", "1e999", "(5)", "−5", "5%"]
)
def test_what_is_not_a_price_is_an_error(text):
    assert only_error(read(one_column("Price", text))).place.row == 2


@pytest.mark.parametrize(
    ("text", "delimiter", "point", "comma"), [("1,200", ",", 1200, 1.2), ("1.200", ";", 1.2, 1200)]
)
def test_an_ambiguous_figure_is_a_question(text, delimiter, point, comma):
    source = text_file([["id", "price"], ["A", "15"], ["B", text]], delimiter)
    error = only_error(read(source))
    assert f"'{text}' in row 3" in error.message
    assert "--decimal point" in error.remedy
    assert column(read(source, decimal="point"), "price") == [15, point]
    assert column(read(source, decimal="comma"), "price") == [15, comma]


def test_a_figure_against_the_chosen_mark_is_an_error():
    assert "decimal comma" in only_error(read(one_column("Price", "2.5"), decimal="comma")).message


def test_mixed_marks_are_reported_and_settle_nothing():
    assert "Mixed decimal marks" in kinds(read(one_column("Price", "2.5", "3,5")).warnings)
    assert only_error(read(one_column("Price", "2.5", "3,5", "1.200"))).kind == "Question"


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("MTBF (h)", 17520, "failure_rate", 0.5),
        ("MTBF [hours]", "17,520.0", "failure_rate", 0.5),
        ("mtbf_hrs", 17520, "failure_rate", 0.5),
        ("MTBF", "17520 h", "failure_rate", 0.5),
        ("MTBF in years", 2, "failure_rate", 0.5),
        ("Failures per million hours", 100, "failure_rate", 0.876),
        ("FPMH", 100, "failure_rate", 0.876),
        ("Failure rate (per 10^6 h)", 100, "failure_rate", 0.876),
        ("Failure rate [1/h]", "1e-4", "failure_rate", 0.876),
        ("FIT", 100_000, "failure_rate", 0.876),
        ("Annual failure rate", "5%", "failure_rate", 0.05),
        ("TAT (days)", 14, "repair_days", 14),
        ("TAT (weeks)", 2, "repair_days", 14),
        ("Lead time, months", 12, "purchase_days", 365),
        ("Lead time", "6 wks", "purchase_days", 42),
        ("Replacement time (min)", 90, "replace_hours", 1.5),
        ("Price (k€)", 1.1, "price", 1100),
        ("NFF", "1.1%", "no_fault_found", 0.011),
        ("NFF (%)", 15, "no_fault_found", 0.15),
        ("NFF %", "15 %", "no_fault_found", 0.15),
    ],
)
def test_the_unit_is_read_from_the_header_or_the_cell(header, cell, field, value):
    reading = read(one_column(header, cell))
    assert column(reading, field) == [pytest.approx(value, rel=1e-12)]
    assert "Unit assumed" not in kinds(reading.warnings)


@pytest.mark.parametrize("header", ["NFF", "NFF (%)"])
def test_a_cell_formatted_as_a_percentage_is_divided_once(header):
    in_ods = {"valuetype": "percentage", "value": 0.15, "shown": "15%"}
    for save, cell in ((xlsx, (0.15, "0%")), (xls, (0.15, "0.0%")), (ods, in_ods)):
        assert column(read(one_column(header, cell, save=save)), "no_fault_found") == [0.15]


@pytest.mark.parametrize(
    ("header", "cell", "unit", "field", "value"),
    [
        ("Rate", 100, "per-million-hours", "failure_rate", 0.876),
        ("Failure rate", 0.5, "per-year", "failure_rate", 0.5),
        ("MTBF", 4, "mtbf-years", "failure_rate", 0.25),
        ("TAT (shifts)", 3, "days", "repair_days", 3),
        ("NFF (%)", 0.5, "share", "no_fault_found", 0.5),
    ],
)
def test_an_unclear_unit_is_a_question(header, cell, unit, field, value):
    source = one_column(header, cell)
    reading = read(source)
    [question] = reading.questions
    assert "--unit" in only_error(reading).remedy
    assert unit in question.options
    assert column(read_inputs([source], {question.key: unit}), field) == [value]


@pytest.mark.parametrize(("header", "field", "value"), [("MTBF", "failure_rate", 50), ("TAT", "repair_days", 175.2)])
def test_a_customary_unit_is_assumed_aloud(header, field, value):
    reading = read(one_column(header, 175.2))
    assert column(reading, field) == [pytest.approx(value)]
    assert header in warning(reading, "Unit assumed").message


def test_an_mtbf_is_converted_with_the_operating_hours_wherever_they_are_given():
    source, settings = one_column("MTBF (h)", 6000), lines("operating_hours,3000", name="settings.csv")
    assert "8,760" in warning(read(source), "Operating hours assumed").message
    base = {"settings": {"operating_hours": 3000}}
    for reading in (
        read(source, settings),
        read(settings, source),
        read(source, base=base),
        read(source, operating_hours="3000"),
    ):
        assert column(reading, "failure_rate") == [0.5]
        assert reading.document["settings"]["operating_hours"] == 3000
    assert only_error(read(source, operating_hours="9000")).place.column == "--operating-hours"
    assert "MTBF of 0" in only_error(read(one_column("MTBF (h)", 0))).message


def test_yes_and_no_have_many_spellings():
    assert column(read(one_column("LRU", "Y", "YES", "x", "True", "ja", 1)), "lru") == [True] * 6
    assert column(read(one_column("LRU (Y/N)", "n", "No", False, "Nein", 0, save=xlsx)), "lru") == [False] * 5
    assert "neither yes nor no" in only_error(read(one_column("LRU", "maybe"))).message


def test_words_for_nothing_are_blank_and_reported():
    reading = read(one_column("Price", "None", "n/a", "-", 3))
    assert column(reading, "price") == [None, None, None, 3]
    assert warning(reading, "Read as blank").place.row == 2


def test_a_question_mark_does_not_widen_a_rule_to_all_components():
    rules = lines("component,action,allowed", "?,repair,no", name="action_rules.csv")
    assert only_error(read(text_file(ROWS), rules)).kind == "Rule matches nothing"


def test_a_currency_sign_sets_the_currency_and_two_currencies_are_a_question():
    dollars = one_column("Price", "$2,000.00")
    assert read(dollars).document["settings"]["currency"] == "USD"
    assert read(dollars, base={"settings": {"currency": "CAD"}}).document["settings"] == {"currency": "CAD"}
    assert "Nothing is converted" in only_error(read(dollars, base={"settings": {"currency": "EUR"}})).message
    mixed = one_column("Price", (5, "[$€-407] 0"), (6, '"£"0'), save=xlsx)
    assert [question.topic for question in read(mixed).questions] == ["currency"]
    assert read(mixed, currency="GBP").document["settings"]["currency"] == "GBP"


def test_full_width_digits_are_digits():
    assert column(read(one_column("Price", "\uff11\uff12\uff0e\uff15")), "price") == [12.5]


def test_a_row_of_units_may_repeat_the_header_but_not_contradict_it():
    assert column(read(lines("Item,MTBF (years),Price", ",years,", "A,4,1")), "failure_rate") == [0.25]
    assert read(lines("Item,MTBF (years),Price", ",hours,", "A,4,1")).questions[0].topic == "unit"
