"""An answer as text for a terminal, and as a file."""

import json
import sys
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lora_web.cli.inputs import printable
from lora_web.cli.outputs import write_file
from lora_web.reports.questions.answer import Answer
from lora_web.reports.sections import Table, shown
from solver import Case, Result

ANSWER_SUFFIXES = (".json", ".xlsx", ".pdf")
_WIDTH, _MOST_ROWS, _LONGEST_CELL = 110, 30, 50


def answer_as_text(answer: Answer) -> str:
    lines = [answer.title, "", *_changes(answer.changes), *_wrapped(answer.finding)]
    for caution in answer.cautions:
        lines += ["", *_wrapped(f"Note: {caution}")]
    for table in replace(answer, changes=None).section().tables:
        lines += ["", f"{table.title}:", *_table(table), *_wrapped(table.note)]
    for note in answer.notes:
        lines += ["", *_wrapped(note)]
    return "\n".join(printable(line).rstrip() for line in lines)


def _changes(table: Table | None) -> list[str]:
    return [f"{table.title}:", *_table(table), *_wrapped(table.note), ""] if table else []


def _wrapped(text: str, indent: str = "") -> list[str]:
    return [
        line
        for paragraph in text.split("\n")
        for line in textwrap.wrap(paragraph, _WIDTH, initial_indent=indent, subsequent_indent=indent)
    ]


def _table(table: Table) -> Iterator[str]:
    """A column of long text goes under its row."""
    columns = table.columns
    rows = [
        [shown(value, column) for value, column in zip(row, columns, strict=True)] for row in table.rows[:_MOST_ROWS]
    ]
    long = [at for at in range(1, len(columns)) if any(len(row[at]) > _LONGEST_CELL or "\n" in row[at] for row in rows)]
    headers = [[column.title for column in columns], [column.unit for column in columns]]
    widths = {at: max(len(row[at]) for row in (*headers, *rows)) for at in range(len(columns)) if at not in long}

    def line(row: list[str]) -> str:
        return "  ".join(
            (str.ljust if columns[at].kind == "text" else str.rjust)(row[at], width) for at, width in widths.items()
        )

    yield from (line(header) for header in headers if line(header).strip())
    for row in rows:
        yield line(row)
        for at in (at for at in long if row[at]):
            yield from _wrapped(f"{columns[at].title}: {row[at]}" if len(long) > 1 else row[at], "    ")
    if (more := len(table.rows) - len(rows)) > 0:
        yield f"and {more:,} more rows; --out FILE.xlsx writes them all."


def deliver(answer: Answer, data: Mapping[str, Any], case: Case, plan: Result, out: Path | None) -> None:
    """Prints the answer, and writes it as JSON or into the plan's report."""
    try:
        if out:
            write_file(out, _file(out.suffix.lower(), answer, data, case, plan))
    finally:
        print(answer_as_text(answer))
    print(f"\nThe whole answer is in {out}." if out else "\n--out FILE writes the whole answer.")


def _file(suffix: str, answer: Answer, data: Mapping[str, Any], case: Case, plan: Result) -> bytes:
    if suffix == ".json":
        return (json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
    from lora_web.reports.pdf import write_pdf
    from lora_web.reports.subject import Subject
    from lora_web.reports.workbook import write_workbook

    subject = Subject(case, plan, [answer.section()])
    if suffix == ".xlsx":
        return write_workbook(subject)
    content, warning = write_pdf(subject)
    if warning:
        print(f"Warning: {warning}", file=sys.stderr)
    return content
