"""The report for the customer. `report.typ` lays it out, and gets all text as data, never as markup."""

import json
import re
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import typst

from lora_web.reports import fonts, formats, svg
from lora_web.reports.chapters import answer, plan, premises
from lora_web.reports.pdf_charts import split_chart
from lora_web.reports.sections import Column, Section, Table, Value, shown
from lora_web.reports.subject import Subject

MOST_ROWS = 500
_LONGEST_CELL = 1200
_MANY_COLUMNS = 9
_LETTERS_ACROSS = (115, 190)
"""What fits an upright page, and a sideways one in the small type of a table with many columns."""
_UNBROKEN = re.compile(r"[!-~]{18}(?=[!-~]{6})")
_AFTER_RIGHT_TO_LEFT = re.compile(r"(?<=[\u0590-\u08ff])(?=[,;:.] )")


class Printed(NamedTuple):
    content: bytes
    warning: str
    """Names the characters that no font has, if any. The report's first page does too."""


def write_pdf(subject: Subject) -> Printed:
    upright = [answer.recommendation(subject)]
    upright += [answer.availability_reached(subject)] if subject.has_plan else []
    upright.append(premises.scenario(subject))
    upright += [premises.exclusions(subject)] if subject.result["analysis"] != "lru" else []
    upright += [plan.decisions(subject), plan.holdings(subject)] if subject.has_plan else []
    sideways = [plan.charts(subject)] if subject.has_plan else []
    sideways += [Section("Studies", parts=subject.studies)] if subject.studies else []
    sideways.append(premises.inputs(subject))
    report = {
        "title": _breakable(subject.title),
        "subtitle": f"{subject.analysis_title} · {subject.solved_on.day} {subject.solved_on:%B %Y}",
        "figures": [
            {"title": column.title, "value": _shown(value, column), "unit": _breakable(column.unit)}
            for column, value in answer.key_figures(subject)
        ],
        "remarks": list(subject.remarks),
        "upright": [_section(section) for section in upright],
        "sideways": [_section(section) for section in sideways],
        "closing": _section(answer.method(subject)),
        "fonts": fonts.families(),
    }
    data = json.dumps(report, ensure_ascii=False)
    codes = {letter: f"U+{ord(letter):04X}" for letter in sorted(set(data)) if not fonts.is_printable(letter)}
    warning = ""
    if codes:
        warning = (
            f"The report's fonts lack {formats.counted(len(codes), 'character')} of this case: "
            f"{formats.listed(list(codes.values()), 12)}. Each is printed as its code in brackets. "
            "The workbook has the original text."
        )
        data = data.translate({ord(letter): f"[{code}]" for letter, code in codes.items()})
    content = typst.compile(
        files(__package__).joinpath("report.typ").read_bytes(),
        font_paths=fonts.fonts(),
        ignore_system_fonts=True,
        sys_inputs={"report": data, "warning": warning},
    )
    return Printed(content, warning)


def _section(section: Section) -> dict[str, Any]:
    return {
        "title": _breakable(section.title),
        "paragraphs": [_breakable(paragraph) for paragraph in section.paragraphs],
        "tables": [_table(table) for table in section.tables],
        "chart": split_chart(section.chart) if section.chart else None,
        "parts": [_section(part) for part in section.parts],
    }


def _table(table: Table) -> dict[str, Any]:
    def cells(row: Sequence[Value]) -> list[str]:
        return [_shown(value, column) for value, column in zip(row, table.columns, strict=True)]

    rows, note = [cells(row) for row in table.rows[:MOST_ROWS]], table.note
    if len(table.rows) > MOST_ROWS:
        total = " The total is over all of them." if table.total else ""
        note += f" These are the first {MOST_ROWS} of {len(table.rows):,} rows; see the workbook for the rest.{total}"
    is_matrix = sum(column.kind == "count" for column in table.columns) > 5
    columns = [
        {
            "title": _breakable(svg.clipped(column.title, 28) if is_matrix else column.title),
            "unit": _breakable(column.unit),
            "numeric": column.kind != "text",
            "turned": is_matrix and column.kind == "count",
            "weight": weight,
        }
        for column, weight in zip(table.columns, _weights(table, rows, is_matrix), strict=True)
    ]
    return {
        "title": _breakable(table.title),
        "note": _breakable(note.strip()),
        "dense": len(columns) > _MANY_COLUMNS,
        "columns": columns,
        "rows": rows,
        "total": cells(table.total) if table.total else [],
    }


def _weights(table: Table, rows: list[list[str]], is_matrix: bool) -> list[float]:
    """Each column's share of the free width; 0 for one that gets just what it needs."""
    rows = [*rows, [_shown(*pair) for pair in zip(table.total, table.columns, strict=True)]] if table.total else rows
    lengths = [sorted(len(row[at]) for row in rows) or [0] for at in range(len(table.columns))]
    needs: list[float] = [
        4 + max(cells[-1], min(len(column.title), 14), len(column.unit))
        for column, cells in zip(table.columns, lengths, strict=True)
    ]
    if not is_matrix and sum(needs) <= _LETTERS_ACROSS[len(needs) > _MANY_COLUMNS]:
        return needs
    narrow = 20 if len(needs) <= 5 else 14
    return [
        0 if column.kind != "text" or cells[-1] <= narrow else min(100, max(20, cells[len(cells) * 19 // 20])) ** 0.6
        for column, cells in zip(table.columns, lengths, strict=True)
    ]


def _shown(value: Value, column: Column) -> str:
    return "" if value is None else _breakable(svg.clipped(shown(value, column), _LONGEST_CELL))


def _breakable(text: str) -> str:
    """Lets a long code wrap in its cell, and keeps a figure from joining a name that is written right to left."""
    return _AFTER_RIGHT_TO_LEFT.sub("\u200e", _UNBROKEN.sub("\\g<0>\u200b", text))
