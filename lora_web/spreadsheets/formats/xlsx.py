"""The survey of an .xlsx or .xlsm workbook."""

import re
from functools import lru_cache
from zipfile import ZipFile

from lora_web.spreadsheets.cells import NOT_CALCULATED, Broken
from lora_web.spreadsheets.formats.survey import BUILT_IN_FORMATS, Survey, next_survey, parse_xml
from lora_web.spreadsheets.source import check_sheet_count

_TRUE = ("1", "true")
_LAST_VALUE = re.compile(rb'.*<c r="([A-Z]+\d+)"[^<>]*><(?:v|is)>[^/]', re.DOTALL)


def survey_xlsx(archive: ZipFile) -> list[Survey]:
    book = _elements(archive, "xl/workbook.xml")
    relations = _elements(archive, "xl/_rels/workbook.xml.rels")
    paths = {found["Id"]: found["Target"] for tag, found in relations if tag == "Relationship"}
    stale = any(tag == "calcPr" and found.get("fullCalcOnLoad") in _TRUE for tag, found in book)
    sheets = [found for tag, found in book if tag == "sheet"]
    check_sheet_count(len(sheets))
    codes, indents = _cell_styles(archive)
    surveys: list[Survey] = []
    for sheet in sheets:
        target = paths[next(value for name, value in sheet.items() if name.endswith(":id"))].lstrip("/")
        path = target if target.startswith("xl/") else f"xl/{target}"
        scanner = _Scanner(next_survey(surveys, sheet["name"]), codes, indents)
        _look_at_the_end(archive, path, scanner.survey)
        parse_xml(archive.open(path), scanner.start, text=scanner.text)
        scanner.finish(stale)
    return surveys


def _look_at_the_end(archive: ZipFile, path: str, survey: Survey) -> None:
    """Refuses a sheet of too many rows without parsing them all."""
    with archive.open(path) as stream:
        stream.seek(max(0, archive.getinfo(path).file_size - 100_000))
        if last := _LAST_VALUE.match(stream.read()):
            survey.include(*_position(last[1].decode()))


def _elements(archive: ZipFile, path: str) -> list[tuple[str, dict[str, str]]]:
    elements: list[tuple[str, dict[str, str]]] = []
    wanted = ("sheet", "calcPr", "Relationship", "numFmt", "cellXfs", "xf", "alignment", "dxfs")

    def start(name: str, attributes: dict[str, str]) -> None:
        if (tag := name.rpartition(":")[2]) in wanted:
            elements.append((tag, attributes))

    parse_xml(archive.open(path), start)
    return elements


def _cell_styles(archive: ZipFile) -> tuple[dict[str, str], dict[str, int]]:
    """The number format and the indent of each cell style that has one."""
    indents = {}
    styles: list[int] = []
    codes, in_cell_styles = dict(BUILT_IN_FORMATS), False
    for tag, found in _elements(archive, "xl/styles.xml") if "xl/styles.xml" in archive.namelist() else ():
        if tag == "numFmt" and not in_cell_styles:
            codes[int(found["numFmtId"])] = found.get("formatCode", "")
        elif tag == "cellXfs":
            in_cell_styles = True
        elif tag == "dxfs":
            break
        elif tag == "alignment" and in_cell_styles and found.get("horizontal") != "right" and "indent" in found:
            indents[str(len(styles) - 1)] = int(found["indent"])
        elif tag == "xf" and in_cell_styles:
            styles.append(int(found.get("numFmtId", 0)))
    return {str(style): codes[number] for style, number in enumerate(styles) if number in codes}, indents


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,7}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


class _Scanner:
    def __init__(self, survey: Survey, codes: dict[str, str], indents: dict[str, int]) -> None:
        self.survey, self._codes, self._indents = survey, codes, indents
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._in_value = False
        self._results: dict[tuple[int, int], str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._in_value = tag == "v"
        if tag == "c":
            self._cell = attributes
            self._row, self._column = _position(attributes["r"]) if "r" in attributes else (self._row, self._column + 1)
            if self._indents and (indent := self._indents.get(attributes.get("s", "0"))):
                self.survey.indents[self._row, self._column] = indent
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.survey.hidden_rows.add(self._row)
            if "outlineLevel" in attributes:
                self.survey.row_groups[self._row] = int(attributes["outlineLevel"])
        elif tag == "is":
            self.survey.include(self._row, self._column)
        elif name in ("f", "x:f") and self._cell.get("t") not in ("str", "inlineStr"):
            self.survey.include(self._row, self._column)
            self._results[self._row, self._column] = ""
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            (top, left), (bottom, _) = map(_position, attributes["ref"].split(":"))
            self.survey.merged.append((left, top, bottom))

    def text(self, content: str) -> None:
        if not self._in_value or content.isspace():
            return
        position, kind = (self._row, self._column), self._cell.get("t", "n")
        self.survey.include(*position)
        if position in self._results:
            self._results[position] = content
        if kind == "e":
            self.survey.marks[position] = Broken(content)
        elif kind == "n" and (code := self._codes.get(self._cell.get("s", "0"))):
            self.survey.marks[position] = code

    def finish(self, stale: bool) -> None:
        # Programs that cannot calculate store no result, or store 0 everywhere and ask for a recalculation.
        placeholders = stale and set(self._results.values()) <= {"", "0"}
        for position, result in self._results.items():
            if placeholders or not result:
                self.survey.marks[position] = NOT_CALCULATED
