from django.http import Http404, HttpRequest

from lora_web.access.rights import Right, cases_for, get_allowed
from lora_web.plans.models import Plan


def get_plan(request: HttpRequest, plan_id: int, right: Right = "view") -> Plan:
    plans = Plan.objects.select_related("run__case")
    return get_allowed(lambda right: plans.filter(run__case__in=cases_for(request.user, right)), plan_id, right)


def get_plan_with_spares(request: HttpRequest, plan_id: int, right: Right = "view") -> Plan:
    plan = get_plan(request, plan_id, right)
    if not plan.summary["has_spares"]:
        raise Http404
    return plan
