"""Adding a pinned choice to a case."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.case.case import Case, Document
from solver.case.rules import SELECTORS


def pinned(case: Case, pin: Mapping[str, Sequence[Mapping[str, Any]]], reason: str) -> Document:
    """A pin holds rules by table. Each overrules what an equally specific rule said of the same fields.

    No rule can choose between options, so each of a pin's `options` removes the requirements of its rivals.
    """
    document = case.to_document()
    for table, rules in pin.items():
        for rule in rules:
            if table == "options":
                document["requirements"] = _with_one_option(case, document["requirements"], rule)
                continue
            rows = document.setdefault(table, [])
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


def _with_one_option(case: Case, rows: list[dict[str, Any]], chosen: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A rival's row for all failure modes lives on for each of the other modes."""
    part, mode = chosen["component"], chosen["mode"]
    modes = dict.fromkeys(row["mode"] for row in case.rows_by_part("failure_modes") if row["component"] == part)

    def about(row: Mapping[str, Any]) -> tuple[Any, ...]:
        return case.part_id(row["component"]), row.get("action", "repair"), row["resource"], row.get("option")

    of_one_mode = {(about(row), row["mode"]) for row in rows if "mode" in row}
    kept = []
    for row in rows:
        is_rival = about(row)[:2] == (part, chosen["action"]) and row.get("option") not in (None, chosen["option"])
        if not is_rival or row.get("mode", mode) != mode:
            kept.append(row)
        elif "mode" not in row:
            kept += [
                row | {"mode": other} for other in modes if other != mode and (about(row), other) not in of_one_mode
            ]
    return kept
