"""A plan's simulation, set against the plan's targets."""

from dataclasses import dataclass
from functools import cached_property

from lora_web.plans.models import Plan, levels_of
from lora_web.reports.service import ServiceLevels
from lora_web.reports.simulation import extent_in_words, precision_in_words, shortfall_in_words
from lora_web.runs.models import State
from solver import Simulation


@dataclass(frozen=True)
class Simulated:
    plan: Plan
    run_id: int
    found: Simulation

    @classmethod
    def of(cls, plan: Plan) -> "Simulated | None":
        """The latest simulation that is done."""
        run = plan.run.children.filter(kind="simulation", options__plan=plan.number, state=State.DONE).first()
        return cls(plan, run.pk, run.summary) if run else None

    @cached_property
    def levels(self) -> ServiceLevels:
        return levels_of(self.plan)

    @cached_property
    def shortfall(self) -> str:
        return shortfall_in_words(self.found, self.levels)

    @property
    def extent(self) -> str:
        return extent_in_words(self.found)

    @property
    def precision(self) -> list[str]:
        return precision_in_words(self.found, self.levels)
