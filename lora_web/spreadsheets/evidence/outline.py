"""Columns that give the product's structure under a header that does not say so."""

import re
from itertools import pairwise

from lora_web.spreadsheets.hierarchy import level_of
from lora_web.spreadsheets.layout import KEYS
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import Profile
from lora_web.spreadsheets.vocabulary import terms
from solver.facade.inputs import find_cycles

_STEP = re.compile(r"(bom|indenture)?(level|l|indenture|tier)?\d{1,2}")


def find_staircase(columns: ColumnMap) -> None:
    """Levels in columns of their own: the further right a row's last cell among them, the deeper it is."""
    if "level" in columns.chosen.values():
        return
    for start, first in enumerate(columns.profiles):
        if first.at in columns.chosen or columns.fields.get(first.at) not in (None, "level", *KEYS):
            continue
        steps = [first]
        for each in columns.profiles[start + 1 :]:
            if each.at in columns.chosen or (each.header not in ("", first.header) and not _is_step(each)):
                break
            steps.append(each)
        if len(steps) < 2 or not (first.at in columns.fields or _is_step(first) or steps[1].header == ""):
            continue
        rows = [[bool(text) for text in row] for row in zip(*(each.texts for each in steps), strict=True)]
        is_staircase = all(sum(row) == 1 for row in rows if sum(row) < len(row)) and not all(map(all, rows))
        are_paths = _is_step(first) and first.header != "1" and all(row == sorted(row, reverse=True) for row in rows)
        is_other_level = (level := columns.holder("level")) and level not in steps
        if sum(bool(each.filled) for each in steps) > 1 and (is_staircase or are_paths) and not is_other_level:
            if sum(row[0] and any(row[1:]) for row in rows) > 1 and not are_paths:
                continue
            columns.fields |= {each.at: "level" for each in steps}
            columns.reasons[first.at] = (
                f"The last filled one of the {len(steps)} columns from here gives a row's level."
            )
            return


def _is_step(profile: Profile) -> bool:
    return bool(_STEP.fullmatch("".join(terms(profile.header[:100]))))


def find_structure(columns: ColumnMap) -> None:
    keys = [each for name in ("id", "part_number", "name") if (each := columns.holder(name))]
    parent, level = columns.holder("parent"), columns.holder("level")
    if parent and parent.filled and all(parent.distinct.isdisjoint(key.distinct) for key in keys):
        if target := next((each for each in columns.unread() if _refers(parent, each)), None):
            columns.give(target, "id", f"The parents in column {parent.label} refer to it.")
        elif level and len(level.distinct) > 1:
            columns.give(parent, "system", "Its values are no rows of the list, whose levels give the parents.")
    elif level and level.filled and not columns.holder("system"):
        for each in columns.unread():
            if _divides_into_products(each, level, each.at < min(other.at for other in (level, *keys))):
                columns.give(each, "system", "It changes only where the levels start again.")
                break
    if parent or level:
        return
    for each in columns.unread():
        if each.is_harmless:
            continue
        if key := next((key for key in keys if _refers(each, key) and not (key.is_whole and each.is_full)), None):
            columns.give(each, "parent", f"Its values are those of other rows in column {key.label}.")
        elif _is_outline_numbers(each) or (are_levels(each) and any(text.startswith("..") for text in each.distinct)):
            columns.give(each, "level", "It holds levels or outline numbers.")
        else:
            continue
        return


def _refers(parent: Profile, key: Profile) -> bool:
    pairs = [(own.lower(), text.lower()) for own, text in zip(key.texts, parent.texts, strict=True) if text]
    inside = [pair for pair in pairs if pair[1] in key.distinct]
    is_common = len(inside) >= max(1, len(key.cells) / 4) and len(parent.distinct - key.distinct) < 2
    return (
        is_common and key.is_varied and all(own != text for own, text in inside) and not list(find_cycles(dict(inside)))
    )


def _divides_into_products(profile: Profile, level: Profile, stands_first: bool) -> bool:
    if profile.is_harmless or profile.is_flag or not 1 < len(profile.distinct) <= len(profile.cells) * 2 / 3:
        return False
    levels = [level_of(text) or 0 for text in level.texts]
    blocks, top = profile.blocks, min(levels)
    # Further right, a value for each LRU and its parts is more likely a note on that LRU.
    holds_several = stands_first or (profile.is_full and not profile.is_numeric and levels.count(top) > len(blocks))
    starts_on_top = all(levels[block[0]] == top for block in blocks) and max(levels) > top
    return len(blocks) == len(profile.distinct) and starts_on_top and holds_several


def _is_outline_numbers(profile: Profile) -> bool:
    codes = profile.distinct
    if not profile.is_full or len(codes) < len(profile.filled):
        return False
    nested = [code.rpartition(".")[0] for code in codes if "." in code]
    has_form = all(re.fullmatch(r"\d+(\.\d+)*", code) for code in codes)
    return has_form and bool(nested) and all({above, f"{above}.1"} <= codes for above in nested)


def are_levels(profile: Profile) -> bool:
    """They start at the top and never skip a level on the way down."""
    levels = [level for text in profile.texts if (level := level_of(text)) is not None]
    if len(levels) < len(profile.cells) or not 1 < len(set(levels)) < len(levels):
        return False
    return levels[0] == min(levels) <= 1 and all(after <= before + 1 for before, after in pairwise(levels))
