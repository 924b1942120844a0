"""Cost against availability. Every point is a plan with pages of its own."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

import solver
from lora_web.kinds.solve import obstacle_summary
from lora_web.reports.charts import CurvePoint, curve_chart
from lora_web.reports.formats import availability, counted
from lora_web.reports.measures import lowest_name
from lora_web.reports.sections import Section
from lora_web.reports.study_sections import curve_section
from lora_web.runs.kinds import Job, Kind, Outcome
from lora_web.runs.models import Run


class BudgetForm(forms.Form):
    budget = forms.FloatField(required=False, min_value=0)


def compute(job: Job) -> Outcome:
    curve = solver.cost_curve(job.case, job.solver_options, job.on_progress, job.should_stop)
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
    budget = form.cleaned_data["budget"] if form.is_valid() else None
    plans = list(zip(run.plans.all(), run.summary["levels"], strict=True))
    affordable = [pair for pair in plans if budget is not None and pair[0].summary["total_cost"] <= budget]
    chosen = max(affordable, key=lambda pair: pair[1], default=None)
    points = [
        CurvePoint(plan.summary["total_cost"], level, plan.get_absolute_url(), (plan, level) == chosen)
        for plan, level in plans
    ]
    chart = curve_chart(points, run.summary["measure"], run.summary["currency"], budget) if points else ""
    context = {"form": form, "budget": budget, "plans": plans, "chosen": chosen, "chart": chart}
    return render(request, "runs/curve.html", {"run": run, "case": run.case, **context})


def report(run: Run) -> Section:
    return curve_section(run.summary, [plan.summary for plan in run.plans.all()])


KIND = Kind(
    title=lambda options: "Cost against availability",
    compute=compute,
    show=show,
    stop_label="Stop and keep the points so far",
    plan_in=lambda curve, number: curve["points"][number],
    report=report,
    reads_parent=False,
)
