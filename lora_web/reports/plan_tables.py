"""A result as the rows of its stored tables, with names and sentences filled in."""

from dataclasses import dataclass
from typing import Any

from lora_web.reports.advice import advise
from lora_web.reports.service import ServiceLevels
from lora_web.reports.summary import summarise
from lora_web.reports.tables import STORED
from lora_web.reports.tables.availability import GROUPS
from lora_web.reports.tables.components import COMPONENTS, ComponentRow
from lora_web.reports.tables.definition import OPTIONAL, Solved
from lora_web.reports.tables.locations import LOCATIONS, LocationRow
from solver import Case, Result


@dataclass(frozen=True)
class PlanTables:
    summary: dict[str, Any]
    rows: dict[str, list[Any]]
    """By the key of each table that the result has."""

    @property
    def components(self) -> list[ComponentRow]:
        return self.rows[COMPONENTS.key]

    @property
    def locations(self) -> list[LocationRow]:
        return self.rows[LOCATIONS.key]

    @property
    def levels(self) -> ServiceLevels:
        return ServiceLevels(self.summary, self.locations, self.rows.get(GROUPS.key, ()))


def service_levels(case: Case, result: Result) -> ServiceLevels:
    """Without the work of tabulating all decisions."""
    solved = Solved(case, result)
    return ServiceLevels(summarise(case, result, ()), LOCATIONS.rows(solved) or (), GROUPS.rows(solved) or ())


def tabulate(case: Case, result: Result) -> PlanTables:
    solved = Solved(case, result)
    rows: dict[str, list[Any]] = {}
    optional = []
    for table in STORED:
        if (made := table.rows(solved)) is not None:
            rows[table.key] = made
            optional += table.optional_parts(made)
    summary = summarise(case, result, rows[COMPONENTS.key]) | {"advice": advise(case, result)}
    return PlanTables(summary | {OPTIONAL: optional} if optional else summary, rows)
