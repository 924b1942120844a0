"""Tables as CSV: UTF-8 with a mark, which Excel needs; commas; unrounded figures with a decimal point."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from solver.facade.inputs import SETTINGS, TABLES, Document

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
"""Text that starts so gets an apostrophe before it, which reading takes off again."""


def write_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_cell, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def write_case_table(document: Document, name: str) -> bytes:
    if name == SETTINGS.name:
        return write_csv([("setting", "value"), *document.get(name, {}).items()])
    names = [column.name for column in TABLES[name].columns]
    return write_csv([names, *([row.get(field) for field in names] for row in document.get(name, ()))])


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value
