"""The solver's messages name the column to mend in a file. Pages and reports say the same in the engineer's words.

Messages are stored with their results, so they are reworded when they are shown, and a phrase stays listed for as
long as any release wrote it. Whole phrases are matched, since a user's own id may well be `repair_days`.
"""

import re
from collections.abc import Callable, Iterable

from lora_web.reports.verdict import ANALYSIS_TITLES
from solver.facade.inputs import SETTINGS, TABLES

_TABLES = {SETTINGS.name: SETTINGS, **TABLES}
_PLACE = re.compile(rf"\A(?P<table>{'|'.join(_TABLES)})(?P<row>, row \d+)?(, column (?P<column>\w+))?(?=: |\Z)")
_PHRASES: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"by (action|resource)_rules row \d+": "by a rule",
    r"Action rule \d+ excludes": "A rule excludes",
    r"as (repair|outsource|discard|move)_cost is blank": r"as no \1 cost is given",
    "as after_failed_repair is discard_here": "as the settings have it scrapped on the spot",
    "as after_failed_repair is discard_anywhere": "as the settings have it scrapped, there or higher up",
    "stock_rules allows at most": "A stock rule allows at most",
    r"raise (that|the lowest|the) max\b": r"raise \1 upper limit",
    "Lower the min,": "Lower the least stock,",
    r"whatever the min\.": "whatever the rule asks for.",
    "([Ss]et) can_stock to yes": r"\1 “Can stock” to yes",
    "Set target_scope to site": "Set “Target applies to” to site",
    "switch uniform_echelons off": "switch uniform echelons off",
    "the components' purchase_days": "the components' purchase time",
    "; in a file, under failure_rate_entered": "",
    r"replacement time \(replace_hours\)": "replacement time",
    "is pinned to no in the lru column": "is pinned as no LRU",
    "clear the lru column": "clear “LRU”",
    r"it to (failure|system)_(modes|types)\.": r"it to the \1 \2.",
    "run the joint analysis, or evaluate": "run the joint analysis, or the evaluate analysis",
    r"\bthe (lora|lru|evaluate) analysis": lambda match: f"the analysis “{ANALYSIS_TITLES[match[1]]}”",
}
_REWORDINGS = [(re.compile(phrase), words) for phrase, words in _PHRASES.items()]
# Any other warning may change the answer, so a new one is shown until it is listed here.
_HARMLESS = re.compile(
    "has the same part number as|differ only in letter case|holds a character that|No action needs|"
    "has no systems and supplies no|which is used as it stands|which holds it\\. A price|replaces up to \\S+ subcomp|"
    "so one unit always does|The rule sets nothing|Nothing moves up from the top|is no source code"
)


def in_words(message: str) -> str:
    """For a message, or the place that leads it. Any other text stays as it is."""
    message = _PLACE.sub(_place, message)
    for phrase, words in _REWORDINGS:
        message = phrase.sub(words, message)
    return message


def _place(match: re.Match[str]) -> str:
    table = _TABLES[match["table"]]
    labels = {column.name: column.label for column in table.columns}
    column = f", {labels.get(match['column'], match['column'])}" if match["column"] else ""
    return f"{table.label}{match['row'] or ''}{column}"


def can_change_the_answer(warning: str) -> bool:
    return not _HARMLESS.search(warning)


def by_weight(warnings: Iterable[str]) -> list[str]:
    """First those that can change the answer, and among them those about the plan, then about a whole column."""

    def weight(warning: str) -> tuple[bool, ...]:
        place = _PLACE.match(warning)
        return "the plan's choice" not in warning, not can_change_the_answer(warning), bool(place and place["row"])

    return sorted(warnings, key=weight)


def split_warnings(warnings: Iterable[str], most_open: int = 5) -> tuple[list[str], list[str]]:
    """In words: those that a reader must see beside the answer, and the others."""
    ordered = by_weight(warnings)
    weighty = sum(map(can_change_the_answer, ordered))
    worded = list(map(in_words, ordered))
    urgent = worded[: min(weighty, most_open)]
    more = ["More warnings can change the answer: see the top of the full list."] if weighty > most_open else []
    return urgent + more, worded[len(urgent) :]
