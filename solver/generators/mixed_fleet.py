"""The spares case with what real fleets have: common parts, system types, redundancy and a contract's targets."""

import math
from dataclasses import dataclass

from solver.case.case import Document
from solver.case.tables import HOURS_A_YEAR, PART_COLUMNS
from solver.generators.draws import rounded
from solver.generators.fleet import SITE
from solver.generators.product import Part, Rows, numbered
from solver.generators.recipe import choice, number, whole
from solver.generators.spares import Spares

_POSITIONS_OF_A_COMMON_PART = (2, 3, 4)
_HANDS_ON_SHARE = 0.2
"""Of the allowed downtime, for planned work and again for swaps. Fixed hours would put large products out of reach."""


@dataclass(frozen=True, kw_only=True)
class MixedFleet(Spares):
    name = "fleet"
    summary = "The spares case with common parts, system types, redundancy and more targets. For the joint analysis."

    sites: int = whole(5, 1, 100, "Sites under each depot.")
    common: float = number(0.3, 0, 1, "The share of the positions whose part is used in another position too.")
    types: int = whole(2, 1, 100, "System types. Every site runs them all.")
    systems: int = whole(1, 1, 10_000, "Systems of each type at a site.")
    type_specific: float = number(0.4, 0, 1, "The share of the LRU positions that only one of several types carries.")
    redundant: float = number(0.1, 0, 1, "The share of the LRU positions that are one of two, or two of three.")
    non_essential: float = number(0.05, 0, 1, "The share of the LRU positions that a system runs without.")
    measure: str = choice("supply", ("supply", "operational"), "The availability that the target means.")
    fill_rate: float | None = number(None, 0.01, 0.9999, "The fill rate that each site must reach, if any.")
    stock_lists: str = choice(
        "none", ("none", "depot", "all"), "The sites that hold the same stock: those under one depot, or all."
    )

    def conflicts(self) -> list[str]:
        found = super().conflicts()
        if self.redundant + self.non_essential > 1:
            found.append("--redundant and --non-essential add up to more than 1. Lower one of them.")
        return found

    def parts(self) -> list[Part]:
        """A common part keeps to one indenture, so it cannot contain itself."""
        parts = super().parts()
        draws = self.draws("common parts")
        for indenture in range(1, self.indentures + 1):
            level = [part for part in parts if part.indenture == indenture]
            left = draws.several_of(level, round(self.common * len(level)))
            while len(left) > 1:
                # No size may leave a single position over.
                sizes = [size for size in _POSITIONS_OF_A_COMMON_PART if size == len(left) or size < len(left) - 1]
                chosen = [left.pop() for _ in range(draws.one_of(sizes))]
                first, *others = sorted(chosen, key=lambda part: part.id)
                for other in others:
                    _merge(other, first)
        return parts

    def tables(self) -> Document:
        tables = super().tables()
        tables["settings"] |= {"pool_parts": True, "availability_measure": self.measure}
        if self.fill_rate is not None:
            tables["settings"]["target_fill_rate"] = self.fill_rate
        lrus = [row for row in tables["components"] if "parent" not in row]
        sites = [row for row in tables["locations"] if row["echelon"] == SITE]
        self._number_parts(tables)
        self._add_redundancy(lrus)
        tables |= self._add_types(lrus, sites)
        if self.measure == "operational":
            self._add_downtime(tables["settings"], lrus)
        for site in sites if self.stock_lists != "none" else ():
            site["stock_list"] = site["parent"] if self.stock_lists == "depot" else "SITES"
        return tables

    def _number_parts(self, tables: Document) -> None:
        """Only a part's first position keeps its figures and requirements."""
        first_of = {part.id: part.same_as.id for part in self.parts() if part.same_as}
        for row in tables["components"]:
            row["part_number"] = f"P-{first_of.get(row['id'], row['id'])}"
            for column in PART_COLUMNS if row["id"] in first_of else ():
                row.pop(column, None)
        tables["requirements"] = [row for row in tables["requirements"] if row["component"] not in first_of]
        needed = {row["resource"] for row in tables["requirements"]}
        tables["resources"] = [row for row in tables["resources"] if row["id"] in needed]

    def _add_redundancy(self, lrus: Rows) -> None:
        draws = self.draws("redundancy")
        redundant = round(self.redundant * len(lrus))
        chosen = draws.several_of(lrus, redundant + round(self.non_essential * len(lrus)))
        for row in chosen[:redundant]:
            row["quantity"] = draws.one_of((2, 3))
            row["required"] = row["quantity"] - 1
        for row in chosen[redundant:]:
            row["required"] = 0

    def _add_types(self, lrus: Rows, sites: Rows) -> Document:
        """Returns the tables that several types need."""
        if self.types == 1:
            for site in sites:
                site["systems"] = self.systems
            return {}
        types = numbered("T", self.types)
        specific = self.draws("types").several_of(lrus, round(self.type_specific * len(lrus)))
        for turn, row in enumerate(specific):
            row["system"] = types[turn % len(types)]
        for site in sites:
            del site["systems"]
        return {
            "system_types": [{"id": system} for system in types],
            "fleet": [
                {"system": system, "location": site["id"], "count": self.systems} for system in types for site in sites
            ],
        }

    def _add_downtime(self, settings: Document, lrus: Rows) -> None:
        draws = self.draws("swaps")
        hours = _HANDS_ON_SHARE * (1 - self.target) * HOURS_A_YEAR
        settings["planned_hours"] = rounded(hours)
        failures = math.fsum(row["failure_rate"] * row.get("quantity", 1) for row in lrus)
        for row in lrus:
            row["replace_hours"] = rounded(min(draws.uniform(0.5, 1.5) * hours / failures, HOURS_A_YEAR))


def _merge(position: Part, first: Part) -> None:
    """A subassembly is listed once, so the first position takes over the other's children."""
    position.same_as = first
    for child in position.children:
        child.parent = first
    first.children += position.children
    position.children = []
