"""A plan's tables as the files show them: whole for the workbook and CSV, in excerpts for the report."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from lora_web.reports.pdf_tables import LONGEST_TURNED_TITLE
from lora_web.reports.pdf_text import width
from lora_web.reports.sections import Column, Table, Value
from lora_web.reports.subject import Subject
from lora_web.reports.tables import TABLES, exported_tables
from lora_web.reports.tables.definition import Cell, Chapter, DerivedTable, Excerpt, Outline, ResultTable, StoredTable

_MOST_ACROSS = 16


def result_table(subject: Subject, table: ResultTable[Any]) -> Table:
    totals = table.totals if isinstance(table, StoredTable) else ()
    return replace(_picked(subject, table, (), totals), note=table.note)


def result_tables(subject: Subject) -> dict[str, Table]:
    tables = exported_tables(subject.plan.summary) if subject.has_plan else {}
    return {key: result_table(subject, table) for key, table in tables.items()}


def chapter_tables(subject: Subject, chapter: Chapter) -> list[Table]:
    """The excerpts that the plan's tables have in a chapter of the report."""
    tables = (
        _excerpt(subject, table, excerpt)
        for table in TABLES
        for excerpt in table.report
        if excerpt.chapter == chapter and subject.has_plan and table.is_in(subject.plan.summary)
        if not excerpt.across_locations or subject.plan.rows[table.key]
    )
    return [table for table in tables if table.rows]


def _picked(
    subject: Subject,
    table: ResultTable[Any],
    cells: Sequence[str | Cell],
    totals: Sequence[str],
    keeps: Callable[[Any], bool] | None = None,
) -> Table:
    columns = table.columns(subject.plan.summary, cells)
    names = [each.name for each in columns]
    values = attrgetter(*names)
    total: Sequence[Value] = ()
    if isinstance(table, DerivedTable):
        outline = Outline(subject.plan.summary, subject.plan.levels, subject.simulation)
        rows = table.rows(outline)
        total = values(table.last_row(outline)) if table.last_row else ()
    else:
        rows = list(filter(keeps, subject.plan.rows[table.key]))
    if totals:
        sums = {name: sum(getattr(row, name) or 0 for row in rows) for name in totals}
        total = ("Total", *map(sums.get, names[1:]))
    return Table(table.title, [each.column for each in columns], list(map(values, rows)), total)


def _excerpt(subject: Subject, table: ResultTable[Any], excerpt: Excerpt) -> Table:
    if excerpt.across_locations:
        found = _across_locations(subject, table, excerpt.cells)
    elif excerpt.cells:
        found = _picked(subject, table, excerpt.cells, excerpt.totals, excerpt.keeps)
    else:
        found = result_table(subject, table)
    note = excerpt.note(subject.plan.summary) if callable(excerpt.note) else excerpt.note
    return replace(found, title=table.title if excerpt.title is None else excerpt.title, note=note or found.note)


def _across_locations(subject: Subject, table: ResultTable[Any], cells: Sequence[str | Cell]) -> Table:
    """A column for each location, if their headings fit a page. Otherwise a list."""
    columns = table.columns(subject.plan.summary, cells)
    noun, named, _, worth = (each.column for each in columns)
    held = list(map(attrgetter("location", *(each.name for each in columns)), subject.plan.rows[table.key]))
    if columns[0].name == "component":
        held.sort(key=lambda row: subject.case.product.index[row[1]])
    order, called = subject.case.network.index, subject.names.location
    places = sorted({row[0] for row in held}, key=order.__getitem__)
    if len(places) > _MOST_ACROSS or any(width(called[place]) > LONGEST_TURNED_TITLE for place in places):
        held.sort(key=lambda row: order[row[0]])
        listed = [(called[place], *rest) for place, *rest in held]
        return Table(table.title, [Column("Location"), noun, named, Column("Units", "count"), worth], listed)
    counts: dict[tuple[str, str], dict[str, int]] = {}
    money: dict[str, float] = {}
    for place, code, name, count, cost in held:
        counts.setdefault((code, name), {})[place] = count
        money[code] = money.get(code, 0) + cost
    return Table(
        table.title,
        [noun, named, *(Column(called[place], "count") for place in places), worth],
        [(code, name, *map(at.get, places), money[code]) for (code, name), at in counts.items()],
        ("Total", None, *(sum(at.get(place, 0) for at in counts.values()) for place in places), sum(money.values())),
    )
