"""A case, or the empty template, as a file."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from lora_web import spreadsheets
from lora_web.access.rights import get_case
from lora_web.cases.storage import load_document
from lora_web.ui.downloads import download


@require_safe
def template(request: HttpRequest) -> HttpResponse:
    return download(spreadsheets.write_template(), "LORA template", "xlsx")


@require_safe
def case_workbook(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id)
    return download(spreadsheets.write_case_workbook(load_document(case)), str(case), "xlsx")


@require_safe
def case_file(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id)
    return download(spreadsheets.write_case_file(load_document(case)), str(case), "json")
