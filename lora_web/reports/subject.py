"""What a workbook or a report is written about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from importlib.metadata import version

from lora_web.reports.names import Names
from lora_web.reports.plain_words import split_warnings
from lora_web.reports.plan_tables import PlanTables, tabulate
from lora_web.reports.sections import Section
from lora_web.reports.verdict import ANALYSIS_TITLES
from solver import Case, Result, Simulation


@dataclass(frozen=True)
class Subject:
    case: Case
    result: Result
    studies: Sequence[Section] = ()
    fallback_title: str = "Unnamed case"
    solved_on: date = field(default_factory=date.today)
    versions: Mapping[str, str] = field(default_factory=lambda: {"lora-workbench": version("lora-workbench")})
    """Of what solved it."""
    remarks: Sequence[str] = ()
    """What a reader must know first, such as that the case has changed since."""
    simulation: Simulation | None = None
    run_name: str = ""

    @property
    def title(self) -> str:
        return str(self.case.setting("name") or self.fallback_title)

    @property
    def notices(self) -> list[str]:
        """For the first page: the remarks, and the warnings that can change the answer."""
        urgent, _ = split_warnings(self.result["warnings"] if self.is_answered else (), most_open=3)
        return [*self.remarks, *urgent]

    @property
    def analysis_title(self) -> str:
        return " · ".join(filter(None, (self.run_name, ANALYSIS_TITLES[self.result["analysis"]])))

    @property
    def currency(self) -> str:
        return str(self.case.setting("currency"))

    @property
    def yearly(self) -> str:
        return f"{self.currency} a year"

    @property
    def is_answered(self) -> bool:
        return self.result["status"] != "infeasible"

    @property
    def has_plan(self) -> bool:
        return self.is_answered and self.result["analysis"] != "lru"

    @property
    def has_spares(self) -> bool:
        return self.has_plan and "availability" in self.result

    @cached_property
    def names(self) -> Names:
        return Names(self.case)

    @cached_property
    def plan(self) -> PlanTables:
        return tabulate(self.case, self.result)
