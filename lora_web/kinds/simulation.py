"""A discrete-event simulation of one plan of the parent run, which the option `plan` numbers."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

import solver
from lora_web.plans.models import Plan, levels_of
from lora_web.reports.formats import availability
from lora_web.reports.measures import availability_name, named_measure
from lora_web.reports.plan_tables import service_levels
from lora_web.reports.sections import Section
from lora_web.reports.simulation import shortfall_in_words
from lora_web.reports.study_sections import simulation_section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run


def compute(job: Job) -> Outcome:
    simulation = solver.simulate(job.case, job.parent_result, job.solver_options, job.on_progress, job.should_stop)
    fleet = simulation["fleet"]
    name = availability_name(named_measure(job.parent_result))
    headline = f"Fleet {name} {availability(fleet['mean'])}, calculated {availability(fleet['calculated'])}"
    levels = service_levels(job.case, job.parent_result)
    if levels.summary.get("has_fill_target"):
        filled = simulation["fill_rate"]["fleet"]
        headline += f"; fill rate {availability(filled['mean'])}, calculated {availability(filled['calculated'])}"
    shortfall = shortfall_in_words(simulation, levels)
    return Outcome(simulation, {**simulation, "headline": f"{shortfall} {headline}".strip()})


def show(request: HttpRequest, run: Run) -> HttpResponse:
    plan = get_object_or_404(Plan, run=run.parent_id, number=run.options["plan"])
    return redirect("plan-availability", plan.pk)


def report(run: Run) -> Section:
    plan = Plan.objects.get(run=run.parent_id, number=run.options["plan"])
    return simulation_section(run.summary, levels_of(plan))


KIND = Kind(
    title=lambda options: "Simulation",
    compute=compute,
    show=show,
    stop_label="Stop and keep the whole rounds",
    report=report,
)
