"""A plan's simulation, set against the plan's targets."""

from dataclasses import dataclass
from functools import cached_property

from lora_web.plans.models import Plan, PlanLocation
from lora_web.reports.simulation import extent_in_words, precision_in_words, shortfall_in_words
from lora_web.runs.models import State
from solver import Simulation
from solver.facade.results import Targets, shortfalls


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
    def _sites(self) -> list[tuple[str, str, float | None]]:
        sites = PlanLocation.objects.filter(plan=self.plan, availability__isnull=False)
        return list(sites.values_list("location", "name", "target"))

    @property
    def names(self) -> dict[str, str]:
        return {site: name for site, name, _ in self._sites}

    @property
    def targets(self) -> Targets:
        by_location = {site: target for site, _, target in self._sites if target is not None}
        return Targets(fleet=self.plan.summary["fleet_target"], by_location=by_location)

    @property
    def short(self) -> set[str | None]:
        """The sites that fall short of their targets, and None for the fleet."""
        return {site for site, _, _ in shortfalls(self.found, self.targets)}

    @cached_property
    def shortfall(self) -> str:
        return shortfall_in_words(self.found, self.targets, self.names)

    @property
    def extent(self) -> str:
        return extent_in_words(self.found)

    @property
    def precision(self) -> list[str]:
        return precision_in_words(self.found, self.names)
