"""The analysis of the parent's plan once more, with targets raised by what the simulation in the attachment found."""

from lora_web.kinds import solve
from lora_web.reports.names import Names
from lora_web.reports.sections import Section
from lora_web.reports.study_sections import margin_section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from solver.facade.questions import solve_with_margin
from solver.facade.results import Target, listed_targets


def compute(job: Job) -> Outcome:
    result = solve_with_margin(
        job.case, job.parent_result, job.attachment, job.solver_options, job.on_progress, job.should_stop
    )
    outcome = solve.plan_outcome(job, result)
    names = Names(job.case)
    raised = {target[:3]: target.value for target in listed_targets(result["targets"])}
    outcome.summary["targets"] = [
        (_name(names, target), target.value, raised[target[:3]])
        for target in listed_targets(result["required_targets"])
    ]
    return outcome


def _name(names: Names, target: Target) -> str:
    name = names.scope(target.system, target.location)
    if target.figure == "fill_rate":
        return f"Fill rate at {name}"
    return name if target.location else name.replace("the fleet", "Fleet", 1)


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
