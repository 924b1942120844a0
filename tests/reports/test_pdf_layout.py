"""Whatever the names and however many columns, every row is printed inside its page and over nothing else."""

import random
from dataclasses import replace

import pytest

from lora_web.reports.pdf import write_pdf
from lora_web.reports.sections import Column, Section, Table
from tests.reports.printed import read_pages

ALPHABETS = ["W", "abcdefghimw    ", "AB-12/.", "ШЩЖюя ", "液压泵", "(( !! ", "ab\n", "\u0f40a", "مضخة ", ["ணௌ", "ஔ"]]


def words(draw, longest):
    letters = draw.choices(draw.choice(ALPHABETS), k=draw.randint(longest // 4, longest))
    return "".join(letters).strip() or "x"


def printed_text(subject):
    """Without white space. Fails if anything is out of place."""
    pages = read_pages(write_pdf(subject).content)
    faults = {number: (page.count_outside(), page.count_overprinted()) for number, page in enumerate(pages, 1)}
    assert {number: counts for number, counts in faults.items() if any(counts)} == {}
    return "".join(page.text for page in pages)


def fleet(site_names, part_names, **settings):
    sites = [
        {"id": f"S{number}", "name": name, "parent": "D", "systems": 4, "supply_days": 9}
        for number, name in enumerate(site_names)
    ]
    parts = [
        {"id": f"P{number}", "name": name, "failure_rate": 2, "price": 100_003 * (number + 1), "purchase_days": 60}
        for number, name in enumerate(part_names)
    ]
    return {"settings": settings, "locations": [{"id": "D"}, *sites], "components": parts}


def assert_every_spare_is_printed(subject):
    spares = printed_text(subject).split("Totalsperlocation")[1].split("Whathappenswhere")[0]
    by_part = {}
    for row in subject.plan.rows["stock"]:
        by_part.setdefault(row.component, []).append(row.investment)
    assert len(by_part) == len(subject.case.product)
    for worth in by_part.values():
        assert f"{sum(worth):,.0f}" in spares or all(f"{each:,.0f}" in spares for each in worth)


def test_five_sites_with_long_names_leave_room_for_the_spares(subject_of):
    sites = [f"Site {number} assembly, hydraulic, high pressur" for number in range(5)]
    parts = [f"Pump {number} assembly, hydraulic, high pressure, with mounting bracket" for number in range(12)]
    assert_every_spare_is_printed(subject_of(fleet(sites, parts), "sequential"))


@pytest.mark.parametrize(("sites", "longest"), [(1, 400), (4, 30), (15, 16)])
def test_a_plan_with_generated_names_fits_its_pages(subject_of, sites, longest):
    draw = random.Random(sites)
    names = ([words(draw, longest) for _ in range(count)] for count in (sites, 3))
    document = fleet(*names, name=words(draw, 300), notes=words(draw, 300), currency="W" * draw.randint(3, 60))
    assert_every_spare_is_printed(subject_of(document, "sequential"))


@pytest.mark.parametrize("seed", [1, 2])
def test_generated_tables_keep_every_cell(impossible, seed):
    draw = random.Random(seed)
    tables, figures = [], []
    for count in (2, draw.randint(3, 9), draw.randint(10, 30)):
        kinds = ["text", *draw.choices(["text", "count", "money"], k=count - 1)]
        longest = [draw.choice([4, 20, 60, 3000 // count]) for _ in kinds]
        rows = [
            [
                words(draw, length) if kind == "text" else draw.randint(10**4, 10 ** draw.randint(5, 15))
                for kind, length in zip(kinds, longest, strict=True)
            ]
            for _ in range(3)
        ]
        figures += [value for row in rows for value in row if isinstance(value, int)]
        columns = [Column(words(draw, 60), kind, words(draw, 12)) for kind in kinds]
        tables.append(Table(words(draw, 100), columns, rows[:-1], rows[-1]))
    text = printed_text(replace(impossible, studies=[Section("Generated", tables=tables)]))
    assert [figure for figure in figures if f"{figure:,}" not in text] == []


def test_a_row_higher_than_a_page_goes_on_overleaf_and_a_cut_is_announced(impossible):
    table = Table("High", [Column("Lines"), Column("Long")], [("line\n" * 90 + "last", "x" * 1201)])
    text = printed_text(replace(impossible, studies=[Section("Generated", tables=[table])]))
    assert text.count("line") == 90
    assert "linelast" in text
    assert "Cutafter1,200characters,andwholeintheworkbook:1cell." in text
