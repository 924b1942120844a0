from typing import Any

from django import forms

from lora_web.cases.forms import ColumnField
from lora_web.cases.models import ROW_MODELS, Case
from lora_web.reports.verdict import ANALYSIS_TITLES
from lora_web.runs.models import LONGEST_NAME
from lora_web.studies.repeating import ONLY_JOINT, joint_runs
from solver import Options
from solver.facade.inputs import SETTINGS
from solver.facade.results import ANALYSES

DEFAULTS = Options()


class SolveForm(forms.Form):
    analysis = forms.ChoiceField(choices=[(name, name) for name in ANALYSES], initial=DEFAULTS.analysis)
    name = ColumnField(
        SETTINGS["name"], label="Name of the run", max_length=LONGEST_NAME, help_text="Optional: to find it again."
    )
    time_limit = forms.FloatField(
        label="Time limit (seconds)",
        required=False,
        min_value=1,
        max_value=7 * 24 * 3600,
        help_text="When time is up you get the best plan so far. Blank: no limit.",
    )
    gap = forms.FloatField(
        label="Allowed gap (%)",
        required=False,
        min_value=0,
        max_value=50,
        initial=100 * DEFAULTS.gap,
        help_text="Stop once the plan is proven this close to the least possible cost.",
    )

    def __init__(self, case: Case, data: Any = None) -> None:
        super().__init__(data)
        self.fields["start_from"] = forms.ModelChoiceField(
            joint_runs(case), required=False, error_messages={"invalid_choice": "This case has no such joint plan."}
        )
        groups = ROW_MODELS["fleet"].objects.filter(case=case, count__gt=0)
        running = sorted(set(groups.values_list("system", flat=True)))
        if len(running) > 1:
            self.fields["system"] = forms.ChoiceField(
                label="System type for the LRU definition",
                choices=[(system, system) for system in running],
                required=False,
                help_text="It is made for one type at a time. The other analyses plan for all types together.",
            )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("start_from") and self.cleaned_data.get("analysis") != "joint":
            raise forms.ValidationError(f"{ONLY_JOINT} Choose it, or press Run analysis.")
        return self.cleaned_data

    def analyses(self) -> list[tuple[str, str, str]]:
        return [(name, ANALYSIS_TITLES[name], explanation) for name, explanation in ANALYSES.items()]

    def options(self) -> dict[str, Any]:
        gap = self.cleaned_data["gap"]
        options = {**self.cleaned_data, "gap": DEFAULTS.gap if gap is None else gap / 100, "seed": DEFAULTS.seed}
        del options["name"], options["start_from"]
        if (system := options.pop("system", None)) and options["analysis"] == "lru":
            options["system"] = system
        return options
