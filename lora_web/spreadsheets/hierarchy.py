"""Each way in which a sheet says what is part of what."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lora_web.spreadsheets.entries import Entry
from lora_web.spreadsheets.guesses import Notes
from lora_web.spreadsheets.source import MOST_LEVELS, MOST_ROWS, too_large
from solver.facade.inputs import find_cycles, quoted

TOP, UNKNOWN = -1, -2
DOTTED = re.compile(r"[A-Za-z]{0,4}\d*(\.\d+)+\.?|[A-Za-z]{0,4}\d*\.?")
_LEVEL = re.compile(r"[.…*>_+ -]*(?:l|level|lvl)? ?([0-9]{1,4})(?:[.,]0+)?\.*|([a-z])|([.*>+-]+)")


@dataclass(frozen=True, slots=True)
class Position:
    entry: Entry
    parent: int
    """The parent's place in the list of positions, or `TOP`, or `UNKNOWN` for one that the checks will report."""


def too_deep() -> Exception:
    return too_large(f"The structure has more than {MOST_LEVELS} levels.", "Check the levels and the parents.")


def level_of(text: str) -> int | None:
    # A spreadsheet turns a typed .1 into 0.1.
    if not (found := _LEVEL.fullmatch(".1" if text in ("0.1", "0,1") else text.lower())):
        return None
    return int(found[1]) if found[1] else ord(found[2]) - ord("a") if found[2] else len(found[3])


def by_level(entries: Sequence[Entry], notes: Notes) -> list[Position]:
    """A row is part of the nearest row above it that is one level higher."""
    texts = [entry.values.get("level", "") for entry in entries]
    levels = [level_of(text) for text in texts]
    highest = min((level for level in levels if level is not None), default=0)
    positions: list[Position] = []
    path: list[tuple[int, int]] = []
    for entry, text, level in zip(entries, texts, levels, strict=True):
        if level is None:
            message = f"{quoted(text)} is not a level." if text else "The level is blank."
            notes.error(
                "Invalid level", entry.place("level"), message, "Write levels as 0, 1, 2 or .1, ..2 or A, B, C."
            )
            positions.append(Position(entry, UNKNOWN))
            continue
        while path and path[-1][0] >= level:
            path.pop()
        if level > (path[-1][0] + 1 if path else highest):
            message = f"Level {quoted(text)} has no row one level higher above it."
            notes.error("Invalid level", entry.place("level"), message, "Add the assembly, or correct the level.")
        positions.append(Position(entry, path[-1][1] if path else TOP))
        path.append((level, len(positions) - 1))
    return positions


def by_indent(entries: Sequence[Entry], indents: Sequence[int]) -> list[Position]:
    """A row is part of the nearest row above it that is indented less; below it, if a group ends with its heading."""
    order = range(len(entries))
    parents: dict[int, int] = {}
    path: list[int] = []
    for at in order if indents[0] == min(indents) else reversed(order):
        while path and indents[path[-1]] >= indents[at]:
            path.pop()
        parents[at] = path[-1] if path else TOP
        path.append(at)
    return [Position(entries[at], parents[at]) for at in order]


def levels_under(tops: list[int], children: Mapping[int, list[int]]) -> list[list[int]]:
    levels = []
    while tops:
        levels.append(tops)
        tops = [child for top in tops for child in children.get(top, ())]
    return levels


def by_code(entries: Sequence[Entry], codes: Sequence[str], dotted: bool) -> tuple[list[Position], list[Entry]]:
    """A row is part of the row with the longest code that starts its own. Also: rows that skip a level."""
    codes = [re.sub(r"(\.0+)*\.?$", "", code[:200]) if dotted else code[:200] for code in codes]
    index = {code: at for at, code in reversed(list(enumerate(codes))) if code}
    positions, steps = [], []
    for entry, code in zip(entries, codes, strict=True):
        # With separators, A-1 does not start A-10.
        cuts = [found.start() for found in re.finditer(r"\." if dotted else r"[-./_ ]", code)]
        cuts = cuts if cuts or dotted else list(range(1, len(code)))
        cut = next((cut for cut in reversed(cuts) if code[:cut] in index), 0)
        positions.append(Position(entry, index.get(code[:cut], TOP)))
        steps.append(sum(other >= cut for other in cuts) + (not cut))
    # Siblings differ from their parent by equally much, unless the assembly of some of them has no row.
    least: dict[int, int] = {}
    for position, step in zip(positions, steps, strict=True):
        least[position.parent] = min(step, least.get(position.parent, 1 if dotted and position.parent >= 0 else step))
    return positions, [at.entry for at, step in zip(positions, steps, strict=True) if step > least[at.parent]]


def by_parent(entries: Sequence[Entry], keys: Sequence[str], keys_are_ids: bool, notes: Notes) -> list[Position]:
    parents = [entry.values.get("parent", "") for entry in entries]
    index = {key: at for at, key in enumerate(keys) if key} | {"": TOP}
    counts = Counter(keys)
    if keys_are_ids or all(counts[parent] < 2 for parent in parents if parent):
        return [Position(entry, index.get(parent, UNKNOWN)) for entry, parent in zip(entries, parents, strict=True)]
    return _as_indented(entries, keys, parents) or _exploded(entries, keys, parents, notes)


def _as_indented(entries: Sequence[Entry], keys: Sequence[str], parents: Sequence[str]) -> list[Position] | None:
    """Where every use of an assembly is followed by its own parts."""
    positions: list[Position] = []
    path: list[int] = []
    for entry, parent in zip(entries, parents, strict=True):
        while path and keys[path[-1]] != parent:
            path.pop()
        if parent and not path:
            return None
        positions.append(Position(entry, path[-1] if parent else TOP))
        path.append(len(positions) - 1)
    assemblies, with_parts = set(parents) - {""}, {position.parent for position in positions}
    return positions if all(at in with_parts for at, key in enumerate(keys) if key in assemblies) else None


def _exploded(entries: Sequence[Entry], keys: Sequence[str], parents: Sequence[str], notes: Notes) -> list[Position]:
    """Where an assembly's parts are listed once, and hold for each of its uses."""
    known, counts = {"", *keys}, Counter(keys)
    parts: dict[str, list[int]] = {}
    seen: set[tuple[str, str]] = set()
    for at, pair in enumerate(zip(parents, keys, strict=True)):
        parts.setdefault(pair[0] if pair[0] in known else "", []).append(at)
        if pair in seen and pair[0] and counts[pair[0]] > 1:
            message = f"{quoted(pair[0])} is used in several places and lists {quoted(pair[1])} more than once."
            remedy = "List an assembly's parts once, or put them right under each use of it."
            notes.error("Unclear parent", entries[at].place("parent"), message, remedy)
        seen.add(pair)
    positions: list[Position] = []
    reached, cyclic = set(), set()
    paths: list[tuple[int, int, tuple[str, ...]]]
    paths = [(at, UNKNOWN if parents[at] else TOP, ()) for at in reversed(parts.get("", []))]
    while paths:
        at, above, path = paths.pop()
        reached.add(at)
        if keys[at] in path:
            cyclic.add(at)
            break
        positions.append(Position(entries[at], above))
        if len(positions) > MOST_ROWS:
            raise too_large(f"With every use of each assembly, the product has more than {MOST_ROWS:,} positions.")
        if len(path) > MOST_LEVELS:
            raise too_deep()
        below = parts.get(keys[at], []) if keys[at] else []
        paths += ((part, len(positions) - 1, (*path, keys[at])) for part in reversed(below))
    if not cyclic and (lost := [at for at in range(len(keys)) if at not in reached]):
        in_cycles = {key for cycle in find_cycles({keys[at]: parents[at] for at in lost}) for key in cycle}
        cyclic = {at for at in lost if keys[at] in in_cycles} or set(lost)
    for at in sorted(cyclic):
        notes.incomplete = True
        message = f"{quoted(keys[at])} is part of {quoted(parents[at])}, which in turn is part of it."
        notes.error("Cycle", entries[at].place("parent"), message, "Change or clear the parent of one of them.")
    return positions
