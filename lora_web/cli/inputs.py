"""The INPUT arguments that commands share: from paths to a reading, with its findings on standard error."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from lora_web.spreadsheets import Finding, Reading, SheetPreview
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
    "delimiter": ("[FILE=]NAME", "comma, semicolon, tab or bar"),
    "hierarchy": ("[SHEET=]KIND", "parent, level, dotted, prefix or flat"),
    "product": ("[SHEET=]ID", "the product to read from a sheet with several, or all"),
    "system-row": ("[SHEET=]yes|no", "whether the single row on top is the system itself"),
    "mode": ("[SHEET=]MODE", "what a sheet does to a table that is there: replace, fill or add"),
    "match": ("[SHEET=]FIELD", "what rows are matched by to fill columns: id or part_number"),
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


def _choices(arguments: argparse.Namespace) -> dict[str, str]:
    choices = {}
    for topic in CHOICE_OPTIONS:
        for argument in getattr(arguments, topic):
            scope, _, value = argument.rpartition("=")
            choices[f"{topic}:{scope}" if scope else topic] = value
    return choices


def read_arguments(arguments: argparse.Namespace) -> "Reading":
    """Prints the warnings and errors. Raises `BadArgument`."""
    from lora_web.files import sources_at
    from lora_web.spreadsheets import read_inputs
    from lora_web.spreadsheets.guesses import UNUSED_CHOICE

    reading = read_inputs(list(_refusing_bad_paths(sources_at(arguments.inputs))), _choices(arguments))
    for sheet in reading.sheets:
        for line in _how_it_was_read(sheet, arguments.verbose):
            print(printable(line), file=sys.stderr)
    print_grouped("Warning", reading.warnings, arguments.verbose)
    print_grouped("Error", reading.errors, everything=True)
    # A mistyped name would otherwise leave the guess in force that the user meant to correct.
    unused = [warning for warning in reading.warnings if warning.kind == UNUSED_CHOICE]
    if unused and not reading.errors:
        raise BadArgument(unused[0])
    return reading


def _how_it_was_read(sheet: "SheetPreview", verbose: bool) -> Iterator[str]:
    """Nothing for a sheet in the template's own terms."""
    columns = [column for column in sheet.columns if column.field.value not in (None, "ignore")]
    guesses = {guess.topic: guess for guess in sheet.guesses if guess.value}
    is_plain = all(column.header == column.field.value for column in columns)
    is_plain &= "match" not in guesses and not any(guess.value in ("dotted", "prefix") for guess in guesses.values())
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
