"""The analysis of the parent's plan once more, with targets raised by what the simulation in the attachment found."""

from lora_web.kinds import solve
from lora_web.reports.names import Names
from lora_web.reports.sections import Section
from lora_web.reports.study_sections import margin_section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from solver.facade.questions import solve_with_margin


def compute(job: Job) -> Outcome:
    result = solve_with_margin(
        job.case, job.parent_result, job.attachment, job.solver_options, job.on_progress, job.should_stop
    )
    outcome = solve.plan_outcome(job, result)
    required = result["required_targets"]
    names = Names(job.case).location
    raised = [
        (names[site], required["by_location"][site], target)
        for site, target in result["targets"]["by_location"].items()
    ]
    outcome.summary["targets"] = raised or [("Fleet", required["fleet"], result["targets"]["fleet"])]
    return outcome


def report(run: Run) -> Section:
    return margin_section(f"Run {run.pk} solved the plan of run {run.parent_id} again", run.summary)


KIND = Kind(
    title=lambda options: "Solved again with a margin",
    compute=compute,
    show=solve.show,
    stop_label=solve.KIND.stop_label,
    plan_in=solve.KIND.plan_in,
    report=report,
)
