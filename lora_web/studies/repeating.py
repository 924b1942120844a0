"""Running an analysis again, afresh or from an earlier plan, for the pages and the API alike.

The caller has checked the user's rights.
"""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.runs.models import Run, State
from lora_web.runs.queueing import start_run

ONLY_JOINT = "Only the joint analysis can start from an earlier plan."


def joint_runs(case: Case) -> QuerySet[Run]:
    """Those whose plan another can start from, the newest first."""
    return case.runs.filter(parent=None, state=State.DONE, options__analysis="joint", plans__number=0)


def analyse(user: User, case: Case, options: Mapping[str, Any], start: Run | None = None, **words: str) -> Run:
    """`words` are the run's name and notes."""
    options = {name: value for name, value in options.items() if name != "start_from"}
    plan = None
    if start:
        options["start_from"] = start.pk
        plan = {name: value for name, value in start.data.result.items() if name != "compared"}
    return start_run(user, case, "solve", options, None, plan, **words)


def repeat(user: User, run: Run, *, is_quick: bool | None = None) -> Run:
    """With the same options: an analysis on the case as it is now, a study on the same plan.

    A quick joint analysis starts from the case's last joint plan. Unless told, it is quick if the run was.
    """
    if not run.can_be_quick:
        return start_run(user, run.case, run.kind, run.options, run.parent, run.data.attachment)
    is_quick = "start_from" in run.options if is_quick is None else is_quick
    return analyse(user, run.case, run.options, joint_runs(run.case).first() if is_quick else None)
