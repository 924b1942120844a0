"""A result of the parent run against the one in the attachment."""

from lora_web.reports.questions.comparison import Side, as_data, compare
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.studies.answers import outcome_of, report, show_answer
from lora_web.studies.results import side_of


def compute(job: Job) -> Outcome:
    answer = compare(side_of(job.attachment), Side(job.case, job.parent_result, job.options["title"]))
    return outcome_of(as_data(answer), answer)


KIND = Kind(
    title=lambda options: f"Compared with run {options['against']['run']}",
    compute=compute,
    show=show_answer,
    report=report,
)
