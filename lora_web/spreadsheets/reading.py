"""From the user's files to a checked case document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lora_web.spreadsheets.case_file import parse_case_file
from lora_web.spreadsheets.cells import Grid, shown
from lora_web.spreadsheets.conversions import keep_hourly_rates, settle_currency, settle_operating_hours
from lora_web.spreadsheets.findings import Finding, Place
from lora_web.spreadsheets.formats.text import decode, read_text_grid
from lora_web.spreadsheets.formats.workbook import is_workbook, read_workbook
from lora_web.spreadsheets.guesses import IGNORE, Choices, Guess, Notes, Scope
from lora_web.spreadsheets.layout import Layout, find_layouts
from lora_web.spreadsheets.letter_case import respell_references
from lora_web.spreadsheets.merging import UNMATCHED, Tables, merge_sheet, replace_table
from lora_web.spreadsheets.preview import Branch, Change, SheetPreview, changes_between, product_tree
from lora_web.spreadsheets.settings_sheet import read_settings
from lora_web.spreadsheets.sheet import Entry, Origin, Sheet, read_sheet
from lora_web.spreadsheets.source import MOST_BYTES, Source, Unreadable, too_large
from solver import Problem, check_case
from solver.facade.inputs import FORMAT, SETTINGS, TABLES, Document, parse_document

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


def read_inputs(sources: Sequence[Source], choices: Choices | None = None, base: Document | None = None) -> Reading:
    """Reads the sources in order, on top of `base`. Bad input gives errors, never an exception; nothing is changed."""
    reader = _Reader(Notes(choices or {}))
    reader.add_document(base or {}, "")
    for name, source in zip(_distinct_names(sources), sources, strict=True):
        reader.add_file(source.content, Scope(Place(name), (name, ""), name if len(sources) > 1 else ""))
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
    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self.tables: Tables = {}
        self.sheets: list[tuple[Layout, Sheet | None]] = []
        self.currencies: dict[str, Place] = {}

    def add_file(self, content: bytes, scope: Scope) -> None:
        try:
            if len(content) > MOST_BYTES:
                raise too_large(f"It is larger than {MOST_BYTES // 10**6} MB.")
            if is_workbook(content):
                self._add_grids(read_workbook(content), scope)
                return
            text = decode(content, scope, self.notes)
            if scope.place.file.lower().endswith(".json") or text.lstrip().startswith("{"):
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
        sheets = []
        for layout in find_layouts(grids, scope, self.notes):
            sheet = None
            if layout.table not in (None, IGNORE):
                sheet = (read_settings if layout.table == SETTINGS.name else read_sheet)(layout, self.notes)
                sheets.append(sheet)
            self.sheets.append((layout, sheet))
        filled = {sheet.layout.table for sheet in sheets if sheet.entries}
        if sheets and not filled and all(sheet.is_sound for sheet in sheets):
            self.notes.warn("No rows", scope.place, "It has headers, but no rows under them.", "Check the file.")
        for sheet in sheets:
            self.currencies = sheet.currencies | self.currencies
            merge_sheet(self.tables, sheet, {"components", "locations"} <= filled, self.notes)

    def finish(self, base: Document) -> Reading:
        notes, tables = self.notes, self.tables
        keep_hourly_rates(tables)
        settle_operating_hours(tables, notes)
        settle_currency(tables, self.currencies, notes)
        respell_references(tables, notes)
        notes.report_unused()
        raw: Document = {name: [entry.values for entry in entries] for name, entries in tables.items()}
        report = check_case(raw | {"format": FORMAT, SETTINGS.name: next(iter(raw.get(SETTINGS.name, ())), {})})
        problems: Iterable[Problem] = (*report.errors, *report.missing, *report.warnings)
        if notes.incomplete:
            problems = (problem for problem in report.errors if problem.kind in _WITHIN_ONE_TABLE)
        findings = [*notes.findings, *self._placed(problems)]
        errors, missing, warnings = (
            tuple(finding for finding in findings if finding.severity == severity)
            for severity in ("error", "missing", "warning")
        )
        previews = tuple(self._preview(layout, sheet) for layout, sheet in self.sheets)
        return Reading(report.document, errors, missing, warnings, previews, tuple(notes.guesses), base)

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
        if sheet is None:
            return SheetPreview(layout.scope.place, None, guesses, top)
        return SheetPreview(
            layout.scope.place, layout.table, guesses, top, sheet.columns, len(sheet.entries), sheet.rows_ignored
        )


def _finding(problem: Problem, place: Place) -> Finding:
    return Finding(problem.severity, problem.kind, place, problem.message, problem.remedy)
