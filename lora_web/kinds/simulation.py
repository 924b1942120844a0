"""A discrete-event simulation of one plan of the parent run, which the option `plan` numbers."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

import solver
from lora_web.plans.models import Plan
from lora_web.plans.simulated import Simulated
from lora_web.reports.formats import availability
from lora_web.reports.names import Names
from lora_web.reports.sections import Section
from lora_web.reports.simulation import shortfall_in_words
from lora_web.reports.study_sections import simulation_section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from solver.facade.results import required_targets


def compute(job: Job) -> Outcome:
    simulation = solver.simulate(job.case, job.parent_result, job.solver_options, job.on_progress, job.should_stop)
    fleet = simulation["fleet"]
    headline = f"Fleet availability {availability(fleet['mean'])}, calculated {availability(fleet['calculated'])}"
    shortfall = shortfall_in_words(simulation, required_targets(job.parent_result), Names(job.case).location)
    return Outcome(simulation, {**simulation, "headline": f"{shortfall} {headline}".strip()})


def show(request: HttpRequest, run: Run) -> HttpResponse:
    plan = get_object_or_404(Plan, run=run.parent_id, number=run.options["plan"])
    return redirect("plan-availability", plan.pk)


def report(run: Run) -> Section:
    simulated = Simulated(Plan.objects.get(run=run.parent_id, number=run.options["plan"]), run.pk, run.summary)
    return simulation_section(simulated.found, simulated.targets, simulated.names)


KIND = Kind(
    title=lambda options: "Simulation",
    compute=compute,
    show=show,
    stop_label="Stop and keep the whole rounds",
    report=report,
)
