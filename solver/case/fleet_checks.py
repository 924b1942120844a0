"""Checks of system types, redundancy and stock lists."""

from collections.abc import Container, Iterator

import numpy as np

from solver.case.case import Case, Document
from solver.case.columns import quoted
from solver.case.problems import Problem
from solver.case.rules import stock_limits


def check_fleet_rows(document: Document, unreadable: Container[object]) -> Iterator[Problem]:
    """`unreadable` holds the cells that are errors already, and are not to be taken for blanks."""
    has_fleet = bool(document.get("fleet"))
    for number, row in enumerate(document.get("locations", ()), 1):
        if has_fleet and row.get("systems"):
            message = (
                f"{quoted(row.get('id', ''))} has {row['systems']:,} systems here, and the fleet table counts too."
            )
            remedy = "Enter them in the fleet table, by type, and clear this."
            yield Problem("error", "Systems counted twice", "locations", number, "systems", message, remedy)
    for number, row in enumerate(document.get("components", ()), 1):
        name = quoted(row.get("id", ""))
        for column in ("system", "required"):
            if column in row and "parent" in row:
                message = f"{name} is part of {quoted(row['parent'])}, and only an LRU takes this column."
                remedy = "Leave it blank, or enter it for the LRU above."
                yield Problem("error", "Only for an LRU", "components", number, column, message, remedy)
        if ("components", number, "quantity") in unreadable:
            continue
        quantity = row.get("quantity", 1)
        if row.get("required", 0) > quantity:
            message = f"A system needs {row['required']:,} of {name} to run, and holds only {quantity:,g}."
            remedy = "Raise the quantity, or lower the number required."
            yield Problem("error", "Impossible redundancy", "components", number, "required", message, remedy)
        elif row.get("required") and quantity != int(quantity):
            message = f"{row['required']:,} of {quantity:,g} {name} cannot be counted."
            remedy = "Enter a whole quantity, or leave this blank."
            yield Problem("error", "Impossible redundancy", "components", number, "required", message, remedy)


def check_fleet(case: Case) -> Iterator[Problem]:
    """For a case whose references are sound."""
    yield from _demand_without_systems(case)
    yield from _stock_lists(case)


def _demand_without_systems(case: Case) -> Iterator[Problem]:
    fleet = case.fleet
    for number, row in enumerate(case.tables["demand"] if fleet.has_types else (), 1):
        if "parent" in case.by_id["components"][row["component"]]:
            continue
        if fleet.use_by_location[fleet.row_of(row["component"]), case.network.index[row["location"]]] == 0:
            message = f"No system in use at {quoted(row['location'])} carries {quoted(row['component'])}."
            remedy = "Add those systems to the fleet table, or remove this row."
            yield Problem("error", "Demand without systems", "demand", number, "location", message, remedy)


def _stock_lists(case: Case) -> Iterator[Problem]:
    if not case.tables["stock_rules"] or not case.stock_lists:
        return
    least, most = stock_limits(case)
    rows = case.positions("locations") + 1
    for label, members in case.stock_lists.items():
        sound = (least[:, members] <= most[:, members]).all(axis=1)
        for part in np.flatnonzero(sound & (least[:, members].max(axis=1) > most[:, members].min(axis=1)))[:1]:
            fullest = members[least[part, members].argmax()]
            tightest = members[most[part, members].argmin()]
            message = (
                f"Stock list {quoted(label)} must hold at least {least[part, fullest]:.0f} of "
                f"{quoted(case.parts.ids[part])} for {quoted(case.network.ids[fullest])}, and at most "
                f"{most[part, tightest]:.0f} for {quoted(case.network.ids[tightest])}."
            )
            remedy = "Change one of the two limits, or take one location off the list."
            yield Problem("error", "Rules disagree", "locations", int(rows[tightest]), "stock_list", message, remedy)


def find_fleet_doubts(case: Case) -> Iterator[Problem]:
    running = set(case.fleet.system)
    for number, row in enumerate(case.tables["system_types"], 1):
        if row["id"] not in running:
            message = f"No system of type {quoted(row['id'])} runs anywhere, so what only it carries never fails."
            remedy = "Say in the fleet table where it runs, or remove it."
            yield Problem("warning", "Type without systems", "system_types", number, "id", message, remedy)
    if (
        case.setting("availability_measure") == "operational"
        and len(case.fleet)
        and not case.fleet.hands_on_hours.any()
    ):
        message = "No planned hours or replacement times are given, so operational equals supply availability."
        remedy = "Enter the planned hours, and each LRU's replacement time."
        yield Problem("warning", "Figure without effect", "settings", None, "availability_measure", message, remedy)
    cannot_stock = case.figures("locations", "can_stock") == 0
    rows = case.positions("locations") + 1
    for label, members in case.stock_lists.items():
        if cannot_stock[members].any() and not cannot_stock[members].all():
            empty = members[cannot_stock[members].argmax()]
            message = f"{quoted(case.network.ids[empty])} cannot stock, so no location on list {quoted(label)} does."
            remedy = "Take it off the list, or let it stock."
            yield Problem("warning", "Empty stock list", "locations", int(rows[empty]), "stock_list", message, remedy)
