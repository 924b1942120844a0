"""The page of downloads, and its files."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from lora_web.access.rights import get_run
from lora_web.downloads.files import file_of, subject_of_plan, subject_of_run
from lora_web.downloads.studies import studies_of
from lora_web.plans.access import get_plan
from lora_web.plans.pages import render_plan
from lora_web.reports.csv_files import INPUT_TITLES, study_tables, write_named_table
from lora_web.reports.result_tables import result_table
from lora_web.reports.tables import exported_tables
from lora_web.reports.workbook import write_sheet
from lora_web.ui.downloads import download


@require_safe
def choices(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    studies = studies_of(plan)
    groups = {
        "Result": {key: table.title for key, table in exported_tables(plan.summary).items()},
        "Studies": {key: table.title for key, table in study_tables(studies).items()},
        "Inputs, as they were solved": INPUT_TITLES,
    }
    return render_plan(request, plan, "downloads", "downloads", groups=groups, studies=studies)


@require_safe
def plan_file(request: HttpRequest, plan_id: int, extension: str) -> HttpResponse:
    plan = get_plan(request, plan_id)
    return file_of(plan.run, subject_of_plan(plan), extension)


@require_safe
def run_file(request: HttpRequest, run_id: int, extension: str) -> HttpResponse:
    run = get_run(request, run_id)
    return file_of(run, subject_of_run(run), extension)


@require_safe
def table_file(request: HttpRequest, plan_id: int, key: str) -> HttpResponse:
    plan = get_plan(request, plan_id)
    if (content := write_named_table(subject_of_plan(plan), key)) is None:
        raise Http404
    # An input is recognised by its file's name when it is uploaded again.
    return download(content, key if key in INPUT_TITLES else f"run {plan.run_id} {key}", "csv")


@require_safe
def sheet_file(request: HttpRequest, plan_id: int, key: str) -> HttpResponse:
    plan = get_plan(request, plan_id)
    if (table := exported_tables(plan.summary).get(key)) is None:
        raise Http404
    return download(write_sheet(result_table(subject_of_plan(plan), table)), f"run {plan.run_id} {key}", "xlsx")
