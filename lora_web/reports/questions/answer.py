"""An answer as it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from lora_web.reports.plain_words import in_words
from lora_web.reports.sections import Column, Section, Table, Value

STORED_CHANGES = 200


class ListedRow(NamedTuple):
    cells: Sequence[Value]
    """The first two are a name and an id."""
    group: str
    """What the page can filter by."""
    depth: int = 0


@dataclass(frozen=True)
class Answer:
    title: str
    headline: str
    """For a list of runs."""
    finding: str
    notes: Sequence[str] = ()
    """What was compared, what was held fixed and what is not proven."""
    cautions: Sequence[str] = ()
    figures: Sequence[tuple[Column, Value]] = ()
    chart: str = ""
    tables: Sequence[Table] = ()
    row_actions: Sequence[Mapping[str, Any]] = ()
    """For each row of the first table: nothing, a `plan` to open, or a `pin` with its `reason`."""
    listing: Table | None = None
    """A last table that grows with the case. Its rows are in `rows`."""
    rows: Sequence[ListedRow] = field(default=())
    changes: Table | None = None
    """Of a comparison: what was changed, which comes before all else."""
    changes_in_words: str = ""

    def worded(self) -> "Answer":
        """For a page or a report. The finding and the tables may quote the solver's messages."""

        def cells(row: Sequence[Value]) -> list[Value]:
            return [in_words(cell) if isinstance(cell, str) else cell for cell in row]

        tables = [replace(table, rows=list(map(cells, table.rows))) for table in self.tables]
        return replace(self, finding=in_words(self.finding), tables=tables)

    def section(self) -> Section:
        listed = [replace(self.listing, rows=[row.cells for row in self.rows])] if self.listing and self.rows else []
        said = self.worded()
        paragraphs = [*filter(None, [self.changes_in_words]), said.finding, *self.cautions, *self.notes]
        return Section(self.title, paragraphs, [*filter(None, [self.changes]), *said.tables, *listed], self.chart)

    def stored(self) -> dict[str, Any]:
        """As JSON of a bounded size: without the rows, and with the first of the changes."""
        changes = self.changes
        if changes and len(changes.rows) > STORED_CHANGES:
            note = f"{changes.note} These are the first {STORED_CHANGES} of {len(changes.rows):,} changes."
            changes = replace(changes, rows=changes.rows[:STORED_CHANGES], note=note)
        return asdict(replace(self, rows=(), changes=changes))

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any], rows: Sequence[ListedRow] = ()) -> "Answer":
        def table(fields: Mapping[str, Any]) -> Table:
            return Table(**{**fields, "columns": [Column(**column) for column in fields["columns"]]})

        return replace(
            cls(**stored),
            figures=[(Column(**column), value) for column, value in stored["figures"]],
            tables=[table(each) for each in stored["tables"]],
            listing=stored["listing"] and table(stored["listing"]),
            rows=rows,
            changes=table(stored["changes"]) if stored.get("changes") else None,
        )
