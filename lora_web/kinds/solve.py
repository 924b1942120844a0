"""One analysis of a case. The attachment, if any, is the earlier plan that it starts from."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

import solver
from lora_web.reports.questions import answer_for
from lora_web.reports.verdict import ANALYSIS_TITLES, headline, verdict
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from lora_web.studies.answers import outcome_of, show_answer
from solver.facade import questions
from solver.facade.results import Obstacle

LISTED_OBSTACLES = 100


def compute(job: Job) -> Outcome:
    result = solver.solve(job.case, job.solver_options, job.on_progress, job.should_stop, start=job.attachment)
    if "lrus" in result:
        return outcome_of(result, answer_for("lru", job.case, result))
    return plan_outcome(job, result)


def plan_outcome(job: Job, result: solver.Result) -> Outcome:
    result = questions.with_grounds(job.case, result, job.solver_options, job.should_stop)
    summary = {
        "headline": headline(result, job.case.setting("currency")),
        "verdict": verdict(result)._asdict(),
        "started_from_earlier_plan": result.get("started_from_earlier_plan", False),
        **obstacle_summary(result["obstacles"]),
    }
    return Outcome(result, summary, [] if result["status"] == "infeasible" else [result])


def obstacle_summary(obstacles: list[Obstacle]) -> dict[str, object]:
    """What `runs/obstacles.html` shows."""
    return {"obstacles": obstacles[:LISTED_OBSTACLES], "obstacle_count": len(obstacles)}


def show(request: HttpRequest, run: Run) -> HttpResponse:
    if "answer" in run.summary:
        return show_answer(request, run)
    if plan := run.plans.first():
        return redirect(plan)
    return render(request, "runs/no_plan.html", {"run": run, "case": run.case})


KIND = Kind(
    title=lambda options: ANALYSIS_TITLES[options["analysis"]],
    compute=compute,
    show=show,
    stop_label="Stop and keep the best plan",
    plan_in=lambda result, number: result,
)
