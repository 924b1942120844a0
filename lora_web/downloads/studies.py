"""The studies made of a plan, as sections for its workbook and report."""

import json
from dataclasses import replace

from lora_web.plans.models import Plan
from lora_web.reports.sections import Section
from lora_web.runs.models import Run, State


def studies_of(plan: Plan) -> list[Section]:
    """Oldest first. Of a study made twice with the same options, the later one counts."""
    latest = {
        (run.kind, json.dumps(run.options, sort_keys=True)): run
        for run in plan.run.children.filter(state=State.DONE).order_by("pk")
        if run.options.get("plan", plan.number) == plan.number
    }
    # A plan that a study made, such as a point of the curve, is reported with that study.
    own = [report(plan.run)] if (report := plan.run.definition.report) else []
    return own + [_described(run, report(run)) for run in latest.values() if (report := run.definition.report)]


def _described(run: Run, section: Section) -> Section:
    title = f"{run.name} · {section.title}" if run.name else section.title
    return replace(section, title=title, paragraphs=[*section.paragraphs, *[f"Notes: {run.notes}"] * bool(run.notes)])
