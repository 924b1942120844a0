"""A case file's JSON, read more strictly than `json` does."""

import json
from collections import Counter
from typing import Any, NoReturn

from lora_web.spreadsheets.source import MOST_ROWS, Unreadable, too_large
from solver.facade.inputs import quoted

_KIND = "Invalid case file"


def parse_case_file(text: str) -> dict[str, Any]:
    try:
        raw = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except json.JSONDecodeError as fault:
        message = f"It is not valid JSON at line {fault.lineno}, character {fault.colno}: {fault.msg}."
        raise Unreadable(_KIND, message, "Correct it there; look for a missing or extra comma or quote.") from None
    except (ValueError, RecursionError):
        message = "It holds a number of thousands of digits, or brackets nested too deeply."
        raise Unreadable(_KIND, message, "Write it as tables of rows with plain values.") from None
    if not isinstance(raw, dict):
        raise Unreadable(_KIND, "It is not a set of named tables.", 'Write it as {"components": [...]}.')
    if "status" in raw and "analysis" in raw:
        raise Unreadable(_KIND, "This is the result of an analysis, not a case.", "Give the case that it came from.")
    for name, rows in raw.items():
        if isinstance(rows, list) and len(rows) > MOST_ROWS:
            raise too_large(f"The table {quoted(name)} has more than {MOST_ROWS:,} rows.")
    return raw


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        first_key, first_value = pairs[0]
        start = f" with {quoted(first_key)}" + (f": {quoted(first_value)}" if isinstance(first_value, str) else "")
        raise Unreadable(_KIND, f"{quoted(key)} stands twice in the record that starts{start}.", "Keep one of the two.")
    return record


def _refuse_constant(word: str) -> NoReturn:
    raise Unreadable(_KIND, f"It holds {word}, which is not a figure.", "Enter a number, or null for a blank.")
