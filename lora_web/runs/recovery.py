"""Taking back the work of workers that are gone."""

from collections.abc import Container
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now

from lora_web.runs.messages import Interrupted
from lora_web.runs.models import Run, State, Step, Work, WorkerSign
from lora_web.runs.supervision import settle

STOPPED = Interrupted("LORA Workbench was stopped.", counts=False)
CRASHED = Interrupted("LORA Workbench ended unexpectedly while this run was in progress.")
WORKER_LOST = Interrupted("The worker that had this run stopped answering.")


def recover_all(cause: Interrupted) -> None:
    """For when no worker can be alive."""
    for work in _held():
        settle(work, cause)
    WorkerSign.objects.all().delete()


def recover_silent(alive: Container[Work] = ()) -> None:
    for work in _held(heartbeat__lt=_longest_ago()):
        if work not in alive:
            settle(work, WORKER_LOST)


def sign_on(name: str, is_listening: bool = True) -> None:
    WorkerSign.objects.filter(seen__lt=_longest_ago()).delete()
    if not WorkerSign.objects.filter(name=name).update(seen=Now(), is_listening=is_listening):
        WorkerSign.objects.create(name=name, seen=Now(), is_listening=is_listening)


def live_workers() -> QuerySet[WorkerSign]:
    return WorkerSign.objects.filter(seen__gte=_longest_ago())


def _longest_ago() -> Any:
    """By the database's clock, as those of the workers' machines may differ."""
    return Now() - timedelta(seconds=settings.SILENCE_SECONDS)


def _held(**conditions: Any) -> list[Work]:
    held = {"state": State.RUNNING, "heartbeat__isnull": False, **conditions}
    return [*Run.objects.filter(**held), *Step.objects.filter(**held).select_related("run")]
