"""Which table each sheet holds, and where its header is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import PurePath

from lora_web.spreadsheets.cells import Cell, Grid, shown
from lora_web.spreadsheets.export import GUIDE_SHEET
from lora_web.spreadsheets.guesses import IGNORE, Notes, Scope, listed
from lora_web.spreadsheets.headers import Match, fields_of, header_fields, match_header
from lora_web.spreadsheets.roles import ROLES
from lora_web.spreadsheets.vocabulary import squeezed, terms, words
from solver.facade.inputs import SETTINGS, TABLES

LAYOUTS = (
    "These layouts are read: one row for each part under one row of headers (such as Part No., Description, Qty), "
    "as a flat list or with a parent column, a level column, dotted numbers or LCNs."
)
KEYS = {"id", "part_number", "name"}
STRUCTURE = {"parent", "level"}
_OPTIONS = {table.name: table.label for table in (*TABLES.values(), SETTINGS)} | {IGNORE: "Do not read it"}
_HEADER_SEARCH_ROWS = 50
_NOT_KNOWN = "No row has headers that are known."
_HINTS = {
    "components": {"components", "bom", "parts", "pbs", "lsar", "product", "breakdown", "prices", "reliability"},
    "locations": {"locations", "sites", "network", "bases", "depots"},
    "inventory": {"inventory", "stock", "warehouse", "stores"},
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
    weight: float = 0
    """How well the headers fit: one for each, and less for one that could mean something else."""

    @property
    def is_ours(self) -> bool:
        """It has every column under its own name, as the template and an exported case of any release do."""
        names = {shown(cell) for cell in self.grid.rows[self.header]}
        return self.table in TABLES and all(
            column.name in names for column in TABLES[self.table].columns if column.since_release == 1
        )


def filled_sheets(grids: Sequence[Grid], file: Scope) -> list[tuple[Grid, Scope]]:
    filled = [grid for grid in grids if any(cell != "" for row in grid.rows for cell in row)]
    return [(grid, file.sheet(grid.name, len(filled) == 1)) for grid in filled]


def find_layouts(grids: Sequence[Grid], file: Scope, notes: Notes) -> list[Layout]:
    """One for each sheet with cells; the sheet that gives a table its rows comes before those that add to it."""
    filled = filled_sheets(grids, file)
    proposals = [_propose(grid, scope, len(filled) == 1) for grid, scope in filled]
    proposals = _with_likeliest(_without_surplus(proposals))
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


def _precedence(layout: Layout) -> tuple[bool, ...]:
    is_list = "quantity" in layout.fields
    return not layout.named, not layout.fields & STRUCTURE, not is_list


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
    hints = {word for title in titles for word in (*words(title), *terms(title))}
    candidates = [layout for table in TABLES if _is_plausible(layout := _as_table(ignored, table), hints)]
    if stock := [layout for layout in candidates if layout.table == "inventory"]:
        return replace(stock[0], reason="It is a stock list.")
    if _lists_settings(grid) > max((len(layout.fields) - 2 for layout in candidates), default=0):
        return replace(ignored, table=SETTINGS.name, reason="It lists settings.")
    if not candidates:
        return replace(ignored, reason=_NOT_KNOWN)

    def score(layout: Layout) -> tuple[float, bool]:
        return layout.weight, bool(hints & _HINTS.get(layout.table or "", set(words(layout.table or ""))))

    best, *equals = (layout for layout in candidates if score(layout) == max(map(score, candidates)))
    if equals:
        tables = listed((layout.table for layout in (best, *equals)), "or")
        return replace(best, table=None, reason=f"Its headers could be those of {tables}.")
    if best.table == "components" and _is_matrix(best):
        return replace(ignored, reason="It is a matrix, with products along one side and their parts along the other.")
    return replace(best, reason="Its headers fit this table best.")


def top_rows(grid: Grid) -> list[tuple[int, list[Cell]]]:
    filled = ((number, row) for number, row in enumerate(grid.rows) if any(cell != "" for cell in row))
    return list(islice(filled, _HEADER_SEARCH_ROWS))


def _first_full_row(grid: Grid) -> int:
    counts = {number: sum(cell != "" for cell in row) for number, row in top_rows(grid)}
    return next(number for number, count in counts.items() if count > max(counts.values()) / 2)


def _under(layout: Layout, table: str, header: int) -> Layout:
    matches = header_fields(
        table, [cell if isinstance(cell, str) else "" for cell in layout.grid.rows[header]]
    ).values()
    weight = round(sum(_weight(table, match) for match in matches), 1)
    return replace(layout, table=table, header=header, fields=frozenset(each.field for each in matches), weight=weight)


def _weight(table: str, match: Match) -> float:
    if match.is_loose or (table == "components" and match.field in ROLES and match.field not in STRUCTURE):
        return 0.4
    # So that Id and Price stay those of components, though resources have a price too by now.
    is_later = table in TABLES and max(TABLES[table].since_release, fields_of(table)[match.field].since_release) > 1
    return 0.9 if is_later and table != "components" else 1


def _as_table(layout: Layout, table: str) -> Layout:
    best = max((_under(layout, table, number) for number, _ in top_rows(layout.grid)), key=lambda each: each.weight)
    return best if len(best.fields) > 1 else _under(layout, table, _first_full_row(layout.grid))


def _is_plausible(layout: Layout, hints: set[str]) -> bool:
    if len(layout.fields) < 2:
        return False
    if layout.table == "inventory":
        return _is_stock_list(layout, hints)
    if layout.table == "components":
        return bool(layout.fields & KEYS)
    columns = TABLES[layout.table or ""].columns
    has_required = all(column.name in layout.fields for column in columns if column.required)
    # Reports have headers such as Component, Location and Cost too; rules taken from one would change the case.
    headers = sum(cell != "" for cell in layout.grid.rows[layout.header])
    return has_required and ("id" in layout.fields or len(layout.fields) == headers)


def _is_stock_list(layout: Layout, hints: set[str]) -> bool:
    """A bill of materials may show what is on hand too, but it has a structure or a quantity of its own."""
    as_parts = _under(layout, "components", layout.header).fields
    if not {"component", "quantity"} <= layout.fields or as_parts & {*STRUCTURE, "failure_rate"}:
        return False
    if "quantity" in as_parts:
        return "location" in layout.fields and bool(hints & _HINTS["inventory"]) and not hints & _HINTS["components"]
    return "location" in layout.fields or "price" not in as_parts


def _lists_settings(grid: Grid) -> int:
    """How many cells name a setting, other than those that any title block or column of units has."""
    cells = (cell for _, row in top_rows(grid) for cell in row[:20] if isinstance(cell, str) and cell)
    found = {match.field for cell in cells for match in match_header(SETTINGS.name, cell) if not match.is_loose}
    return len(found - {"name", "notes", "currency", "years"})


def _is_matrix(layout: Layout) -> bool:
    """Most columns are unknown and hold scattered counts or crosses."""
    if layout.fields - KEYS - {"system"}:
        return False
    body = [row for row in layout.grid.rows[layout.header + 1 :][:500] if any(row)]
    known = header_fields("components", [shown(cell) for cell in layout.grid.rows[layout.header]])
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
        new = layout.fields - leader.fields - KEYS - ROLES.keys()
        is_list = layout.fields & STRUCTURE or ("quantity" in layout.fields and not new & {"price", "failure_rate"})
        adds_figures = new and not is_list
        if is_our_workbook and not layout.named and layout.table != IGNORE:
            layout = replace(layout, table=IGNORE, reason="It does not have the name of a table.")
        elif layout.table not in (None, IGNORE) and leader is not layout and not adds_figures:
            layout = replace(layout, table=IGNORE, reason=f"The {layout.table} were taken from '{leader.grid.name}'.")
        kept.append(layout)
    return kept


def _with_likeliest(proposals: list[Layout]) -> list[Layout]:
    """Where no sheet has headers that are known, the largest table is shown for the user to name its columns."""

    def size(layout: Layout) -> int:
        return sum(sum(cell != "" for cell in row) > 1 for row in layout.grid.rows[layout.header :])

    unknown = [layout for layout in proposals if layout.reason == _NOT_KNOWN and size(layout) > 1]
    if not unknown or any(layout.table != IGNORE for layout in proposals):
        return proposals
    largest = max(unknown, key=size)
    likeliest = replace(_as_table(largest, "components"), reason="Its headers are not known; it may be a parts list.")
    return [likeliest if layout is largest else layout for layout in proposals]


def _settle(proposal: Layout, notes: Notes) -> Layout:
    scope, grid = proposal.scope, proposal.grid
    table = notes.settle("table", scope, "Table", _OPTIONS, proposal.table, proposal.reason).value
    if table is None or table in (IGNORE, SETTINGS.name):
        return replace(proposal, table=table)
    layout = proposal if table == proposal.table else replace(_as_table(proposal, table), named=False)
    numbers = [number for number, _ in top_rows(grid)]
    wanted = notes.choice("header-row", scope) or ""
    if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(grid.rows):
        numbers = sorted({*numbers, int(wanted) - 1})
    options = {str(number + 1): " | ".join(filter(None, map(shown, grid.rows[number][:20])))[:80] for number in numbers}
    header = notes.settle("header-row", scope, "Header row", options, str(layout.header + 1)).value
    if header is None:
        return replace(layout, table=None)
    return _under(layout, table, int(header) - 1)
