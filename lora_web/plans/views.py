"""A plan's overview, and its decisions by component, location and resource."""

from collections.abc import Sequence
from dataclasses import fields

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from lora_web.plans.access import get_plan
from lora_web.plans.models import (
    DECISION_SORTS,
    Plan,
    PlanComponent,
    PlanDecision,
    PlanDependent,
    PlanLocation,
    PlanResource,
    PlanStock,
)
from lora_web.plans.pages import leaders, location_choices, render_plan
from lora_web.plans.simulated import Simulated
from lora_web.reports import levels
from lora_web.reports.network import network_picture
from lora_web.reports.plan_tables import WHOLE
from lora_web.reports.rows import LocationRow
from lora_web.ui.listing import PAGE_SIZE, listing, parameter
from solver.facade.inputs import ACTIONS

COMPONENT_VIEWS = {
    "Repaired": Q(repair__gt=0),
    "Discarded": Q(discard__gt=0),
    "Outsourced": Q(outsource__gt=0),
    "With a split decision": Q(is_split=True),
    "With failed repairs": Q(can_fail_repair=True),
    "Never removed": Q(removals=0),
    "LRUs only": Q(depth=0),
}
DECISION_VIEWS = {
    **{action.capitalize(): Q(action=action) for action in ACTIONS},
    "Split": Q(share__lt=WHOLE),
    "After a failed repair": ~Q(failed_at_name=""),
}


@require_safe
def overview(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    values = PlanLocation.objects.filter(plan=plan).values_list(*(field.name for field in fields(LocationRow)))

    def link(members: Sequence[LocationRow]) -> str:
        if len(members) == 1:
            return reverse("plan-location", args=[plan.pk], query={"id": members[0].location})
        group = {"parent": members[0].parent, "echelon": members[0].echelon}
        return reverse("plan-locations", args=[plan.pk], query=group)

    network = network_picture([LocationRow(*row) for row in values], link)
    context = {"network": network, "costliest": leaders(plan, "cost"), "simulated": Simulated.of(plan)}
    return render_plan(request, plan, "overview", "overview", **context)


@require_safe
def components(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    table = listing(
        request,
        PlanComponent.objects.filter(plan=plan),
        search=("component", "name", "part_number", "route"),
        sort=("removals", "cost", "spares", "investment", "backorders"),
        filters=("parent",),
        views=COMPONENT_VIEWS,
    )
    return render_plan(request, plan, "components", "components", **table)


@require_safe
def component(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    rows = PlanComponent.objects.filter(plan=plan)
    row = get_object_or_404(rows, component=parameter(request, "id"))
    context = {
        **_decision_table(request, plan, component=row.component),
        "row": row,
        "levels_explanation": levels.EXPLANATION,
        "parent": rows.filter(component=row.parent).first(),
        "child_count": rows.filter(parent=row.component).count(),
        "stock": PlanStock.objects.filter(plan=plan, component=row.component),
    }
    return render_plan(request, plan, "component", "components", **context)


@require_safe
def locations(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    table = listing(
        request,
        PlanLocation.objects.filter(plan=plan),
        search=("location", "name", "echelon"),
        sort=(*ACTIONS, "resources", "spares", "investment", "cost"),
        filters=("parent", "echelon"),
    )
    return render_plan(request, plan, "locations", "locations", **table)


@require_safe
def location(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    row = get_object_or_404(PlanLocation, plan=plan, location=parameter(request, "id"))
    placed = list(PlanResource.objects.filter(plan=plan, location=row.location).order_by("-cost")[: PAGE_SIZE + 1])
    context = {"row": row, "placed": placed[:PAGE_SIZE], "more_placed": len(placed) > PAGE_SIZE}
    table = _decision_table(request, plan, location=row.location)
    return render_plan(request, plan, "location", "locations", **context, **table)


@require_safe
def decisions(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    table = _decision_table(request, plan)
    return render_plan(request, plan, "decisions", "decisions", places=location_choices(plan), **table)


@require_safe
def resources(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    table = listing(
        request,
        PlanResource.objects.filter(plan=plan),
        search=("resource", "name", "location_name"),
        sort=("name", "count", "cost", "utilisation"),
        filters=("location",),
    )
    return render_plan(request, plan, "resources", "resources", places=location_choices(plan), **table)


@require_safe
def resource(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan(request, plan_id)
    code = parameter(request, "id")
    placed = list(PlanResource.objects.filter(plan=plan, resource=code))
    if not placed:
        raise Http404
    dependents = PlanDependent.objects.filter(plan=plan, resource=code)
    table = listing(request, dependents, search=("component", "name"), filters=("location",))
    places = [(each.location, each.location_name) for each in placed]
    return render_plan(request, plan, "resource", "resources", row=placed[0], placed=placed, places=places, **table)


def _decision_table(request: HttpRequest, plan: Plan, **subject: str) -> dict[str, object]:
    """The one table with hundreds of thousands of rows, so each of its orders is that of an index."""
    rows = PlanDecision.objects.filter(plan=plan, **subject)
    order = parameter(request, "sort")
    if order.removeprefix("-") in DECISION_SORTS:
        rows = rows.order_by(order, "-position" if order.startswith("-") else "position")
    else:
        order = ""
        if not subject and not parameter(request, "location"):
            # True of every row. It makes SQLite count them in the order in which they are stored.
            rows = rows.filter(position__gte=0)
    return listing(request, rows, search=("words",), filters=("location",), views=DECISION_VIEWS) | {"order": order}
