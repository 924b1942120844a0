"""Starting the studies of a plan, for the pages and the API alike. The caller has checked the user's rights."""

from typing import Any

from lora_web.accounts.models import User
from lora_web.plans.models import Plan, PlanComponent, PlanResource, part_of
from lora_web.plans.simulated import Simulated
from lora_web.reports.svg import clipped
from lora_web.runs.models import ACTIVE, Run, State
from lora_web.runs.queueing import start_run
from lora_web.studies.results import Stored


def solver_options(plan: Plan) -> dict[str, Any]:
    """Those with which the plan was found."""
    limits = {name: plan.run.options[name] for name in ("gap", "seed", "time_limit") if name in plan.run.options}
    return {"analysis": plan.summary["analysis"], **limits}


def subject_options(plan: Plan, subject: str, code: str) -> dict[str, str] | None:
    """Those of a question about one component or resource. None if the plan has no such one."""
    model = PlanComponent if subject == "component" else PlanResource
    code = part_of(plan, code) if subject == "component" else code
    name = model.objects.filter(plan=plan, **{subject: code}).values_list("name", flat=True).first()
    return None if name is None else {subject: code, "name": name}


def ask(user: User, plan: Plan, kind: str, attachment: Any = None, **asked: Any) -> Run:
    """A plan never changes, so a whole answer that is there already, or on its way, is given again."""
    options = {**solver_options(plan), "plan": plan.number, **asked}
    for earlier in plan.run.children.filter(kind=kind, state__in=(*ACTIVE, State.DONE), stop_requested=False):
        if earlier.options == options and not earlier.definition.is_superseded(earlier):
            return earlier
    return start_run(user, plan.run.case, kind, options, plan.run, attachment)


def simulate(user: User, plan: Plan) -> Run:
    return start_run(user, plan.run.case, "simulation", {"plan": plan.number}, plan.run)


def solve_with_margin(user: User, plan: Plan) -> Run | None:
    """None unless the plan's simulation found it short of a target."""
    if (simulated := Simulated.of(plan)) is None or not simulated.shortfall:
        return None
    return ask(user, plan, "margin", simulated.found, simulation=simulated.run_id)


def set_against_today(user: User, plan: Plan) -> Run | None:
    """None unless the plan has spares and its case an inventory."""
    return ask(user, plan, "today", analysis="evaluate") if plan.summary.get("has_inventory") else None


def draw_curve(user: User, plan: Plan) -> Run:
    # A time limit meant for one plan would starve a dozen.
    options = {**solver_options(plan), "analysis": "joint", "time_limit": None}
    return start_run(user, plan.run.case, "curve", options, plan.run)


def compare(user: User, before: Stored, after: Stored) -> Run:
    apart = before.run.case_id != after.run.case_id
    old, new = (f"{clipped(str(each.run.case), 60)}: " * apart + each.label() for each in (before, after))
    options = {"plan": after.number, "title": new, "against": {"run": before.run.pk, "plan": before.number}}
    return start_run(user, after.run.case, "comparison", options, after.run, before.attachment(old))
