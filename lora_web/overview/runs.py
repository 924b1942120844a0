"""Starting a run, watching it, and ending it."""

import json
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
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
from lora_web.ui.downloads import download


@require_POST
def start_solve(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id, "edit")
    form = SolveForm(case, request.POST)
    if form.is_valid() and findings_of(case).blocking:
        form.add_error(None, "The case is a draft. Fill in what is missing first.")
    if not form.errors:
        try:
            return redirect(queueing.start_run(user_of(request), case, "solve", form.options()))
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
    return redirect(
        queueing.start_run(user_of(request), run.case, run.kind, run.options, run.parent, run.data.attachment)
    )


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
    return {"run": run, "case": run.case, "elapsed": elapsed, "chart": chart, "no_worker": no_worker}
