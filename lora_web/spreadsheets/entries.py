"""Rows of fields, each with the place in the user's files that it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import IGNORE, Scope
from lora_web.spreadsheets.layout import Layout
from lora_web.spreadsheets.preview import ColumnPreview


@dataclass(frozen=True)
class Origin:
    """The sheet or case file that rows came from."""

    scope: Scope
    columns: Mapping[str, str] | None = None
    """How the sheet labels each field's column; None for a case file."""

    def place(self, row: int | None, name: str | None) -> Place:
        column = name if self.columns is None else self.columns.get(name or "")
        return Place(self.scope.place.file, self.scope.place.sheet, row, column or "")


@dataclass
class Entry:
    """One row of a table, with where its values came from."""

    values: dict[str, Any]
    origin: Origin
    number: int | None
    filled_from: dict[str, Place] = field(default_factory=dict)

    def place(self, name: str | None) -> Place:
        return self.filled_from.get(name or "") or self.origin.place(self.number, name)


@dataclass
class Sheet:
    layout: Layout
    entries: list[Entry]
    headers: dict[str, str]
    """The squeezed header of each field that has a column."""
    currencies: dict[str, Place]
    columns: tuple[ColumnPreview, ...] = ()
    rows_ignored: Mapping[int, str] = field(default_factory=dict)
    is_sound: bool = True
    """It has the columns without which its rows mean nothing."""
    product: str = ""
    """What it calls the product, once its structure is read."""

    @property
    def scope(self) -> Scope:
        return self.layout.scope

    def has_values(self, name: str) -> bool:
        return name in self.headers and any(name in entry.values for entry in self.entries)

    @property
    def has_our_headers(self) -> bool:
        return all(column.header == column.field.value for column in self.columns if column.field.value != IGNORE)


Tables = dict[str, list[Entry]]
"""The settings are a table of one row."""


def column_of(entries: Sequence[Entry], name: str) -> list[str]:
    return [entry.values.get(name, "") for entry in entries]
