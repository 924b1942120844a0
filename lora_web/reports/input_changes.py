"""What differs between the inputs of two cases, value by value, under the labels and names that the pages use."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lora_web.reports import sections
from lora_web.reports.formats import as_entered, counted, readable
from lora_web.reports.svg import clipped
from solver import Case
from solver.facade.inputs import SETTINGS, TABLES, Column, Table

Row = Mapping[str, Any]
TITLE = "What was changed"
_ABSENT = "not there"
_TOLD = 3
_LONGEST_TOLD = 160
# The second is a record of the conversion, and follows the failure rate.
_NO_INPUTS = {("settings", "name"), ("settings", "notes"), ("components", "failure_rate_converted")}
_CHOICES = {
    "site": "each site",
    "fleet": "the fleet",
    "supply": "supply availability",
    "operational": "operational availability",
}


class Change(NamedTuple):
    table: str
    item: str
    """Blank for a setting."""
    label: str
    """Blank for a row that only one side has."""
    before: str
    after: str

    def in_words(self) -> str:
        if not self.label:
            return f"{self.table}, {self.item}: {'added' if self.before == _ABSENT else 'removed'}"
        return f"{', '.join(filter(None, (self.item, self.label)))}: from {self.before} to {self.after}"


def changes_between(before: Case, after: Case) -> list[Change]:
    old, new = _Words(before), _Words(after)
    settings = ({column.name: case.setting(column.name) for column in SETTINGS.columns} for case in (before, after))
    changes = list(_values(SETTINGS, "", old, new, *settings))
    for table in TABLES.values():
        changes += _rows(table, old, new)
    return changes


def as_table(changes: Sequence[Change], note: str = "") -> sections.Table:
    columns = [sections.Column(title) for title in ("Table", "Item", "Value", "Was", "Becomes")]
    return sections.Table(TITLE, columns, [list(change) for change in changes], note=note)


def first_in_words(changes: Sequence[Change]) -> list[str]:
    told = [clipped(change.in_words(), _LONGEST_TOLD) for change in changes[:_TOLD]]
    return told + [f"and {counted(len(changes) - _TOLD, 'more change')}"] * (len(changes) > _TOLD)


class _Words:
    """One side's values as text."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._names = {
            name: {row["id"]: row["name"] for row in case.tables[name] if row.get("name", row["id"]) != row["id"]}
            for name, table in TABLES.items()
            if table.key == ("id",)
        }
        self._names["places"] = self._names["locations"]

    def item(self, table: Table, row: Row) -> str:
        if table.key == ("id",):
            return self._named(table.name, row["id"])
        parts = (
            self.value(column, value) if value is not None else column.blank_means
            for column, value in zip(_identifying(table), _identity(table, row), strict=True)
            if value is not None or column.refers_to in ("components", "resources", "places")
        )
        return ", ".join(parts)

    def whole(self, table: Table, row: Row) -> str:
        skipped = {"name", *(column.name for column in _identifying(table))}
        given = [column for column in _inputs(table) if column.name in row and column.name not in skipped]
        return "; ".join(f"{column.label}: {self.value(column, row[column.name])}" for column in given) or "there"

    def value(self, column: Column, value: Any, *, is_exact: bool = False) -> str:
        if value is None:
            meaning = column.blank_means if column.default is None else self.value(column, column.default)
            return f"blank ({meaning})" if meaning else "blank"
        if column.refers_to:
            return self._named(column.refers_to, value)
        if column.kind == "choice":
            return _CHOICES.get(value, str(column.worded(value)))
        if column.unit.startswith("share"):
            return f"{100 * value:.{17 if is_exact else 10}g}%{column.unit.removeprefix('share')}"
        unit = column.unit.replace("money", self.case.setting("currency")).removeprefix("factor")
        return f"{as_entered(value) if is_exact else readable(value)} {unit}".strip()

    def _named(self, table: str, code: str) -> str:
        name = self._names.get(table, {}).get(code)
        return f"{name} ({code})" if name else code


def _inputs(table: Table) -> list[Column]:
    return [column for column in table.columns if (table.name, column.name) not in _NO_INPUTS]


def _identifying(table: Table) -> list[Column]:
    """A rule has no key. It is known by what it applies to."""
    if table.key:
        return [table[name] for name in table.key]
    return [column for column in table.columns if column.refers_to or column.name == "action"]


def _identity(table: Table, row: Row) -> tuple[Any, ...]:
    return tuple(row.get(column.name, column.default) for column in _identifying(table))


def _rows(table: Table, old: _Words, new: _Words) -> Iterator[Change]:
    had, has = (side.case.tables[table.name] for side in (old, new))
    earlier: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in _unmatched(had, has):
        earlier[_identity(table, row)].append(row)
    for row in _unmatched(has, had):
        if same := earlier[_identity(table, row)]:
            yield from _values(table, new.item(table, row), old, new, same.pop(0), row)
        else:
            yield Change(table.label, new.item(table, row), "", _ABSENT, new.whole(table, row))
    for row in (row for rows in earlier.values() for row in rows):
        yield Change(table.label, old.item(table, row), "", old.whole(table, row), _ABSENT)


def _unmatched(rows: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    """A row that stands twice needs two like it."""
    own, theirs = (Counter(frozenset(row.items()) for row in side) for side in (rows, others))
    return [dict(values) for values in (own - theirs).elements()]


def _values(table: Table, item: str, old: _Words, new: _Words, before: Row, after: Row) -> Iterator[Change]:
    for column in _inputs(table):
        was, becomes = before.get(column.name), after.get(column.name)
        if was != becomes:
            is_exact = new.value(column, was) == new.value(column, becomes)
            words = old.value(column, was, is_exact=is_exact), new.value(column, becomes, is_exact=is_exact)
            yield Change(table.label, item, column.label, *words)
