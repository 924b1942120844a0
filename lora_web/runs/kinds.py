"""What a kind of run must provide. The kinds themselves are plugged in by the setting `RUN_KINDS`."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from solver import Case, Options, Progress, Result
from solver.facade.questions import in_turn

if TYPE_CHECKING:
    from lora_web.reports.questions.answer import ListedRow
    from lora_web.reports.sections import Section
    from lora_web.runs.models import Run


@dataclass(frozen=True)
class Job:
    case: Case
    options: Mapping[str, Any]
    parent_result: Any
    on_progress: Callable[[Progress], None]
    should_stop: Callable[[], bool]
    attachment: Any = None

    @property
    def solver_options(self) -> Options:
        return Options(**{each.name: self.options[each.name] for each in fields(Options) if each.name in self.options})


@dataclass(frozen=True)
class Outcome:
    result: Any
    """Stored whole, as JSON."""
    summary: dict[str, Any]
    """Small, for pages. Its `headline` is the run's line in a list."""
    plans: Sequence[Result] = field(default=())
    """The plans that get result pages, numbered from 0 in this order."""
    rows: Sequence["ListedRow"] = field(default=())
    """A table too long for the summary, which the run's page searches and pages in SQL."""


@dataclass(frozen=True)
class Stepwise:
    """Work as independent steps. Steps and findings are JSON, so any worker can compute any step, in any order."""

    steps: Callable[[Job], list[dict[str, Any]]]
    """Each has a `stage`, for the progress."""
    compute_step: Callable[[Job, dict[str, Any]], dict[str, Any] | None]
    """None if the run was stopped first."""
    combine: Callable[[Job, Sequence[dict[str, Any] | None]], Outcome]
    """Gets one entry for each step, in their order: None for one that was not computed."""

    def compute(self, job: Job) -> Outcome:
        return self.combine(job, in_turn(self.steps(job), lambda step: self.compute_step(job, step), job.on_progress))


@dataclass(frozen=True)
class Kind:
    title: Callable[[Mapping[str, Any]], str]
    """Names a run by its options."""
    compute: Callable[[Job], Outcome]
    """Called in the child process, which must not use the database."""
    show: Callable[[HttpRequest, "Run"], HttpResponse]
    """The page of a run that is done."""
    stop_label: str = ""
    """The button that ends it early and keeps what it has; blank if that has no meaning."""
    plan_in: Callable[[Any, int], Result] | None = None
    """Picks the plan with a given number from the stored result."""
    report: Callable[["Run"], "Section"] | None = None
    """What a finished run adds to the workbook and the report of the plan that it examines."""
    stepwise: Stepwise | None = None
    """The same work as `compute`, in parts that can be spread over workers."""
    so_far: Callable[["Run"], "Section | None"] = lambda run: None
    """The chart and tables that a run can show before it ends. Called at every poll."""
    is_superseded: Callable[["Run"], bool] = lambda run: False
    """Whether an earlier release found less than asking again would."""


@cache
def kind_named(name: str) -> Kind:
    kind: Kind = importlib.import_module(settings.RUN_KINDS).find(name)
    return kind
