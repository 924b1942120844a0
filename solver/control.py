"""What a caller passes in to steer a solve: limits, a progress listener and a stop switch."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from solver.clock import AwakeClock
from solver.result import Stop

ANALYSES = {
    "joint": "Decisions, resources and spares chosen together, for the target availability.",
    "iterative": "Decisions and spares in turns, feeding back what the spares cost: the published method.",
    "sequential": "Decisions first, then spares for them: common practice.",
    "evaluate": "The cheapest decisions that the rules allow, with today’s stock: prices a concept as it is.",
    "lora": "Decisions and resources only, with spares left out or estimated from lead times.",
    "lru": "Which items to swap on the system, and how many systems to own: the step before the others.",
}


@dataclass(frozen=True, kw_only=True)
class Options:
    analysis: str = "joint"
    time_limit: float | None = None
    """Seconds; the best plan so far is returned when they are up."""
    gap: float = 1e-4
    """Stop once the plan is proven within this share of the least possible cost."""
    seed: int = 0
    system: str | None = None
    """The system type whose LRUs the `lru` analysis defines. Needed where several types run."""

    def __post_init__(self) -> None:
        if self.analysis not in ANALYSES:
            raise ValueError(f"There is no analysis {self.analysis!r}. Choose from: {', '.join(ANALYSES)}.")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise ValueError("The time limit must be a number of seconds above 0.")
        if not 0 <= self.gap < 1:
            raise ValueError("The gap must be at least 0 and below 1: 0.01 is 1%.")
        if self.seed < 0:
            raise ValueError("The seed must be a whole number of at least 0.")
        if self.system is not None and self.analysis != "lru":
            raise ValueError("Only the lru analysis takes a system type. The others plan for all types together.")


@dataclass(frozen=True)
class CurvePoint:
    target: float
    cost: float
    availability: float
    """The lowest, or for a fleet target the fleet's."""


@dataclass(frozen=True)
class Progress:
    seconds: float
    stage: str
    """What is going on, in words for the user."""
    best_cost: float | None = None
    lower_bound: float | None = None
    point: CurvePoint | None = None
    """Of a curve, as it is found. A later one may still take its place."""


class Control:
    """The clock of one solve. Long work reports to it and asks it whether to go on."""

    def __init__(
        self,
        time_limit: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self._clock = AwakeClock()
        self._deadline = math.inf if time_limit is None else time_limit
        self._whole: Control | None = None
        self._held_back = 0.0
        self._on_progress = on_progress
        self._should_stop = should_stop
        self.stopped_by: Stop | None = None
        self.cut_short = False
        """Some step ran out of its share of the time, so more time could give another plan."""

    @property
    def seconds(self) -> float:
        return self._clock.seconds

    @property
    def seconds_left(self) -> float:
        if self._whole is not None:
            return max(0.0, self._whole.seconds_left - self._held_back)
        return max(0.0, self._deadline - self.seconds)

    def add_time(self, seconds: float) -> None:
        self._deadline += seconds

    def must_stop(self) -> bool:
        if self.stopped_by is None:
            if self._whole is not None and self._whole.must_stop():
                self.stopped_by = self._whole.stopped_by
            elif self._should_stop is not None and self._should_stop():
                self.stopped_by = "user"
            elif self.seconds_left == 0:
                self.run_out()
        return self.stopped_by is not None

    def run_out(self) -> None:
        self.stopped_by = self.stopped_by or "time_limit"
        whole = self._whole
        while whole is not None:
            whole.cut_short, whole = True, whole._whole

    @property
    def ended_by(self) -> Stop | None:
        return self.stopped_by or ("time_limit" if self.cut_short else None)

    def report(
        self,
        stage: str,
        best_cost: float | None = None,
        lower_bound: float | None = None,
        point: CurvePoint | None = None,
    ) -> None:
        if self._on_progress is not None:
            self._on_progress(Progress(self.seconds, stage, best_cost, lower_bound, point))

    def part(self, share: float = 1.0) -> "Control":
        """A silent control for one step, which may use that share of the time that is left."""
        part = Control()
        part._whole = self
        part._held_back = self.seconds_left * (1 - share) if math.isfinite(self.seconds_left) else 0.0
        return part
