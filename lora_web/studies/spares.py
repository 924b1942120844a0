"""The buttons that start a study of a plan with spares."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from lora_web.accounts.guards import user_of
from lora_web.plans.access import get_plan_with_spares
from lora_web.studies.starting import draw_curve, set_against_today, simulate, solve_with_margin


@require_POST
def start_simulation(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id, "edit")
    return redirect(simulate(user_of(request), plan))


@require_POST
def start_margin(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id, "edit")
    run = solve_with_margin(user_of(request), plan)
    return redirect(run) if run else redirect("plan-availability", plan.pk)


@require_POST
def start_today(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id, "edit")
    return redirect(set_against_today(user_of(request), plan) or plan)


@require_POST
def start_curve(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id, "edit")
    return redirect(draw_curve(user_of(request), plan))
