"""The pages of a plan with spares: availability, and the saving over simpler methods."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from lora_web.plans.access import get_plan_with_spares
from lora_web.plans.listings import table_listing
from lora_web.plans.models import Plan, PlanLocation
from lora_web.plans.pages import leaders, render_plan
from lora_web.plans.simulated import Simulated
from lora_web.reports.simulation import APPROXIMATION, against_target
from lora_web.reports.tables.methods import CHANGES
from lora_web.runs.models import ACTIVE, Run, State
from lora_web.ui.listing import listing, parameter


@require_safe
def availability(request: HttpRequest, plan_id: int) -> HttpResponse:
    plan = get_plan_with_spares(request, plan_id)
    sites = PlanLocation.objects.filter(plan=plan, availability__isnull=False)
    table = listing(request, sites, search=("location", "name"), sort=("name", "availability"))
    simulated = Simulated.of(plan)
    for site in table["page"]:
        site.simulated = simulated.found["by_location"][site.location] if simulated else None
        site.judged = site.target and against_target(site.availability, site.target, site.simulated)
    fleet = simulated.found["fleet"] if simulated else None
    target = plan.summary["fleet_target"]
    context = {
        "downtime": leaders(plan, "backorders"),
        "simulated": simulated,
        "simulating": plan.run.children.filter(kind="simulation", options__plan=plan.number, state__in=ACTIVE).first(),
        "fleet_judged": target and against_target(plan.summary["fleet_availability"], target, fleet),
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


def _curve_of(plan: Plan) -> Run | None:
    if plan.run.kind == "curve":
        return plan.run
    return plan.run.children.filter(kind="curve", state__in=(*ACTIVE, State.DONE)).first()
