"""Cases as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web import spreadsheets
from lora_web.access.rights import get_case, with_roles
from lora_web.access.sharing import ROLES
from lora_web.accounts.guards import user_of
from lora_web.api.base import Endpoint, Input, component, json_body, operation, whole
from lora_web.api.errors import Refusal, fault_of
from lora_web.api.paging import PageQuery, page_of, paged
from lora_web.cases.models import Case
from lora_web.cases.storage import create_case, load_document, save_document
from lora_web.editing.journal import locked
from lora_web.studies.families import latest_results
from lora_web.ui.downloads import CONTENT_TYPES, download
from solver import CaseReport, check_case

_WOULD_BE_DROPPED = ("Unknown table", "Unknown column")


class LatestResultSerializer(serializers.Serializer[Any]):
    run_id = serializers.IntegerField(source="run.pk")
    name = serializers.CharField(source="run.label", help_text="The run's name, or else that of its analysis.")
    out_of_date = serializers.BooleanField(source="run.is_out_of_date")
    currency = serializers.CharField(source="plan.currency", allow_null=True, help_text="Null without a plan.")
    total_cost = serializers.FloatField(source="plan.total_cost", allow_null=True, help_text="A year.")
    investment = serializers.FloatField(allow_null=True)
    fleet_availability = serializers.FloatField(source="plan.fleet_availability", allow_null=True)


class CaseSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField(source="__str__")
    owner = serializers.CharField(source="owner.username")
    role = serializers.ChoiceField(ROLES, help_text="Yours.")
    revision = serializers.IntegerField(help_text="Rises with every change of the settings or tables.")
    created = serializers.DateTimeField()
    changed = serializers.DateTimeField()
    notes = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="After a document was sent: its warnings, among them any value that was replaced by another.",
    )
    family_id = serializers.IntegerField(help_text="The same for a case and its scenarios.")
    latest_result = serializers.SerializerMethodField(help_text="Of the newest finished analysis.")

    @extend_schema_field(LatestResultSerializer(allow_null=True))
    def get_latest_result(self, case: Case) -> dict[str, Any] | None:
        latest = self.context["results"].get(case.pk)
        return LatestResultSerializer(latest).data if latest else None


CASE_PAGE = page_of("Case", CaseSerializer())


class ProblemSerializer(serializers.Serializer[Any]):
    severity = serializers.CharField(help_text="`error` or `missing` stops a run; `warning` does not.")
    kind = serializers.CharField(help_text="A short heading.")
    place = serializers.CharField(help_text="In words, with rows counted from 1.")
    message = serializers.CharField()
    remedy = serializers.CharField()


class RevisionQuery(Input):
    revision = whole("The case's revision that you last read. If it has another by now, the answer is 409.")


def shown(request: Request, case: Case) -> dict[str, Any]:
    return CaseSerializer(
        with_roles(user_of(request)).get(pk=case.pk), context={"results": latest_results([case])}
    ).data


def case_list(view: Endpoint, cases: QuerySet[Case]) -> Response:
    response = paged(view, cases, lambda case: case)
    page = response.data["results"]
    response.data["results"] = CaseSerializer(page, many=True, context={"results": latest_results(page)}).data
    return response


def require_revision(case: Case, revision: int) -> None:
    if revision != case.revision:
        message = f"The case is at revision {case.revision}, not {revision}. Read it again before you change it."
        raise Refusal(409, faults=[("revision", message)])


@contextmanager
def at_revision(case: Case, revision: int) -> Iterator[None]:
    with locked(case):
        require_revision(case, revision)
        yield


def _checked(raw: Any) -> CaseReport:
    if not raw:
        raise Refusal(400, 'Send a case document. An empty case is {"format": 1}.')
    report = check_case(raw)
    if errors := [*report.errors, *(each for each in report.warnings if each.kind in _WOULD_BE_DROPPED)]:
        raise Refusal(400, faults=map(fault_of, errors))
    return report


def _saved(request: Request, case: Case, report: CaseReport) -> dict[str, Any]:
    return {**shown(request, case), "notes": [str(warning) for warning in report.warnings]}


@extend_schema(tags=["Cases"])
class Cases(Endpoint):
    @operation(
        "list_cases",
        "List your cases and those shared with you",
        {200: CASE_PAGE},
        query=PageQuery,
    )
    def get(self, request: Request) -> Response:
        return case_list(self, with_roles(user_of(request)).order_by("pk"))

    @operation("create_case", "Make a case from a document", {201: CaseSerializer}, json_body(component("Document")))
    def post(self, request: Request) -> Response:
        report = _checked(request.data)
        return Response(_saved(request, create_case(user_of(request), report.document), report), 201)


@extend_schema(tags=["Cases"])
class OneCase(Endpoint):
    @operation("read_case", "Read a case's name, owner and revision", {200: CaseSerializer})
    def get(self, request: Request, case_id: int) -> Response:
        return Response(shown(request, get_case(request, case_id)))

    @operation("delete_case", "Delete a case with its runs", {204: None})
    def delete(self, request: Request, case_id: int) -> Response:
        get_case(request, case_id, "own").delete()
        return Response(status=204)


@extend_schema(tags=["Cases"])
class CaseDocument(Endpoint):
    @operation("read_document", "Read all settings and tables", {200: component("Document")})
    def get(self, request: Request, case_id: int) -> Response:
        """Read the case's revision first if you mean to send the document back."""
        return Response(load_document(get_case(request, case_id)))

    @operation(
        "replace_document",
        "Replace all settings and tables",
        {200: CaseSerializer},
        json_body(component("Document")),
        RevisionQuery,
    )
    def put(self, request: Request, case_id: int) -> Response:
        """Runs stay. Every row gets a new `row_id`."""
        case = get_case(request, case_id, "edit")
        revision = self.query()["revision"]
        report = _checked(request.data)
        with at_revision(case, revision):
            save_document(case, report.document)
        return Response(_saved(request, case, report))


@extend_schema(tags=["Cases"])
class CaseProblems(Endpoint):
    @operation(
        "list_problems",
        "List what a case lacks, and its warnings",
        {200: page_of("Problem", ProblemSerializer())},
        query=PageQuery,
    )
    def get(self, request: Request, case_id: int) -> Response:
        report = check_case(load_document(get_case(request, case_id)))
        problems = (*report.errors, *report.missing, *report.warnings)
        return paged(self, problems, lambda problem: ProblemSerializer(problem).data)


@extend_schema(tags=["Cases"])
class CaseExport(Endpoint):
    @operation("export_case", "Download a case as a workbook", {(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, case_id: int) -> Any:
        case = get_case(request, case_id)
        return download(spreadsheets.write_case_workbook(load_document(case)), str(case), "xlsx")
