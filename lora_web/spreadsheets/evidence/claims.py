"""Headers whose cells cannot be what they claim, and two headers that claim the same."""

import math
from dataclasses import replace

from lora_web.spreadsheets.figures import divisor_text
from lora_web.spreadsheets.headers import REMARKED, Match, fields_of, match_header
from lora_web.spreadsheets.hierarchy import DOTTED, level_of
from lora_web.spreadsheets.layout import KEYS
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import FLAGS, Profile
from lora_web.spreadsheets.roles import ROLES, UNIT_SUFFIX
from lora_web.spreadsheets.units import units_of
from lora_web.spreadsheets.vocabulary import squeezed, word_list

_TAKE_YES_AND_NO = ("lru", "not_fitted", "fitted", "repairable", "source")


def drop_misfits(columns: ColumnMap) -> None:
    for profile in columns.profiles:
        columns.claims[profile.at] = [match for match in columns.claims[profile.at] if _fits(match, profile, columns)]
    for profile in columns.profiles:
        # Of two columns for a field, one that is nearly empty comes last.
        claims = columns.claims[profile.at]
        if claims and not profile.is_full:
            columns.claims[profile.at] = [replace(match, rank=match.rank + REMARKED // 2 - 1) for match in claims]


def _fits(match: Match, profile: Profile, columns: ColumnMap) -> bool:
    name, column = match.field, fields_of(columns.table).get(match.field)
    if not profile.filled:
        return not match.is_loose and (name == "level" or name not in ROLES)
    if profile.is_yes_or_no and name not in _TAKE_YES_AND_NO:
        return False
    if name in ("parent", "system") and not profile.distinct.isdisjoint(word_list("not_fitted")):
        return False
    if name == "parent" and profile.is_flag:
        return not any(columns.claim(other, "level") for other in columns.profiles)
    if name == "system":
        return profile.header == name or "type" in profile.terms or _could_be_products(profile)
    if name == "price_per":
        has_price = any(columns.claim(other, "price") for other in columns.profiles if other is not profile)
        is_several = any(divisor_text(text) != "1" for text in profile.distinct)
        is_likely = not match.is_loose or (is_several and (profile.is_round or not profile.is_numeric))
        return has_price and profile.is_divisors and is_likely
    if name == "price" and match.is_loose and profile.is_round and "unit" in profile.terms:
        return False
    if name == "designators":
        return bool(profile.designator_counts)
    if name in ("fitted", "not_fitted", "repairable") and (match.is_loose or name == "fitted"):
        marks = FLAGS.keys() | word_list("fitted") | word_list("not_fitted")
        return profile.distinct <= marks
    if name == "mode_share":
        return profile.is_numeric and any(columns.claim(other, "mode") for other in columns.profiles)
    if name.endswith(UNIT_SUFFIX):
        return not profile.is_numeric
    if column is None or units_of(column):
        # Under a plain header, text among the figures is an error for the user to see.
        is_plain = not match.is_loose and name not in ROLES and (name != "required" or profile.header == name)
        return profile.is_numeric or is_plain
    return not match.is_loose or _fits_loosely(name, profile)


def _could_be_products(profile: Profile) -> bool:
    return len(profile.distinct) <= max(1, 0.7 * len(profile.cells))


def _fits_loosely(name: str, profile: Profile) -> bool:
    if name == "level":
        return all(level_of(text) is not None or DOTTED.fullmatch(text) for text in profile.distinct)
    if name == "name":
        return profile.is_varied and not all(
            text.replace(",", "").replace(".", "").isdigit() for text in profile.filled
        )
    if name in KEYS:
        return profile.is_varied and not any((count or 0) > 1 for count in profile.designator_counts)
    return name != "mode" or not profile.is_numeric


def report_overruled(columns: ColumnMap) -> None:
    for profile in columns.profiles:
        name = columns.fields.get(profile.at)
        match = columns.claim(profile, name or "")
        if profile.at in columns.chosen or profile.at in columns.reasons:
            continue
        if match and match.misspelt:
            columns.reasons[profile.at] = "Its header looks misspelt."
        elif (
            not name
            and profile.is_flag
            and any(each.field == "parent" for each in match_header(columns.table, profile.header))
        ):
            columns.reasons[profile.at] = "It holds yes and no, so it cannot be the parent."


def ask_about_rivals(columns: ColumnMap) -> None:
    """Two columns for one figure, which nothing has told apart."""
    for rival in list(columns.unread()):
        for match in columns.claims[rival.at]:
            holder, column = columns.holder(match.field), fields_of(columns.table).get(match.field)
            if not holder or not column or not units_of(column) or match.rank >= REMARKED or not rival.is_numeric:
                continue
            is_settled = holder.at in columns.chosen or holder.at in columns.reasons or holder.header == match.field
            if is_settled or squeezed(holder.header) == squeezed(rival.header) or holder.numbers == rival.numbers:
                continue
            ones = word_list("of_one") | {"per"}
            if rival.terms > holder.terms and not ones.isdisjoint(rival.terms - holder.terms):
                columns.give(rival, match.field, f"Unlike column {holder.label}, its header says that it is for one.")
            elif holder.terms > rival.terms and not ones.isdisjoint(holder.terms - rival.terms):
                continue
            elif match.field == "failure_rate" and _are_one_figure(holder, rival):
                if match.unit and not getattr(columns.claim(holder, match.field), "unit", None):
                    columns.give(rival, match.field, f"It agrees with column {holder.label}, and names its unit.")
            else:
                reason = f"Both this and column {holder.label} could be the {column.label.lower()}, and they differ."
                columns.ask(rival, f"{reason} Which is it? Ignore this one to read the other.", match.field)


def _are_one_figure(first: Profile, second: Profile) -> bool:
    """The same rates in two units, or a rate and its MTBF."""
    pairs = [(one, other) for one, other in zip(first.numbers, second.numbers, strict=True) if one and other]
    ratios, products = [one / other for one, other in pairs], [one * other for one, other in pairs]
    return bool(pairs) and any(math.isclose(min(each), max(each), rel_tol=0.05) for each in (ratios, products))
