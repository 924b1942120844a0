from typing import Any

from django import forms

from lora_web.reports.verdict import ANALYSIS_TITLES
from solver import Options
from solver.facade.results import ANALYSES

DEFAULTS = Options()


class SolveForm(forms.Form):
    analysis = forms.ChoiceField(choices=[(name, name) for name in ANALYSES], initial=DEFAULTS.analysis)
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

    def analyses(self) -> list[tuple[str, str, str]]:
        return [(name, ANALYSIS_TITLES[name], explanation) for name, explanation in ANALYSES.items()]

    def options(self) -> dict[str, Any]:
        gap = self.cleaned_data["gap"]
        return {**self.cleaned_data, "gap": DEFAULTS.gap if gap is None else gap / 100, "seed": DEFAULTS.seed}
