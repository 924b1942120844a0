"""A checked case: its tables, frozen."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.case.fleet import Fleet
from solver.case.parts import Parts, earlier_positions
from solver.case.problems import Problem
from solver.case.tables import FORMAT, PART_COLUMNS, SETTINGS, TABLES
from solver.case.tree import Tree

Row = Mapping[str, Any]
Document = dict[str, Any]
"""A case as plain data, in the shape of the case file."""
EXACT_LABELS = "exact_labels"
"""True in the snapshot of a run of release 1 that took labels such as Ship and ship for two, as its plan still does."""


@dataclass(frozen=True)
class Case:
    """Made by `load_case`. Rows hold only the values that were given, so a blank stays a blank."""

    settings: Row
    tables: Mapping[str, tuple[Row, ...]]
    warnings: tuple[Problem, ...] = ()
    has_exact_labels: bool = False

    @classmethod
    def freeze(cls, document: Document, warnings: tuple[Problem, ...] = ()) -> "Case":
        """Wraps a document whose values are parsed already."""
        tables = {name: tuple(MappingProxyType(dict(row)) for row in document.get(name, ())) for name in TABLES}
        settings = MappingProxyType(dict(document.get("settings", {})))
        return cls(settings, MappingProxyType(tables), warnings, bool(document.get(EXACT_LABELS)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Case.freeze, (self.to_document(), self.warnings)

    def to_document(self) -> Document:
        """A copy that may be changed, stored as JSON, and given to `load_case`."""
        tables = {name: [dict(row) for row in rows] for name, rows in self.tables.items() if rows}
        mark = {EXACT_LABELS: True} if self.has_exact_labels else {}
        return {"format": FORMAT, "settings": dict(self.settings), **tables, **mark}

    def setting(self, name: str) -> Any:
        return self.settings.get(name, SETTINGS[name].default)

    @cached_property
    def network(self) -> Tree:
        return Tree.from_parents({row["id"]: row.get("parent") for row in self.tables["locations"]})

    @cached_property
    def product(self) -> Tree:
        return Tree.from_parents({row["id"]: row.get("parent") for row in self.tables["components"]})

    @cached_property
    def earlier_positions(self) -> Mapping[str, str]:
        """For each position that is pooled with one in an earlier row, the first of its part."""
        return earlier_positions(self.tables["components"]) if self.setting("pool_parts") else {}

    def part_id(self, position: str) -> str:
        """A part goes by the id of its first position."""
        return self.earlier_positions.get(position, position)

    @cached_property
    def parts(self) -> Parts:
        return Parts.of(self.product, self.earlier_positions)

    @cached_property
    def fleet(self) -> Fleet:
        return Fleet(self)

    @cached_property
    def completed_components(self) -> tuple[Row, ...]:
        """The table, with each blank that belongs to a pooled part filled in from another of its positions."""
        shared: dict[str, dict[str, Any]] = {part: {} for part in self.earlier_positions.values()}
        rows = self.tables["components"]
        for row in reversed(rows) if shared else ():
            if (values := shared.get(self.part_id(row["id"]))) is not None:
                values.update((column, row[column]) for column in PART_COLUMNS if column in row)
        return tuple({**shared[part], **row} if (part := self.part_id(row["id"])) in shared else row for row in rows)

    def rows_by_part(self, table: str) -> tuple[Row, ...]:
        """A table whose rows hold for a whole part, with each `component` replaced by the part's id."""
        earlier = self.earlier_positions
        return tuple(
            {**row, "component": earlier[row["component"]]} if row.get("component") in earlier else row
            for row in self.tables[table]
        )

    @cached_property
    def by_id(self) -> Mapping[str, Mapping[str, Row]]:
        """The rows of the tables with ids, in the order of their trees or ids. Pooled positions are completed."""
        orders = {"locations": self.network.ids, "components": self.product.ids}
        for table in ("resources", "system_types"):
            orders[table] = tuple(sorted(row["id"] for row in self.tables[table]))
        ordered = {}
        for table, ids in orders.items():
            rows = {
                row["id"]: row for row in (self.completed_components if table == "components" else self.tables[table])
            }
            ordered[table] = {member: rows[member] for member in ids}
        return ordered

    def figures(self, table: str, column: str, keep_blanks: bool = False) -> Floats:
        """A column in the order of `by_id`, with its default for blanks, or NaN where it has none."""
        default = TABLES[table][column].default
        blank = np.nan if default is None or keep_blanks else default
        return np.array([row.get(column, blank) for row in self.by_id[table].values()], np.float64)

    def positions(self, table: str) -> Ints:
        """Where each member of `by_id` stands in the table as it was entered, from 0."""
        entered = {row["id"]: position for position, row in enumerate(self.tables[table])}
        return np.array([entered[member] for member in self.by_id[table]], np.int64)

    @cached_property
    def _first_positions(self) -> Ints:
        return np.array([self.product.index[part] for part in self.parts.ids], np.int64)

    def part_figures(self, column: str, keep_blanks: bool = False) -> Floats:
        """As `figures`, in the order of `parts`."""
        return self.figures("components", column, keep_blanks)[self._first_positions]

    @cached_property
    def part_rows(self) -> Ints:
        """Where each part first stands in the table as it was entered, from 0."""
        return self.positions("components")[self._first_positions]

    def label(self, table: str, member: str) -> str:
        """A location, component or resource as messages name it."""
        name = self.by_id[table][member].get("name", member)
        return f"'{member}'" if name == member else f"'{name}' ({member})"

    @cached_property
    def echelons(self) -> Mapping[str, str]:
        """Each location's echelon label."""
        rows = self.by_id["locations"].values()
        return {
            row["id"]: row.get("echelon", str(height + 1))
            for row, height in zip(rows, self.network.height.tolist(), strict=True)
        }

    @cached_property
    def places(self) -> Mapping[str, list[int]]:
        """The locations that a rule's `location` stands for. An id wins over an equal echelon label."""
        places: dict[str, list[int]] = {}
        for position, label in enumerate(self.echelons.values()):
            places.setdefault(label, []).append(position)
        return places | {location: [position] for location, position in self.network.index.items()}

    @cached_property
    def stock_lists(self) -> Mapping[str, Ints]:
        """The locations of each label that several share."""
        lists: dict[str, list[int]] = {}
        for location, row in enumerate(self.by_id["locations"].values()):
            if "stock_list" in row:
                lists.setdefault(row["stock_list"], []).append(location)
        return {label: np.array(members) for label, members in lists.items() if len(members) > 1}

    @cached_property
    def rate_donors(self) -> Mapping[str, str]:
        """For each pooled position with neither a rate nor children, the first of its part that has either."""
        rows = self.tables["components"] if self.earlier_positions else ()
        parents = {row.get("parent") for row in rows}
        rated = [row["id"] for row in rows if "failure_rate" in row or row["id"] in parents]
        donors = {self.part_id(position): position for position in reversed(rated)}
        unrated = {row["id"] for row in rows}.difference(rated)
        return {position: donors[self.part_id(position)] for position in unrated if self.part_id(position) in donors}

    @cached_property
    def failure_rates(self) -> Floats:
        """Per position, with a blank filled from its children or its part; NaN where none gives one."""
        rates = self.figures("components", "failure_rate")
        quantity = self.figures("components", "quantity")
        from_children = np.where(self.product.height > 0, 0.0, np.nan)
        index = self.product.index
        donors = {index[position]: index[donor] for position, donor in self.rate_donors.items()}
        # Subcomponents first, and within a part the positions that borrow their rate last.
        borrows = np.isin(np.arange(len(rates)), list(donors))
        for position in np.lexsort((borrows, -self.parts.of_position)).tolist():
            if np.isnan(rates[position]):
                rates[position] = rates[donors[position]] if position in donors else from_children[position]
            if (parent := self.product.parent[position]) >= 0:
                from_children[parent] += quantity[position] * rates[position]
        return rates

    @cached_property
    def removed_per_repair(self) -> Floats:
        """Per position, how many one successful repair of its parent removes; 0 for an LRU."""
        rates = self.failure_rates
        parent = self.product.parent
        caused = self.figures("components", "quantity") * rates
        return np.divide(caused, rates[parent], out=np.zeros(len(rates)), where=(parent >= 0) & (rates[parent] > 0))

    @cached_property
    def mode_shares(self) -> Mapping[str, Mapping[str, float]]:
        """The failure modes of the positions that have them."""
        shares: dict[str, dict[str, float]] = {}
        for row in sorted(self.rows_by_part("failure_modes"), key=lambda row: row["mode"]):
            shares.setdefault(row["component"], {})[row["mode"]] = row["share"]
        return shares | {position: shares[part] for position, part in self.earlier_positions.items() if part in shares}
