"""The third check: figures and rules that cannot hold together."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.case.case import Case, Document
from solver.case.columns import as_typed, quoted
from solver.case.problems import Problem
from solver.case.rules import SELECTORS, deciding_rule, resource_terms, stock_limits

REPAIR_ONLY = ("unsuccessful", "no_fault_found", "unsuccessful_cost", "no_fault_found_cost")
_MOST_FAILURES = 1e15


def check_rows(document: Document, case: Case) -> Iterator[Problem]:
    """Contradictions that show in the rows alone, whether or not the structure is sound."""
    yield from _disagreeing_rules(document, case)
    yield from _shares(document, case)
    for number, row in enumerate(document.get("action_rules", ()), 1):
        for column in REPAIR_ONLY:
            if column in row and row.get("action", "repair") != "repair":
                message = f"Only a repair has this outcome, and the rule is for {row['action']}."
                remedy = "Leave it blank, or make it a rule for repair."
                yield Problem("error", "Rule matches nothing", "action_rules", number, column, message, remedy)
    parents = {row.get("id"): row.get("parent") for row in document.get("components", ())}
    for number, row in enumerate(document.get("demand", ()), 1):
        if "component" in row and (parent := parents.get(row["component"])):
            message = f"{quoted(row['component'])} is not an LRU: it is part of {quoted(parent)}."
            remedy = "Give the demand for the LRU above it; its own follows from the failure rates."
            yield Problem("error", "Demand for a subcomponent", "demand", number, "component", message, remedy)


def check_structure(case: Case) -> Iterator[Problem]:
    """Contradictions that need both trees and the merged rules."""
    yield from _failure_rates(case)
    yield from _stock_limits(case)
    if case.setting("uniform_echelons"):
        yield from _uniform_echelons(case)


def row_numbers(case: Case, table: str) -> dict[str, int]:
    return {row["id"]: number for number, row in enumerate(case.tables[table], 1)}


def _disagreeing_rules(document: Document, case: Case) -> Iterator[Problem]:
    for table, selectors in SELECTORS.items():
        said: dict[tuple[Any, ...], dict[str, Any]] = {}
        for number, row in enumerate(document.get(table, ()), 1):
            subject = (case.part_id(row.get(name, "")) if name == "component" else row.get(name) for name in selectors)
            earlier = said.setdefault(tuple(subject), {})
            for column, value in row.items():
                if column not in ("reason", "component") and earlier.setdefault(column, value) != value:
                    now, before = (as_typed(figure) for figure in (value, earlier[column]))
                    message = f"It says {now}, and an earlier rule for the same subject and place says {before}."
                    remedy = "Remove one of the two, or make one more specific."
                    yield Problem("error", "Rules disagree", table, number, column, message, remedy)


def _shares(document: Document, case: Case) -> Iterator[Problem]:
    shares: dict[str, dict[object, float]] = {}
    first_rows: dict[str, int] = {}
    for number, row in enumerate(document.get("failure_modes", ()), 1):
        if "component" in row:
            part = case.part_id(row["component"])
            shares.setdefault(part, {}).setdefault(row.get("mode", number), row.get("share", math.nan))
            first_rows.setdefault(part, number)
    for component, by_mode in shares.items():
        if abs((total := sum(by_mode.values())) - 1) > 1e-6:
            message = f"The shares of {quoted(component)} add up to {total:.7g}."
            remedy = "Make them add up to 1, if need be with a mode for the rest."
            row = first_rows[component]
            yield Problem("error", "Shares do not add up", "failure_modes", row, "share", message, remedy)


def _failure_rates(case: Case) -> Iterator[Problem]:
    product, rates, numbers = case.product, case.failure_rates, row_numbers(case, "components")
    quantity = case.figures("components", "quantity")
    failing_children = (product.parent >= 0) & (quantity * rates > 0)
    for parent in np.unique(product.parent[failing_children]):
        if rates[parent] == 0:
            message = f"{quoted(product.ids[parent])} never fails, but its subcomponents do."
            remedy = "Enter a rate that includes theirs, or leave it blank to get their sum."
            number = numbers[product.ids[parent]]
            yield Problem("error", "Impossible failure rate", "components", number, "failure_rate", message, remedy)
    for component in np.flatnonzero(rates > _MOST_FAILURES):
        message = f"The quantities and rates below {quoted(product.ids[component])} multiply to over 1e15 a year."
        number, remedy = numbers[product.ids[component]], "Check that each quantity is per parent, not in total."
        yield Problem("error", "Impossible failure rate", "components", number, "failure_rate", message, remedy)
    for number, row in enumerate(case.tables["demand"], 1):
        if row["failures"] > 0 and quantity[product.index[row["component"]]] == 0:
            message = f"{quoted(row['component'])} has quantity 0, so no system holds one that could fail."
            remedy = "Give it a quantity, or remove this row."
            yield Problem("error", "Impossible failure rate", "demand", number, "failures", message, remedy)


def _stock_limits(case: Case) -> Iterator[Problem]:
    if not case.tables["stock_rules"]:
        return
    least, most = stock_limits(case)
    reported = set()
    for component, location in np.argwhere(least > most)[:200].tolist():
        position = deciding_rule(case, "stock_rules", "min", location, component=case.parts.ids[component])
        if position is not None and position not in reported:
            reported.add(position)
            message = (
                f"{quoted(case.parts.ids[component])} at {quoted(case.network.ids[location])} must have at least "
                f"{least[component, location]:.0f} and at most {most[component, location]:.0f} in stock."
            )
            remedy = "Lower the min, or raise the max that applies there."
            yield Problem("error", "Rules disagree", "stock_rules", position + 1, "min", message, remedy)


def _uniform_echelons(case: Case) -> Iterator[Problem]:
    network, numbers, labels = case.network, row_numbers(case, "locations"), list(case.echelons.values())
    kind, way_out = "Echelon cannot be uniform", "or switch uniform_echelons off."
    for location, name in enumerate(network.ids):
        twin = next((above for above in network.path_up(location)[1:] if labels[above] == labels[location]), None)
        if twin is not None:
            message = (
                f"{quoted(name)} sends its units to {quoted(network.ids[twin])}, and both are in echelon "
                f"{quoted(labels[location])}, so they cannot take the same decision."
            )
            remedy = f"Put them in different echelons, {way_out}"
            yield Problem("error", kind, "locations", numbers[name], "echelon", message, remedy)
    terms, own = resource_terms(case), case.figures("locations", "external") == 0
    most_units = np.where(terms["allowed"] > 0, np.inf, terms["installed"])
    for label in dict.fromkeys(labels):
        members = np.flatnonzero(own & (np.array(labels) == label))
        for position, resource in enumerate(case.by_id["resources"] if len(members) else ()):
            fullest = members[terms["installed"][position, members].argmax()]
            tightest = members[most_units[position, members].argmin()]
            if terms["installed"][position, fullest] > most_units[position, tightest]:
                message = (
                    f"{quoted(network.ids[fullest])} has {terms['installed'][position, fullest]:.0f} of "
                    f"{quoted(resource)} installed, and {quoted(network.ids[tightest])} in the same echelon may not."
                )
                remedy = f"Allow it there, put them in different echelons, {way_out}"
                yield Problem("error", kind, "locations", numbers[network.ids[tightest]], "echelon", message, remedy)
