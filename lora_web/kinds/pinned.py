"""An analysis of a case with a pinned choice, set against the plan in the attachment."""

from django.http import HttpRequest, HttpResponse

import solver
from lora_web.kinds import solve
from lora_web.reports.questions.comparison import Side, what_if
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from lora_web.studies.answers import outcome_of, show_answer
from lora_web.studies.results import side_of


def compute(job: Job) -> Outcome:
    result = solver.solve(job.case, job.solver_options, job.on_progress, job.should_stop)
    if result["status"] == "infeasible":
        return solve.plan_outcome(job, result)
    return outcome_of(result, what_if(side_of(job.attachment), Side(job.case, result, "With the pin")), [result])


def show(request: HttpRequest, run: Run) -> HttpResponse:
    return show_answer(request, run) if "answer" in run.summary else solve.show(request, run)


KIND = Kind(
    title=lambda options: f"Pinned: {options['pin']}",
    compute=compute,
    show=show,
    stop_label=solve.KIND.stop_label,
    plan_in=solve.KIND.plan_in,
)
