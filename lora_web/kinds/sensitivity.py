"""How sure is the plan, with each estimate varied by the option `spread`."""

from dataclasses import replace

from lora_web.reports.questions import answer_for
from lora_web.reports.questions.wording import has_target
from lora_web.runs.models import Run, State
from lora_web.studies.answers import report, show_answer
from lora_web.studies.kinds import question_kind
from lora_web.studies.results import Stored
from solver import load_case
from solver.facade.results import required_targets


def _lacks_targets(run: Run) -> bool:
    return run.state == State.DONE and has_target(run.options) and "targets" not in run.data.result


def _reworded(run: Run) -> Run:
    """An answer of release 1 does not mention a missed target, so it is put into words again. Nothing is saved."""
    if run.parent and _lacks_targets(run):
        found = run.data.result | {"targets": required_targets(Stored(run.parent, run.options["plan"]).result())}
        run.summary = run.summary | {"answer": answer_for("sensitivity", load_case(run.data.snapshot), found).stored()}
    return run


KIND = replace(
    question_kind("sensitivity"),
    show=lambda request, run: show_answer(request, _reworded(run)),
    report=lambda run: report(_reworded(run)),
    is_superseded=_lacks_targets,
)
