"""From what is typed in a cell to its value."""

import re
from decimal import Decimal
from typing import Any

from lora_web.reports.formats import as_entered
from solver.facade.inputs import ENTERED, YEARLY, BadValue, Column, HourlyRate, Value

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(?![\d,])", re.ASCII)
_PERCENTAGE = re.compile(r"(\d{1,20}(?:\.\d{1,20})?) ?%", re.ASCII)


def read_cell(column: Column, typed: Any) -> dict[str, Value | None]:
    """What it sets in the row. Text typed as a failure rate also says whether that is in operating hours: 5000 h."""
    if column.name != YEARLY or not isinstance(typed, str):
        return {column.name: read_typed(column, typed)}
    if rate := HourlyRate.find(_ungrouped(typed.strip())):
        return {YEARLY: None, ENTERED: str(rate)}
    return {YEARLY: read_typed(column, typed), ENTERED: None}


def read_typed(column: Column, typed: Any) -> Value | None:
    """Also takes figures as pages show them (12,500), and a share as 95%."""
    if isinstance(typed, str) and column.kind == "flag":
        typed = {"y": "yes", "n": "no"}.get(typed.strip().lower(), typed)
    if isinstance(typed, str) and column.kind in ("number", "integer"):
        typed = _ungrouped(typed.strip())
        if (match := _PERCENTAGE.fullmatch(typed)) and column.unit.startswith("share"):
            typed = float(Decimal(match[1]) / 100)
    try:
        value = column.parse(typed)
    except BadValue as fault:
        if column.choice_words:
            raise BadValue(fault.message, f"Use one of: {'; '.join(column.choice_words)}.") from None
        raise
    if value is None and column.required:
        raise BadValue(f"{column.label} cannot be blank.", "Fill it in.")
    return value


def is_as_seen(stored: Value | None, seen: Any) -> bool:
    """`seen` is a value, or its text on a page, where line ends may differ."""
    return seen == stored or (isinstance(seen, str) and seen.split() == as_entered(stored).split())


def _ungrouped(text: str) -> str:
    """Without the separators in the whole number that it starts with."""
    return whole[0].replace(",", "") + text[whole.end() :] if (whole := _GROUPED.match(text)) else text
