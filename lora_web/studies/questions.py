"""Asking a question of a plan."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from lora_web.accounts.guards import user_of
from lora_web.plans.access import get_plan
from lora_web.plans.models import Plan, PlanComponent, PlanResource
from lora_web.studies.forms import AlternativesForm, SensitivityForm
from lora_web.studies.starting import ask
from lora_web.ui.listing import listing

_KINDS = ("why_component", "why_resource", "sensitivity", "alternatives", "detail", "comparison")


@require_safe
def questions(request: HttpRequest, plan_id: int) -> HttpResponse:
    return _render(request, get_plan(request, plan_id))


@require_POST
def ask_why_component(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id, "edit")
    row = get_object_or_404(PlanComponent, plan=plan, component=_posted_id(request))
    return _ask(request, plan, "why_component", component=row.component, name=row.name)


@require_POST
def ask_why_resource(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id, "edit")
    row = get_object_or_404(PlanResource.objects.filter(plan=plan, resource=_posted_id(request))[:1])
    return _ask(request, plan, "why_resource", resource=row.resource, name=row.name)


@require_POST
def ask_sensitivity(request: HttpRequest, plan_id: int) -> HttpResponse:
    return _ask_with(request, plan_id, "sensitivity", SensitivityForm(request.POST))


@require_POST
def ask_alternatives(request: HttpRequest, plan_id: int) -> HttpResponse:
    return _ask_with(request, plan_id, "alternatives", AlternativesForm(request.POST))


@require_POST
def ask_detail(request: HttpRequest, plan_id: int) -> HttpResponse:
    return _ask(request, get_plan(request, plan_id, "edit"), "detail")


def _posted_id(request: HttpRequest) -> str:
    return request.POST.get("id", "").replace("\x00", "")


def _ask_with(request: HttpRequest, plan_id: int, kind: str, form: forms.Form) -> HttpResponse:
    plan = get_plan(request, plan_id, "edit")
    if not form.is_valid():
        response = _render(request, plan, **{kind: form})
        response.status_code = 400
        return response
    return _ask(request, plan, kind, **{name: percentage / 100 for name, percentage in form.cleaned_data.items()})


def _ask(request: HttpRequest, plan: Plan, kind: str, **asked: Any) -> HttpResponse:
    return redirect(ask(user_of(request), plan, kind, **asked))


def _render(request: HttpRequest, plan: Plan, **posted: forms.Form) -> HttpResponse:
    asked = plan.run.children.filter(kind__in=_KINDS, options__plan=plan.number).select_related("case")
    context = {"sensitivity": SensitivityForm(), "alternatives": AlternativesForm(), **posted}
    frame = {"plan": plan, "run": plan.run, "case": plan.run.case, "summary": plan.summary, "tab": "questions"}
    return render(request, "studies/questions.html", {**frame, **context, **listing(request, asked)})
