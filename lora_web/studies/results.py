"""One result of a run, as the starting point of a comparison."""

from dataclasses import dataclass
from typing import Any

from lora_web.plans.models import Plan
from lora_web.reports.questions.comparison import Side
from lora_web.reports.svg import clipped
from lora_web.reports.verdict import ANALYSIS_TITLES
from lora_web.runs.models import Run
from solver import Result, load_case
from solver.facade.inputs import SETTINGS


@dataclass(frozen=True)
class Stored:
    run: Run
    number: int

    @property
    def key(self) -> str:
        return f"{self.run.pk}-{self.number}"

    def result(self) -> Result:
        pick = self.run.definition.plan_in
        assert pick is not None, "only runs with plans are offered"
        return pick(self.run.data.result, self.number)

    def terms(self) -> tuple[str, str]:
        """Its analysis and currency."""
        currency = self.run.data.snapshot["settings"].get("currency", SETTINGS["currency"].default)
        return self.run.options["analysis"], currency

    def label(self, title: str = "") -> str:
        title = title or ANALYSIS_TITLES[self.run.options["analysis"]]
        title += " with a margin" * (self.run.kind == "margin")
        title = clipped(self.run.name, 60) or title
        one_of = {"curve": "point", "alternatives": "alternative"}.get(self.run.kind)
        return f"{title}, run {self.run.pk}" + (f", {one_of} {self.number + 1}" if one_of else "")

    def attachment(self, title: str) -> dict[str, Any]:
        result = {name: value for name, value in self.result().items() if name != "compared"}
        return {"snapshot": self.run.data.snapshot, "result": result, "title": title}


def side_of(attachment: dict[str, Any]) -> Side:
    return Side(load_case(attachment["snapshot"]), attachment["result"], attachment["title"])


def currency_of(study: Run) -> str:
    """That of the plan which it examines. The case may have another by now."""
    summary = Plan.objects.filter(run=study.parent_id).values_list("summary", flat=True).first()
    return str(summary["currency"]) if summary else study.case.currency_label
