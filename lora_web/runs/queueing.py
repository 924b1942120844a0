"""Starting, stopping and cancelling runs."""

from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

from django.db import transaction

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.cases.storage import load_document
from lora_web.celery import call_workers
from lora_web.runs.kinds import kind_named
from lora_web.runs.limits import refuse_if_too_large
from lora_web.runs.models import Run, RunData, State
from lora_web.runs.supervision import end


def start_run(
    user: User,
    case: Case,
    kind: str,
    options: Mapping[str, Any],
    parent: Run | None = None,
    attachment: Any = None,
    *,
    name: str = "",
    notes: str = "",
) -> Run:
    """Queues a run on the case as it is now or, with a parent, as that run saw it. May raise `TooLarge`."""
    kind_named(kind)
    snapshot = parent.data.snapshot if parent else load_document(case)
    if parent is None:
        refuse_if_too_large(snapshot, options)
    with transaction.atomic():
        run = Run.objects.create(
            case=case,
            case_revision=parent.case_revision if parent else case.revision,
            parent=parent,
            started_by=user,
            kind=kind,
            name=name,
            notes=notes,
            options=dict(options),
            versions={name: version(name) for name in ("lora-workbench", "ortools", "numba")},
        )
        RunData.objects.create(run=run, snapshot=snapshot, attachment=attachment)
        transaction.on_commit(call_workers)
    return run


def describe(run: Run, **words: str) -> None:
    """Sets its `name` or `notes`, and no field that a worker may be writing."""
    Run.objects.filter(pk=run.pk).update(**words)


def cancel(run: Run) -> None:
    """Takes effect at once; the worker notices at its next heartbeat and ends the child process."""
    end(run, State.CANCELLED)


def stop_and_keep(run: Run) -> None:
    Run.objects.filter(pk=run.pk, state=State.RUNNING).update(stop_requested=True)
