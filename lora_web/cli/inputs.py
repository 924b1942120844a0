"""The INPUT arguments that commands share: from paths to a reading, with its findings on standard error."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from lora_web.spreadsheets import Finding, Reading, SavedLayout, SheetPreview, Source
    from solver import Problem

T = TypeVar("T")
_EXAMPLES_OF_A_KIND = 3
CHOICE_OPTIONS = {
    "table": ("[SHEET=]TABLE", "the table that a sheet holds, or ignore"),
    "header-row": ("[SHEET=]ROW", "the number of the row with the headers"),
    "skip-rows": ("[SHEET=]ROWS", "the rows to leave out, such as 7,12-15, or none"),
    "column": ("COLUMN=FIELD", "the field that a column holds, or ignore"),
    "unit": ("COLUMN=UNIT", "such as per-year, per-million-hours, mtbf-hours, weeks or percent"),
    "decimal": ("[SHEET=]MARK", "point or comma"),
    "encoding": ("[FILE=]NAME", "of a text file, such as cp1250"),
    "delimiter": ("[FILE=]NAME", "comma, semicolon, tab, bar or spaces"),
    "hierarchy": ("[SHEET=]KIND", "parent, level, indent, dotted, prefix or flat"),
    "product": ("[SHEET=]ID", "the product to read from a sheet with several, all, or types for a system type each"),
    "system-row": ("[SHEET=]yes|no", "whether the single row on top is the system itself"),
    "mode": ("[SHEET=]MODE", "what a sheet does to a table that is there: replace, fill or add"),
    "match": ("[SHEET=]FIELD", "what rows are matched by to fill columns: id, part_number or name"),
    "quantities": ("[SHEET=]keep|replace", "whether the quantities of a price list replace those that are there"),
    "blank-parents": ("[SHEET=]top|above", "whether a blank parent means an LRU or the parent of the row above"),
    "mode-rates": ("[SHEET=]part|mode", "whose failure rate a row gives, in a list with a row for each failure mode"),
    "location": ("[STORE=]ID", "the location that a store in a stock list stands for, or ignore"),
    "pool-parts": ("yes|no", "whether positions with one part number are one part in a new case"),
    "cell": ("CELL=VALUE", "another value for one cell, such as D7=14; D7= leaves it blank"),
    "operating-hours": ("HOURS", "a year, to convert an MTBF in hours or a rate per hour"),
    "currency": ("CODE", "the one currency that the files' currency signs stand for"),
}


class BadArgument(Exception):
    """The message says what is wrong with a path or an option, and what to do."""


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        type=Path,
        metavar="INPUT",
        help="a case file, workbook, CSV file or a folder of them; a later input's table replaces an earlier one's",
    )
    parser.add_argument("--verbose", action="store_true", help="list every warning and missing figure")
    explanation = "These correct a guess, and may be repeated. SHEET is a file, a sheet or FILE/SHEET. "
    explanation += "COLUMN is a header or a letter, with SHEET/ before it if need be."
    group = parser.add_argument_group("reading spreadsheets", explanation)
    for topic, (metavar, meaning) in CHOICE_OPTIONS.items():
        group.add_argument(f"--{topic}", dest=topic, action="append", default=[], metavar=metavar, help=meaning)
    meaning = "a saved layout, whose choices hold for every sheet with its headers"
    group.add_argument("--layout", type=Path, action="append", default=[], metavar="FILE", help=meaning)
    meaning = "save the choices made here as a layout: a .json file"
    group.add_argument("--save-layout", type=Path, metavar="FILE", help=meaning)


def _choices(arguments: argparse.Namespace) -> dict[str, str]:
    choices = {}
    for topic in CHOICE_OPTIONS:
        for argument in getattr(arguments, topic):
            scope, _, value = argument.partition("=") if topic == "cell" else argument.rpartition("=")
            choices[f"{topic}:{scope}" if scope else topic] = value
    return choices


def read_arguments(arguments: argparse.Namespace) -> "Reading":
    """Prints the warnings and errors. Raises `BadArgument`."""
    from lora_web.files import sources_at
    from lora_web.spreadsheets import read_inputs
    from lora_web.spreadsheets.guesses import UNUSED_CHOICE

    layouts = [_layout(source) for source in _refusing_bad_paths(sources_at(arguments.layout))]
    sources = list(_refusing_bad_paths(sources_at(arguments.inputs)))
    reading = read_inputs(sources, _choices(arguments), layouts=layouts)
    for name in dict.fromkeys(layout.name for layout in reading.layouts_used):
        print(printable(f"Read with the layout '{name}'"), file=sys.stderr)
    for sheet in reading.sheets:
        for line in _how_it_was_read(sheet, arguments.verbose):
            print(printable(line), file=sys.stderr)
    print_grouped("Warning", reading.warnings, arguments.verbose)
    print_grouped("Error", reading.errors, everything=True)
    if reading.faulty_cells:
        option = printable(reading.faulty_cells[0].scope.option("cell", "VALUE"))
        print(f"To correct a cell without changing the file, use {option}; no VALUE leaves it blank.", file=sys.stderr)
    # A mistyped name would otherwise leave the guess in force that the user meant to correct.
    unused = [warning for warning in reading.warnings if warning.kind == UNUSED_CHOICE]
    if unused and not reading.errors:
        raise BadArgument(unused[0])
    if arguments.save_layout and not reading.questions:
        _save_layout(reading, arguments.save_layout, arguments.inputs)
    return reading


def _save_layout(reading: "Reading", path: Path, inputs: Iterable[Path]) -> None:
    from lora_web.cli.outputs import check_destination, write_file

    layout = reading.layout(path.stem)
    if not layout.sheets:
        raise BadArgument("No choice was made that holds for other files, so there is no layout to save.")
    try:
        check_destination(path, [".json"], input_files(inputs))
        write_file(path, layout.as_file())
    except BadArgument as fault:
        raise BadArgument(str(fault).replace("--out", "--save-layout", 1)) from None
    print(f"Saved the layout. Use it with --layout {path}", file=sys.stderr)


def _layout(source: "Source") -> "SavedLayout":
    from lora_web.spreadsheets import SavedLayout
    from lora_web.spreadsheets.source import Unreadable

    try:
        return SavedLayout.from_file(source.content)
    except Unreadable as fault:
        raise BadArgument(f"{source.name}: {fault.message} {fault.remedy}") from None


def _how_it_was_read(sheet: "SheetPreview", verbose: bool) -> Iterator[str]:
    """Nothing for a sheet in the template's own terms."""
    columns = [column for column in sheet.columns if column.field.value not in (None, "ignore")]
    guesses = {guess.topic: guess for guess in sheet.guesses if guess.value}
    is_plain = all(column.header == column.field.value for column in columns)
    is_plain &= "match" not in guesses and not any(
        guess.value in ("indent", "dotted", "prefix") for guess in guesses.values()
    )
    if not sheet.rows_read or (is_plain and not verbose):
        return
    header = f" under the header in row {guesses['header-row'].value}" if "header-row" in guesses else ""
    yield f"Read {sheet.place} as {sheet.table}: {sheet.rows_read:,} rows{header}"
    for column in columns:
        unit = column.unit.options.get(column.unit.value or "") if column.unit else None
        yield f"  {column.field.place.column}: {column.field.value}" + (f", {unit}" if unit else "")
    for guess in (guesses[topic] for topic in ("decimal", "hierarchy", "mode", "match") if topic in guesses):
        yield f"  {guess.label}: {guess.value}"


def input_files(paths: Iterable[Path]) -> Iterator[Path]:
    from lora_web.files import files_at

    return _refusing_bad_paths(files_at(paths))


def _refusing_bad_paths(found: Iterator[T]) -> Iterator[T]:
    from lora_web.files import InputError

    try:
        yield from found
    except InputError as fault:
        raise BadArgument(fault) from None


def print_grouped(heading: str, findings: "Iterable[Finding | Problem]", everything: bool) -> None:
    groups: dict[str, list[Finding | Problem]] = {}
    for finding in findings:
        groups.setdefault(finding.kind, []).append(finding)
    for kind, group in groups.items():
        shown = group if everything or kind == "Unmatched row" else group[:_EXAMPLES_OF_A_KIND]
        lines = [f"{heading}: {kind}" + (f" ({len(group):,})" if len(group) > 1 else "")]
        lines += (f"  {printable(str(finding))}" for finding in shown)
        if len(shown) < len(group):
            lines.append(f"  and {len(group) - len(shown):,} more; --verbose lists them all.")
        print("\n".join(lines), file=sys.stderr)


def printable(text: str) -> str:
    """A user's text on one line, unable to steer the terminal."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


def refuse(message: object) -> int:
    from lora_web.cli import BAD_INPUT

    print(f"Error: {message}", file=sys.stderr)
    return BAD_INPUT
