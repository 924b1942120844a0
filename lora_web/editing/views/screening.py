"""The screening step: excluding actions, and the exclusions that stand."""

from typing import Any

from django import forms
from django.db.models import Count, Max, Min, Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.views.decorators.http import require_http_methods

from lora_web.accounts.guards import user_of
from lora_web.cases.forms import ColumnField
from lora_web.cases.models import Case
from lora_web.editing import screening
from lora_web.editing.faults import Refused, Stale
from lora_web.editing.steps import stored_rows
from lora_web.editing.trees import ids_in
from lora_web.editing.views.answers import Context, act, answer, case_to_work_on, whole
from lora_web.editing.views.fields import places
from lora_web.editing.views.tables import chosen_rows
from lora_web.reports.formats import counted, listed
from lora_web.ui.listing import listing, narrowing
from solver.facade.inputs import ACTION_RULES, ACTIONS, COMPONENTS, quoted

_SEARCHED = ("component", "location", "action", "reason")
_GROUPED = ("action", "location", "mode", "reason")
_IS_GENERAL = Q(component=None)


class ExclusionForm(forms.Form):
    actions = forms.MultipleChoiceField(
        choices=[(action, action.capitalize()) for action in ACTIONS],
        initial=["repair"],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one action."},
    )
    scope = forms.ChoiceField(
        choices=[("chosen", "Chosen ones"), ("cheap", "All below a price"), ("all", "All")],
        initial="chosen",
        widget=forms.RadioSelect,
    )
    components = forms.CharField(
        label="Component ids",
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="One on each line. Or tick rows in the product and choose Exclude actions.",
    )
    price = ColumnField(COMPONENTS["price"], help_text="It applies to the components that cost less at this moment.")
    reason = ColumnField(ACTION_RULES["reason"], required=True)

    def __init__(self, case: Case, data: QueryDict | None = None, **initial: str) -> None:
        super().__init__(data, initial=initial)
        self.case = case
        choices: list[Any] = [("", "Everywhere"), *places(case).items()]
        self.fields["place"] = forms.ChoiceField(label="Location or echelon", required=False, choices=choices)

    def clean(self) -> dict[str, Any]:
        scope, subjects = self.cleaned_data.get("scope"), None
        if scope == "chosen":
            subjects = [line.strip() for line in self.cleaned_data.get("components", "").splitlines() if line.strip()]
            known = ids_in(self.case, "components")
            if unknown := [quoted(subject) for subject in subjects if subject not in known]:
                self.add_error("components", f"There is no component {listed(unknown)}. Put one id on each line.")
            elif not subjects:
                self.add_error("components", "Name at least one component.")
        elif scope == "cheap" and not self.has_error("price"):
            if (price := self.cleaned_data.get("price")) is None:
                self.add_error("price", "Enter the price.")
            elif not (subjects := screening.cheaper_than(self.case, price)):
                self.add_error("price", "No component costs less than this.")
        return {**self.cleaned_data, "subjects": subjects}


@require_http_methods(["GET", "HEAD", "POST"])
def screening_page(request: HttpRequest, case_id: int) -> HttpResponse:
    case = case_to_work_on(request, case_id)
    intents = {
        "choose": lambda: _choose(request, case),
        "exclude": lambda: _exclude(request, case),
        "lift": lambda: _lift(request, case),
    }
    result = act(request, case, intents)
    totals = {"count": Count("pk"), "first": Min("component"), "last": Max("component"), "rule": Min("pk")}
    # Exclusions made together stand on one line; one for all components stands apart from those that name theirs.
    named = screening.exclusions(case).annotate(is_general=_IS_GENERAL)
    groups = named.values(*_GROUPED, "is_general").annotate(**totals).order_by("rule")
    context = {**listing(request, groups, search=_SEARCHED), "form": ExclusionForm(case), **result}
    return answer(request, case, "screening", "editing/screening.html", context)


def _choose(request: HttpRequest, case: Case) -> Context:
    """Takes over the rows that were ticked in the product."""
    rows = stored_rows(case, "components", "row_id", chosen_rows(request, case, "components"))
    return {"form": ExclusionForm(case, components="\n".join(row["id"] for row in rows))}


def _exclude(request: HttpRequest, case: Case) -> Context:
    form = ExclusionForm(case, request.POST)
    if form.is_valid():
        given = form.cleaned_data
        arguments = given["actions"], given["subjects"], given["place"] or None, given["reason"]
        try:
            outcome = screening.exclude(case, user_of(request), *arguments)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            unpriced = screening.count_unpriced(case) if given["scope"] == "cheap" else 0
            remark = unpriced and f"Left out for want of a price: {counted(unpriced, 'component')}."
            return {"outcome": outcome, "remark": remark}
    return {"form": form, "status": 422}


def _lift(request: HttpRequest, case: Case) -> Context:
    """Lifts the line that starts with `rule`, provided that it still holds as many exclusions as the page showed."""
    rules = screening.exclusions(case).annotate(is_general=_IS_GENERAL).filter(*narrowing(request, _SEARCHED))
    line = rules.filter(pk=whole(request.POST.get("rule"))).values(*_GROUPED, "is_general").first()
    rows = list(rules.filter(**line).values_list("pk", flat=True)) if line else []
    if len(rows) != whole(request.POST.get("count")):
        raise Stale("These exclusions were changed elsewhere. Look at them as they are now.")
    return {"outcome": screening.lift(case, user_of(request), rows)}
