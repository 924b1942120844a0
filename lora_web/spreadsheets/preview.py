"""What a page shows of a reading before anything is saved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import Guess
from solver.facade.inputs import SELECTORS, SETTINGS, TABLES, Document

SAMPLES = 5


@dataclass(frozen=True)
class ColumnPreview:
    letter: str
    header: str
    samples: tuple[str, ...]
    """Its first cells with something in them, as the sheet shows them."""
    field: Guess
    unit: Guess | None = None


@dataclass(frozen=True)
class SheetPreview:
    place: Place
    table: str | None
    """None if the sheet is not read."""
    guesses: tuple[Guess, ...]
    """Those about the sheet as a whole; for a text file also its encoding and delimiter."""
    top_rows: tuple[tuple[str, ...], ...]
    """The sheet's first cells, from A1."""
    columns: tuple[ColumnPreview, ...] = ()
    rows_read: int = 0
    rows_ignored: Mapping[int, str] = field(default_factory=dict)
    """Row numbers, each with the reason."""
    headers: tuple[str, ...] = ()
    """The cells of the header row."""
    signatures: frozenset[frozenset[str]] = frozenset()
    """Of each row that could be the header, by which a saved layout knows the sheet."""


@dataclass(frozen=True)
class Branch:
    """A component in the tree, which lists each parent just before its children."""

    id: str
    name: str
    depth: int
    """0 for an LRU."""
    children: int


@dataclass(frozen=True)
class Change:
    table: str
    kind: Literal["added", "removed", "changed"]
    row: str
    """The row's id, or the values that tell it from the others."""
    fields: Mapping[str, tuple[Any, Any]]
    """The value before and after; None is a blank."""


def product_tree(document: Document) -> tuple[Branch, ...]:
    """In the order of the rows. Components on a cycle or under an unknown parent are left out."""
    children: dict[str | None, list[dict[str, Any]]] = {}
    for row in {row["id"]: row for row in document.get("components", ()) if "id" in row}.values():
        children.setdefault(row.get("parent"), []).append(row)
    tree = []
    waiting = [(row, 0) for row in reversed(children.get(None, []))]
    while waiting:
        row, depth = waiting.pop()
        below = children.get(row["id"], [])
        tree.append(Branch(row["id"], row.get("name", ""), depth, len(below)))
        waiting += ((child, depth + 1) for child in reversed(below))
    return tuple(tree)


def changes_between(before: Document, after: Document) -> Iterator[Change]:
    for table in (SETTINGS.name, *TABLES):
        old, new = _by_key(before, table), _by_key(after, table)
        for key in new | old:
            was, now = old.get(key, {}), new.get(key, {})
            if was != now:
                fields = {name: (was.get(name), now.get(name)) for name in now | was if was.get(name) != now.get(name)}
                row = ", ".join(str(part) for part in key[1:] if part is not None)
                yield Change(table, "added" if key not in old else "changed" if key in new else "removed", row, fields)


def _by_key(document: Document, table: str) -> dict[tuple[Any, ...], dict[str, Any]]:
    if table == SETTINGS.name:
        return {(0,): document.get(table, {})}
    rows, seen = {}, dict[tuple[Any, ...], int]()
    for row in document.get(table, ()):
        key = tuple(map(row.get, TABLES[table].key or SELECTORS[table]))
        seen[key] = seen.get(key, 0) + 1
        rows[seen[key], *key] = row
    return rows
