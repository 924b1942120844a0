"""From the user's files to a checked case document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lora_web.spreadsheets.case_file import parse_case_file
from lora_web.spreadsheets.cells import Grid, shown
from lora_web.spreadsheets.conversions import keep_hourly_rates, settings_of, settle_currency, settle_operating_hours
from lora_web.spreadsheets.corrections import FaultyCell, correct_cells, faulty_cells
from lora_web.spreadsheets.entries import Entry, Origin, Sheet, Tables, column_of
from lora_web.spreadsheets.findings import Finding, Place
from lora_web.spreadsheets.formats.text import decode, read_text_grid
from lora_web.spreadsheets.formats.workbook import is_workbook, read_workbook
from lora_web.spreadsheets.guesses import IGNORE, QUESTION, UNUSED_CHOICE, Choices, Guess, Notes, Scope
from lora_web.spreadsheets.layout import Layout, filled_sheets, find_layouts, top_rows
from lora_web.spreadsheets.letter_case import respell_references
from lora_web.spreadsheets.mapping import Known
from lora_web.spreadsheets.merging import UNMATCHED, merge_sheet, replace_table
from lora_web.spreadsheets.new_case import disagreements, name_case, settle_pooling
from lora_web.spreadsheets.preview import Branch, Change, SheetPreview, changes_between, product_tree
from lora_web.spreadsheets.profiles import are_line_numbers
from lora_web.spreadsheets.saved_layout import SavedLayout, is_layout, signature
from lora_web.spreadsheets.settings_sheet import read_settings
from lora_web.spreadsheets.sheet import read_sheet
from lora_web.spreadsheets.source import MOST_BYTES, Source, Unreadable, too_large
from lora_web.spreadsheets.spin_offs import spin_off
from lora_web.spreadsheets.stock_list import resolve_stock_list
from solver import CaseReport, Problem, check_case
from solver.facade.inputs import FORMAT, NEW_CASE_SETTINGS, SETTINGS, TABLES, Document, parse_document, quoted

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 12, 30
_WITHIN_ONE_TABLE = ("Invalid value", "Duplicate id", "Duplicate row", "Cycle")


@dataclass(frozen=True)
class Reading:
    document: Document
    """The whole case, `base` included. To be saved only if there are no errors."""
    errors: tuple[Finding, ...]
    """Each open question is one of them, of the kind `Question`."""
    missing: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    sheets: tuple[SheetPreview, ...] = ()
    guesses: tuple[Guess, ...] = ()
    """All of them: those of the sheets and columns, and the currency and operating hours."""
    base: Document = field(default_factory=dict, repr=False)
    faulty_cells: tuple[FaultyCell, ...] = ()
    """The errors that lie in one cell of a sheet."""
    layouts_used: tuple[SavedLayout, ...] = ()

    def layout(self, name: str) -> SavedLayout:
        """What the user settled, for the next files with these headers."""
        return SavedLayout.of(name, self.sheets, self.guesses)

    @property
    def questions(self) -> tuple[Guess, ...]:
        return tuple(guess for guess in self.guesses if guess.value is None)

    @property
    def unmatched(self) -> tuple[Finding, ...]:
        """The warnings about rows that were to fill columns and matched nothing."""
        return tuple(warning for warning in self.warnings if warning.kind == UNMATCHED)

    @cached_property
    def tree(self) -> tuple[Branch, ...]:
        return product_tree(self.document)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return tuple(changes_between(self.base, self.document))


def read_inputs(
    sources: Sequence[Source],
    choices: Choices | None = None,
    base: Document | None = None,
    layouts: Sequence[SavedLayout] = (),
) -> Reading:
    """Reads the sources in order, on top of `base`. Bad input gives errors, never an exception; nothing is changed.

    A source may be the file of a saved layout, which holds for all others, as `layouts` do.
    """
    reader = _Reader(Notes(choices or {}), list(layouts), is_new=base is None)
    reader.add_document(base or {}, "")
    files = []
    for source in sources:
        if is_layout(source.content):
            reader.add_layout(source)
        else:
            files.append(source)
    for name, source in zip(_distinct_names(files), files, strict=True):
        reader.add_file(source.content, Scope(Place(name), (name, ""), name if len(files) > 1 else ""))
    if sources and not files:
        reader.notes.error("No table found", Place(), "A layout only says how to read a file.", "Add that file.")
    return reader.finish(parse_document(base or {})[0])


def _distinct_names(sources: Sequence[Source]) -> list[str]:
    names: list[str] = []
    for source in sources:
        name, copy = source.name or "input", 1
        while name in names:
            copy += 1
            name = f"{copy}/{source.name or 'input'}"
        names.append(name)
    return names


class _Reader:
    def __init__(self, notes: Notes, layouts: list[SavedLayout], is_new: bool) -> None:
        self.notes = notes
        self.layouts = layouts
        self.layouts_used: list[SavedLayout] = []
        self.is_new = is_new
        """No case, case file or list of ours has given components or settings."""
        self.tables: Tables = {}
        self.sheets: list[tuple[Layout, Sheet | None]] = []
        self.currencies: dict[str, Place] = {}

    def add_layout(self, source: Source) -> None:
        try:
            self.layouts.append(SavedLayout.from_file(source.content))
        except Unreadable as fault:
            self.notes.error(fault.kind, Place(source.name), fault.message, fault.remedy)

    def add_file(self, content: bytes, scope: Scope) -> None:
        try:
            if len(content) > MOST_BYTES:
                raise too_large(f"It is larger than {MOST_BYTES // 10**6} MB.")
            if is_workbook(content):
                self._add_grids(read_workbook(content), scope)
                return
            for layout in self.layouts:
                layout.recall_text(content, scope, self.notes)
            text = decode(content, scope, self.notes)
            if scope.place.file.lower().endswith(".json") or text.lstrip().startswith("{"):
                self.is_new = False
                self.add_document(parse_case_file(text), scope.place.file)
            else:
                self._add_grids([read_text_grid(text, scope, self.notes)], scope)
        except Unreadable as fault:
            self.notes.incomplete = True
            self.notes.error(fault.kind, scope.place, fault.message, fault.remedy)

    def add_document(self, raw: Mapping[str, Any], file: str) -> None:
        document, problems = parse_document(raw)
        for problem in problems:
            self.notes.findings.append(_finding(problem, Place(file, problem.table, problem.row, problem.column or "")))
            self.notes.incomplete |= problem.kind in ("Unknown format", "Wrong shape")
        for table in (SETTINGS.name, *TABLES):
            origin = Origin(Scope(Place(file, table)))
            if table == SETTINGS.name:
                entries = [Entry(document[table], origin, None)] if document[table] else []
            else:
                entries = [Entry(row, origin, number) for number, row in enumerate(document.get(table, ()), 1)]
            if entries or (raw.get(table) == [] and table != SETTINGS.name):
                replace_table(self.tables, table, entries, origin.scope.place, self.notes)

    def _add_grids(self, grids: Sequence[Grid], scope: Scope) -> None:
        for grid, sheet_scope in filled_sheets(grids, scope):
            correct_cells(grid, sheet_scope, self.notes)
            self.layouts_used += [each for each in self.layouts if each.recall(grid, sheet_scope, self.notes)]
        sheets, untouched = [], []
        for layout in find_layouts(grids, scope, self.notes):
            sheet = None
            if layout.table == SETTINGS.name:
                sheet = read_settings(layout, self.notes)
            elif layout.table not in (None, IGNORE):
                sheet = read_sheet(layout, self._known(), self.notes)
            self.sheets.append((layout, sheet))
            if sheet:
                self.is_new &= not (layout.table == "components" and layout.is_ours and sheet.entries)
                sheets.append(sheet)
                self.currencies = sheet.currencies | self.currencies
            if sheet and [entry.values for entry in sheet.entries] == [NEW_CASE_SETTINGS] and len(grids) > 1:
                untouched.append(sheet)
            elif sheet and sheet.entries:
                merge_sheet(self.tables, sheet, False, self.notes)
        filled = {sheet.layout.table for sheet in sheets if sheet.entries and sheet not in untouched}
        # The settings that the template comes with are for its own components, not for a case that it adds to.
        for sheet in (
            untouched if "components" in filled or not any(map(self.tables.get, (SETTINGS.name, "components"))) else ()
        ):
            merge_sheet(self.tables, sheet, False, self.notes)
        if sheets and not filled and all(sheet.is_sound for sheet in sheets):
            self.notes.warn("No rows", scope.place, "It has headers, but no rows under them.", "Check the file.")
        for sheet in (sheet for sheet in sheets if not sheet.entries and sheet.layout.table not in filled):
            merge_sheet(self.tables, sheet, {"components", "locations"} <= filled, self.notes)

    def _known(self) -> Known:
        components = self.tables.get("components", [])
        columns = ([str(value) for value in column_of(components, name)] for name in ("id", "part_number"))
        parts = frozenset(text.lower() for texts in columns if not are_line_numbers(texts) for text in texts if text)
        return Known(parts, bool(components))

    def _own_parts_list(self) -> Sheet | None:
        """The sheet that gave the components, unless it is in the project's own terms."""
        origin = self.tables["components"][0].origin.scope if self.tables.get("components") else None
        sheet = next((sheet for _, sheet in self.sheets if sheet and sheet.scope == origin), None)
        is_native = sheet and sheet.has_our_headers and "id" in sheet.headers
        return None if is_native else sheet

    def _check(self) -> CaseReport:
        raw: Document = {name: [entry.values for entry in entries] for name, entries in self.tables.items()}
        return check_case(raw | {"format": FORMAT, SETTINGS.name: next(iter(raw.get(SETTINGS.name, ())), {})})

    def _check_new(self, parts_list: Sheet) -> CaseReport:
        name_case(self.tables, parts_list)
        settings = settings_of(self.tables).values
        if "pool_parts" in settings:
            return self._check()
        settings.update(NEW_CASE_SETTINGS | settings)
        if faults := disagreements(self.tables):
            settings["pool_parts"] = settle_pooling(self.tables, faults, self.notes)
            return self._check()
        report = self._check()
        settings["pool_parts"] = settle_pooling(self.tables, report.errors, self.notes)
        return report if settings["pool_parts"] else self._check()

    def finish(self, base: Document) -> Reading:
        notes, tables = self.notes, self.tables
        spin_off(tables, notes)
        keep_hourly_rates(tables)
        settle_operating_hours(tables, notes)
        settle_currency(tables, self.currencies, notes)
        stock_lists = {
            sheet.scope for _, sheet in self.sheets if sheet and not (sheet.layout.is_ours and sheet.layout.named)
        }
        if stock := [entry for entry in tables.get("inventory", ()) if entry.origin.scope in stock_lists]:
            resolve_stock_list(tables, stock, notes)
        respell_references(tables, notes)
        parts_list = self._own_parts_list() if self.is_new else None
        report = self._check_new(parts_list) if parts_list else self._check()
        is_pooled = bool(report.document[SETTINGS.name].get("pool_parts"))
        if base.get("components") and is_pooled != bool(base[SETTINGS.name].get("pool_parts")):
            message = f"Positions with one part number are {'now' if is_pooled else 'no longer'} one part."
            notes.warn("Common parts", Place(sheet=SETTINGS.name), message, "The setting pool_parts decides that.")
        notes.report_unused()
        for layout in (layout for layout in self.layouts if layout not in self.layouts_used):
            message = f"No sheet has the headers of the layout {quoted(layout.name)}."
            notes.warn(
                UNUSED_CHOICE, Place(), message, "Check that it was saved from this kind of file, or leave it out."
            )
        problems: Iterable[Problem] = (*report.errors, *report.missing, *report.warnings)
        if notes.incomplete:
            problems = (problem for problem in report.errors if problem.kind in _WITHIN_ONE_TABLE)
        findings = [*notes.findings, *self._placed(problems)]
        errors, missing, warnings = (
            tuple(finding for finding in findings if finding.severity == severity)
            for severity in ("error", "missing", "warning")
        )
        previews = tuple(self._preview(layout, sheet) for layout, sheet in self.sheets)
        grids = {layout.scope.place: (layout.grid, layout.scope) for layout, _ in self.sheets}
        cells = faulty_cells((error for error in errors if error.kind != QUESTION), grids)
        guesses, used = tuple(notes.guesses), tuple(self.layouts_used)
        return Reading(report.document, errors, missing, warnings, previews, guesses, base, cells, used)

    def _placed(self, problems: Iterable[Problem]) -> Iterator[Finding]:
        """A cell that could not be read is reported once, and not again as blank."""
        reported = {
            finding.place for finding in self.notes.findings if finding.severity == "error" and finding.place.column
        }
        for problem in problems:
            entries = self.tables.get(problem.table)
            if not entries:
                place = Place(sheet=problem.table)
            elif problem.row or problem.table == SETTINGS.name:
                place = entries[(problem.row or 1) - 1].place(problem.column)
            else:
                place = entries[0].origin.place(None, problem.column)
            if place not in reported:
                yield _finding(problem, place)

    def _preview(self, layout: Layout, sheet: Sheet | None) -> SheetPreview:
        guesses = tuple(guess for guess in self.notes.guesses if guess.scope == layout.scope)
        top = tuple(
            tuple(shown(cell)[:100] for cell in row[:_PREVIEW_COLUMNS]) for row in layout.grid.rows[:_PREVIEW_ROWS]
        )
        headers = tuple(" ".join(shown(cell).split())[:200] for cell in layout.grid.rows[layout.header])
        signatures = frozenset(signature(row) for _, row in top_rows(layout.grid))
        preview = SheetPreview(layout.scope.place, None, guesses, top, headers=headers, signatures=signatures)
        if sheet is None:
            return preview
        return replace(
            preview,
            table=layout.table,
            columns=sheet.columns,
            rows_read=len(sheet.entries),
            rows_ignored=sheet.rows_ignored,
        )


def _finding(problem: Problem, place: Place) -> Finding:
    return Finding(problem.severity, problem.kind, place, problem.message, problem.remedy)
