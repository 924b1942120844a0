"""Workbooks: surveyed against the limits first, then loaded by calamine."""

import io
import pickle
import struct
import subprocess
import sys
import zlib
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from lora_web.spreadsheets.cells import Cell, Grid, Moment, leading_spaces
from lora_web.spreadsheets.formats import load_values
from lora_web.spreadsheets.formats.ods import survey_ods
from lora_web.spreadsheets.formats.survey import Survey, formatted
from lora_web.spreadsheets.formats.xls import SIGNATURE, survey_xls
from lora_web.spreadsheets.formats.xlsx import survey_xlsx
from lora_web.spreadsheets.source import MOST_UNPACKED_BYTES, Unreadable, password_protected, too_large

_DAMAGE = (BadZipFile, ExpatError, zlib.error, struct.error, LookupError, ValueError, EOFError, OSError, RuntimeError)
_MOST_SECONDS = 120
_SPACES_A_STEP = 2


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", SIGNATURE))


def read_workbook(content: bytes) -> list[Grid]:
    try:
        surveys = survey_xls(content) if content.startswith(SIGNATURE) else _survey_archive(content)
    except (*_DAMAGE, StopIteration, OverflowError):
        raise _damaged() from None
    sheets = _load(content)
    if len(sheets) != len(surveys):
        raise _damaged()
    return [
        Grid(name, _cells(rows, survey), hidden, survey.hidden_rows, "", _indents(rows, survey), survey.row_groups)
        for (name, hidden, rows), survey in zip(sheets, surveys, strict=True)
    ]


def _damaged() -> Unreadable:
    remedy = "Open it in a spreadsheet program and save it again as .xlsx."
    return Unreadable("Unreadable file", "It is damaged, incomplete or not a workbook.", remedy)


def _survey_archive(content: bytes) -> list[Survey]:
    with ZipFile(io.BytesIO(content)) as archive:
        members, names = archive.infolist(), archive.namelist()
        if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
            raise too_large(f"It unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB.")
        if any(member.flag_bits & 1 for member in members):
            raise password_protected()
        if "xl/workbook.bin" in names:
            raise Unreadable("Unreadable file", "It is a binary workbook (.xlsb).", "Save it as .xlsx.")
        if "content.xml" not in names:
            return survey_xlsx(archive)
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise password_protected()
        return survey_ods(archive)


def _load(content: bytes) -> list[tuple[str, bool, list[list[Any]]]]:
    command = [sys.executable, "-P", load_values.__file__]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=True)
    except subprocess.TimeoutExpired:
        raise too_large(f"It could not be opened in {_MOST_SECONDS} seconds.") from None
    except subprocess.CalledProcessError as fault:
        if b"ModuleNotFoundError" in fault.stderr or b"ImportError" in fault.stderr:
            raise ImportError(fault.stderr.decode(errors="replace")) from None
        raise (password_protected() if b"PasswordError" in fault.stderr else _damaged()) from None
    if len(done.stdout) > MOST_UNPACKED_BYTES:
        raise too_large(f"Its cells hold more than {MOST_UNPACKED_BYTES // 10**6} MB.")
    sheets: list[tuple[str, bool, list[list[Any]]]] = pickle.loads(done.stdout)
    return sheets


def _cells(values: list[list[Any]], survey: Survey) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        [value.strip() if type(value) is str else _cell(value) for value in row] for row in values
    ]
    rows += ([] for _ in range(survey.height - len(rows)))
    for row in rows:
        row += [""] * (survey.width - len(row))
    for (number, position), mark in survey.marks.items():
        cell = rows[number][position]
        if not isinstance(mark, str):
            rows[number][position] = mark
        elif type(cell) is float:
            rows[number][position] = formatted(cell, mark)
    filled_until: dict[int, int] = {}
    for position, top, bottom in sorted(survey.merged):
        # A value merged over several rows holds for each of them.
        if position < survey.width and top > filled_until.get(position, -1):
            filled_until[position] = bottom
            for row in rows[top + 1 : bottom + 1]:
                row[position] = rows[top][position]
    return rows


def _indents(values: list[list[Any]], survey: Survey) -> dict[tuple[int, int], int]:
    indents = {at: _SPACES_A_STEP * steps for at, steps in survey.indents.items()}
    for number, row in enumerate(values):
        for position, value in enumerate(row):
            if type(value) is str and value[:1].isspace():
                indents[number, position] = indents.get((number, position), 0) + leading_spaces(value)
    return indents


def _cell(value: Any) -> Cell:
    if isinstance(value, bool | float):
        return value
    return float(value) if isinstance(value, int) else Moment(str(value))
