"""Cost against availability. Every point is a plan with pages of its own."""

from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

import solver
from lora_web.kinds.solve import obstacle_summary
from lora_web.plans.models import Plan
from lora_web.reports.charts import CurvePoint, curve_chart
from lora_web.reports.formats import availability, counted, percent
from lora_web.reports.life_cycle import invested, investment_title
from lora_web.reports.measures import lowest_name
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.study_sections import curve_section, curve_terms
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run
from lora_web.studies.results import currency_of


class BudgetForm(forms.Form):
    budget = forms.FloatField(required=False, min_value=0)
    against = forms.ChoiceField(required=False, choices=(("cost", "Cost a year"), ("investment", "Investment")))


def compute(job: Job) -> Outcome:
    # A parent with several plans, such as another curve, has no one plan to start from.
    start = job.parent_result if "stock" in (job.parent_result or ()) else None
    curve = solver.cost_curve(job.case, job.solver_options, job.on_progress, job.should_stop, start=start)
    by_site = curve["target_scope"] == "site"
    levels = [
        point["availability"]["lowest"] if by_site else point["availability"]["fleet"] for point in curve["points"]
    ]
    span = f", from {availability(levels[0])} to {availability(levels[-1])}" if levels else ""
    summary = {
        "headline": counted(len(levels), "plan") + span,
        "measure": _measure(job.case),
        "levels": levels,
        "currency": job.case.setting("currency"),
        "stopped_by": curve["stopped_by"],
        **obstacle_summary(curve["obstacles"]),
    }
    return Outcome(curve, summary, curve["points"])


def _measure(case: solver.Case) -> str:
    is_operational = case.setting("availability_measure") == "operational"
    whose = lowest_name(case.fleet.has_types) if case.setting("target_scope") == "site" else "fleet"
    return f"{'Operational availability' if is_operational else 'Availability'} of the {whose}"


def show(request: HttpRequest, run: Run) -> HttpResponse:
    form = BudgetForm(request.GET)
    is_valid = form.is_valid()
    by_investment = form.cleaned_data.get("against") == "investment"
    budget = form.cleaned_data["budget"] if is_valid else None
    unit = run.summary["currency"] + " a year" * (not by_investment)

    def point(plan: Plan, level: float) -> CurvePoint:
        spent = invested(plan.summary) if by_investment else plan.summary["total_cost"]
        return CurvePoint(spent, level, plan.get_absolute_url())

    plans = list(zip(run.plans.all(), run.summary["levels"], strict=True))
    points = [point(*pair) for pair in plans]
    affordable = [each for each in points if budget is not None and each.cost <= budget]
    chosen = max(affordable, key=lambda each: each.availability, default=None)
    context: dict[str, Any] = {"form": form, "budget": budget, "chosen": chosen, "unit": unit}
    if plans:
        examined = _examined(run)
        level = "fleet_availability" if run.summary["measure"].endswith("fleet") else "lowest_availability"
        current = point(examined, examined.summary[level]) if examined else None
        marked = [replace(each, chosen=each is chosen) for each in points]
        across = "Investment" if by_investment else "Cost"
        context |= {
            "chart": curve_chart(marked, run.summary["measure"], unit, budget, across, current),
            "current": current,
            "terms": curve_terms(plans[0][0].summary),
            "by_investment": by_investment,
            "least": min(each.cost for each in points),
            "investment_title": investment_title(plans[0][0].summary),
            "plans": [(plan, level, invested(plan.summary)) for plan, level in plans],
        }
    return render(request, "runs/curve.html", {"run": run, "case": run.case, **context})


def _examined(run: Run) -> Plan | None:
    """The plan that the curve was drawn from. A run with several plans shares one curve between them."""
    plans = list(Plan.objects.filter(run=run.parent_id)[:2])
    return plans[0] if len(plans) == 1 else None


def so_far(run: Run) -> Section | None:
    if not (points := run.progress.get("points")):
        return None
    unit, measure = f"{currency_of(run)} a year", "Availability reached"
    columns = [Column("Target"), Column(measure, "availability"), Column("Cost", "money", unit)]
    rows = [[percent(each["target"]), each["availability"], each["cost"]] for each in points]
    note = "A point may still give way to a cheaper plan. Their plans open when the curve is done."
    chart = curve_chart([CurvePoint(each["cost"], each["availability"]) for each in points], measure, unit)
    return Section("", tables=[Table("The points so far", columns, rows, note=note)], chart=chart)


def report(run: Run) -> Section:
    return curve_section(run.summary, [plan.summary for plan in run.plans.all()])


KIND = Kind(
    title=lambda options: "Cost against availability",
    compute=compute,
    show=show,
    stop_label="Stop and keep the points so far",
    plan_in=lambda curve, number: curve["points"][number],
    report=report,
    so_far=so_far,
)
