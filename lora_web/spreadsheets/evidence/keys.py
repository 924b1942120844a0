"""Which column names the part, and which only numbers the lines or names the assembly that they belong to."""

from collections.abc import Collection
from itertools import pairwise

from lora_web.spreadsheets.headers import Match
from lora_web.spreadsheets.hierarchy import level_of
from lora_web.spreadsheets.layout import KEYS
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import Profile, filled_down
from lora_web.spreadsheets.vocabulary import squeezed, word_list

_CODES = ("id", "part_number")


def find_head_columns(columns: ColumnMap, line_columns: Collection[int]) -> None:
    """An export may repeat the bill's own part and quantity beside each line, or give them in its first row."""
    has_parent = any(columns.claim(each, "parent") for each in columns.profiles)
    level = next((each for each in columns.profiles if columns.claim(each, "level") and each.filled), None)
    if line_columns:
        heads = [each for each in columns.profiles if each.at not in line_columns and not _differs_by_row(each)]
        for each in columns.profiles:
            if each.at in line_columns and squeezed(each.header) == "rate":
                columns.claims[each.at] = [Match("price", 1, None)]
        named = [each for each in heads if each.filled and columns.claim(each, *KEYS, "system", "parent")]
        head = min(named, key=lambda each: squeezed(each.header) in ("id", "reference"), default=None)
        part = None
    else:
        head, part = _head_and_part(columns, level, has_parent)
        if not head or not part:
            return
        heads = [each for each in columns.profiles if each.at < part.at and each.is_constant_within(head.blocks)]
        columns.claims[part.at] = columns.claims[part.at] or [Match("name", 0, None)]
    if not head:
        return
    lines = [each for each in columns.profiles if each not in heads]
    for each in heads:
        if each is head:
            is_parent = not level or (part is not None and not each.distinct.isdisjoint(part.distinct))
            columns.claims[each.at] = [Match("parent" if is_parent else "system", 0, None)]
        elif columns.claim(each, "quantity") and any(columns.claim(other, "quantity") for other in lines):
            columns.claims[each.at] = [Match("base_quantity", 1, None)]
        elif columns.claim(each, *KEYS, "system") or (line_columns and columns.claim(each, "price", "price_total")):
            columns.drop(each, "It describes the whole bill, not its lines.")


def _head_and_part(columns: ColumnMap, level: Profile | None, has_parent: bool) -> tuple[Profile | None, ...]:
    named = [each for each in columns.profiles if _could_be_a_head(each, columns)]
    for head in named:
        later = [each for each in columns.profiles if each.at > head.at and each is not level and each.filled]
        for part in later if not has_parent else ():
            if part.terms & word_list("children") and columns.claim(part, *KEYS):
                refers = any(text and text.lower() in part.distinct for text in head.texts) and head.texts != part.texts
                is_plain = (squeezed(head.header), squeezed(part.header)) == ("material", "component")
                if is_plain or (refers and head.is_full and not _same_rows(head, part)) or _groups(head, part):
                    return head, part
        if not has_parent and _has_its_own_quantity(head, columns):
            parts = [each for each in later if columns.claim(each, *KEYS) and len(each.filled) > len(head.filled)]
            if parts := [each for each in parts if not each.is_line_numbers]:
                return head, parts[0]
        if level and _spans_levels(head, level):
            parts = [each for each in later if each.is_varied and (columns.claim(each, *KEYS) or not each.is_numeric)]
            if parts:
                return head, min(parts, key=lambda each: not columns.claim(each, *KEYS))
    return None, None


def _could_be_a_head(profile: Profile, columns: ColumnMap) -> bool:
    names_a_part = columns.claim(profile, *KEYS) or profile.terms & {"material", "article", "product"}
    is_child = profile.terms & word_list("children")
    return bool(names_a_part and profile.filled and not is_child and not profile.is_line_numbers)


def _differs_by_row(profile: Profile) -> bool:
    return len(profile.filled) == len(profile.cells) > 1 and len(profile.distinct) > max(1, len(profile.cells) / 2)


def _has_its_own_quantity(head: Profile, columns: ColumnMap) -> bool:
    """One of two quantities is filled just where this column is."""
    quantities = [each for each in columns.profiles if columns.claim(each, "quantity") and each.filled]
    rows = list(map(bool, head.texts))
    return len(quantities) > 1 and rows[0] and not all(rows) and rows == list(map(bool, quantities[0].texts))


def _same_rows(first: Profile, second: Profile) -> bool:
    return any(one and one.lower() == other.lower() for one, other in zip(first.texts, second.texts, strict=True))


def _groups(head: Profile, part: Profile) -> bool:
    """Each of its values stands beside several parts, in most rows."""
    grouped = sum(len(block) for block in head.blocks if len({part.texts[row] for row in block} - {""}) > 1)
    return bool(head.texts[0]) and grouped > len(head.cells) / 2 and len(head.distinct) < len(part.distinct)


def _spans_levels(head: Profile, level: Profile) -> bool:
    """No part contains itself, so a value that all rows share with their subcomponents names the product."""
    levels, values = [level_of(text) or 0 for text in level.texts], filled_down(head.texts)
    below = [row for row, (before, after) in enumerate(pairwise(levels), 1) if after > before]
    is_sparse = len(head.blocks) <= len(head.cells) / 2 and len(head.filled) in (len(head.cells), len(head.blocks))
    return bool(below) and is_sparse and all(values[row] == values[row - 1] != "" for row in below)


def weigh_identifiers(columns: ColumnMap) -> None:
    coded = [each for each in columns.profiles if columns.claim(each, *_CODES) and each.filled]
    parents = [each for each in columns.profiles if columns.claim(each, "parent")]
    parts = [each for each in coded if not each.is_line_numbers]
    has_names = any(columns.claim(each, "name") for each in columns.profiles if each not in coded)
    for each in coded:
        match = columns.claim(each, *_CODES)
        is_referred_to = any(not each.distinct.isdisjoint(parent.distinct) for parent in parents)
        if not match or squeezed(each.header) == "id" or is_referred_to:
            continue
        if each.is_line_numbers:
            has_rival = any(match.field == getattr(columns.claim(part, *_CODES), "field", "") for part in parts)
            in_tens = all(text.endswith("0") for text in each.filled)
            repeats = len(each.distinct) < len(each.filled)
            if has_rival or (parts and in_tens) or (has_names and not parts and (repeats or match.is_loose)):
                columns.drop(each, "It only numbers the lines.")
        elif match.is_loose and not _stands_alone(each, parts, has_names, columns):
            columns.claims[each.at] = [claim for claim in columns.claims[each.at] if claim.field not in _CODES]


def _stands_alone(profile: Profile, parts: list[Profile], has_names: bool, columns: ColumnMap) -> bool:
    """Under a header such as Material or Ref stands a part number only where no better column has one."""
    if any(not getattr(columns.claim(each, *_CODES), "is_loose", True) for each in parts):
        return False
    is_prose = any(" " in text for text in profile.filled) or all(
        len(text) > 3 and text.isalpha() and text.istitle() for text in profile.filled
    )
    return profile.is_codes or not is_prose or not (has_names or columns.claim(profile, "name"))


def find_identifier(columns: ColumnMap) -> None:
    """Where the headers name no part, or not the parts that were read before."""

    def hits(profile: Profile) -> int:
        return 0 if profile.is_line_numbers else len(profile.distinct & columns.known.parts)

    held = [each for each in columns.profiles if columns.fields.get(each.at) in _CODES]
    best = max(columns.unread(), key=hits, default=None)
    is_figures = not columns.holder("level", "parent")
    if is_figures and best and best.is_varied and hits(best) > max([len(best.distinct) / 2, *map(hits, held)]):
        columns.give(best, "part_number", "It holds the part numbers that were read before.")
        return
    name = columns.holder("name")
    texts = [each for each in columns.unread() if each.is_varied and (each.is_codes or not each.is_numeric)]
    restarts = len(held) == 1 and held[0].is_line_numbers and len(held[0].distinct) < len(held[0].filled)
    if restarts and (codes := [each for each in texts if each.is_codes and not each.is_harmless]):
        columns.give(codes[0], "part_number", f"It holds a code for each part, and {held[0].label} only numbers lines.")
    elif name and not held:
        codes = [each for each in texts if each.at < name.at and each.is_codes and not each.is_harmless]
        if codes := [
            each for each in codes if not each.designator_counts or max(filter(None, each.designator_counts)) < 2
        ]:
            columns.give(codes[0], "part_number", "It holds a code for each part.")
        elif texts and len(name.distinct) <= len(name.filled) / 2 and not columns.holder("designators", "mode"):
            reason = (
                f"Column {name.label} repeats its values, and this one tells the rows apart. Does it name the part?"
            )
            columns.ask(texts[0], reason, "name", "part_number")
    elif not name and not held and (texts or (texts := list(columns.unread()))):
        likeliest = max(texts, key=lambda each: (each.is_codes, len(each.distinct)))
        answers = ("part_number", "name", "id") if likeliest.is_codes else ("name", "part_number", "id")
        if not _is_named_in_levels(columns):
            columns.ask(likeliest, "No header is known to name the part. Does this column?", *answers)


def _is_named_in_levels(columns: ColumnMap) -> bool:
    levels = [each for each in columns.profiles if columns.fields.get(each.at) == "level"]
    return len(levels) > 1 and any(len(text) > 2 for each in levels for text in each.distinct)
