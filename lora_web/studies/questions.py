"""Asking a question of a plan."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from lora_web.accounts.guards import user_of
from lora_web.plans.access import get_plan
from lora_web.plans.models import Plan
from lora_web.studies import starting
from lora_web.studies.forms import QuestionForm
from lora_web.ui.listing import listing
from solver.facade.questions import QUESTIONS, Definition


@require_safe
def questions(request: HttpRequest, plan_id: int) -> HttpResponse:
    return _render(request, get_plan(request, plan_id))


@require_POST
def ask(request: HttpRequest, plan_id: int, definition: Definition) -> HttpResponse:
    plan = get_plan(request, plan_id, "edit")
    about: dict[str, Any] | None = {}
    if definition.subject:
        about = starting.subject_options(plan, definition.subject, request.POST.get("id", "").replace("\x00", ""))
    if about is None:
        raise Http404
    form = QuestionForm(definition, request.POST)
    if not form.is_valid():
        return _render(request, plan, refused=form)
    asked = about | form.shares()
    return redirect(starting.ask(user_of(request), plan, definition.name, **asked))


def _render(request: HttpRequest, plan: Plan, refused: QuestionForm | None = None) -> HttpResponse:
    asked = plan.run.children.filter(kind__in=(*QUESTIONS, "comparison", "today"), options__plan=plan.number)
    forms = {name: QuestionForm(definition) for name, definition in QUESTIONS.items() if not definition.subject}
    if refused is not None:
        forms[refused.definition.name] = refused
    frame = {"plan": plan, "run": plan.run, "case": plan.run.case, "summary": plan.summary, "tab": "questions"}
    context = {**frame, "forms": forms.values(), **listing(request, asked.select_related("case"))}
    return render(request, "studies/questions.html", context, status=200 if refused is None else 400)
