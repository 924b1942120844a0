"""Runs: starting an analysis, following it, and getting its result."""

from typing import Any

from django.db.models import Count, QuerySet
from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import get_case, get_run
from lora_web.accounts.guards import user_of
from lora_web.api.base import DescriptionSerializer, Endpoint, Input, Words, operation, whole
from lora_web.api.cases import ProblemSerializer
from lora_web.api.errors import Refusal, fault_of, invalid
from lora_web.api.paging import PageQuery, page_of, paged
from lora_web.cases.findings import findings_of
from lora_web.cases.models import Case
from lora_web.cases.storage import load_document
from lora_web.downloads.files import WRITERS, file_of, subject_of_plan, subject_of_run
from lora_web.plans.models import Plan
from lora_web.runs import queueing
from lora_web.runs.models import LONGEST_NAME, Run, State
from lora_web.studies.repeating import ONLY_JOINT, analyse, joint_runs, repeat
from lora_web.ui.downloads import CONTENT_TYPES
from solver import Options, check_case
from solver.facade.inputs import LONGEST_TEXT
from solver.facade.results import ANALYSES

_DEFAULTS = Options()


class Figure(serializers.FloatField):
    """JSON's own numbers only: the text "nan" would pass every bound."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool | str):
            self.fail("invalid")
        return super().to_internal_value(data)


class AnalysisSerializer(Input):
    analysis = serializers.ChoiceField(list(ANALYSES), default=_DEFAULTS.analysis)
    time_limit = Figure(min_value=1, max_value=7 * 24 * 3600, allow_null=True, default=None, help_text="In seconds.")
    gap = Figure(min_value=0, max_value=0.5, default=_DEFAULTS.gap, help_text="A share: 0.01 is 1%.")
    seed = whole("For the same plan every time.", default=_DEFAULTS.seed)
    system = serializers.CharField(required=False, help_text="For `lru`: the system type, where several run.")
    name = Words(max_length=LONGEST_NAME)
    notes = Words(max_length=LONGEST_TEXT)
    start_from = whole(
        "For `joint`: a finished joint run of this case. A short search from its plan is quick after a small edit.",
        most=2**63 - 1,
        required=False,
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        try:
            Options(analysis=attrs["analysis"], system=attrs.get("system"))
        except ValueError as fault:
            raise serializers.ValidationError({"system": str(fault)}) from None
        if "start_from" in attrs and attrs["analysis"] != "joint":
            raise serializers.ValidationError({"start_from": ONLY_JOINT})
        return attrs


class CurvePointSerializer(serializers.Serializer[Any]):
    target = serializers.FloatField()
    cost = serializers.FloatField()
    availability = serializers.FloatField()


class ProgressSerializer(serializers.Serializer[Any]):
    stage = serializers.CharField(allow_null=True)
    seconds = serializers.FloatField(allow_null=True)
    best_cost = serializers.FloatField(allow_null=True)
    lower_bound = serializers.FloatField(allow_null=True)
    points = CurvePointSerializer(many=True, required=False, help_text="Of a curve, as they are found.")


class RunSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    case_id = serializers.IntegerField()
    case_revision = serializers.IntegerField(help_text="The case's revision when the analysis was started.")
    parent_id = serializers.IntegerField(allow_null=True, help_text="Of a study: the run that it examines.")
    kind = serializers.CharField(help_text="`solve`, `pinned`, or the kind of a study.")
    options = serializers.DictField()
    state = serializers.ChoiceField(State.values, help_text="Poll while it is `queued` or `running`.")
    progress = ProgressSerializer()
    created = serializers.DateTimeField()
    started = serializers.DateTimeField(allow_null=True)
    finished = serializers.DateTimeField(allow_null=True)
    headline = serializers.CharField(source="summary.headline", allow_null=True, help_text="The outcome in a line.")
    plan_count = serializers.IntegerField(help_text="Its plans count from 0. A curve has one for each point.")
    failure = serializers.CharField(help_text="Why it failed; otherwise empty.")
    problems = ProblemSerializer(many=True, source="listed_problems", help_text="In the case, if it failed for those.")
    name = serializers.CharField()
    notes = serializers.CharField()
    out_of_date = serializers.BooleanField(source="is_out_of_date", help_text="The case's inputs have changed since.")
    started_from_earlier_plan = serializers.BooleanField(source="summary.started_from_earlier_plan", default=False)

    def to_representation(self, run: Any) -> dict[str, Any]:
        run.listed_problems = [
            {"severity": "error", "kind": group["kind"], **each} for group in run.problems for each in group["listed"]
        ]
        return super().to_representation(run)


class PlanQuery(Input):
    plan = whole("Which of the run's plans.", default=0)


RUN_PAGE = page_of("Run", RunSerializer())


def _counted(runs: QuerySet[Run]) -> QuerySet[Run]:
    return runs.select_related("case").annotate(plan_count=Count("plans")).order_by("pk")


def one_run(run: Run, status: int = 200) -> Response:
    return Response(RunSerializer(_counted(run.case.runs.filter(pk=run.pk)).get()).data, status)


def run_list(view: Endpoint, runs: QuerySet[Run]) -> Response:
    return paged(view, _counted(runs), lambda run: RunSerializer(run).data)


def require_done(run: Run, field: str = "") -> Run:
    if run.state != State.DONE:
        raise Refusal(409, faults=[(field, f"Run {run.pk} has no result: its state is {run.state}.")])
    return run


def _refuse_draft(case: Case) -> None:
    if findings_of(case).blocking:
        report = check_case(load_document(case))
        faults = map(fault_of, (*report.errors, *report.missing))
        raise Refusal(409, "The case is a draft. Fill in what is missing first.", faults)


def plan_of(run: Run, number: int, field: str = "plan") -> Plan:
    if (plan := run.plans.filter(number=number).first()) is None:
        raise invalid(field, f"Run {run.pk} has no plan {number}. See its `plan_count`.")
    return plan


@extend_schema(tags=["Runs"])
class CaseRuns(Endpoint):
    @operation("list_runs", "List a case's runs, studies included", {200: RUN_PAGE}, query=PageQuery)
    def get(self, request: Request, case_id: int) -> Response:
        return run_list(self, get_case(request, case_id).runs.all())

    @operation("start_run", "Start an analysis", {201: RunSerializer}, AnalysisSerializer)
    def post(self, request: Request, case_id: int) -> Response:
        """Of the case as it is now. A draft gives 409, with what it lacks."""
        case = get_case(request, case_id, "edit")
        options = AnalysisSerializer.read(request.data)
        words = {name: options.pop(name, "") for name in ("name", "notes")}
        _refuse_draft(case)
        start = None
        if "start_from" in options and (start := joint_runs(case).filter(pk=options["start_from"]).first()) is None:
            raise invalid("start_from", "This case has no such run with a joint plan.")
        return one_run(analyse(user_of(request), case, options, start, **words), 201)


@extend_schema(tags=["Runs"])
class OneRun(Endpoint):
    @operation("read_run", "Read a run's state and progress", {200: RunSerializer})
    def get(self, request: Request, run_id: int) -> Response:
        return one_run(get_run(request, run_id))

    @operation("describe_run", "Change a run's name or notes", {200: RunSerializer}, DescriptionSerializer)
    def patch(self, request: Request, run_id: int) -> Response:
        run = get_run(request, run_id, "edit")
        queueing.describe(run, **DescriptionSerializer.read(request.data))
        return one_run(run)


@extend_schema(tags=["Runs"])
class Again(Endpoint):
    @operation("repeat_run", "Run it again", {201: RunSerializer})
    def post(self, request: Request, run_id: int) -> Response:
        """With the same options: an analysis on the case as it is now, a study on the same plan. A draft gives 409."""
        run = get_run(request, run_id, "edit")
        if run.parent is None:
            _refuse_draft(run.case)
        return one_run(repeat(user_of(request), run), 201)


@extend_schema(tags=["Runs"])
class Cancel(Endpoint):
    @operation("cancel_run", "Cancel a run", {200: RunSerializer})
    def post(self, request: Request, run_id: int) -> Response:
        """A run that has ended stays as it is."""
        run = get_run(request, run_id, "edit")
        queueing.cancel(run)
        return one_run(run)


@extend_schema(tags=["Runs"])
class Stop(Endpoint):
    @operation("stop_run", "Stop a run and keep the best so far", {200: RunSerializer})
    def post(self, request: Request, run_id: int) -> Response:
        """Go on polling until it is done. A run that is still queued has nothing to keep, and gives 409."""
        run = get_run(request, run_id, "edit")
        if run.state == State.QUEUED:
            raise Refusal(409, "The run has not started, so there is nothing to keep. Wait, or cancel it.")
        queueing.stop_and_keep(run)
        return one_run(run)


@extend_schema(tags=["Runs"])
class RunResult(Endpoint):
    @operation("read_result", "Read a run's whole result", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request, run_id: int) -> Response:
        """In the result format of the command line. Until the run is done, the answer is 409."""
        return Response(require_done(get_run(request, run_id)).data.result)


@extend_schema(tags=["Runs"], parameters=[OpenApiParameter("extension", location="path", enum=list(WRITERS))])
class RunExport(Endpoint):
    @operation(
        "export_result",
        "Download a plan as a report, a workbook or CSV files",
        {(200, *(CONTENT_TYPES[extension] for extension in WRITERS)): OpenApiTypes.BINARY},
        query=PlanQuery,
    )
    def get(self, request: Request, run_id: int, extension: str) -> Any:
        """With the finished studies of that plan. It also serves an LRU definition, and an analysis without a plan."""
        run, number = require_done(get_run(request, run_id)), self.query()["plan"]
        if extension not in WRITERS:
            raise Http404
        is_analysis_alone = run.parent_id is None and number == 0 and not run.plans.exists()
        subject = subject_of_run(run) if is_analysis_alone else subject_of_plan(plan_of(run, number))
        return file_of(run, subject, extension)
