"""From a bill of materials to components: its hierarchy, the product, the system's own row, an id for each position."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from lora_web.spreadsheets.entries import Entry, Origin, Sheet, column_of
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.hierarchy import (
    DOTTED,
    TOP,
    Position,
    by_code,
    by_indent,
    by_level,
    by_parent,
    level_of,
    levels_under,
    too_deep,
)
from lora_web.spreadsheets.indentation import INDENT, SURE_STEP
from lora_web.spreadsheets.letter_case import respell
from lora_web.spreadsheets.products import choose_products, title_of
from lora_web.spreadsheets.profiles import are_line_numbers
from lora_web.spreadsheets.source import MOST_LEVELS
from solver.facade.inputs import quoted

_KINDS = {
    "parent": "From the parent column",
    "level": "From the level column",
    "indent": "From indented text or grouped rows",
    "dotted": "From dotted numbers: 1.2 is part of 1",
    "prefix": "From prefixes, as in LCNs: A0102 is part of A01",
    "flat": "None: every row is an LRU",
}
_CODE_HEADER = re.compile("lcn|lsaconxb|logistic|pbs|wbs|breakdown")


def build_components(sheet: Sheet, system_types: Collection[str], notes: Notes) -> list[Entry]:
    key = next(name for name in ("id", "part_number", "name") if name in sheet.headers)
    if key != "id" or sheet.headers["id"] != "id":
        key = next((name for name in ("id", "part_number", "name") if sheet.has_values(name)), key)
    kind = _settle_kind(sheet, key, notes)
    positions, unlisted = _positions(sheet, kind, key, notes)
    children: dict[int, list[int]] = {}
    for at, position in enumerate(positions):
        children.setdefault(position.parent, []).append(at)
    left_out = choose_products(sheet, positions, children, key, unlisted, system_types, notes)
    kept = {at: position for at, position in enumerate(positions) if at not in left_out}
    tops = [at for at, position in kept.items() if position.parent == TOP or position.parent in left_out]
    if len(tops) == 1 and tops[0] in children and _is_system(sheet, positions[tops[0]].entry, key, notes):
        system = kept.pop(tops[0]).entry.values
        sheet.product = system.get("name") or system.get(key, "")
        tops = children[tops[0]]
        if len(tops) == 1 and tops[0] in children:
            only = positions[tops[0]].entry
            message = f"{quoted(title_of(only, key))} holds all other components and is the only LRU."
            notes.warn("One LRU", only.place(key), message, "If it is the system itself, make it the top row.")
    # Such a depth means that levels or codes were misread. A parent column, as in an exported case, says what it means.
    if kind != "parent" and len(levels_under(tops, children)) > MOST_LEVELS:
        raise too_deep()
    return _identified(sheet, kept, kind, key, notes)


def _codes(sheet: Sheet, key: str) -> list[str]:
    """Dotted numbers may stand under the header Level."""
    levels = column_of(sheet.entries, "level")
    are_codes = any("." in level and level_of(level) is None for level in levels) and all(map(DOTTED.fullmatch, levels))
    return levels if are_codes else column_of(sheet.entries, key)


def _settle_kind(sheet: Sheet, key: str, notes: Notes) -> str:
    entries, scope = sheet.entries, sheet.scope
    codes, by_codes = _codes(sheet, key), None
    if not sheet.has_values("parent"):
        for kind in ("dotted", "prefix"):
            fits = all(map(DOTTED.fullmatch, codes)) if kind == "dotted" else not all(map(str.isdigit, codes))
            is_coded = bool(_CODE_HEADER.match(sheet.headers[key]))
            if (fits or is_coded) and any(at.parent != TOP for at in by_code(entries, codes, kind == "dotted")[0]):
                by_codes = by_codes or kind
    is_sure = by_codes == "dotted" or (by_codes and _CODE_HEADER.match(sheet.headers[key]))
    levels = [level_of(text) or 0 for text in column_of(entries, "level")]
    # Sorted by level, the order of the rows no longer says which assembly a part belongs to.
    is_sorted = (
        levels == sorted(levels)
        and len(set(levels)) > 1
        and any(levels.count(n) > 1 for n in set(levels) - {levels[-1]})
    )
    has_levels = sheet.has_values("level") and codes == column_of(entries, key)
    likely: str | None
    if sheet.has_values("parent"):
        likely = "parent"
    elif has_levels and not (is_sorted and by_codes):
        likely = "level"
    elif by_codes and (is_sure or has_levels) and not sheet.layout.is_ours:
        likely = by_codes
    else:
        # Breakdown codes are the structure, or say that there is none.
        likely = "flat" if _CODE_HEADER.match(sheet.headers[key]) else _by_layout(entries)
    present = {*sheet.headers, *entries[0].values}
    options = {
        kind: label for kind, label in _KINDS.items() if kind in present or kind not in ("parent", "level", INDENT)
    }
    reason = "Some rows are indented by one space. Are they part of the row above?" * (likely is None)
    guess = notes.settle("hierarchy", scope, "Hierarchy", options, likely, reason)
    if not guess.chosen and likely == INDENT:
        message = "Indented or grouped rows were read as parts of the row that they stand under."
        notes.warn("Indented rows", scope.place, message, f"If they are not, use {guess.option('flat')}.")
    if not guess.chosen and likely == "level" and is_sorted:
        message = "The levels only rise, so all rows of a level were put under the last row of the level above."
        notes.warn("Sorted by level", scope.place, message, "If the sheet was sorted, restore its order.")
    if not guess.chosen and likely == "flat" and len(entries) > 1 and (by_codes or "parent" not in sheet.headers):
        hint = f"Some ids start with another id; if that is the hierarchy, use {guess.option(by_codes or '')}."
        remedy = hint if by_codes else "If some are part of others, add a parent column or a level column."
        if INDENT in present:
            remedy = f"Some rows are indented or grouped; if that is the hierarchy, use {guess.option(INDENT)}."
        notes.warn("Flat list", scope.place, "No hierarchy was found, so every row is an LRU.", remedy)
    return guess.value or "flat"


def _by_layout(entries: Sequence[Entry]) -> str | None:
    indents = [entry.values.get(INDENT, 0) for entry in entries]
    least = min(indents)
    deeper = [indent - least for indent in indents if indent > least]
    if deeper and (min(deeper) >= SURE_STEP or len(set(deeper)) > 1):
        return INDENT
    return None if len(deeper) > 1 else "flat"


def _positions(sheet: Sheet, kind: str, key: str, notes: Notes) -> tuple[list[Position], bool]:
    """Also tells whether the tops have no rows of their own and are known only as parents."""
    entries = sheet.entries
    if kind == "flat":
        return [Position(entry, TOP) for entry in entries], False
    if kind == "level":
        return by_level(entries, notes), False
    if kind == INDENT:
        return by_indent(entries, [entry.values.get(INDENT, 0) for entry in entries]), False
    if kind != "parent":
        positions, orphans = by_code(entries, _codes(sheet, key), kind == "dotted")
        for entry in orphans:
            message = f"The assembly of {quoted(entry.values.get(key, ''))} seems to have no row."
            notes.warn("Gap in the codes", entry.place(key), message, "It was put under the nearest code above it.")
        return positions, False
    is_native = sheet.headers.get("id") == "id" and sheet.headers["parent"] == "parent"
    names = [key] if is_native else [key, "part_number", "name"]
    folded = set(map(str.casefold, column_of(entries, "parent"))) - {""}
    refers_to = max(names, key=lambda name: len(folded.intersection(map(str.casefold, column_of(entries, name)))))
    known = set(column_of(entries, refers_to))
    respell(entries, "parent", known, notes)
    parents = dict(zip(column_of(entries, "parent")[::-1], entries[::-1], strict=True))
    tops = []
    if "" not in parents and not is_native:
        for parent, user in sorted(parents.items(), key=lambda named: named[1].number or 0):
            if parent not in known:
                origin = Origin(sheet.scope, dict.fromkeys((key, "id"), user.place("parent").column))
                tops.append(Entry({key: parent, refers_to: parent}, origin, user.number))
    entries = [*tops, *entries]
    return by_parent(entries, column_of(entries, refers_to), refers_to == "id" and _has_strict_ids(sheet), notes), bool(
        tops
    )


def _has_strict_ids(sheet: Sheet) -> bool:
    """Under these headers a repeated value is a mistake; under others, such as Item, it is a part used twice."""
    header = sheet.headers.get("id", "")
    return header == "id" or bool(_CODE_HEADER.match(header))


def _is_system(sheet: Sheet, top: Entry, key: str, notes: Notes) -> bool:
    is_native = sheet.headers.get("id") == "id" and sheet.headers.get("parent") == "parent"
    is_lru = sheet.layout.is_ours or (is_native and "price" in top.values)
    options = {"yes": "The system itself: its parts are the LRUs", "no": "An LRU"}
    title = quoted(title_of(top, key))
    guess = notes.settle("system-row", sheet.scope, f"The top row, {title}", options, "no" if is_lru else "yes")
    if not guess.chosen and is_lru:
        remedy = f"If it is the system itself, use {guess.option('yes')}."
        notes.warn("One LRU", top.place(key), f"{title} holds all other components and is the only LRU.", remedy)
    elif not guess.chosen:
        message = f"{title} was taken as the system itself: its parts are the LRUs, and its own figures are not used."
        notes.warn("System row", top.place(key), message, f"If it is an LRU, use {guess.option('no')}.")
    return guess.value == "yes"


def _identified(sheet: Sheet, positions: dict[int, Position], kind: str, key: str, notes: Notes) -> list[Entry]:
    entries = [position.entry for position in positions.values()]
    labels = column_of(entries, key)
    repeated = {label for label, count in Counter(labels).items() if label and count > 1}
    is_exploded = len({id(entry) for entry in entries}) < len(entries)
    are_codes = kind in ("dotted", "prefix") and _codes(sheet, key) == column_of(sheet.entries, key)
    is_strict = (_has_strict_ids(sheet) or are_codes) and not is_exploded
    source = "part_number" if repeated and not is_strict and sheet.has_values("part_number") else key
    if not is_strict or (not are_codes and not sheet.has_our_headers):
        labels = [_label(entry, source, key, notes) for entry in entries]
    ids = dict(zip(positions, labels if is_strict else _numbered(labels), strict=True))
    if is_strict:
        _report_lost_zeros(entries, labels, key, notes)
    elif repeated:
        renamed = [new for new, label in zip(ids.values(), labels, strict=True) if new != label]
        message = "Values repeat in this column, so each position got an id from its part number"
        message += f", numbered from the second on: {listed(map(quoted, renamed), most=3)}." if renamed else "."
        notes.warn("Ids made", entries[0].origin.place(None, key), message)
    columns = {name: sheet.entries[0].place(name).column for name in sheet.headers}
    origin = Origin(sheet.scope, {"parent": columns.get("level", "")} | columns | {"id": columns[source]})
    components = []
    names_parts = not are_line_numbers(labels)
    for at, position in positions.items():
        values = {"id": ids[at]} | {
            name: value for name, value in position.entry.values.items() if name not in ("id", "level", INDENT)
        }
        if position.parent in ids:
            values["parent"] = ids[position.parent]
        elif position.parent >= TOP:
            values.pop("parent", None)
        if repeated and not is_strict and key == "id" and "part_number" not in sheet.headers and names_parts:
            values["part_number"] = position.entry.values.get("id", "")
        components.append(Entry(values, origin, position.entry.number))
    return components


def _label(entry: Entry, source: str, key: str, notes: Notes) -> str:
    label: str = entry.values.get(source) or entry.values.get(key) or entry.values.get("part_number", "")
    if not label and (label := entry.values.get("name", "")):
        message = f"The row has no {key.replace('_', ' ')}, so its name is its id: {quoted(label)}."
        notes.warn("Name as id", entry.place(key), message, "If it is no part, leave the row out.")
    return label


def _numbered(labels: Sequence[str]) -> list[str]:
    taken, uses, ids = set(labels), Counter[str](), []
    for label in labels:
        uses[label] += 1
        while uses[label] > 1 and f"{label} #{uses[label]}" in taken:
            uses[label] += 1
        ids.append(f"{label} #{uses[label]}" if label and uses[label] > 1 else label)
    return ids


def _report_lost_zeros(entries: Sequence[Entry], labels: Sequence[str], key: str, notes: Notes) -> None:
    seen = set()
    for entry, label in zip(entries, labels, strict=True):
        if label in seen and re.fullmatch(r"\d+\.\d+", label):
            remedy = f"If it was typed as {label}0, the spreadsheet dropped the zero: format the column as text."
            notes.error("Duplicate id", entry.place(key), f"{quoted(label)} stands in an earlier row too.", remedy)
        seen.add(label)
