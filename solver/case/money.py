"""Life-cycle cost: what money spent at the start comes to a year, and the checks of the figures behind it."""

from collections.abc import Iterator

import numpy as np

from solver.case.case import Case
from solver.case.columns import quoted
from solver.case.problems import Problem

_ONE_OFF = (("resources", "price"), ("resources", "development_cost"), ("resource_rules", "price"))


def annuity_factor(case: Case) -> float | None:
    """The present value of 1 at the end of each year of the case's life. None without `years`."""
    years = case.setting("years")
    return None if years is None else annuity(years, case.setting("discount_rate"))


def annuity(years: float, rate: float) -> float:
    return float(-np.expm1(-years * np.log1p(rate)) / rate) if rate else float(years)


def yearly_share(case: Case) -> float:
    """The share of an investment that counts as a cost each year."""
    factor = annuity_factor(case)
    return 0.0 if factor is None else 1 / factor


def check_money(case: Case) -> Iterator[Problem]:
    """Needs no sound structure."""
    yield from _life(case)
    yield from _rates(case)


def _life(case: Case) -> Iterator[Problem]:
    if case.setting("years") is None:
        if any(row.get(column) for table, column in _ONE_OFF for row in case.tables[table]):
            message = "A resource has a price or a development cost, which must be spread over the years of use."
            yield Problem("missing", "No years", "settings", None, "years", message, "Enter the years in the settings.")
        elif case.setting("discount_rate"):
            message = "Without years nothing is discounted."
            remedy = "Enter the years, or clear the rate."
            yield Problem("warning", "Figure without effect", "settings", None, "discount_rate", message, remedy)
    elif "holding_rate" not in case.settings:
        message = (
            f"The default of {case.setting('holding_rate'):.0%} includes the cost of capital, and with years the "
            "purchase of spares is charged as well."
        )
        remedy = "Enter a rate for storage and risk alone."
        yield Problem("warning", "Capital counted twice", "settings", None, "holding_rate", message, remedy)


def _rates(case: Case) -> Iterator[Problem]:
    locations = case.tables["locations"]
    unpaid = [row["id"] for row in locations if not row.get("labour_rate", case.setting("labour_rate"))]
    if unpaid and any(row.get("repair_hours") for row in case.tables["components"]):
        more = f" and {len(unpaid) - 1:,} more" if len(unpaid) > 1 else ""
        message = f"Repairs take hours, but an hour costs nothing at {quoted(unpaid[0])}{more}."
        remedy = "Enter the labour rate in the settings, or for each location."
        yield Problem("warning", "Hours without a rate", "settings", None, "labour_rate", message, remedy)
    has_weights = any(row.get("weight") for row in case.tables["components"])
    if case.tables["components"] and has_weights != any(row.get("transport_rate") for row in locations):
        table, column = ("components", "weight") if has_weights else ("locations", "transport_rate")
        message = "A move costs weight × transport rate, and only one of the two is given."
        remedy = "Enter the components' weights and the locations' transport rates, or neither."
        yield Problem("warning", "Figure without effect", table, None, column, message, remedy)
