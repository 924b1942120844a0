"""A question as a kind of run. Its parent is the run of the plan that the option `plan` numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

from lora_web.reports.questions import answer_for
from lora_web.runs.kinds import Job, Kind, Outcome, Stepwise
from lora_web.studies.answers import outcome_of, report, show_answer
from solver.facade.questions import QUESTIONS, Inquiry, Json, question_named


def question_kind(name: str) -> Kind:
    definition = QUESTIONS[name]
    plans_in = definition.plans_in

    def title(options: Mapping[str, Any]) -> str:
        return definition.title.format(name=definition.subject and options.get("name", options[definition.subject]))

    def outcome(job: Job, found: Json) -> Outcome:
        return outcome_of(found, answer_for(name, job.case, found), plans_in(found), stopped_by=found["stopped_by"])

    def compute(job: Job) -> Outcome:
        # One inquiry for all steps, so that they share the plan's layout.
        return outcome(job, question_named(name).answer(_inquiry(job), job.on_progress, job.should_stop))

    def compute_step(job: Job, step: Json) -> Json | None:
        return question_named(name).compute_step(_inquiry(job), step, job.should_stop)

    def combine(job: Job, findings: Sequence[Json | None]) -> Outcome:
        return outcome(job, question_named(name).combine(_inquiry(job), findings))

    return Kind(
        title=title,
        compute=compute,
        show=show_answer,
        stop_label="Stop and keep what is done",
        plan_in=lambda found, number: plans_in(found)[number],
        report=report,
        stepwise=Stepwise(lambda job: question_named(name).steps(_inquiry(job)), compute_step, combine),
    )


def _inquiry(job: Job) -> Inquiry:
    return Inquiry(job.case, job.parent_result, job.solver_options, job.options)
