"""Quantity × the figure of one = the figure of the line."""

import math
from collections.abc import Iterator
from itertools import islice, permutations

from lora_web.spreadsheets.guesses import listed
from lora_web.spreadsheets.headers import TOTAL_SUFFIX
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import Profile
from lora_web.spreadsheets.vocabulary import squeezed, word_list

_ADDITIVE = ("price", "failure_rate", "weight", "repair_cost")
_MOST_COLUMNS = 25
_LEAST_AGREEMENT = 0.75
_LOWEST_PRICE = 0.01


def _agreement(
    quantity: Profile, one: Profile, line: Profile, per: Profile | None = None
) -> Iterator[tuple[bool, bool]]:
    """For each row with all figures: whether the product holds, and whether that tells the two figures apart."""
    divisors = per.numbers if per else [1.0] * len(one.numbers)
    for count, each, total, divisor in zip(quantity.numbers, one.numbers, line.numbers, divisors, strict=True):
        if count and each and total:
            factor = count / (divisor or 1)
            # Money is rounded to cents, rates to a few digits.
            yield math.isclose(factor * each, total, rel_tol=0.011, abs_tol=0.0051 * (total > 0.1)), factor != 1


def _multiplies(quantity: Profile, one: Profile, line: Profile, per: Profile | None = None) -> bool:
    rows = list(_agreement(quantity, one, line, per))
    telling = [holds for holds, tells in rows if tells]
    return bool(telling) and all(
        sum(each) >= _LEAST_AGREEMENT * len(each) for each in (telling, [holds for holds, _ in rows])
    )


def _figures(columns: ColumnMap) -> list[Profile]:
    """The columns that are, or could be, a figure of one item or of a line."""
    fields = (None, *_ADDITIVE, "price_total")
    found = (each for each in columns.profiles if columns.fields.get(each.at) in fields and each.is_numeric)
    return list(islice((each for each in found if each.at not in columns.doubts), _MOST_COLUMNS))


def _named_figure(columns: ColumnMap, profile: Profile) -> str | None:
    """The figure that a header names beyond doubt; Rate and Total name none."""
    if profile.has_currency and columns.fields.get(profile.at) != "repair_cost":
        return "price"
    for match in columns.claims[profile.at] if squeezed(profile.header) not in ("total", "sum") else ():
        if (name := match.field.removesuffix(TOTAL_SUFFIX)) in _ADDITIVE and not match.inverse and not match.is_loose:
            return name
    return None


def find_quantity(columns: ColumnMap) -> None:
    if columns.holder("quantity"):
        return None
    if (required := columns.holder("required")) and required.header != "required":
        reason = "Is this how many the parent holds, or how many of them must work?"
        return columns.ask(required, reason, "quantity", "required")
    designators = next((each for each in columns.profiles if each.designator_counts), None)
    figures = _figures(columns)
    named = [each for each in figures if columns.fields.get(each.at) in _ADDITIVE]
    amount = columns.holder("price_total")  # in English, Amount may be either
    for each in (
        each for each in (*columns.unread(), *filter(None, [amount])) if each.is_whole and max(each.values) > 1
    ):
        if designators and designators.designator_counts == each.numbers:
            return columns.give(each, "quantity", f"It counts the designators in column {designators.label}.")
        for one, line in permutations(figures, 2) if each in figures else ():
            # Beside a total alone, which of two factors is the count cannot be told.
            is_told = one in named or (line in named and (not one.is_whole or one.terms > line.terms))
            if each not in (one, line) and is_told and _multiplies(each, one, line):
                return columns.give(each, "quantity", f"Times column {one.label}, it gives column {line.label}.")
    return None


def find_line_totals(columns: ColumnMap) -> None:
    quantity, figures = columns.holder("quantity"), _figures(columns)
    for line in figures if quantity else ():
        for one in figures:
            if not quantity or one is line or not (columns.claims[one.at] or columns.claims[line.at]):
                continue
            if _multiplies(quantity, one, line) and (name := _figure_of_both(columns, one, line)):
                if (match := columns.claim(line, name, name + TOTAL_SUFFIX)) and match.unit:
                    columns.units_from[one.at] = match
                columns.give(one, name, f"Times the quantity, it gives column {line.label}.")
                if columns.fields.get(one.at) == name and columns.fields.get(line.at) != "price_total":
                    columns.drop(line, f"It is the quantity times column {one.label}.")
    rate = columns.holder("failure_rate")
    if rate and rate.has_currency and not columns.holder("price"):
        columns.give(rate, "price", "It holds money.")
    elif rate and quantity and squeezed(rate.header) == "rate" and _is_from_erp(rate, columns):
        columns.give(rate, "price", "Beside a quantity and its unit of measure, ERP systems call the price Rate.")


def _is_from_erp(rate: Profile, columns: ColumnMap) -> bool:
    has_measure = any("uom" in each.terms for each in columns.profiles)
    return has_measure and not columns.holder("price") and min(rate.values, default=0) >= _LOWEST_PRICE


def check_the_sum(columns: ColumnMap) -> None:
    """A total that adds up the prices without their quantities suggests that they are the lines' totals."""
    price, quantity = columns.holder("price"), columns.holder("quantity")
    if not price or not quantity or price.header == "price" or price.at in columns.reasons or not price.in_totals:
        return
    if columns.holder("price_total") or not price.terms.isdisjoint({*word_list("of_one"), "per"}):
        return
    weighted = sum((count or 1) * (each or 0) for count, each in zip(quantity.numbers, price.numbers, strict=True))
    if price.is_totalled_as(sum(price.values)) and not price.is_totalled_as(weighted):
        reason = "The total adds it up without the quantities. Is it the price of a whole line, or of one item?"
        columns.ask(price, reason, "price_total", "price")


def _figure_of_both(columns: ColumnMap, one: Profile, line: Profile) -> str | None:
    names = {name for each in (one, line) if (name := _named_figure(columns, each))}
    if not names and not columns.holder("price") and min(one.values) >= _LOWEST_PRICE:
        return "price"
    name = names.pop() if len(names) == 1 else None
    # Another column may have its own total, as a supplier's price beside the list price has.
    return name if (name and columns.holder(name) in (None, one, line)) or columns.claim(one, name or "") else None


def check_line_totals(columns: ColumnMap) -> None:
    """Beside a price, the line's total is only a check on it."""
    total, price, quantity = (columns.holder(name) for name in ("price_total", "price", "quantity"))
    if not total or total.at in columns.chosen:
        return
    is_flat = not columns.holder("level", "parent")
    if not price and quantity and is_flat and _named_figure(columns, total) == "price":
        columns.reasons[total.at] = "No column has the price of one, so this is divided by the quantity."
        return
    del columns.fields[total.at]
    if not price or not quantity:
        return
    per = columns.holder("price_per")
    for each in columns.unread() if not per and not _multiplies(quantity, price, total) else ():
        if each.is_whole and each is not total and _multiplies(quantity, price, total, each):
            columns.give(per := each, "price_per", f"Quantity times price, divided by it, gives column {total.label}.")
            break
    rows = [holds for holds, _ in _agreement(quantity, price, total, per)]
    if all(rows):
        columns.drop(total, f"It is the quantity times column {price.label}.")
    elif is_flat:
        named = listed((quantity.label, price.label))
        message = f"In {rows.count(False):,} of {len(rows):,} rows it is not the product of columns {named}."
        columns.remarks.append(("Totals do not agree", total, message, "Check that the price is that of one item."))
