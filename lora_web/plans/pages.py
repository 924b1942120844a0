"""What a plan's pages share."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from lora_web.plans.models import Plan, PlanComponent, PlanLocation
from lora_web.reports.tables import STORED

LEADERS = 8


def render_plan(request: HttpRequest, plan: Plan, template: str, tab: str, **context: Any) -> HttpResponse:
    frame = {"plan": plan, "run": plan.run, "case": plan.run.case, "summary": plan.summary, "tab": tab}
    pages = [table.page for table in STORED if table.page and table.is_in(plan.summary)]
    frame["table_tabs"] = [(page, reverse(f"plan-{page.slug}", args=[plan.pk])) for page in pages]
    return render(request, f"plans/{template}.html", {**frame, "currency": plan.summary["currency"], **context})


def location_choices(plan: Plan) -> QuerySet[Any, Any]:
    return PlanLocation.objects.filter(plan=plan).values_list("location", "name")


def leaders(plan: Plan, figure: str) -> list[Any]:
    """The components with the most of a figure."""
    rows = PlanComponent.objects.filter(plan=plan, **{f"{figure}__gt": 0})
    return list(rows.order_by(f"-{figure}", "position")[:LEADERS])
