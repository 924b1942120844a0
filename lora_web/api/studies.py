"""Studies of a finished run. Each is a run of its own."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import get_run, runs_for
from lora_web.accounts.guards import user_of
from lora_web.accounts.models import User
from lora_web.api.base import Endpoint, Input, operation, whole
from lora_web.api.errors import Refusal, invalid
from lora_web.api.paging import PageQuery
from lora_web.api.runs import RUN_PAGE, Figure, RunSerializer, one_run, plan_of, require_done, run_list
from lora_web.plans.models import Plan
from lora_web.reports.questions.comparison import incomparable
from lora_web.runs.models import Run
from lora_web.studies import starting
from lora_web.studies.results import Stored
from solver.facade.questions import QUESTIONS

# What each kind takes, with its default. None is required.
_TAKES: dict[str, dict[str, Any]] = {
    "curve": {},
    "simulation": {},
    "margin": {},
    "today": {},
    **{name: definition.defaults for name, definition in QUESTIONS.items()},
    "comparison": {"against_run": None, "against_plan": 0},
}


class StudySerializer(Input):
    kind = serializers.ChoiceField(
        list(_TAKES),
        help_text="`curve` and `simulation` need a plan with spares. `margin` solves again with raised targets, "
        "once a simulation has found the plan short. `today` sets the inventory against the plan.",
    )
    plan = whole("Which of the run's plans.", default=0)
    against_run = whole(
        "For `comparison`: the run to start from, of any case that you may view.", most=2**63 - 1, required=False
    )
    against_plan = whole("For `comparison`: which of that run's plans; 0 unless given.", required=False)

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for definition in QUESTIONS.values():
            if subject := definition.subject:
                words = f"For {_kinds_taking(subject)}: the id of a {subject} in the plan."
                fields[subject] = serializers.CharField(required=False, help_text=words)
            for share in definition.shares:
                words = f"For {_kinds_taking(share.name)}: {share.meaning}; {share.default} unless given."
                fields[share.name] = Figure(
                    min_value=share.least, max_value=share.most, required=False, help_text=words
                )
        order = ("kind", "plan", *(option for options in _TAKES.values() for option in options))
        return {name: fields[name] for name in order}


def _kinds_taking(option: str) -> str:
    return ", ".join(f"`{kind}`" for kind, options in _TAKES.items() if option in options)


@extend_schema(tags=["Studies"])
class Studies(Endpoint):
    @operation("list_studies", "List a run's studies", {200: RUN_PAGE}, query=PageQuery)
    def get(self, request: Request, run_id: int) -> Response:
        return run_list(self, get_run(request, run_id).children.all())

    @operation("start_study", "Start a study of a plan", {201: RunSerializer}, StudySerializer)
    def post(self, request: Request, run_id: int) -> Response:
        """Poll it and read its result as with any run. A question that was asked before may return that earlier run."""
        run, user = require_done(get_run(request, run_id, "edit")), user_of(request)
        given = StudySerializer.read(request.data)
        kind, number = given.pop("kind"), given.pop("plan")
        asked = _TAKES[kind] | given
        faults = [
            (name, f"A study of the kind `{kind}` does not take it.") for name in given if name not in _TAKES[kind]
        ]
        if faults := faults + [(name, "This field is required.") for name in asked if asked[name] is None]:
            raise Refusal(400, faults=faults)
        if kind == "comparison":
            return one_run(_compare(user, _result(run, number, "plan"), **asked), 201)
        return one_run(_study(user, plan_of(run, number), kind, asked), 201)


def _study(user: User, plan: Plan, kind: str, asked: dict[str, Any]) -> Run:
    if kind in ("curve", "simulation"):
        if not plan.summary["has_spares"]:
            raise invalid("kind", "This needs a plan with spares, such as that of the joint analysis.")
        return (starting.draw_curve if kind == "curve" else starting.simulate)(user, plan)
    if kind == "today":
        if (run := starting.set_against_today(user, plan)) is None:
            raise invalid("kind", "This needs a plan with spares, of a case with an inventory.")
        return run
    if kind == "margin":
        if (run := starting.solve_with_margin(user, plan)) is None:
            cause = "This needs a finished simulation of the plan with an interval wholly below its target."
            raise Refusal(409, faults=[("kind", cause)])
        return run
    if subject := QUESTIONS[kind].subject:
        if (about := starting.subject_options(plan, subject, asked[subject])) is None:
            raise invalid(subject, f"The plan has no such {subject}.")
        asked |= about
    return starting.ask(user, plan, kind, **asked)


def _compare(user: User, after: Stored, against_run: int, against_plan: int) -> Run:
    if (other := runs_for(user).filter(pk=against_run).first()) is None:
        raise invalid("against_run", "There is no such run, or it is not shared with you.")
    before = _result(require_done(other, "against_run"), against_plan, "against_plan")
    cause = "Choose two different results." if before.key == after.key else incomparable(before.terms(), after.terms())
    if cause:
        raise invalid("against_run", cause)
    return starting.compare(user, before, after)


def _result(run: Run, number: int, field: str) -> Stored:
    is_lru_definition = run.kind == "solve" and "answer" in run.summary
    return Stored(run, 0 if is_lru_definition and number == 0 else plan_of(run, number, field).number)
