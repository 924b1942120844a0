"""A result of the parent run against the one in the attachment."""

from dataclasses import replace

from lora_web.reports.input_changes import Change, as_table
from lora_web.reports.questions.comparison import Side, as_data, what_if
from lora_web.reports.sections import Section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from lora_web.studies.answers import answer_of, outcome_of, show_answer
from lora_web.studies.results import side_of


def compute(job: Job) -> Outcome:
    answer = what_if(side_of(job.attachment), Side(job.case, job.parent_result, job.options["title"]))
    return outcome_of(as_data(answer), answer)


def report(run: Run) -> Section:
    """The page has only the first of many changes."""
    answer = answer_of(run)
    if answer.changes and len(changes := run.data.result["changes"]) > len(answer.changes.rows):
        answer = replace(answer, changes=as_table([Change(**each) for each in changes]))
    return answer.section()


KIND = Kind(
    title=lambda options: f"Compared with run {options['against']['run']}",
    compute=compute,
    show=show_answer,
    report=report,
)
