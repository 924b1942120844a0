"""What pooled positions take from each other, written into their own rows so that each can be regrouped alone."""

from collections.abc import Container
from itertools import count
from typing import Any

import numpy as np

from solver.arrays import Bools
from solver.case.case import Case
from solver.case.columns import BLANK_WORDS
from solver.case.hourly_rates import CONVERTED, ENTERED, YEARLY
from solver.case.parts import part_key

Rows = dict[str, dict[str, Any]]


def spelled_out(case: Case, lifted: Bools) -> Case:
    """The same case, in which no rate is borrowed and each assembly above a `lifted` item lists its contents."""
    if not case.earlier_positions:
        return case
    document = case.to_document()
    rows: Rows = {row["id"]: row for row in document["components"]}
    for position, donor in case.rate_donors.items():
        rows[position][YEARLY] = float(case.failure_rates[case.product.index[position]])
        rows[position] |= {column: rows[donor][column] for column in (ENTERED, CONVERTED) if column in rows[donor]}
    _list_contents(case, rows, _assemblies_above(case, lifted))
    return Case.freeze(document | {"components": list(rows.values())})


def unused(name: str, taken: Container[str]) -> str:
    """`taken` is in lower case."""
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(each for each in names if each.casefold() not in taken)


def _assemblies_above(case: Case, lifted: Bools) -> Bools:
    """By part."""
    parts = case.parts
    above = np.zeros(len(parts), bool)
    above[parts.of_position[case.product.parent[lifted]]] = True
    for parent, child in zip(parts.parent[::-1].tolist(), parts.child[::-1].tolist(), strict=True):
        above[parent] |= above[child]
    return above


def _list_contents(case: Case, rows: Rows, changing: Bools) -> None:
    """A position without children gets a copy of those that the other positions of its part list."""
    product = case.product
    part_of = case.parts.of_position
    per_repair = case.removed_per_repair * case.fleet.listing_weights[product.parent]
    contents: dict[int, list[int]] = {}
    for child in np.flatnonzero((per_repair > 0) & changing[part_of[product.parent]]).tolist():
        contents.setdefault(part_of[product.parent[child]], []).append(child)
    ids = {position.casefold() for position in rows}
    numbers = {*filter(None, map(part_key, rows.values())), *BLANK_WORDS}
    unlisted = [(product.ids[position], part_of[position]) for position in np.flatnonzero(product.height == 0)]
    for position, part in unlisted:  # grows, as a copy has no children either
        for child in contents.get(part, ()):
            original = rows[product.ids[child]]
            if part_key(original) is None:
                original["part_number"] = unused(original["id"], numbers)
                numbers.add(original["part_number"].casefold())
            name = unused(f"{position}/{original['id']}", ids)
            ids.add(name.casefold())
            rate = float(rows[position][YEARLY] * per_repair[child] / original.get("quantity", 1))
            copied = ("name", "part_number", "quantity", "parent_mode")
            rows[name] = {"id": name, "parent": position, YEARLY: rate}
            rows[name] |= {column: original[column] for column in copied if column in original}
            unlisted.append((name, part_of[child]))
