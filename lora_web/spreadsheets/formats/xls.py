"""The survey of a legacy .xls workbook: a stream of records inside a compound file ([MS-XLS], [MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from lora_web.spreadsheets.cells import Broken
from lora_web.spreadsheets.formats.survey import BUILT_IN_FORMATS, Survey, next_survey
from lora_web.spreadsheets.source import check_sheet_count, password_protected

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_BEGIN, _END, _PASSWORD, _SHEET, _FORMAT, _STYLE, _ROW, _MERGED = 0x809, 0xA, 0x2F, 0x85, 0x41E, 0xE0, 0x208, 0xE5
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _FLAG_OR_ERROR = 0x203, 0x27E, 0xBD, 0x6, 0x205
_CELLS = (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _FLAG_OR_ERROR, 0xFD, 0x204, 0xD6)
_RIGHT_ALIGNED = 3
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_xls(content: bytes) -> list[Survey]:
    stream = _workbook_stream(content)
    has_unicode = stream[4:6] == b"\x00\x06"
    indents: dict[int, int] = {}
    styles: list[int] = []
    codes, sheets = dict(BUILT_IN_FORMATS), []
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise password_protected()
        if kind == _FORMAT:
            codes[_words(data)[0]] = _text(data[4:]) if has_unicode else data[3:].decode("latin-1")
        elif kind == _STYLE:
            if has_unicode and data[8] & 0xF and data[6] & 7 != _RIGHT_ALIGNED:
                indents[len(styles)] = data[8] & 0xF
            styles.append(_words(data)[1])
        elif kind == _SHEET:
            name = _text(data[7:]) if has_unicode else data[7:].decode("latin-1")
            sheets.append((name, int.from_bytes(data[:4], "little")))
    check_sheet_count(len(sheets))
    formats = {style: codes[number] for style, number in enumerate(styles) if number in codes}
    surveys: list[Survey] = []
    for name, offset in sheets:
        survey = next_survey(surveys, name)
        for kind, data in _records(stream, offset):
            _note(survey, kind, data, formats, indents)
    return surveys


def _note(survey: Survey, kind: int, data: bytes, formats: dict[int, str], indents: dict[int, int]) -> None:
    if kind == _ROW:
        if data[12] & 0x20:
            survey.hidden_rows.add(_words(data)[0])
        if data[12] & 7:
            survey.row_groups[_words(data)[0]] = data[12] & 7
    elif kind == _MERGED:
        survey.merged += ((left, top, bottom) for top, bottom, left, _ in struct.iter_unpack("<4H", data[2:]))
    elif kind in _CELLS:
        row, first, *rest = _words(data)
        for column, style in enumerate(rest[:-1:3] if kind == _SHORT_NUMBERS else rest[:1], first):
            survey.include(row, column)
            if style in indents:
                survey.indents[row, column] = indents[style]
            if kind == _FLAG_OR_ERROR and data[7]:
                survey.marks[row, column] = Broken(_ERRORS.get(data[6], "#N/A"))
            elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
                survey.marks[row, column] = Broken(_ERRORS.get(data[8], "#N/A"))
            elif style in formats:
                survey.marks[row, column] = formats[style]


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet or of the workbook itself, without the charts inside it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _words(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 2}H", data)


def _text(data: bytes) -> str:
    return data[1:].decode("utf-16-le" if data[0] & 1 else "latin-1", errors="replace")


def _workbook_stream(content: bytes) -> bytes:
    size = {9: 512, 12: 4096}[content[30]]
    sectors = content[size:]
    directory, _, _, small_table, _, more_tables = struct.unpack_from("<6I", content, 48)
    tables = list(_numbers(content[76:512]))
    while more_tables < _LAST_SECTOR and len(tables) * size < len(content):
        *further, more_tables = _numbers(sectors[more_tables * size : (more_tables + 1) * size])
        tables += further
    following = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in tables if at < _LAST_SECTOR))
    listing = _chain(sectors, size, following, directory)
    entries = {
        name.decode("utf-16-le", errors="replace").partition("\0")[0].lower(): (start, length)
        for name, start, length in reversed(list(struct.iter_unpack("<64s52xII4x", listing)))
    }
    if "encryptedpackage" in entries:
        raise password_protected()
    start, length = entries.get("workbook") or entries["book"]
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, following, start)
    small_sectors = _chain(sectors, size, following, struct.unpack_from("<I", listing, 116)[0])
    return _chain(small_sectors, _SMALL_SECTOR, _numbers(_chain(sectors, size, following, small_table)), start)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at < _LAST_SECTOR:
        if at in parts:
            raise ValueError("The sectors form a loop.")
        parts[at] = sectors[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(parts.values())
