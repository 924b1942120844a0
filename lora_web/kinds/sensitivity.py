"""How sure is the plan, with each estimate varied by the option `spread`."""

from dataclasses import replace

from lora_web.reports.questions import answer_for
from lora_web.reports.questions.sensitivity import variation_name
from lora_web.reports.questions.wording import has_target
from lora_web.reports.sections import Column, Section, Table
from lora_web.runs.models import Run, State
from lora_web.studies.answers import report, show_answer
from lora_web.studies.kinds import question_kind
from lora_web.studies.results import Stored, currency_of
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


def _so_far(run: Run) -> Section | None:
    done = [each for each in run.steps.filter(state=State.DONE).values_list("finding", flat=True) if each]
    if not done:
        return None
    unit, with_stock = f"{currency_of(run)} a year", has_target(run.options)
    columns = [Column("Estimate"), *[Column("Availability with the stock bought", "availability")] * with_stock]
    columns += [Column(title, "money", unit) for title in ("Keeping the decisions", "Loss from keeping them")]
    rows = [
        [
            variation_name(each) if each["factor"] else "As entered",
            *[each.get("kept_availability")] * with_stock,
            "no plan" if each["kept_cost"] is None else each["kept_cost"],
            each["loss"],
        ]
        for each in done
    ]
    note = f"{len(done)} of {run.steps.count()} are done. The answer ranks them, and says which miss a target."
    return Section("", tables=[Table("The variations so far", columns, rows, note=note)])


KIND = replace(
    question_kind("sensitivity"),
    show=lambda request, run: show_answer(request, _reworded(run)),
    report=lambda run: report(_reworded(run)),
    so_far=_so_far,
    is_superseded=_lacks_targets,
)
