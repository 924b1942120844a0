"""What a user settled about a kind of sheet, kept for the next sheet with the same headers."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lora_web.spreadsheets.case_file import parse_case_file
from lora_web.spreadsheets.cells import Cell, Grid, shown
from lora_web.spreadsheets.guesses import IGNORE, Guess, Notes, Scope
from lora_web.spreadsheets.layout import top_rows
from lora_web.spreadsheets.preview import SheetPreview
from lora_web.spreadsheets.source import Unreadable
from lora_web.spreadsheets.vocabulary import squeezed

_LAYOUT_KEY = "layout"
_MOST_BYTES = 1_000_000
_FORMAT = 1
_OF_A_FILE = ("encoding", "delimiter")
_OF_ALL_INPUTS = ("currency", "operating-hours", "pool-parts")
_OF_ONE_FILE_ONLY = ("skip-rows", "cell", "header-row")
"""The next file has other rows. Its header row is found by the headers."""


def _json_in(content: bytes) -> dict[str, Any]:
    try:
        return parse_case_file(content.decode("utf-8-sig")) if len(content) <= _MOST_BYTES else {}
    except (Unreadable, UnicodeDecodeError):
        return {}


def is_layout(content: bytes) -> bool:
    return b'"layout"' in content[:_MOST_BYTES] and {_LAYOUT_KEY, "sheets"} <= _json_in(content).keys()


def signature(headers: Iterable[Cell]) -> frozenset[str]:
    return frozenset(squeezed(shown(header)[:200]) for header in headers) - {""}


@dataclass(frozen=True)
class SavedSheet:
    headers: tuple[str, ...]
    choices: Mapping[str, str]
    """Under `topic`, or `topic:header` for one column."""


@dataclass(frozen=True)
class SavedLayout:
    name: str
    sheets: tuple[SavedSheet, ...]

    @classmethod
    def of(cls, name: str, sheets: Sequence[SheetPreview], guesses: Sequence[Guess]) -> "SavedLayout":
        """It has no sheets where nothing was settled."""
        chosen = [guess for guess in guesses if guess.chosen and guess.value is not None]
        saved = []
        for sheet in sheets:
            here = [
                each for each in chosen if (each.place.file, each.place.sheet) == (sheet.place.file, sheet.place.sheet)
            ]
            general = [each for each in chosen if each.topic in _OF_ALL_INPUTS and sheet.table == "components"]
            choices = {
                _key(guess, sheet): guess.value or ""
                for guess in (*here, *general)
                if guess.topic not in _OF_ONE_FILE_ONLY
                and (guess.topic != "product" or guess.value in ("all", "types"))
            }
            if signature(sheet.headers) and (choices or any(guess.topic == "header-row" for guess in here)):
                # The next file's cells may tell less about its columns than these did.
                read = (column.field for column in sheet.columns if column.field.value not in (None, IGNORE))
                saved.append(
                    SavedSheet(sheet.headers, {_key(guess, sheet): guess.value or "" for guess in read} | choices)
                )
        return cls(name, tuple(saved))

    @classmethod
    def parse(cls, raw: Mapping[str, Any]) -> "SavedLayout":
        """Raises `Unreadable`."""
        sheets, name = raw.get("sheets"), raw.get("name", "")
        if (
            raw.get(_LAYOUT_KEY) != _FORMAT
            or not isinstance(name, str)
            or not isinstance(sheets, list)
            or not all(map(_is_sheet, sheets))
        ):
            remedy = "Save it again from the preview of an upload, or with --save-layout."
            raise Unreadable("Invalid layout", "It is not a layout that this version reads.", remedy)
        return cls(name, tuple(SavedSheet(tuple(sheet["headers"]), sheet["choices"]) for sheet in sheets))

    @classmethod
    def from_file(cls, content: bytes) -> "SavedLayout":
        """Raises `Unreadable`."""
        return cls.parse(_json_in(content))

    def as_data(self) -> dict[str, Any]:
        sheets = [{"headers": list(sheet.headers), "choices": dict(sheet.choices)} for sheet in self.sheets]
        return {_LAYOUT_KEY: _FORMAT, "name": self.name, "sheets": sheets}

    def as_file(self) -> bytes:
        return (json.dumps(self.as_data(), ensure_ascii=False, indent=2) + "\n").encode(errors="replace")

    def on_top_of(self, earlier: "SavedLayout") -> "SavedLayout":
        """With what that one knows of other sheets."""
        known = {signature(sheet.headers) for sheet in self.sheets}
        others = (sheet for sheet in earlier.sheets if signature(sheet.headers) not in known)
        return SavedLayout(self.name, (*self.sheets, *others))

    def fits(self, sheets: Iterable[SheetPreview]) -> bool:
        return any(signature(saved.headers) in sheet.signatures for sheet in sheets for saved in self.sheets)

    def recall_text(self, content: bytes, file: Scope, notes: Notes) -> None:
        """The encoding and the delimiter, which are needed before there are cells to compare."""
        for sheet in self.sheets:
            text = squeezed(content[:20_000].decode("ascii", errors="replace"))
            if all(squeezed(header) in text for header in sheet.headers if header.isascii()):
                for topic in sheet.choices.keys() & _OF_A_FILE:
                    notes.recall(topic, file.names[0], sheet.choices[topic])

    def recall(self, grid: Grid, scope: Scope, notes: Notes) -> bool:
        """Whether it knows this sheet."""
        for number, row in top_rows(grid):
            for sheet in (sheet for sheet in self.sheets if signature(sheet.headers) == signature(row)):
                notes.recall("header-row", scope.names[0], str(number + 1))
                spellings = {squeezed(shown(cell)): " ".join(shown(cell).split()) for cell in row}
                is_same_order = list(map(squeezed, sheet.headers)) == [squeezed(shown(cell)) for cell in row]
                for key, value in sheet.choices.items():
                    topic, _, column = key.partition(":")
                    is_letter = (
                        topic in ("column", "unit")
                        and column.isupper()
                        and len(column) < 3
                        and squeezed(column) not in spellings
                    )
                    name = "" if topic in _OF_ALL_INPUTS else scope.names[0]
                    if topic not in _OF_ONE_FILE_ONLY and (is_same_order or not is_letter):
                        notes.recall(
                            topic, f"{name}/{spellings.get(squeezed(column), column)}" if column else name, value
                        )
                return True
        return False


def _key(guess: Guess, sheet: SheetPreview) -> str:
    headers = [column.header.casefold() for column in sheet.columns]
    for column in sheet.columns:
        if guess.scope == column.field.scope:
            is_distinct = column.header and headers.count(column.header.casefold()) == 1
            return f"{guess.topic}:{column.header if is_distinct else column.letter}"
    full = "/".join(filter(None, (sheet.place.file, sheet.place.sheet)))
    within = guess.scope.names[0].removeprefix(full).removeprefix("/")
    return f"{guess.topic}:{within}" if within else guess.topic


def _is_sheet(raw: Any) -> bool:
    if (
        not isinstance(raw, dict)
        or not isinstance(raw.get("headers"), list)
        or not isinstance(raw.get("choices"), dict)
    ):
        return False
    return all(isinstance(text, str) and "\0" not in text for text in (*raw["headers"], *raw["choices"].values()))
