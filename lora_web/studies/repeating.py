"""Running an analysis again, for the pages and the API alike. The caller has checked the user's rights."""

from lora_web.accounts.models import User
from lora_web.runs.models import Run
from lora_web.runs.queueing import start_run


def repeat(user: User, run: Run) -> Run:
    """With the same options: an analysis on the case as it is now, a study on the same plan."""
    return start_run(user, run.case, run.kind, run.options, run.parent, run.data.attachment)
