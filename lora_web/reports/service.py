"""A plan's service levels: each availability and fill rate, with its own target and what a simulation found."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from lora_web.reports.formats import reaches
from lora_web.reports.names import scope_name
from solver import Simulation
from solver.facade.results import Estimate, Target, standing


@dataclass(frozen=True, kw_only=True)
class ServiceLevel:
    figure: Literal["availability", "fill_rate"] = "availability"
    system: str | None = None
    """None for all types."""
    system_name: str = ""
    location: str | None = None
    """None for all locations."""
    location_name: str = ""
    systems: int = 0
    calculated: float
    target: float | None = None
    other: float | None = None
    """Of an availability: the same by the measure that the targets do not mean."""
    mean_wait_days: float | None = None

    @property
    def name(self) -> str:
        return scope_name(self.system_name, self.location_name)

    @property
    def site(self) -> str:
        """For a table's column of sites."""
        return self.location_name or ("All sites" if self.system else "Fleet")

    def simulated_in(self, simulation: Simulation | None) -> Estimate | None:
        """None also for a figure that simulations of release 1 did not measure."""
        if simulation is None or (self.figure == "fill_rate" and "fill_rate" not in simulation):
            return None
        return Target(self.figure, self.system, self.location, self.calculated).simulated_in(simulation)

    def judged(self, simulation: Simulation | None = None) -> tuple[str, str] | None:
        """A label and its tone; None without a target. A simulation that is clear overrules the calculation."""
        if self.target is None:
            return None
        if not reaches(self.calculated, self.target):
            return "Short", "bad"
        simulated = self.simulated_in(simulation)
        return {
            "confirmed": ("Reached", "good"),
            "unconfirmed": ("Reached, not confirmed", "neutral"),
            "short": ("Short in simulation", "bad"),
        }[standing(simulated, self.target) if simulated else "confirmed"]

    def is_reached(self, simulation: Simulation | None = None) -> bool | None:
        judged = self.judged(simulation)
        return None if judged is None else judged[1] != "bad"


def availability_of(row: Any) -> ServiceLevel:
    """Of a location's row, or a group's."""
    return ServiceLevel(
        system=getattr(row, "system", None),
        system_name=getattr(row, "system_name", ""),
        location=row.location,
        location_name=row.name,
        systems=row.systems,
        calculated=row.availability,
        target=row.target,
        other=row.other_availability,
    )


def fill_rate_of(location: Any) -> ServiceLevel:
    return ServiceLevel(
        figure="fill_rate",
        location=location.location,
        location_name=location.name,
        calculated=location.fill_rate,
        target=location.target_fill_rate,
        mean_wait_days=location.mean_wait_days,
    )


@dataclass(frozen=True)
class ServiceLevels:
    summary: Mapping[str, Any]
    locations: Sequence[Any]
    groups: Sequence[Any]
    """The rows of two stored tables. Without system types there are no groups."""

    @property
    def sites(self) -> list[ServiceLevel]:
        """The availability at each site, of each type if there are types."""
        return [availability_of(row) for row in self.groups or self.locations if row.availability is not None]

    @property
    def types(self) -> list[ServiceLevel]:
        return [ServiceLevel(**each) for each in self.summary.get("types", ())]

    @property
    def fleet(self) -> ServiceLevel:
        return ServiceLevel(
            systems=sum(row.systems for row in self.locations),
            calculated=self.summary["fleet_availability"],
            target=self.summary["fleet_target"],
            other=self.summary.get("other_availability"),
        )

    @property
    def fill_rates(self) -> list[ServiceLevel]:
        return [fill_rate_of(row) for row in self.locations if row.fill_rate is not None]

    @property
    def fleet_fill_rate(self) -> ServiceLevel:
        summary = self.summary
        return ServiceLevel(
            figure="fill_rate", calculated=summary["fill_rate"], mean_wait_days=summary["mean_wait_days"]
        )

    def short_in(self, simulation: Simulation) -> list[tuple[ServiceLevel, Estimate]]:
        """Those whose whole interval lies below their target. The worst comes first."""
        levels: Iterable[ServiceLevel] = (*self.sites, *self.types, self.fleet, *self.fill_rates)
        short = [
            (simulated["mean"] - level.target, level, simulated)
            for level in levels
            if level.target is not None and (simulated := level.simulated_in(simulation))
            if standing(simulated, level.target) == "short"
        ]
        return [(level, simulated) for _, level, simulated in sorted(short, key=lambda each: each[0])]
