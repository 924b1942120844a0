"""The pages of a plan with spares: availability, and the saving over simpler methods."""

from collections.abc import Iterable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from lora_web.plans.access import get_plan_with_spares
from lora_web.plans.listings import table_listing
from lora_web.plans.models import Plan, PlanGroup, PlanLocation, levels_of
from lora_web.plans.pages import leaders, render_plan
from lora_web.plans.simulated import Simulated
from lora_web.reports.measures import FILL_RATE_MEANING, MEANINGS
from lora_web.reports.service import ServiceLevel, availability_of
from lora_web.reports.simulation import APPROXIMATION
from lora_web.reports.tables.methods import CHANGES
from lora_web.runs.models import ACTIVE, Run, State
from lora_web.ui.listing import PAGE_SIZE, listing, parameter


@require_safe
def availability(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id)
    levels = levels_of(plan)
    simulated = Simulated.of(plan)
    if levels.groups:
        sites = PlanGroup.objects.filter(plan=plan)
    else:
        sites = PlanLocation.objects.filter(plan=plan, availability__isnull=False)
    search = ("location", "name", *(("system", "system_name") if levels.groups else ()))
    table = listing(request, sites, search=search, sort=("name", "availability"))
    fill_rates = levels.fill_rates
    if more_fill_rates := len(fill_rates) > PAGE_SIZE:
        fill_rates = sorted(fill_rates, key=lambda level: level.calculated - (level.target or 0))[:PAGE_SIZE]
    context = {
        "sites": _judged(map(availability_of, table["page"]), simulated),
        "totals": _judged((*levels.types, levels.fleet), simulated),
        "fill_rates": _judged(fill_rates, simulated),
        "fill_totals": _judged([levels.fleet_fill_rate] if fill_rates else [], simulated),
        "more_fill_rates": more_fill_rates,
        "meaning": MEANINGS[plan.summary.get("measure", "supply")],
        "fill_rate_meaning": FILL_RATE_MEANING,
        "downtime": leaders(plan, "backorders"),
        "simulated": simulated,
        "simulating": plan.run.children.filter(kind="simulation", options__plan=plan.number, state__in=ACTIVE).first(),
        "approximation": APPROXIMATION,
        "curve": _curve_of(plan),
    }
    return render_plan(request, plan, "availability", "availability", **table, **context)


@require_safe
def comparison(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id)
    others = {other["analysis"]: other for other in plan.summary["compared"]}
    if not others:
        raise Http404
    against = others.get(parameter(request, "against")) or plan.summary["compared"][0]
    table = table_listing(request, plan, CHANGES, against=against["analysis"])
    columns = [*others.values(), plan.summary]
    costs = [(row[0]["title"], row) for row in zip(*(column["costs"] for column in columns), strict=True)]
    return render_plan(
        request, plan, "comparison", "comparison", against=against, columns=columns, costs=costs, **table
    )


def _judged(levels: Iterable[ServiceLevel], simulated: Simulated | None) -> list[tuple[Any, ...]]:
    """Each with its simulated estimate and its badge."""
    found = simulated.found if simulated else None
    return [(level, level.simulated_in(found), level.judged(found)) for level in levels]


def _curve_of(plan: Plan) -> Run | None:
    if plan.run.kind == "curve":
        return plan.run
    return plan.run.children.filter(kind="curve", state__in=(*ACTIVE, State.DONE)).first()
