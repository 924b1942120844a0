"""A worker's hold on a run or a step, from the claim to the stored outcome.

Every change of state locks the run's row first. Each claim has a new attempt number, so a worker that was taken for
dead can write nothing afterwards.
"""

import logging
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from lora_web.celery import call_workers
from lora_web.runs import messages
from lora_web.runs.models import ACTIVE, Run, RunData, State, Step, Work
from lora_web.runs.scheduling import has_work
from lora_web.runs.signals import run_finished

logger = logging.getLogger(__name__)


@transaction.atomic
def claim(run_id: int) -> Work | None:
    """The run's next step, or the run itself. None if it has ended or another worker was first."""
    run = _lock(run_id)
    if run is None or run.state not in ACTIVE or run.heartbeat is not None:
        return None
    waiting = run.steps.none() if run.stop_requested else run.steps.filter(state=State.QUEUED)
    if not has_work(waiting.count(), run.steps.filter(state=State.RUNNING).count()):
        return None
    taken = {"state": State.RUNNING, "attempt": F("attempt") + 1, "heartbeat": Now()}
    row = Run.objects.filter(pk=run_id)
    if step := waiting.first():
        Step.objects.filter(pk=step.pk).update(**taken)
        stage = f"Step {step.number} of {run.steps.count()}: {step.definition['stage']}"
        row.update(served=Now(), progress={"stage": stage})
        return Step.objects.select_related("run").get(pk=step.pk)
    start = {"progress": {"stage": "Putting the answer together"}} if run.steps.exists() else {"started": Now()}
    row.update(served=Now(), **taken, **start)
    return row.get()


def order_for(run: Run) -> messages.Order:
    parent_result = None
    if run.parent:
        parent_result = RunData.objects.values_list("result", flat=True).get(run=run.parent)
        if "plan" in run.options and (plan_in := run.parent.definition.plan_in):
            parent_result = plan_in(parent_result, run.options["plan"])
    return messages.Order(run.kind, run.options, run.data.snapshot, parent_result, run.data.attachment)


def request_for(work: Work) -> messages.Request:
    if isinstance(work, Step):
        return messages.ComputeStep(work.definition)
    findings = list(work.steps.values_list("finding", flat=True))
    return messages.Combine(findings) if findings else messages.Begin()


def beat(work: Work) -> bool:
    """Shows that the worker is alive. False if the work is no longer its own, as after cancelling."""
    progress = {"progress": work.progress} if isinstance(work, Run) else {}
    return bool(_still_mine(work).update(heartbeat=Now(), **progress))


@transaction.atomic
def settle(work: Work, ending: messages.Ending) -> None:
    """Stores all of the ending, or nothing if the work is no longer this worker's."""
    run, mine = work.run, _still_mine(work)
    if _lock(run.pk) is None or not mine.exists():
        return
    match ending:
        case messages.Split(steps):
            Step.objects.bulk_create(Step(run=run, number=n, definition=step) for n, step in enumerate(steps, 1))
            mine.update(heartbeat=None)
            transaction.on_commit(lambda: call_workers(len(steps) - 1))
        case messages.Found(finding):
            mine.update(state=State.DONE, finding=finding)
        case messages.Finished():
            end(run, State.DONE, summary=ending.summary, progress=run.progress)
            RunData.objects.filter(run=run).update(result=ending.result)
            run_finished.send(Run, run=run, ending=ending)
        case messages.Failed(cause, problems):
            end(run, State.FAILED, failure=cause, problems=problems, progress=run.progress)
        case messages.Interrupted():
            _try_again(work, ending)


@transaction.atomic
def end(run: Run, state: State, **fields: Any) -> None:
    if Run.objects.filter(pk=run.pk, state__in=ACTIVE).update(state=state, finished=Now(), **fields):
        run.steps.all().delete()
        level = logging.WARNING if state == State.FAILED else logging.INFO
        logger.log(level, "Run %s: %s. %s", run.pk, state, fields.get("failure", ""))


def _try_again(work: Work, ending: messages.Interrupted) -> None:
    interruptions = work.interruptions + ending.counts
    if interruptions >= settings.MOST_TRIES:
        tries = "once" if interruptions == 1 else f"{interruptions} times"
        end(work.run, State.FAILED, failure=f"{ending.cause} The run was tried {tries}.")
        return
    logger.log(logging.WARNING if ending.counts else logging.INFO, "%s waits for another try. %s", work, ending.cause)
    changes: dict[str, Any] = {"heartbeat": None, "interruptions": interruptions}
    if isinstance(work, Step):
        changes["state"] = State.QUEUED
    elif not work.steps.exists():
        changes |= {"state": State.QUEUED, "progress": {}, "started": None}
    _still_mine(work).update(**changes)


def _lock(run_id: int) -> Run | None:
    return Run.objects.select_for_update().filter(pk=run_id).first()


def _still_mine(work: Work) -> QuerySet[Any]:
    return type(work).objects.filter(pk=work.pk, state=State.RUNNING, attempt=work.attempt, heartbeat__isnull=False)
