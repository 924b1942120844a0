"""Which rule wins: rules merge field by field, and the more specific one is applied later."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.case.case import Case, Row

SELECTORS = {
    "action_rules": ("component", "mode", "location", "action"),
    "resource_rules": ("resource", "location"),
    "stock_rules": ("component", "location"),
}
"""The columns that say what a rule is about; the others say what holds for it."""

Where = slice | int | Ints


def rules_by_precedence(case: Case, table: str) -> Iterator[tuple[int, Row, Where]]:
    """Each rule's position, row and locations, from the widest to the most specific."""
    rows = case.rows_by_part(table)
    ids = case.network.index
    places: dict[str | None, Where] = {None: slice(None)}
    places |= {place: found[0] if len(found) == 1 else np.array(found) for place, found in case.places.items()}

    def specificity(position: int) -> tuple[bool, bool, bool, bool]:
        row = rows[position]
        return "component" in row or "resource" in row, "mode" in row, "location" in row, row.get("location") in ids

    for position in sorted(range(len(rows)), key=specificity):
        yield position, rows[position], places[rows[position].get("location")]


def merge_rules(case: Case, table: str, defaults: dict[str, Floats | float]) -> dict[str, Floats]:
    """For resource or stock rules: each field as a matrix of subject by location."""
    subject = SELECTORS[table][0]
    members = case.parts.ids if subject == "component" else case.by_id["resources"]
    index = {member: position for position, member in enumerate(members)}
    merged = {field: np.empty((len(index), len(case.network))) for field in defaults}
    for field, default in defaults.items():
        merged[field].T[:] = default
    for _, row, where in rules_by_precedence(case, table):
        who: slice | int = index[row[subject]] if subject in row else slice(None)
        for field in merged.keys() & row.keys():
            merged[field][who, where] = row[field]
    return merged


def resource_terms(case: Case) -> dict[str, Floats]:
    """`annual_cost`, `price`, `allowed` and `installed`, by resource and location."""
    costs = {column: np.nan_to_num(case.figures("resources", column)) for column in ("annual_cost", "price")}
    return merge_rules(case, "resource_rules", {**costs, "allowed": 1.0, "installed": 0.0})


def stock_limits(case: Case) -> tuple[Floats, Floats]:
    """The least and the most stock, by part and location."""
    limits = merge_rules(case, "stock_rules", {"min": 0.0, "max": np.inf})
    can_stock = case.figures("locations", "can_stock") > 0
    return np.where(can_stock, limits["min"], 0.0), np.where(can_stock, limits["max"], 0.0)


def deciding_rule(case: Case, table: str, field: str, location: int, **subject: str | None) -> int | None:
    """The position of the rule that gives this field its value for one subject at one location."""
    winner = None
    if component := subject.get("component"):
        subject["component"] = case.part_id(component)
    for position, row, _ in rules_by_precedence(case, table):
        applies_here = "location" not in row or location in case.places[row["location"]]
        if field in row and applies_here and all(row.get(name, value) == value for name, value in subject.items()):
            winner = position
    return winner
