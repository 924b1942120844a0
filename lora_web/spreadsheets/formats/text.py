"""Text files: their encoding, their delimiter and their rows."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice, pairwise

from lora_web.spreadsheets.cells import Cell, Grid, leading_spaces
from lora_web.spreadsheets.formats.code_pages import likely_code_page
from lora_web.spreadsheets.guesses import Notes, Scope, listed
from lora_web.spreadsheets.headers import is_known_header
from lora_web.spreadsheets.source import SUFFIXES, Unreadable, check_extent
from solver.facade.inputs import quoted

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "utf-32-le": "UTF-32",
    "utf-32-be": "UTF-32, big-endian",
    "cp1252": "Windows, Western European",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1255": "Windows, Hebrew",
    "cp1256": "Windows, Arabic",
    "cp1257": "Windows, Baltic",
    "cp1258": "Windows, Vietnamese",
    "cp874": "Windows, Thai",
    "cp932": "Windows, Japanese",
    "gb18030": "Windows, Simplified Chinese",
    "cp949": "Windows, Korean",
    "cp950": "Windows, Traditional Chinese",
    "cp850": "DOS, Western European",
    "mac-roman": "Macintosh, Western European",
}
_MARKS = {"\ufeff".encode(name): name for name in ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")}
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_ALIGNED = "spaces"
_FENCE = re.compile(r"^ {0,3}(?:`{3,}|~{3,})[^\S\r\n]*[\w+-]*[^\S\r\n]*\r?$", re.MULTILINE)
_SAMPLE_ROWS = 100
# The two ways in which a CSV file tells a spreadsheet that a cell is text: ="007" and '=A1.
_GUARDED = re.compile(r'="([^"]*)"|\'(\'*[-=+@].*)', re.DOTALL)


def decode(content: bytes, scope: Scope, notes: Notes) -> str:
    certain = _evident_encoding(content)
    if b"\0" in content and certain in (None, "utf-8"):
        remedy = f"Give a file of one of these kinds: {', '.join(SUFFIXES)}."
        line = content.count(b"\n", 0, content.index(0)) + 1
        raise Unreadable("Unreadable file", f"It is neither a workbook nor text: line {line} holds a NUL.", remedy)
    if certain:
        notes.forget("encoding", scope.names[0])
    likely = certain or likely_code_page(content)
    reason = "" if certain else "The file does not say which code page it is in."
    guess = notes.settle("encoding", scope, "Encoding", ENCODINGS, likely, reason)
    encoding = guess.value or likely
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as fault:
        line = content.count(b"\n", 0, fault.start) + 1
        remedy = f"Save it as CSV UTF-8, or name its encoding, as in {guess.option('cp1250')}."
        raise Unreadable("Unreadable file", f"Line {line} is not {ENCODINGS[encoding]} text.", remedy) from None
    if not certain and not guess.chosen:
        words = (word for word in re.split(r'[\s,;"|]+', text) if not word.isascii())
        message = f"It was read as {ENCODINGS[encoding]}, which gives {listed(map(quoted, islice(words, 3)))}."
        other = {"cp1252": "cp1250", "cp1250": "cp1252", "gb18030": "cp949"}.get(encoding, "gb18030")
        remedy = f"If that looks wrong, save it as CSV UTF-8 or name its code page, as in {guess.option(other)}."
        notes.warn("Encoding assumed", scope.place, message, remedy)
    return text


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    # UTF-8 with a damaged byte is still UTF-8: as a code page, every accent in it would be garbled.
    text = content.decode("utf-8", errors="surrogateescape")
    damaged = len(text) - len(text.encode(errors="ignore").decode())
    accented = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    return "utf-8" if accented >= 2 * damaged else None


def read_text_grid(text: str, scope: Scope, notes: Notes) -> Grid:
    if text.lstrip().startswith("<"):
        remedy = "Open it in a spreadsheet program and save it as .xlsx."
        raise Unreadable("Unreadable file", "It is a web page or XML, whatever its name says.", remedy)
    text = _without_fence(text, scope, notes)
    if "│" in text and "─" in text:
        text = text.replace("│", "|")
    if declared := re.match(r'"?sep=([,;\t|])"?(?=[\r\n])', text):
        text = text[declared.end() :]
        likely = next(name for name, sign in DELIMITERS.items() if sign == declared[1])
    else:
        likely = max(DELIMITERS, key=lambda name: _fit(text[:200_000], DELIMITERS[name]))
        if max(_fit(text[:200_000], DELIMITERS[likely])[0], 1) < _fit(_with_tabs(text[:200_000]), "\t")[0]:
            likely = _ALIGNED
    guess = notes.settle("delimiter", scope, "Delimiter", {name: name for name in (*DELIMITERS, _ALIGNED)}, likely)
    if (guess.value or likely) == _ALIGNED:
        text, delimiter = _with_tabs(text), "\t"
    else:
        delimiter = DELIMITERS[guess.value or likely]
    return Grid("", _rows(text, delimiter, csv.QUOTE_MINIMAL), delimiter=delimiter, indents=_indents(text, delimiter))


def _without_fence(text: str, scope: Scope, notes: Notes) -> str:
    """What a Markdown fence holds, in the same rows."""
    fences = list(_FENCE.finditer(text)) if "```" in text or "~~~" in text else []
    if not fences or text.count('"', 0, fences[0].start()) % 2:
        return text
    start, end = fences[0].end(), fences[1].start() if fences[1:] else len(text)
    if not text[start:end].strip():
        return text[: fences[0].start()]
    if outside := f"{text[: fences[0].start()]} {_FENCE.sub('', text[end:])}".strip():
        message = f"Only what the first Markdown fence holds was read, not {quoted(outside)}."
        notes.warn("Text not read", scope.place, message, "If that is part of the table, remove the fence.")
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _with_tabs(text: str) -> str:
    """A printed list has its columns where two spaces stand in every line of several cells."""
    lines = text.splitlines()
    body = [line for line in lines[:_SAMPLE_ROWS] if re.search(r"\w.*  .*\w", line) and len(line) < 2000]
    starts = [
        at
        for at in range(2, max(map(len, body), default=0))
        if all(not line[at - 2 : at].strip() for line in body)
        and any(line[at : at + 1].strip() for line in body)
        and any(line[:at].strip() for line in body)
    ]

    def cut(line: str) -> str:
        # A line that does not keep to the columns stays in one piece.
        is_aligned = all(not line[at - 1 : at].strip() for at in starts)
        return "\t".join(line[at:until] for at, until in pairwise([0, *starts, len(line)])) if is_aligned else line

    return "\n".join(map(cut, lines))


def _indents(text: str, delimiter: str) -> dict[tuple[int, int], int]:
    indents: dict[tuple[int, int], int] = {}
    if re.search(rf'(^|[{delimiter}])"?[^\S\r\n{delimiter}]', text, re.MULTILINE):
        with suppress(csv.Error):
            for number, row in enumerate(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)):
                indents |= {(number, at): leading_spaces(cell) for at, cell in enumerate(row) if cell[:1].isspace()}
    return indents


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How many known headers a row has with this delimiter, then how many rows agree on their length."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter), _SAMPLE_ROWS))
    # A cell with many digits is data, or several cells under the wrong delimiter.
    cells = ([cell for cell in row[:100] if sum(map(str.isdigit, cell[:100])) < 8] for row in rows if len(row) > 1)
    headers = max((sum(map(is_known_header, row)) for row in cells), default=0)
    return headers, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _rows(text: str, delimiter: str, quoting: int) -> list[list[Cell]]:
    if delimiter != "\t":
        # Spaces after a closing quote are stray, and no reason to refuse the file.
        quoted_cell = rf'(?:^|(?<=[{delimiter}\r\n])) *("(?:[^"]++|"")*+") *(?=[{delimiter}\r\n]|$)'
        text = re.sub(quoted_cell, r"\1", text) if '" ' in text else text
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=delimiter, quoting=quoting, strict=True, skipinitialspace=True)  # type: ignore[arg-type]
    rows: list[list[Cell]] = []
    width = blanks = 0
    try:
        for record in reader:
            row: list[Cell] = [_unguarded(cell) if cell[:1] in ("=", "'") else cell.strip() for cell in record]
            if not any(row):
                blanks += 1
                continue
            width = max(width, len(row))
            check_extent(len(rows) + blanks + 1, width)
            rows += [*([] for _ in range(blanks)), row]
            blanks = 0
    except csv.Error:
        if delimiter == "\t" and quoting != csv.QUOTE_NONE:
            # Copied cells are quoted only if they hold a tab or a line break, so a lone quote is part of the text.
            return _rows(text, delimiter, csv.QUOTE_NONE)
        message = f"Row {len(rows) + blanks + 1} has a quotation mark that is not closed, or a cell that is too long."
        raise Unreadable(
            "Unreadable file", message, 'Put the cell between quotes, and write a " in it as "".'
        ) from None
    return rows


def _unguarded(cell: str) -> str:
    guarded = _GUARDED.fullmatch(cell)
    return (guarded[1] or guarded[2] or "" if guarded else cell).strip()
