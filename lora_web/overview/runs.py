"""Starting a run, watching it, and ending it."""

import json
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from lora_web.access.rights import get_case, get_run
from lora_web.accounts.guards import user_of
from lora_web.cases.findings import findings_of
from lora_web.overview.cases import render_overview
from lora_web.overview.forms import SolveForm
from lora_web.reports.charts import progress_chart
from lora_web.runs import queueing
from lora_web.runs.limits import TooLarge
from lora_web.runs.models import Run, State
from lora_web.runs.recovery import live_workers
from lora_web.studies.answers import laid_out
from lora_web.studies.forms import NameForm
from lora_web.studies.repeating import analyse, repeat
from lora_web.ui.downloads import download

_DRAFT = "The case is a draft. Fill in what is missing first."


@require_POST
def start_solve(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id, "edit")
    form = SolveForm(case, request.POST)
    if form.is_valid() and findings_of(case).blocking:
        form.add_error(None, _DRAFT)
    if not form.errors:
        try:
            name, start = form.cleaned_data["name"] or "", form.cleaned_data["start_from"]
            return redirect(analyse(user_of(request), case, form.options(), start, name=name))
        except TooLarge as refusal:
            form.add_error(None, str(refusal))
    return render_overview(request, case, form)


@require_safe
def run_page(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id)
    if run.state == State.DONE:
        return run.definition.show(request, run)
    return render(request, "runs/active.html" if run.is_active else "runs/ended.html", _progress_context(run))


@require_safe
def progress(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "runs/progress.html", _progress_context(run))


@require_POST
def cancel(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id, "edit")
    queueing.cancel(run)
    return redirect(run)


@require_POST
def stop(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id, "edit")
    queueing.stop_and_keep(run)
    return redirect(run)


@require_POST
def again(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id, "edit")
    if run.parent is None and findings_of(run.case).blocking:
        return render_overview(request, run.case, SolveForm(run.case), refusal=_DRAFT)
    is_quick = {"quick": True, "fresh": False}.get(request.POST.get("start", ""))
    return redirect(repeat(user_of(request), run, is_quick=is_quick))


@require_http_methods(["GET", "HEAD", "POST"])
def name_run(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id, "edit")
    form = NameForm(request.POST if request.method == "POST" else None, initial={"name": run.name, "notes": run.notes})
    if form.is_valid():
        queueing.describe(run, **form.words())
        return redirect(run)
    context = {"run": run, "case": run.case, "form": form}
    return render(request, "runs/name.html", context, status=400 if form.errors else 200)


@require_safe
def result_file(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_run(request, run_id)
    if run.state != State.DONE:
        raise Http404
    return download(json.dumps(run.data.result, ensure_ascii=False).encode(), f"{run.case} run {run.pk}", "json")


def _progress_context(run: Run) -> dict[str, Any]:
    elapsed = max(0, ((run.finished or timezone.now()) - run.started).total_seconds()) if run.started else 0.0
    history = run.progress.get("history")
    chart = progress_chart(history, elapsed, run.case.currency_label) if history else ""
    no_worker = settings.IS_SERVER and not live_workers().exists()
    context = {"run": run, "case": run.case, "elapsed": elapsed, "chart": chart, "no_worker": no_worker}
    if run.is_active and (so_far := run.definition.so_far(run)):
        context |= {"chart": so_far.chart, "tables": [laid_out(table) for table in so_far.tables]}
    return context
