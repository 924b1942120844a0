"""The survey of an OpenDocument spreadsheet."""

import re
from itertools import product
from zipfile import ZipFile

from lora_web.spreadsheets.cells import NOT_CALCULATED, Broken, Formatted, shown
from lora_web.spreadsheets.formats.survey import Survey, next_survey, parse_xml
from lora_web.spreadsheets.source import check_sheet_count

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = {f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")}
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def survey_ods(archive: ZipFile) -> list[Survey]:
    scanner = _Scanner()
    parse_xml(archive.open("content.xml"), scanner.start, scanner.end, scanner.text)
    return scanner.surveys


class _Scanner:
    def __init__(self) -> None:
        self.surveys: list[Survey] = []
        self._rows = self._columns = range(0)
        self._hidden = self._in_comment = self._has_paragraph = False
        self._cell: dict[str, str] = {}
        self._texts: list[str] = []
        self._groups = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self._cell, self._texts, self._has_paragraph = attributes, [], False
            self._columns = _following(self._columns, attributes.get("table:number-columns-repeated", "1"))
        elif name == "text:p":
            self._has_paragraph = True
        elif name == "table:table-row":
            self._rows = _following(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns, self._hidden = range(0), attributes.get("table:visibility", "visible") != "visible"
        elif name == "table:table-row-group":
            self._groups += 1
        elif name == "table:table":
            next_survey(self.surveys, attributes.get("table:name", ""))
            check_sheet_count(len(self.surveys))
            self._rows = range(0)
        elif name == "office:annotation":
            self._in_comment = True

    def text(self, content: str) -> None:
        if not self._in_comment:
            self._texts.append(content)

    def end(self, name: str) -> None:
        if name == "office:annotation":
            self._in_comment = False
        elif name == "table:table-row-group":
            self._groups -= 1
        elif name in _CELLS:
            text = "".join(self._texts).strip()
            if "table:formula" in self._cell and "office:value-type" not in self._cell and not self._has_paragraph:
                self._record(NOT_CALCULATED)
            elif text or not _VALUES.isdisjoint(self._cell):
                self._record(_mark(self._cell, text))

    def _record(self, mark: Formatted | Broken | None) -> None:
        survey = self.surveys[-1]
        survey.include(self._rows[-1], self._columns[-1])
        if mark:
            survey.marks.update(dict.fromkeys(product(self._rows, self._columns), mark))
        if self._groups:
            survey.row_groups.update(dict.fromkeys(self._rows, self._groups))
        if self._hidden:
            survey.hidden_rows.update(self._rows)
        if (span := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
            survey.merged.append((self._columns[0], self._rows[0], self._rows[0] + span - 1))


def _following(previous: range, repeats: str) -> range:
    return range(previous.stop, previous.stop + max(1, int(repeats)))


def _mark(cell: dict[str, str], text: str) -> Formatted | Broken | None:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error" or ("table:formula" in cell and _ERROR.fullmatch(text)):
        return Broken(text)
    if kind not in ("float", "percentage", "currency"):
        return None
    value = float(cell["office:value"])
    if kind == "percentage":
        return Formatted(value, text or f"{shown(value * 100)}%", percent=True)
    if kind == "currency":
        return Formatted(value, shown(value), currency=cell.get("office:currency", ""))
    if text == cell["office:value"] and not text.endswith("0"):
        return None
    plain = shown(value)
    # The text counts only where it keeps every digit: 007, 1.10 and 0012-34, but not 9.55E+12 or 1,200.
    if text != plain and re.fullmatch(r"[\d-]+" if value.is_integer() else r"\d+\.\d+", text):
        digits = text.replace("-", "")
        return Formatted(value, text) if digits and float(digits) == value else None
    return Formatted(value, text) if "." in text and text.rstrip("0") == f"{plain}." else None
