"""A plan's advice, also for a plan that was stored without any."""

from typing import Any

from lora_web.plans.models import Plan
from lora_web.reports.advice import advise
from solver import load_case


def advice_of(plan: Plan) -> dict[str, Any] | None:
    """That of an earlier release is made from its result once, and kept."""
    if "advice" not in plan.summary and (pick := plan.run.definition.plan_in):
        data = plan.run.data
        plan.summary["advice"] = advise(load_case(data.snapshot), pick(data.result, plan.number))
        Plan.objects.filter(pk=plan.pk).update(summary=plan.summary)
    advice: dict[str, Any] | None = plan.summary.get("advice")
    return advice
