from typing import Any

from django import forms

from lora_web.access.rights import Right, runs_for
from lora_web.accounts.models import User
from lora_web.cases.forms import ColumnField
from lora_web.plans.models import Plan
from lora_web.reports.formats import money
from lora_web.reports.questions.comparison import incomparable
from lora_web.reports.svg import clipped
from lora_web.runs.models import LONGEST_NAME, Run, State
from lora_web.studies.results import Stored
from solver.facade.inputs import SETTINGS
from solver.facade.questions import Definition

LISTED_RESULTS = 300


def route_of(definition: Definition) -> str:
    return definition.name.replace("_", "-")


class QuestionForm(forms.Form):
    """A question's shares, as percentages."""

    def __init__(self, definition: Definition, data: Any = None) -> None:
        super().__init__(data, auto_id=f"{definition.name}_%s")
        self.definition = definition
        for share in definition.shares:
            self.fields[share.name] = forms.FloatField(
                label=f"{share.label} (%)",
                min_value=_percentage(share.least),
                max_value=_percentage(share.most),
                initial=_percentage(share.default),
            )

    @property
    def route(self) -> str:
        return f"studies:{route_of(self.definition)}"

    def shares(self) -> dict[str, float]:
        return {name: percentage / 100 for name, percentage in self.cleaned_data.items()}


def _percentage(share: float) -> float:
    """A whole one is shown without decimals."""
    percentage = round(100.0 * share, 9)
    return int(percentage) if percentage.is_integer() else percentage


class NameForm(forms.Form):
    """Of a run or a scenario."""

    name = ColumnField(SETTINGS["name"], max_length=LONGEST_NAME, help_text="To find it again. It may stay blank.")
    notes = ColumnField(
        SETTINGS["notes"], widget=forms.Textarea({"rows": 4}), help_text="Why it was made, and what it showed."
    )

    def words(self) -> dict[str, str]:
        return {name: (value or "").replace("\r\n", "\n") for name, value in self.cleaned_data.items()}


class ComparisonForm(forms.Form):
    before = forms.ChoiceField(label="Starting from", help_text="Such as today's practice, or the case as it was.")
    after = forms.ChoiceField(
        label="Compared with",
        help_text="The comparison is kept with this run and in its report, where all who have its case see both sides.",
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._stored: dict[str, Stored] = {}
        rights: dict[str, Right] = {"before": "view", "after": "edit"}
        for name, right in rights.items():
            by_case: dict[int, tuple[str, list[tuple[str, str]]]] = {}
            for stored, label in _results(user, right):
                self._stored[stored.key] = stored
                name_of_case = clipped(str(stored.run.case), 70)
                by_case.setdefault(stored.run.case_id, (name_of_case, []))[1].append(
                    (stored.key, f"{name_of_case} · {label}")
                )
            self.fields[name].choices = list(by_case.values())  # type: ignore[attr-defined]

    @property
    def has_place(self) -> bool:
        """Whether there is a run to keep a comparison with, which takes the right to edit its case."""
        return bool(self.fields["after"].choices)  # type: ignore[attr-defined]

    @property
    def keys(self) -> list[str]:
        """The newest first, and the plans of studies last."""
        return sorted(self._stored, key=lambda key: self._stored[key].run.parent_id is not None)

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            before, after = self.sides()
            if before.key == after.key:
                raise forms.ValidationError("Choose two different results.")
            if cause := incomparable(before.terms(), after.terms()):
                raise forms.ValidationError(cause)
        return self.cleaned_data

    def sides(self) -> tuple[Stored, Stored]:
        return self._stored[self.cleaned_data["before"]], self._stored[self.cleaned_data["after"]]


def _results(user: User, right: Right) -> list[tuple[Stored, str]]:
    runs = runs_for(user, right).filter(state=State.DONE)
    plans = Plan.objects.filter(run__in=runs).select_related("run__case").defer("run__summary", "run__progress")
    found = []
    for plan in plans.order_by("-run_id", "number")[:LISTED_RESULTS]:
        stored, summary = Stored(plan.run, plan.number), plan.summary
        found.append(
            (stored, f"{stored.label(summary['title'])}: {money(summary['total_cost'])} {summary['currency']} a year")
        )
    definitions: list[Run] = list(runs.filter(kind="solve", summary__has_key="answer").select_related("case")[:50])
    found += [(Stored(run, 0), f"{Stored(run, 0).label(run.title)}: {run.summary['headline']}") for run in definitions]
    return sorted(found, key=lambda pair: -pair[0].run.pk)
