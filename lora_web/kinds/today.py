"""The `evaluate` analysis, which stocks the inventory where it stands, set against a plan of the parent run."""

import solver
from lora_web.kinds import pinned, solve
from lora_web.reports.questions.today import TITLE, describe
from lora_web.reports.sections import Section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from lora_web.studies.answers import outcome_of, report


def compute(job: Job) -> Outcome:
    result = solver.solve(job.case, job.solver_options, job.on_progress, job.should_stop)
    if result["status"] == "infeasible":
        return solve.plan_outcome(job, result)
    return outcome_of(result, describe(job.case, result, job.parent_result), [result])


def _report(run: Run) -> Section:
    return report(run) if "answer" in run.summary else Section(TITLE, [run.summary["verdict"]["sentence"]])


KIND = Kind(title=lambda options: TITLE, compute=compute, show=pinned.show, plan_in=solve.KIND.plan_in, report=_report)
