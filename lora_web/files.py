"""A case from files on disk, for programs and the command line. It needs no Django set-up."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path

from lora_web.spreadsheets import MOST_BYTES, SUFFIXES, Source, read_inputs
from lora_web.spreadsheets.guesses import UNUSED_CHOICE
from solver import Case, load_case

__all__ = ["InputError", "InputWarning", "read_case"]


class InputError(ValueError):
    """The files give no whole case. The message has a line for each cause, with its place and remedy."""


class InputWarning(UserWarning):
    """Something in the files that was left out or looks wrong, but does not stop the reading."""


def read_case(*paths: str | PathLike[str], choices: Mapping[str, str] | None = None) -> Case:
    """Reads workbooks, CSV files, case files or folders of them, in order. `choices` correct the guesses."""
    reading = read_inputs(list(sources_at(map(Path, paths))), dict(choices or {}))
    # A mistyped choice would otherwise leave the guess in force that it was meant to correct.
    unused = [warning for warning in reading.warnings if warning.kind == UNUSED_CHOICE]
    if faults := reading.errors or unused or reading.missing:
        raise InputError("\n".join(map(str, faults)))
    for warning in reading.warnings:
        warnings.warn(str(warning), InputWarning, stacklevel=2)
    return load_case(reading.document)


def files_at(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        # Office programs leave lock files, named ~$… or .~lock…, beside an open workbook.
        files = [file for file in sorted(path.iterdir()) if file.is_file() and not file.name.startswith(("~$", "."))]
        if not (tables := [file for file in files if file.suffix.lower() in SUFFIXES]):
            raise InputError(f"The folder {path} holds no file that ends in {', '.join(SUFFIXES)}.")
        yield from tables


def sources_at(paths: Iterable[Path]) -> Iterator[Source]:
    try:
        files = list(files_at(paths))
        names = [file.name for file in files]
        for file in files:
            with file.open("rb") as stream:
                yield Source(file.name if names.count(file.name) == 1 else str(file), stream.read(MOST_BYTES + 1))
    except OSError as fault:
        raise InputError(f"{fault.filename} cannot be read: {fault.strerror}. Check the path.") from None
