"""An unread column that could change a figure is read by what it holds, or else asked about."""

import re

from lora_web.spreadsheets.evidence.outline import are_levels
from lora_web.spreadsheets.guesses import listed
from lora_web.spreadsheets.headers import fields_of
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import Profile, says_not_fitted
from lora_web.spreadsheets.roles import ROLES, UNIT_SUFFIX
from lora_web.spreadsheets.units import CURRENCY_SIGNS, find_unit
from lora_web.spreadsheets.vocabulary import CLUES, terms, word_list
from solver.facade.inputs import quoted

_MOST_UNITS = 12
_LARGEST_SMALL_NUMBER = 500
_SEVERAL = re.compile(
    r"(per|/|pro|je|par|por)? ?[1-9]\d+ ?(pcs?|ea|st|stk|pieces|units)\.?|(per|/|pro|je|par|por) ?\d\d+"
)


def find_companions(columns: ColumnMap) -> None:
    """Currencies, units and marks that are known by their values."""
    has_money = any(fields_of(columns.table)[name].unit.startswith("money") for name in columns.fields.values())
    for each in columns.unread():
        if has_money and each.distinct <= CURRENCY_SIGNS.keys() and not columns.holder("currency"):
            columns.give(each, "currency", "It holds currencies.")
        elif (marks := set(filter(says_not_fitted, each.distinct))) and not columns.holder("not_fitted", "fitted"):
            columns.give(each, "fitted", f"It marks rows with {quoted(min(marks))}.")
        elif measured := _measured_by(each, columns):
            columns.give(each, columns.fields[measured.at] + UNIT_SUFFIX, f"It holds the units of {measured.label}.")


def _is_calendar_time(text: str) -> bool:
    unit = find_unit(fields_of("components")["purchase_days"], "".join(terms(text[:100])))
    return unit is not None and unit.name != "hours" and text != "m"


def _measured_by(profile: Profile, columns: ColumnMap) -> Profile | None:
    """The nearest figure, on the left if there is one, whose units most of these cells are."""
    # By themselves, M and H are as likely to be metres and hours of labour, in which a quantity is given.
    follows_quantity = columns.fields.get(profile.at - 1) == "quantity" and "time" not in profile.terms
    is_measure = profile.distinct == {"m"} or (follows_quantity and not any(map(_is_calendar_time, profile.distinct)))
    if len(profile.distinct) > _MOST_UNITS or is_measure:
        return None
    for each in sorted(columns.profiles, key=lambda each: (abs(each.at - profile.at), each.at > profile.at)):
        name = columns.fields.get(each.at, "")
        if name + UNIT_SUFFIX in ROLES and not columns.holder(name + UNIT_SUFFIX):
            column, inverse = fields_of(columns.table)[name], getattr(columns.claim(each, name), "inverse", False)
            units = [text for text in profile.distinct if find_unit(column, "".join(terms(text[:100])), inverse)]
            is_beside = abs(each.at - profile.at) == 1
            is_worded = is_beside or any(len(text) > 2 for text in units)
            if is_worded and len(units) >= len(profile.distinct) / (2 if is_beside else 1):
                return each
    return None


def ask_about_the_rest(columns: ColumnMap) -> None:
    for each in list(columns.unread()):
        is_rival = columns.holder(*(match.field for match in columns.claims[each.at] if not match.is_loose))
        if not is_rival and (doubt := _doubt(each, columns)):
            examples = listed(map(quoted, dict.fromkeys(each.filled[:200])), most=3)
            columns.ask(each, f"It is not read, but holds {examples}. {doubt[0]}", *doubt[1:])


def _doubt(profile: Profile, columns: ColumnMap) -> tuple[str, ...]:
    """The question, and the fields that may answer it."""
    clues = {name for name, words in CLUES.items() if not words.isdisjoint(profile.terms) and not columns.holder(name)}
    quantity, price = columns.holder("quantity"), columns.holder("price")
    is_few = len(profile.distinct) <= _MOST_UNITS
    if "currency" in clues and price and not profile.is_numeric:
        return "Is it the currency of the prices?", "currency"
    if "not_fitted" in clues and is_few and not columns.holder("fitted"):
        return "Does it say which parts are fitted?", "fitted", "not_fitted"
    if "repairable" in clues and is_few:
        return "Does it say which parts can be repaired?", "repairable"
    if _tells_failures_apart(profile, columns, "mode" in clues):
        return "Does each row give one failure mode of a part?", "mode"
    for name in (name for name in columns.fields.values() if name + UNIT_SUFFIX in ROLES):
        is_beside = columns.fields.get(profile.at - 1) == name and not columns.holder(name + UNIT_SUFFIX)
        if (
            is_beside
            and profile.terms & {"unit", "units", "uom"}
            and not profile.is_numeric
            and not _are_counts(profile)
        ):
            return f"Is it the unit of the {fields_of(columns.table)[name].label.lower()}?", name + UNIT_SUFFIX
    if not profile.is_numeric or any(figure and figure.unit for figure in profile.figures):
        is_measure = not profile.terms.isdisjoint(("unit", "units", "uom", "um", "me", "per")) and is_few
        several = any(text in word_list("packs") or _SEVERAL.fullmatch(text) for text in profile.distinct)
        if several and is_measure and (price or quantity) and not columns.holder("price_per"):
            return "Are prices or quantities given by the pack? They must be for single items.", "price_per"
    is_about_money = bool(price) and not profile.terms.isdisjoint(CLUES["price"]) and profile.is_round
    lacking = clues & ({"failure_rate"} if columns.holder("price_total") else {"failure_rate", "price"})
    if lacking and profile.is_numeric and not profile.is_harmless and not profile.terms & word_list("of_a_line"):
        return f"No column is known to be the {min(lacking).replace('_', ' ')}. Is this one?", min(lacking)
    if (profile.is_harmless and not is_about_money) or not profile.is_whole or max(profile.values) <= 1:
        return _doubt_about_levels(profile, columns)
    is_list = not columns.known.has_components or columns.holder("level", "parent")
    counts_rows = profile.is_line_numbers and len(profile.distinct) == len(profile.cells) > 2
    is_small = max(profile.values) <= _LARGEST_SMALL_NUMBER and not counts_rows
    answers = []
    if price and not columns.holder("price_per") and ("price_per" in clues or profile.is_round):
        answers.append(("Is the price that of so many items?", "price_per"))
    if quantity and ("base_quantity" in clues or _goes_with_the_parent(profile, quantity, columns)):
        answers.append(("Are the quantities for a batch of so many?", "base_quantity"))
    if not quantity and is_list and (is_small or ("quantity" in clues and not counts_rows and not profile.is_codes)):
        answers.append(("No column is known to be the quantity. Is this one?", "quantity"))
    if levels := _doubt_about_levels(profile, columns):
        answers.append((levels[0], levels[1]))
    return (" ".join(question for question, _ in answers), *(name for _, name in answers)) if answers else ()


def _goes_with_the_parent(profile: Profile, quantity: Profile, columns: ColumnMap) -> bool:
    """It is one figure for each assembly, and is called a quantity or divides all of them."""
    parent = columns.holder("parent")
    if not parent or columns.holder("base_quantity") or not profile.is_constant_within(parent.blocks):
        return False
    pairs = zip(quantity.numbers, profile.numbers, strict=True)
    return "quantity" in profile.terms or all(count % base == 0 for count, base in pairs if count and base)


def _are_counts(profile: Profile) -> bool:
    quantity = fields_of("components")["quantity"]
    return any(find_unit(quantity, "".join(terms(text[:100]))) for text in profile.distinct)


def _doubt_about_levels(profile: Profile, columns: ColumnMap) -> tuple[str, ...]:
    if profile.is_harmless or columns.holder("level", "parent") or columns.known.has_components:
        return ()
    is_possible = (
        profile.is_numeric and are_levels(profile) and (max(profile.values) > 1 or profile.values.count(0) == 1)
    )
    return ("Are these the levels of the product's structure?", "level") if is_possible else ()


def _tells_failures_apart(profile: Profile, columns: ColumnMap, has_clue: bool) -> bool:
    """A part with a failure rate stands in several rows running, and this text differs between them."""
    key = columns.holder("id", "part_number", "name")
    if not key or columns.holder("mode") or profile.is_numeric or profile.designator_counts:
        return False
    if not has_clue and (not columns.holder("failure_rate") or columns.holder("level", "parent")):
        return False
    return (has_clue or not (profile.is_harmless or profile.is_codes)) and not profile.is_constant_within(key.blocks)
