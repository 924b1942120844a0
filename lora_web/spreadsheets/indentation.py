"""A structure that is shown by layout: indented text, grouped rows, or a column for each level."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lora_web.spreadsheets.cells import Cell, shown
from lora_web.spreadsheets.entries import Sheet
from lora_web.spreadsheets.hierarchy import level_of
from lora_web.spreadsheets.layout import Layout

INDENT = "indent"
"""Among an entry's values: how far its row is indented, in spaces."""
SURE_STEP = 2
"""A single space may be a slip."""
_LEADER = re.compile(r"(?:[.·•>│├└─|+*_-] +|[·•>│├└─]|\.(?![0-9])|--+)+ *(?=\w)")


def mark_indents(sheet: Sheet, positions: Mapping[str, int]) -> None:
    """From the first source that makes a tree. Dots or dashes that serve as indents are taken off the text."""
    if "level" in positions or "parent" in positions or sheet.layout.is_ours:
        return
    grid, entries = sheet.layout.grid, sheet.entries
    rows = [(entry.number or 1) - 1 for entry in entries]
    sources = [[SURE_STEP * grid.row_groups.get(row, 0) for row in rows]]
    keys = [name for name in ("id", "part_number", "name") if sheet.has_values(name)]
    leaders = {
        name: [found.end() if (found := _LEADER.match(entry.values.get(name, ""))) else 0 for entry in entries]
        for name in keys
    }
    for name in keys:
        spaces = [grid.indents.get((row, positions[name]), 0) for row in rows]
        ends = {space + len(entry.values.get(name, "")) for space, entry in zip(spaces, entries, strict=True)}
        # Text that is aligned to the right has spaces before it too.
        if (len(ends) > 1 or not grid.delimiter) and all(name in entry.values for entry in entries):
            sources.insert(-1, [space + SURE_STEP * lead for space, lead in zip(spaces, leaders[name], strict=True)])
    trees = [each for each in sources if _is_tree(each) or (each is sources[-1] and _is_tree(each[::-1]))]
    for at, indent in enumerate(max(trees, key=lambda indents: len(set(indents)), default=())):
        entries[at].values[INDENT] = indent
        entries[at].values |= {
            name: entries[at].values[name][leaders[name][at] :] for name in keys if leaders[name][at]
        }


def _is_tree(indents: Sequence[int]) -> bool:
    """It starts at the top, and only comes back to the indent of a row that it is under."""
    path = [indents[0]]
    for indent in indents:
        if indent > path[-1]:
            path.append(indent)
        elif indent in path:
            del path[path.index(indent) + 1 :]
        else:
            return False
    return len(set(indents)) > 1


def without_staircase(
    layout: Layout, start: int, steps: Sequence[int], positions: Mapping[str, int]
) -> tuple[Layout, dict[str, int]]:
    """The level goes into the first of the columns. What names the part there goes into the second."""
    rows: list[list[Cell]] = [[*row, *[""] * (steps[-1] + 1 - len(row))] for row in layout.grid.rows[start:]]
    if rows and all(rows[0][at] != "" for at in steps) and sum(cell != "" for cell in rows[0]) == len(steps):
        rows[0] = [""] * len(rows[0])  # a second header row that numbers the columns
    texts = [{shown(row[at]) for row in rows} - {""} for at in steps]
    are_marks = all(
        len(each) < 2 and all(len(text) < 3 or level_of(text) is not None for text in each) for each in texts
    )
    top = 0 if texts[0] == {"0"} else 1
    for row in rows:
        filled = [(level, row[at]) for level, at in enumerate(steps, top) if row[at] != ""]
        for at in steps:
            row[at] = ""
        if filled:
            row[steps[0]], row[steps[1]] = str(filled[-1][0]), "" if are_marks else filled[-1][1]
    are_codes = all(" " not in text and re.search(r"\d", text) for each in texts for text in each)
    free = [name for name in ("part_number", "name")[:: 1 if are_codes else -1] if name not in positions]
    layout = replace(layout, grid=replace(layout.grid, rows=[*layout.grid.rows[:start], *rows]))
    return layout, dict(positions) | ({free[0]: steps[1]} if free and not are_marks else {})
