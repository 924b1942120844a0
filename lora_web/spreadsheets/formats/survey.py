"""What calamine does not tell about a sheet: its extent before it is loaded, number formats and broken cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from lora_web.spreadsheets.cells import Broken, Formatted, shown
from lora_web.spreadsheets.source import check_extent

BUILT_IN_FORMATS = {1: "0", 2: "0.00", 9: "0%", 10: "0.00%"}
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(.)', re.DOTALL)
_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF|CAD|AUD|SEK|NOK|DKK|PLN|JPY|CNY)\b")


@dataclass
class Survey:
    name: str
    cells_before: int
    """The extent of the sheets before this one."""
    height: int = 0
    width: int = 0
    marks: dict[tuple[int, int], str | Formatted | Broken] = field(default_factory=dict)
    """By row and column from 0: a number's format code, or the cell itself."""
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """Column, first row and last row of cells merged downwards."""
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    """The steps by which a cell's style indents it."""
    row_groups: dict[int, int] = field(default_factory=dict)

    def include(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_extent(self.height, self.width, self.cells_before, self.name)


def next_survey(surveys: list[Survey], name: str) -> Survey:
    last = surveys[-1] if surveys else Survey("", 0)
    surveys.append(Survey(name, last.cells_before + last.height * last.width))
    return surveys[-1]


def parse_xml(
    stream: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("No workbook declares entities.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with stream:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
    parser.Parse(b"", True)


@lru_cache(maxsize=1024)
def _parts(code: str) -> tuple[list[tuple[str, bool]], bool, str]:
    """The first section's pieces, each with whether it is literal text; whether it is a percentage; its currency."""
    pieces = []
    for token in _TOKEN.finditer(code[:255]):
        if token[4] == ";":
            break
        if token.lastindex:
            pieces.append((token[token.lastindex], token[4] is None or token[4] in " -/()"))
    currency = _CURRENCY.search(" ".join(piece for piece, _ in pieces))
    return pieces, ("%", False) in pieces, currency[0] if currency else ""


def formatted(value: float, code: str) -> float | Formatted:
    """The number with what its format adds: a percent sign, a currency, or zeros and dashes as in 0000-00."""
    pieces, percent, currency = _parts(code)
    if percent:
        return Formatted(value, f"{shown(value * 100)}%", percent=True)
    if currency:
        return Formatted(value, shown(value), currency=currency)
    digits = re.fullmatch(r"([#0]+)(?:\.([#0]+))?", "".join(piece for piece, literal in pieces if not literal))
    if not digits or not 0 <= value < 1e15:
        return value
    whole, _, fraction = shown(value).partition(".")
    whole, fraction = whole.zfill(digits[1].count("0")), fraction.ljust((digits[2] or "").count("0"), "0")
    if digits[2] or fraction:
        return Formatted(value, f"{whole}.{fraction}" if fraction else whole)
    text, places = "", len(digits[1])
    for piece, literal in reversed(pieces):
        if literal:
            text = piece + text
        else:
            places -= 1
            whole, text = (whole[:-1], whole[-1:] + text) if places else ("", whole + text)
    return Formatted(value, text.strip())
