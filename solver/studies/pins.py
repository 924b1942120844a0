"""Adding a pinned choice to a case."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.case.case import Case, Document
from solver.case.rules import SELECTORS


def pinned(case: Case, pin: Mapping[str, Sequence[Mapping[str, Any]]], reason: str) -> Document:
    """A pin holds rules by table. Each overrules what an equally specific rule said of the same fields."""
    document = case.to_document()
    for table, rules in pin.items():
        rows = document.setdefault(table, [])
        for rule in rules:
            new = {**rule, "reason": reason} if table == "action_rules" else dict(rule)
            twins = [row for row in rows if _subject(case, table, row) == _subject(case, table, rule)]
            for row in twins:
                row.update(new)
            if not twins:
                rows.append(new)
    return document


def _subject(case: Case, table: str, rule: Mapping[str, Any]) -> list[Any]:
    """A rule may name any position of a part."""
    return [case.part_id(rule.get(name, "")) if name == "component" else rule.get(name) for name in SELECTORS[table]]
