"""New cases made from a case, a pin or an LRU definition, and comparing their runs. The original is never changed."""

from typing import Any

from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from lora_web.access.rights import cases_for, get_case, get_run
from lora_web.accounts.guards import user_of
from lora_web.cases.models import Case
from lora_web.cases.storage import create_case
from lora_web.plans.models import Plan
from lora_web.reports.formats import counted, listed
from lora_web.reports.input_changes import first_in_words
from lora_web.reports.problems import grouped
from lora_web.reports.svg import clipped
from lora_web.runs.models import Run, State
from lora_web.runs.queueing import start_run
from lora_web.studies import starting
from lora_web.studies.families import LONGEST_BORROWED_NAME, changes_from, copy_as_scenario, family_of, latest_results
from lora_web.studies.forms import ComparisonForm, NameForm
from lora_web.studies.results import Stored
from lora_web.ui.listing import PAGE_SIZE
from solver import check_case, load_case
from solver.facade.inputs import LONGEST_TEXT, Document
from solver.facade.questions import case_of_plan, pinned

MOST_SIDE_BY_SIDE = 12


@require_POST
def copy_case(request: HttpRequest, case_id: int) -> HttpResponse:
    case, form = get_case(request, case_id), NameForm(request.POST)
    if not form.is_valid():
        errors = form.errors.get("name") or form.errors["notes"]
        return render(request, "studies/refused.html", {"case": case, "errors": errors}, status=400)
    return redirect(copy_as_scenario(user_of(request), case, **form.words()))


def side_by_side(request: HttpRequest, case: Case) -> dict[str, Any]:
    """The context of `studies/scenarios.html`. Empty for a case without scenarios."""
    first, *others = family_of(user_of(request), case)
    if not others:
        return {}
    shown = [first, *(each for each in others if each == case or each in others[-MOST_SIDE_BY_SIDE:])]
    results = latest_results(shown)
    editable = set(cases_for(request.user, "edit").filter(pk__in=results).values_list("pk", flat=True))
    start = results.get(first.pk)
    rows = []
    for each in shown:
        latest = results.get(each.pk)
        row: dict[str, Any] = {
            "case": each,
            "latest": latest,
            "extra": None,
            "has_own_notes": each.notes != first.notes and each.notes,
        }
        if each != first and latest and start and latest.plan and start.plan:
            row["extra"] = latest.extra_cost(start)
            if each.pk in editable:
                sides = f"with={Stored(latest.run, 0).key}&from={Stored(start.run, 0).key}"
                row["comparison"] = f"{reverse('studies:compare', args=[each.pk])}?{sides}"
        rows.append(row)
    return {"scenarios": rows, "more_scenarios": len(others) + 1 - len(shown)}


@require_safe
def changes(request: HttpRequest, case_id: int) -> HttpResponse:
    """Against the first of its family. It reads two whole cases, so the overview fetches it afterwards."""
    case = get_case(request, case_id)
    first = family_of(user_of(request), case)[0]
    found = changes_from(first, case)
    if "brief" in request.GET:
        return render(request, "studies/changes_in_brief.html", {"case": case, "lines": first_in_words(found)})
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "studies/changes.html", {"case": case, "first": first, "page": page})


@require_POST
def pin(request: HttpRequest, run_id: int, row: int) -> HttpResponse:
    run = _finished(request, run_id)
    actions = run.summary["answer"]["row_actions"]
    if row >= len(actions) or "pin" not in actions[row]:
        raise Http404
    plan = get_object_or_404(Plan, run=run.parent_id, number=run.options["plan"])
    original, reason = Stored(plan.run, plan.number), clipped(actions[row]["reason"], 300)
    attachment = original.attachment(f"Run {plan.run_id}, without the pin")
    case = case_of_plan(load_case(attachment["snapshot"]), attachment["result"])
    document = pinned(case, actions[row]["pin"], f"Pinned: {reason}.")
    document["settings"]["name"] = f"{clipped(str(run.case), LONGEST_BORROWED_NAME)} ({reason})"
    if refusal := _refusal(request, run, document):
        return refusal
    with transaction.atomic():
        scenario = create_case(user_of(request), document, f"A copy of {run.case}, with a pin", run.case)
        options = {**starting.solver_options(plan), "pin": reason, "against": {"run": plan.run_id, "plan": plan.number}}
        return redirect(start_run(user_of(request), scenario, "pinned", options, attachment=attachment))


@require_POST
def adopt_lrus(request: HttpRequest, run_id: int) -> HttpResponse:
    from solver.facade.results import regroup

    run = _finished(request, run_id)
    if "lrus" not in run.data.result:
        raise Http404
    result = run.data.result
    new = regroup(load_case(run.data.snapshot), [row["component"] for row in result["lrus"]], result.get("system"))
    notes = ["The LRU definition's choice is on top. An assembly that lost parts keeps its price and repair figures."]
    if new.left_out:
        notes.append(
            f"Left out with their rules, as they are in no LRU and have no failures of their own: "
            f"{counted(len(new.left_out), 'component')} ({listed(new.left_out, 6)})."
        )
    if new.overlapping:
        notes.append(
            f"The subcomponents of {listed(new.overlapping, 6)} fail more often than the whole. These stay replaced "
            "several at a time, where the LRU definition counts a swap for each."
        )
    if new.shared:
        notes.append(f"Other system types carry {listed(new.shared, 6)} too, and now swap the same LRUs there.")
    if new.redundant:
        notes.append(
            f"Lifted out of a redundant assembly: {listed(new.redundant, 6)}. A system may now lack as many of each as "
            "it could lack assemblies, counted apart from those. Check their required column."
        )
    settings = new.document["settings"] = new.document.get("settings", {})
    settings["name"] = f"{clipped(str(run.case), LONGEST_BORROWED_NAME)}: chosen LRUs"
    # The user's own notes are never cut to make room.
    origin = " ".join([f"Made from {run.case}, run {run.pk}.", *notes])
    if len(joined := f"{origin}\n\n{settings.get('notes', '')}".strip()) <= LONGEST_TEXT:
        settings["notes"], origin = joined, f"The LRU definition of {run.case}"
    return _refusal(request, run, new.document) or redirect(
        create_case(user_of(request), new.document, origin, run.case)
    )


@require_http_methods(["GET", "HEAD", "POST"])
def compare(request: HttpRequest, case_id: int) -> HttpResponse:
    case, user = get_case(request, case_id), user_of(request)
    form = ComparisonForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        return redirect(starting.compare(user, *form.sides()))
    own = {str(pk) for pk in case.runs.values_list("pk", flat=True)}
    asked = request.GET.get("with"), request.GET.get("from")
    keys = sorted(form.keys, key=lambda key: (*(key != each for each in asked), key.partition("-")[0] not in own))
    form.initial = dict(zip(("after", "before"), keys, strict=False))
    context = {"case": case, "form": form, "enough": len(keys) > 1 and form.has_place}
    return render(request, "studies/compare.html", context, status=400 if form.errors else 200)


def _finished(request: HttpRequest, run_id: int) -> Run:
    run = get_run(request, run_id)
    if run.state != State.DONE or "answer" not in run.summary:
        raise Http404
    return run


def _refusal(request: HttpRequest, run: Run, document: Document) -> HttpResponse | None:
    if errors := check_case(document).errors:
        return render(request, "studies/refused.html", {"case": run.case, "groups": grouped(errors)}, status=400)
    return None
