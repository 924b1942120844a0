"""A plan's overview, and its decisions by component, location and resource."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from lora_web.plans.access import get_plan
from lora_web.plans.advice import advice_of
from lora_web.plans.listings import page_columns, table_listing
from lora_web.plans.models import (
    Plan,
    PlanComponent,
    PlanGroup,
    PlanLetter,
    PlanLocation,
    PlanPosition,
    PlanResource,
    PlanStock,
    part_of,
)
from lora_web.plans.pages import leaders, location_choices, render_plan
from lora_web.plans.simulated import Simulated
from lora_web.reports import levels, smr
from lora_web.reports.life_cycle import life_in_words, money_in_words, spending_chart
from lora_web.reports.network import network_picture
from lora_web.reports.tables.decisions import DECISIONS
from lora_web.reports.tables.definition import StoredTable
from lora_web.reports.tables.locations import LocationRow
from lora_web.reports.tables.resources import DEPENDENTS, RESOURCES
from lora_web.reports.tables.spending import outlays
from lora_web.runs.models import ACTIVE, State
from lora_web.ui.listing import PAGE_SIZE, parameter


@require_safe
def overview(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    values = PlanLocation.objects.filter(plan=plan).values(*(field.name for field in fields(LocationRow)))

    def link(members: Sequence[LocationRow]) -> str:
        if len(members) == 1:
            return reverse("plan-location", args=[plan.pk], query={"id": members[0].location})
        group = {"parent": members[0].parent, "echelon": members[0].echelon}
        return reverse("plan-locations", args=[plan.pk], query=group)

    network = network_picture([LocationRow(**row) for row in values], link)
    context = {"network": network, "costliest": leaders(plan, "cost"), "simulated": Simulated.of(plan)}
    return render_plan(request, plan, "overview", "overview", advice=advice_of(plan), **context, **_money(plan))


def _money(plan: Plan) -> dict[str, Any]:
    summary = plan.summary
    if not summary.get("has_money"):
        return {}
    context: dict[str, Any] = {"money_words": " ".join(money_in_words(summary))}
    asked = plan.run.children.filter(kind="today", options__plan=plan.number, stop_requested=False)
    context["today"] = asked.filter(state__in=(*ACTIVE, State.DONE)).first()
    if summary["years"]:
        life = life_in_words(summary["years"], summary["discount_rate"])
        context |= {"life": life, "outlays": outlays(summary), "spending": spending_chart(summary)}
    return context


@require_safe
def table_page(request: HttpRequest, plan_id: int, table: StoredTable[Any]) -> HttpResponse:
    plan = get_plan(request, plan_id)
    if table.page is None or not table.is_in(plan.summary):
        raise Http404
    places = location_choices(plan) if "location" in table.listing.filters else ()
    context = table_listing(request, plan, table)
    return render_plan(
        request, plan, "table", table.page.slug, about=table.page, key=table.key, places=places, **context
    )


@require_safe
def component(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    rows = PlanComponent.objects.filter(plan=plan)
    row = get_object_or_404(rows, component=part_of(plan, parameter(request, "id")))
    positions = PlanPosition.objects.filter(plan=plan)
    context = {
        **table_listing(request, plan, DECISIONS, without=("name",), component=row.component),
        "row": row,
        "levels_explanation": levels.EXPLANATION,
        "code_explanation": smr.EXPLANATION,
        "letters": PlanLetter.objects.filter(plan=plan),
        "parent": rows.filter(component=row.parent).first(),
        "child_count": rows.filter(parent=row.component).count(),
        "positions": positions.filter(component=row.component),
        "members": rows.filter(component__in=positions.filter(assembly=row.component).values("component")),
        "stock": PlanStock.objects.filter(plan=plan, component=row.component),
    }
    return render_plan(request, plan, "component", "components", **context)


@require_safe
def location(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    row = get_object_or_404(PlanLocation.objects.filter(plan=plan), location=parameter(request, "id"))
    placed = list(PlanResource.objects.filter(plan=plan, location=row.location).order_by("-cost")[: PAGE_SIZE + 1])
    context = {"row": row, "placed": _placements(plan, placed[:PAGE_SIZE]), "more_placed": len(placed) > PAGE_SIZE}
    context["groups"] = PlanGroup.objects.filter(plan=plan, location=row.location)
    table = table_listing(request, plan, DECISIONS, without=("location_name",), location=row.location)
    return render_plan(request, plan, "location", "locations", **context, **table)


@require_safe
def resource(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    code = parameter(request, "id")
    placed = list(PlanResource.objects.filter(plan=plan, resource=code))
    if not placed:
        raise Http404
    table = table_listing(request, plan, DEPENDENTS, resource=code)
    places = [(each.location, each.location_name) for each in placed]
    context = {"row": placed[0], "placed": _placements(plan, placed), "places": places}
    return render_plan(request, plan, "resource", "resources", **context, **table)


def _placements(plan: Plan, rows: Sequence[object]) -> dict[str, object]:
    """For `plans/tables/placements.html`, a short table beside the page's listing."""
    return {"rows": rows, "cells": page_columns(plan, RESOURCES), "layout": RESOURCES.listing}
