import io
from dataclasses import replace

from pypdf import PdfReader

from lora_web.reports import pdf_tables, svg
from lora_web.reports.charts import bar_chart
from lora_web.reports.formats import availability, money
from lora_web.reports.pdf import write_pdf
from lora_web.reports.pdf_charts import split_chart
from lora_web.reports.sections import Column, Section, Table


def pages(subject):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(write_pdf(subject).content)).pages]


def named(document, *names):
    for component, name in zip(document["components"], names, strict=False):
        component["name"] = name
    return document


def test_the_report_has_its_chapters_in_the_usual_order(stocked):
    table = Table("Findings", [Column("Factor"), Column("Change", "percent")], [("Prices", 0.125)])
    study = Section("A study", ["What it found."], [table], bar_chart("Bars", [("Drawn words", 1.0, "#000000")]))
    first, *rest = pages(replace(stocked, studies=[study]))
    assert f"Cost a year {money(stocked.result['total_cost'])} EUR" in first
    assert "What to buy" in first
    text = " ".join(rest).partition("The recommended plan")[2]
    expected = [
        f"The fleet is available {availability(stocked.result['availability']['fleet'])}",
        "Scenario and assumptions",
        "Appendix A",
        "no licence to rewind motors",
        "What happens to each component",
        "Condemned at",
        "Resources and spares per location",
        "What happens where",
        "Drawn words",
        "Prices 12.5%",
        "Inputs and their sources",
        "Method and proven gap",
    ]
    places = [text.index(words) for words in expected]
    assert places == sorted(places)
    assert all(len(page) > 100 for page in rest), "no page is blank"


def test_text_is_never_markup_and_other_scripts_print(subject_of, example_document):
    names = ['#panic("x") *a* $b$', "</text><b> & @c \\", "Двигатель Αντλία Łódź", "液压泵 ポンプ 펌프"]
    subject = subject_of(named(example_document("small"), *names, "مضخة"))
    text = " ".join(pages(subject))
    assert [name for name in names if name not in text] == []
    assert write_pdf(subject).warning == ""
    assert b"NotoSansArabic" in b"".join(
        str(font.get_object()["/BaseFont"]).encode()
        for page in PdfReader(io.BytesIO(write_pdf(subject).content)).pages
        for font in page["/Resources"]["/Font"].values()
    )


def test_the_words_of_a_chart_are_set_apart_from_its_picture():
    words = svg.text(5, 6, "مضخة <2>", text_anchor="end")
    chart = split_chart(svg.picture(90, 40, "", svg.element("g", words, transform="translate(10,20)")))
    assert [(each["text"], each["x"], each["y"], each["anchor"]) for each in chart["labels"]] == [
        ("مضخة <2>", 15, 26, 1)
    ]
    assert "مضخة" not in chart["svg"]


def test_a_character_that_no_font_has_is_reported(subject_of, example_document):
    subject = subject_of(named(example_document("small"), "Pump \u0f40"))
    first, *rest = pages(subject)
    assert "U+0F40" in write_pdf(subject).warning
    assert "fonts lack 1 character" in first
    assert "Pump [U+0F40]" in " ".join(rest)


def test_a_long_table_is_cut_with_a_note(stocked, monkeypatch):
    monkeypatch.setattr(pdf_tables, "MOST_ROWS", 4)
    assert "the first 4 of 5 rows; see the workbook" in " ".join(pages(stocked))


def test_a_report_claims_no_more_than_the_analysis_found(subject_of, example_document, impossible, stocked):
    text = " ".join(pages(subject_of(example_document("small"))))
    assert "does not calculate stock or availability" in text
    assert "The proven lower bound is" in text
    assert "No lower bound on the cost has been proven" in pages(stocked)[-1]
    text = " ".join(pages(impossible))
    assert "What stands in the way" in text
    assert "Cost a year" not in text
    assert "Items to swap" in pages(subject_of(example_document("small"), "lru"))[0]
