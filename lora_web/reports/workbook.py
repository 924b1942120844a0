"""A result as a workbook. It holds the inputs too, so reading it as a case gives the case that was solved."""

import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from xlsxwriter import Workbook

from lora_web.reports.chapters import advice, answer, money, premises, service
from lora_web.reports.result_tables import result_tables
from lora_web.reports.sections import Column, Section, Table, Value, flattened, shown
from lora_web.reports.subject import Subject
from lora_web.spreadsheets.export import add_case_sheets, write_value
from lora_web.spreadsheets.printing import set_up_printing

MOST_ROWS = 100_000
"""A longer table would take minutes to write, and put the workbook past the limits for reading it back."""
_NAVY, _TAB = "#1F3A5F", "#17795E"
_WIDEST, _SUMMARY_WIDTHS = 45, (30, 100)


def write_workbook(subject: Subject) -> bytes:
    tables = {table.title: table for table in result_tables(subject).values()}
    method = answer.method(subject)
    opening = [answer.recommendation(subject), *([service.availability_reached(subject)] if subject.has_plan else [])]
    if not subject.has_plan:
        tables |= {table.title: table for table in opening[0].tables}
    tables |= {table.title: table for table in method.tables}
    studies = flattened(subject.studies)
    for number, table in enumerate((table for study in studies for table in study.tables), 1):
        tables[_sheet_name(f"S{number} {table.title}")] = table
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        styles = _Styles(workbook)
        told = flattened([advice.what_to_do(subject)]) if subject.has_plan else []
        sections = [*told, *opening, *money.life_cycle(subject), premises.scenario(subject), *studies, method]
        _write_summary(workbook.add_worksheet("Summary"), styles, subject, sections, tables)
        for name, table in tables.items():
            _write_table(workbook.add_worksheet(name), styles, table)
        add_case_sheets(workbook, subject.case.to_document())
    return stream.getvalue()


def write_sheet(table: Table) -> bytes:
    """One table alone, for someone who should not get the whole case."""
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        _write_table(workbook.add_worksheet(table.title), _Styles(workbook), table)
    return stream.getvalue()


def _sheet_name(title: str) -> str:
    """Excel allows 31 UTF-16 units, and none of a few signs."""
    return re.sub(r"[\[\]:*?/\\'\s\U00010000-\U0010ffff]+", " ", title)[:31].strip()


class _Styles:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Any, ...], Any] = {}

    def __call__(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._made:
            self._made[key] = self._workbook.add_format({"valign": "top", **properties})
        return self._made[key]

    def figure(self, column: Column, value: Value, **properties: Any) -> Any:
        return self(num_format=_number_format(column, value), **properties)


def _number_format(column: Column, value: Value) -> str:
    """Makes Excel show the unrounded number with the digits that it has on the pages."""
    if value is None or isinstance(value, str | bool):
        return "General"
    text = shown(value, column)
    if "e" in text or text.startswith("<"):
        return {"amount": "0.0E+00", "percent": "0.0E+00%"}.get(column.kind, "General")
    digits = text.removesuffix("%").partition(".")[2]
    decimals = len(digits)
    if column.kind == "availability" or text.startswith(">"):
        # These are rounded down, which Excel cannot do. It gets more decimals, until none of ours changes.
        while decimals < 10 and not f"{100 * value:.{decimals}f}".partition(".")[2].startswith(digits):
            decimals += 1
    return f"#,##0.{'0' * decimals}".removesuffix(".") + "%" * text.endswith("%")


def _write_summary(
    sheet: Any, styles: _Styles, subject: Subject, sections: Sequence[Section], tables: dict[str, Table]
) -> None:
    sheet.hide_gridlines(2)
    sheet.set_tab_color(_TAB)
    set_up_printing(sheet, _SUMMARY_WIDTHS, has_header=False)
    for position, width in enumerate(_SUMMARY_WIDTHS):
        sheet.set_column(position, position, width)
    write_value(sheet, 0, 0, subject.title, styles(bold=True, font_size=16, font_color=_NAVY))
    sheet.set_row(0, 24)
    write_value(sheet, 1, 0, f"{subject.analysis_title}, {subject.solved_on:%Y-%m-%d}")
    row = 3
    for column, value in answer.key_figures(subject):
        write_value(sheet, row, 0, column.heading, styles(bold=True))
        write_value(sheet, row, 1, value, styles.figure(column, value, bold=True, align="left"))
        row += 1
    for label, text in _summary_lines(subject, sections, tables):
        row += bool(label)
        write_value(sheet, row, 0, label or None, styles(bold=True, text_wrap=True, font_color=_NAVY))
        write_value(sheet, row, 1, text, styles(text_wrap=True))
        lines = max(map(_count_lines, (label, text), _SUMMARY_WIDTHS))
        sheet.set_row(row, min(400, 15 * max(lines, 1) + 2))
        row += 1


def _count_lines(text: str, width: int) -> int:
    return sum(1 if len(line) <= width else len(textwrap.wrap(line, width)) for line in text.splitlines())


def _summary_lines(
    subject: Subject, sections: Sequence[Section], tables: dict[str, Table]
) -> Iterator[tuple[str, str]]:
    yield from (("Note", remark) for remark in subject.notices)
    for section in sections:
        lines = list(section.paragraphs)
        if section.title == premises.SCENARIO:
            lines += [f"{topic}: {assumption}" for topic, assumption in section.tables[0].rows]
        if sheets := [name for name, table in tables.items() if any(table is own for own in section.tables)]:
            lines.append(f"Sheets: {'; '.join(sheets)}")
        yield from (("" if number else section.title, line) for number, line in enumerate(lines))
    for name, table in tables.items():
        if note := _left_out(table) or table.note:
            yield f"Sheet: {name}", note
    yield (
        "Inputs",
        "The sheets from 'settings' onwards hold the case as it was solved. Upload this workbook to get it back.",
    )


def _left_out(table: Table) -> str:
    if len(table.rows) <= MOST_ROWS:
        return ""
    return (
        f"This table has {len(table.rows):,} rows, too many for the workbook. Get it as CSV: from the plan's "
        "Downloads page, or with --out FILE.zip."
    )


def _width(column: Column, values: Sequence[Value], column_count: int) -> int:
    """Text and headings wrap, so that a page holds all columns in legible type. A figure must fit whole."""
    lengths = sorted(len(value) for value in values if isinstance(value, str) and value)
    figures = [abs(value) for value in values if isinstance(value, int | float)]
    digits = len(f"{max(figures):,.0f}") + 3 if figures else 0
    # A rare long text takes a second line rather than widen every row.
    text = min(lengths[len(lengths) * 9 // 10] + 2, max(_WIDEST, 130 // column_count)) if lengths else 0
    return max(10, digits, text, max(map(len, column.heading.split()), default=0) + 3, len(column.heading) // 3 + 4)


def _fit_rows(sheet: Any, table: Table, widths: Sequence[int]) -> None:
    """LibreOffice leaves rows as high as the file says, and prints wrapped text over the next one."""
    for number, row in enumerate(([column.heading for column in table.columns], *table.rows)):
        texts = ((cell, width) for cell, width in zip(row, widths, strict=False) if isinstance(cell, str))
        lines = max((_count_lines(text, width - 2) for text, width in texts), default=1)
        if lines > 1:
            sheet.set_row(number, min(400, 15 * lines + 2))


def _write_table(sheet: Any, styles: _Styles, table: Table) -> None:
    sheet.set_tab_color(_TAB)
    if note := _left_out(table):
        write_value(sheet, 0, 0, note)
        return
    header = {"bold": True, "bg_color": _NAVY, "font_color": "#FFFFFF", "text_wrap": True}
    widths = []
    for position, column in enumerate(table.columns):
        values = [row[position] for row in table.rows]
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        widths.append(_width(column, [*values, *table.total[position : position + 1]], len(table.columns)))
        sheet.set_column(position, position, widths[-1])
        write_value(sheet, 0, position, column.heading, styles(**header))
        text = styles(text_wrap=longest > widths[-1] - 2, num_format="@" if longest < 256 else "General")
        for number, value in enumerate(values, 1):
            if value is not None and value != "":
                style = text if isinstance(value, str) else styles.figure(column, value)
                write_value(sheet, number, position, value, style)
        if table.total:
            # A blank row keeps the total out of sorting and filtering.
            style = styles.figure(column, table.total[position], bold=True, top=1)
            write_value(sheet, len(values) + 2, position, table.total[position], style)
    _fit_rows(sheet, table, widths)
    set_up_printing(sheet, widths)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:ZZ{len(table.rows) + 1}"})
