"""From the cells of a sheet's columns to the values of their fields."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from lora_web.spreadsheets.cells import NOT_CALCULATED, Broken, Cell, Formatted, Moment, shown
from lora_web.spreadsheets.figures import Figure, divisor_text, parse_figure, settle_decimal_mark
from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import Notes, Scope, listed
from lora_web.spreadsheets.headers import Match
from lora_web.spreadsheets.profiles import FLAGS
from lora_web.spreadsheets.units import PERCENT, Unit, find_unit, scaled, units_of
from lora_web.spreadsheets.vocabulary import squeezed, terms, word_list
from solver.facade.inputs import BLANK_WORDS, BadValue, Column, quoted

_SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_AS_TEXT = "Format the column as text and enter it again."
_FEWEST_HOURS = 100
"""A typical MTBF below this is as likely to be in years."""


@dataclass
class FieldCells:
    """The cells that give one field its values."""

    column: Column
    scope: Scope
    header: str
    match: Match
    cells: list[Cell]
    numbers: Sequence[int]
    """The row of each cell."""
    row_units: Mapping[int, str] = field(default_factory=dict)
    """By row, where another column gives each figure its unit."""
    figures: dict[str, Figure | None] = field(default_factory=dict)

    def unit_in(self, number: int) -> str:
        text = self.row_units.get(number, "")
        return "" if text.lower() in BLANK_WORDS else text

    def figure(self, cell: Cell) -> Figure | None:
        if isinstance(cell, str):
            if cell not in self.figures:
                self.figures[cell] = parse_figure(divisor_text(cell) if self.column.name == "price_per" else cell)
            return self.figures[cell]
        if isinstance(cell, Formatted):
            return Figure(cell.value, cell.value, cell.currency.lower())
        return Figure(cell, cell) if type(cell) is float else None


@dataclass
class ValueReader:
    """Reads the columns of one sheet, which share a decimal mark."""

    scope: Scope
    notes: Notes
    delimiter: str
    is_ours: bool = False
    """Text is taken to the letter, so that an exported case comes back as it was."""
    has_our_name: bool = False
    currencies: dict[str, Place] = field(default_factory=dict)
    _mark: str | None = "point"
    _mark_is_chosen: bool = False

    def read(self, fields: Sequence[FieldCells]) -> list[list[Any]]:
        """A list of values for each field, with None for a blank and for a cell that was reported."""
        written = list(self._written_figures(fields))
        if written:
            self._mark, self._mark_is_chosen = settle_decimal_mark(written, self.delimiter, self.scope, self.notes)
        ids = {shown(cell) for cells in fields if cells.column.name == "id" for cell in cells.cells}
        return [self._read_field(cells, ids) for cells in fields]

    def _written_figures(self, fields: Sequence[FieldCells]) -> Iterator[tuple[Scope, int, str, Figure]]:
        for cells in fields:
            for number, cell in zip(cells.numbers, cells.cells, strict=True) if units_of(cells.column) else ():
                if isinstance(cell, str) and cell not in cells.figures and (figure := cells.figure(cell)):
                    yield cells.scope, number, cell, figure

    def _read_field(self, cells: FieldCells, ids: set[str]) -> list[Any]:
        column = cells.column
        unit = self._settle_unit(cells) if units_of(column) else None
        is_text = column.kind in ("id", "text")
        # A blank in a rule means "all", which is far from what "none" or "?" says.
        is_selector = bool(column.refers_to) and column.name != "parent"
        keeps_words = is_text and (self.is_ours or column.required or is_selector)
        blank_words = BLANK_WORDS | word_list("no_quantity") if column.name == "quantity" else BLANK_WORDS
        values: list[Any] = []
        blanked: dict[str, int] = {}
        for number, cell in zip(cells.numbers, cells.cells, strict=True):
            value = None
            if (
                isinstance(cell, str)
                and cell.lower() in blank_words
                and not keeps_words
                and not (is_text and cell in ids)
            ):
                blanked.setdefault(cell, number)
            elif cell != "":
                try:
                    value = self._value(cells, cell, unit, number)
                except BadValue as fault:
                    self.notes.error("Invalid value", cells.scope.at(number), fault.message, fault.remedy)
            values.append(value)
        if blanked:
            message = f"{listed(map(quoted, blanked))} counts as blank, here and further down."
            self.notes.warn("Read as blank", cells.scope.at(min(blanked.values())), message)
        return values

    def _value(self, cells: FieldCells, cell: Cell, unit: Unit | None, number: int) -> Any:
        column = cells.column
        if cell == NOT_CALCULATED:
            raise BadValue("The formula was saved without its result.", "Open the file, recalculate it and save it.")
        if isinstance(cell, Broken):
            raise BadValue(f"The cell shows the error {cell.shown}.", "Mend its formula, or clear it.")
        if isinstance(cell, Moment) and column.kind != "text":
            remedy = _AS_TEXT if column.kind == "id" else "Format the cell as General and enter it again."
            raise BadValue(f"The spreadsheet holds a date or time here: {cell.shown}.", remedy)
        if column.kind in ("number", "integer"):
            return self._figure(cells, cell, unit, number)
        if column.kind == "flag":
            return FLAGS.get(shown(cell.value if isinstance(cell, Formatted) else cell).lower(), shown(cell))
        if column.kind == "choice":
            return next((choice for choice in column.choices if squeezed(choice) == squeezed(shown(cell))), shown(cell))
        return self._text(column, cell)

    def _text(self, column: Column, cell: Cell) -> str:
        text = shown(cell)
        if self.delimiter and re.fullmatch(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)", text):
            raise BadValue(f"The cell shows the error {text}.", "Mend its formula, or clear it.")
        if column.kind == "id":
            if self.delimiter and _SHORTENED.fullmatch(text):
                raise BadValue(f"{quoted(text)} is a long number whose digits were lost when it was saved.", _AS_TEXT)
            number = cell.value if isinstance(cell, Formatted) else cell
            if isinstance(number, float) and abs(number) >= 1e15:
                raise BadValue(f"{text[:30]} is stored as a number, which keeps only 15 digits.", _AS_TEXT)
        return text if self.is_ours else text.strip("\u200b\ufeff ")

    def _figure(self, cells: FieldCells, cell: Cell, unit: Unit | None, number: int) -> Any:
        column, figure = cells.column, cells.figure(cell)
        if figure is None:
            raise BadValue(f"{quoted(shown(cell))} is not a number.", "Enter one number, or leave it blank.")
        value = figure.comma if self._mark == "comma" else figure.point
        if value is None and self._mark_is_chosen:
            raise BadValue(f"{quoted(cell)} is not a number with a decimal {self._mark}.", "Correct its marks.")
        value = value if value is not None else figure.point if figure.comma is None else figure.comma
        if value is None or (figure.is_ambiguous and self._mark is None):
            return None
        if currency := figure.currency or cells.match.currency:
            if not column.unit.startswith("money"):
                raise BadValue(f"{quoted(shown(cell))} is money, and this column is not.", "Check the cell's format.")
            if currency not in self.currencies:
                self.currencies[currency] = cells.scope.at(number)
        if figure.unit == "%" or (isinstance(cell, Formatted) and cell.percent):
            if PERCENT not in units_of(column) and not (
                column.name == "failure_rate" and unit in (None, *units_of(column)[:2])
            ):
                raise BadValue(f"{quoted(shown(cell))} is a percentage.", f"Enter the {column.label.lower()} itself.")
            return scaled(value, 1, 100) if figure.unit else value
        spelled = figure.unit or cells.unit_in(number)
        if spelled and not (unit := find_unit(column, "".join(terms(spelled[:100])), cells.match.inverse)):
            if not figure.unit:
                message = f"Its unit, {quoted(spelled)}, is not known."
                raise BadValue(message, "Correct the unit, or write it after the figure.")
            raise BadValue(f"{quoted(cell)} is not a number in a unit that is known.", "Enter the number alone.")
        return unit.convert(value) if unit else None

    def _settle_unit(self, cells: FieldCells) -> Unit | None:
        units = {unit.name: unit for unit in units_of(cells.column)}
        bare = [
            figure.point or figure.comma or 0.0
            for number, cell in zip(cells.numbers, cells.cells, strict=True)
            if (figure := cells.figure(cell))
            and not (figure.unit or cells.unit_in(number) or (isinstance(cell, Formatted) and cell.percent))
        ]
        likely, is_assumed, reason = self._likely_unit(cells, bare)
        if len(units) == 1 and likely:
            return likely
        if cells.match.inverse:
            units = dict(sorted(units.items(), key=lambda named: not named[1].inverse))
        options = {name: unit.label for name, unit in units.items()}
        guess = self.notes.settle("unit", cells.scope, "Unit", options, likely.name if likely else None, reason)
        if likely and is_assumed and not guess.chosen:
            other = next(name for name in units if name != likely.name)
            remedy = f"If that is wrong, put the unit in the header or use an option such as {guess.option(other)}."
            self.notes.warn("Unit assumed", cells.scope.place, f"{reason} It was read as {likely.label}.", remedy)
        return units.get(guess.value or "")

    def _likely_unit(self, cells: FieldCells, bare: list[float]) -> tuple[Unit | None, bool, str]:
        """The unit, or None to ask; whether it is only the customary one; and why."""
        match, column = cells.match, cells.column
        usual = next(unit for unit in units_of(column) if unit.inverse == match.inverse)
        if match.unit == PERCENT and bare and 0 < max(bare) <= 1:
            return None, False, f"The header says percent, but no figure is above 1: is {max(bare):g} a share?"
        if squeezed(cells.header) == "afr" and bare:
            reason = "An AFR is often in percent, and the header does not say so."
            return (usual if max(bare) < 1 else None), True, reason
        if match.unit or not bare:
            return match.unit or usual, False, ""
        if match.remark:
            return None, False, f"{quoted(match.remark)} in the header is not a unit that is known."
        reason = f"The header {quoted(cells.header)} names no unit."
        if column.name == "failure_rate":
            is_usual = median(bare) >= _FEWEST_HOURS if match.inverse else self.has_our_name and match.rank == 0
            return (usual if is_usual else None), True, reason
        is_assumed = column.unit in ("days", "hours", "kg")
        return usual, is_assumed, reason if is_assumed else ""
