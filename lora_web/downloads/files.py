"""Files are written on request, from the run's snapshot and result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse

import solver
from lora_web.downloads.studies import studies_of
from lora_web.plans.models import Plan
from lora_web.plans.simulated import Simulated
from lora_web.reports.csv_files import write_archive
from lora_web.reports.pdf import write_pdf
from lora_web.reports.sections import Section
from lora_web.reports.subject import Subject
from lora_web.reports.workbook import write_workbook
from lora_web.runs.models import Run, State
from lora_web.ui.downloads import download

WRITERS = {"pdf": lambda subject: write_pdf(subject).content, "xlsx": write_workbook, "zip": write_archive}


def file_of(run: Run, subject: Subject, extension: str) -> HttpResponse:
    if extension not in WRITERS:
        raise Http404
    return download(WRITERS[extension](subject), f"{subject.title[:60]} run {run.pk}", extension)


def subject_of_plan(plan: Plan) -> Subject:
    if (pick := plan.run.definition.plan_in) is None:
        raise Http404
    subject = _subject(plan.run, pick(plan.run.data.result, plan.number), studies_of(plan))
    if (simulated := Simulated.of(plan)) is None:
        return subject
    return replace(
        subject, simulation=simulated.found, remarks=[*filter(None, [simulated.shortfall]), *subject.remarks]
    )


def subject_of_run(run: Run) -> Subject:
    """For an analysis that has no plan with pages, such as one that found none."""
    if run.state != State.DONE or "analysis" not in run.data.result or "status" not in run.data.result:
        raise Http404
    return _subject(run, run.data.result)


def _subject(run: Run, result: solver.Result, studies: Sequence[Section] = ()) -> Subject:
    remarks = []
    if run.parent_id is not None:
        remarks.append(f"This is one of the plans of a study ({run.title}), not the analysis that it started from.")
    if run.is_out_of_date:
        remarks.append("The case has been changed since this analysis, which shows it as it was.")
    if run.notes:
        remarks.append(f"Notes on this run: {run.notes}")
    return Subject(
        solver.load_case(_as_described_now(run)),
        result,
        studies,
        fallback_title=str(run.case),
        solved_on=(run.finished or run.created).date(),
        versions=run.versions,
        remarks=remarks,
        run_name=run.name,
    )


def _as_described_now(run: Run) -> dict[str, Any]:
    """The snapshot, with the case's present name and notes as long as they describe the same inputs."""
    snapshot: dict[str, Any] = run.data.snapshot
    if run.is_out_of_date or run.case_revision == run.case.revision:
        return snapshot
    return snapshot | {"settings": snapshot["settings"] | {"name": run.case.name, "notes": run.case.notes}}
