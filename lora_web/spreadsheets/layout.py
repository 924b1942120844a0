"""Which table each sheet holds, and where its header is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import PurePath

from lora_web.spreadsheets.cells import Cell, Grid, shown
from lora_web.spreadsheets.export import GUIDE_SHEET
from lora_web.spreadsheets.guesses import IGNORE, Notes, Scope, listed
from lora_web.spreadsheets.headers import assign_fields, match_header
from lora_web.spreadsheets.units import squeezed, words
from solver.facade.inputs import SETTINGS, TABLES

LAYOUTS = (
    "These layouts are read: one row for each part under one row of headers (such as Part No., Description, Qty), "
    "as a flat list or with a parent column, a level column, dotted numbers or LCNs."
)
KEYS = {"id", "part_number", "name"}
STRUCTURE = {"parent", "level"}
_OPTIONS = {table.name: table.label for table in (*TABLES.values(), SETTINGS)} | {IGNORE: "Do not read it"}
_HEADER_SEARCH_ROWS = 50
_HINTS = {
    "components": {"components", "bom", "parts", "pbs", "lsar", "product", "breakdown", "prices", "reliability"},
    "locations": {"locations", "sites", "network", "bases", "depots"},
    "resources": {"resources", "tools", "testers"},
}


@dataclass(frozen=True)
class Layout:
    grid: Grid
    scope: Scope
    table: str | None
    """None where it has to be asked."""
    header: int = 0
    """From 0."""
    fields: frozenset[str] = frozenset()
    named: bool = False
    """The sheet or file has the table's own name."""
    reason: str = ""

    @property
    def is_ours(self) -> bool:
        """It has every column under its own name, as the template and an exported case of any release do."""
        names = {shown(cell) for cell in self.grid.rows[self.header]}
        return self.table in TABLES and all(
            column.name in names for column in TABLES[self.table].columns if column.since_release == 1
        )


def find_layouts(grids: Sequence[Grid], file: Scope, notes: Notes) -> list[Layout]:
    """One for each sheet with cells; the sheet that gives a table its rows comes before those that add to it."""
    filled = [grid for grid in grids if any(cell != "" for row in grid.rows for cell in row)]
    only_one = len(filled) == 1
    proposals = [_propose(grid, file.sheet(grid.name, only_one), only_one) for grid in filled]
    proposals = _without_surplus(proposals)
    layouts = [_settle(proposal, notes) for proposal in proposals]
    tables = [guess for guess in notes.guesses if guess.topic == "table" and guess.place.file == file.place.file]
    if not layouts:
        notes.incomplete = True
        notes.error("Empty file", file.place, "It has no cells.", "Check that the right file was saved.")
    elif all(guess.value == IGNORE and not guess.chosen for guess in tables):
        notes.incomplete = True
        remedy = f"{LAYOUTS} For other headers, name the table with {tables[0].option('components')}."
        notes.error("No table found", file.place, " ".join(dict.fromkeys(guess.reason for guess in tables)), remedy)
    else:
        for guess in tables:
            if guess.value == IGNORE and not guess.chosen and guess.place.sheet != GUIDE_SHEET:
                remedy = f"To read it, name its table, as in {guess.option('components')}."
                notes.warn("Sheet not read", guess.place, guess.reason, remedy)
    return sorted(layouts, key=_precedence)


def _precedence(layout: Layout) -> tuple[bool, bool, bool]:
    return not layout.named, not layout.fields & STRUCTURE, "quantity" not in layout.fields


def _propose(grid: Grid, scope: Scope, only_one: bool) -> Layout:
    titles = [grid.name, *([PurePath(scope.place.file).stem] if only_one else [])]
    ignored = Layout(grid, scope, IGNORE, _first_full_row(grid))
    if grid.name == GUIDE_SHEET and not only_one:
        return replace(ignored, reason="It explains the template.")
    if grid.hidden:
        return replace(ignored, reason="The sheet is hidden.")
    for table in (*TABLES, SETTINGS.name):
        if any(squeezed(title) in (squeezed(table), squeezed(table).removesuffix("s")) for title in titles):
            return replace(_as_table(ignored, table), named=True, reason="It has the table's name.")
    hints = {word for title in titles for word in words(title)}
    candidates = [layout for table in TABLES if _is_plausible(layout := _as_table(ignored, table))]
    if _lists_settings(grid) > max((len(layout.fields) - 2 for layout in candidates), default=0):
        return replace(ignored, table=SETTINGS.name, reason="It lists settings.")
    if not candidates:
        return replace(ignored, reason="No row has headers that are known.")

    def score(layout: Layout) -> tuple[int, bool]:
        return len(layout.fields), bool(hints & _HINTS.get(layout.table or "", set(words(layout.table or ""))))

    best, *equals = (layout for layout in candidates if score(layout) == max(map(score, candidates)))
    if equals:
        tables = listed((layout.table for layout in (best, *equals)), "or")
        return replace(best, table=None, reason=f"Its headers could be those of {tables}.")
    if best.table == "components" and _is_matrix(best):
        return replace(ignored, reason="It is a matrix, with products along one side and their parts along the other.")
    return replace(best, reason="Its headers fit this table best.")


def _top_rows(grid: Grid) -> list[tuple[int, list[Cell]]]:
    filled = ((number, row) for number, row in enumerate(grid.rows) if any(cell != "" for cell in row))
    return list(islice(filled, _HEADER_SEARCH_ROWS))


def _first_full_row(grid: Grid) -> int:
    counts = {number: sum(cell != "" for cell in row) for number, row in _top_rows(grid)}
    return next(number for number, count in counts.items() if count > max(counts.values()) / 2)


def _fields(table: str, row: list[Cell]) -> frozenset[str]:
    headers = [cell if isinstance(cell, str) else "" for cell in row]
    return frozenset(match.field for match in assign_fields(table, headers).values())


def _as_table(layout: Layout, table: str) -> Layout:
    found = {number: _fields(table, row) for number, row in _top_rows(layout.grid)}
    header = max(found, key=lambda number: len(found[number]))
    if len(found[header]) < 2:
        header = _first_full_row(layout.grid)
    return replace(layout, table=table, header=header, fields=found[header])


def _is_plausible(layout: Layout) -> bool:
    if len(layout.fields) < 2:
        return False
    if layout.table == "components":
        return bool(layout.fields & KEYS)
    columns = TABLES[layout.table or ""].columns
    has_required = all(column.name in layout.fields for column in columns if column.required)
    # Reports have headers such as Component, Location and Cost too; rules taken from one would change the case.
    headers = sum(cell != "" for cell in layout.grid.rows[layout.header])
    return has_required and ("id" in layout.fields or len(layout.fields) == headers)


def _lists_settings(grid: Grid) -> int:
    """How many cells name a setting, other than those that any title block has."""
    cells = (cell for _, row in _top_rows(grid) for cell in row[:20] if isinstance(cell, str) and cell)
    found = {match.field for cell in cells for match in match_header(SETTINGS.name, cell)}
    return len(found - {"name", "notes", "currency"})


def _is_matrix(layout: Layout) -> bool:
    """Most columns are unknown and hold scattered counts or crosses."""
    if layout.fields - KEYS:
        return False
    body = [row for row in layout.grid.rows[layout.header + 1 :][:500] if any(row)]
    known = assign_fields("components", [shown(cell) for cell in layout.grid.rows[layout.header]])
    filled, counts = Counter[int](), Counter[int]()
    for row in body:
        for position, text in enumerate(map(shown, row)):
            filled[position] += text != ""
            counts[position] += text in ("x", "X") or (text.isdigit() and len(text) < 4)
    columns = [position for position, count in filled.items() if count]
    tallies = [position for position in columns if position not in known and counts[position] == filled[position]]
    return len(tallies) >= max(3, len(columns) / 2) and any(filled[position] < len(body) for position in tallies)


def _without_surplus(proposals: list[Layout]) -> list[Layout]:
    """Of several sheets for one table, one gives the rows; another is read only if it brings other figures."""
    is_our_workbook = any(layout.named and layout.is_ours for layout in proposals)
    leaders: dict[str, Layout] = {}
    for layout in sorted(proposals, key=_precedence):
        leaders.setdefault(layout.table or IGNORE, layout)
    kept = []
    for layout in proposals:
        leader = leaders[layout.table or IGNORE]
        adds_figures = layout.fields - leader.fields - KEYS and not layout.fields & {*STRUCTURE, "quantity"}
        if is_our_workbook and not layout.named and layout.table != IGNORE:
            layout = replace(layout, table=IGNORE, reason="It does not have the name of a table.")
        elif layout.table not in (None, IGNORE) and leader is not layout and not adds_figures:
            layout = replace(layout, table=IGNORE, reason=f"The {layout.table} were taken from '{leader.grid.name}'.")
        kept.append(layout)
    return kept


def _settle(proposal: Layout, notes: Notes) -> Layout:
    scope, grid = proposal.scope, proposal.grid
    table = notes.settle("table", scope, "Table", _OPTIONS, proposal.table, proposal.reason).value
    if table is None or table in (IGNORE, SETTINGS.name):
        return replace(proposal, table=table)
    layout = proposal if table == proposal.table else replace(_as_table(proposal, table), named=False)
    numbers = [number for number, _ in _top_rows(grid)]
    wanted = notes.choice("header-row", scope) or ""
    if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(grid.rows):
        numbers = sorted({*numbers, int(wanted) - 1})
    options = {str(number + 1): " | ".join(filter(None, map(shown, grid.rows[number][:20])))[:80] for number in numbers}
    header = notes.settle("header-row", scope, "Header row", options, str(layout.header + 1)).value
    if header is None:
        return replace(layout, table=None)
    return replace(layout, header=int(header) - 1, fields=_fields(table, grid.rows[int(header) - 1]))
