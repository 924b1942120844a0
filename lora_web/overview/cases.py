"""The list of cases, a new case, and a case's overview."""

from django.conf import settings
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from lora_web.access.rights import get_case, with_roles
from lora_web.accounts.guards import user_of
from lora_web.cases.checklist import checklist
from lora_web.cases.examples import examples
from lora_web.cases.extent import extent_of
from lora_web.cases.findings import findings_of, is_quick_to_check
from lora_web.cases.forms import NewCaseForm
from lora_web.cases.frame import case_frame
from lora_web.cases.models import Case
from lora_web.cases.parts import poolable_parts
from lora_web.cases.storage import create_case
from lora_web.overview.forms import SolveForm
from lora_web.studies.families import latest_results
from lora_web.studies.repeating import joint_runs
from lora_web.studies.scenarios import side_by_side
from lora_web.ui.listing import listing
from solver.facade.inputs import NEW_CASE_SETTINGS


@require_safe
def case_list(request: HttpRequest) -> HttpResponse:
    cases = with_roles(user_of(request)).annotate(run_count=Count("runs")).order_by("-changed", "-pk")
    context = listing(request, cases, search=("name", "notes", "origin", *["owner__username"] * settings.SIGN_IN))
    results = latest_results(context["page"])
    context["cases"] = [(case, results.get(case.pk)) for case in context["page"]]
    return render(request, "cases/list.html", {**context, "examples": examples().values()})


@require_POST
def open_example(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in examples():
        raise Http404
    return redirect(create_case(user_of(request), examples()[slug].document))


@require_http_methods(["GET", "HEAD", "POST"])
def new_case(request: HttpRequest) -> HttpResponse:
    form = NewCaseForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        case = create_case(user_of(request), {"settings": NEW_CASE_SETTINGS | form.cleaned_data})
        return redirect("case-table", case.pk, "locations")
    return render(request, "cases/new.html", {"form": form}, status=400 if form.errors else 200)


@require_safe
def case_warnings(request: HttpRequest, case_id: int) -> HttpResponse:
    """The part of the overview that a large case loads afterwards."""
    case = get_case(request, case_id)
    context = {"findings": findings_of(case), "is_draft": not checklist(case)["lora"].is_ready}
    return render(request, "cases/warnings.html", context)


@require_safe
def case_overview(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id)
    return render_overview(request, case, SolveForm(case))


def render_overview(request: HttpRequest, case: Case, form: SolveForm, refusal: str = "") -> HttpResponse:
    findings = findings_of(case) if is_quick_to_check(case) else None
    readiness = checklist(case)
    runs = listing(request, case.runs.all(), search=("name", "notes"))
    context = {**case_frame(case, "overview"), **runs, **side_by_side(request, case), "findings": findings}
    context |= {"checklist": readiness, "is_draft": not readiness["lora"].is_ready}
    context |= {"extent": extent_of(case), "poolable_parts": poolable_parts(case)}
    context |= {"form": form, "refusal": refusal, "last_joint": joint_runs(case).first()}
    return render(request, "cases/overview.html", context, status=400 if form.errors or refusal else 200)


@require_http_methods(["GET", "HEAD", "POST"])
def delete_case(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id, "own")
    if request.method == "POST":
        case.delete()
        return redirect("cases")
    return render(request, "cases/delete.html", case_frame(case, ""))
