"""The form that turns a case with one kind of system into a fleet of several types."""

from django import forms
from django.db.models import Sum
from django.http import HttpRequest

from lora_web.accounts.guards import user_of
from lora_web.cases.forms import ColumnField
from lora_web.cases.models import Case, Location
from lora_web.editing.fleet import introduce_types
from lora_web.editing.views.answers import Context
from solver.facade.inputs import TABLES, BadValue

_TYPE = TABLES["system_types"]["id"]


class TypesForm(forms.Form):
    present = ColumnField(_TYPE, label="Type of the systems entered so far", required=True, help_text="A short code.")
    further = forms.CharField(
        label="Further types", required=False, max_length=2000, help_text="Their codes, with commas between them."
    )

    def clean_further(self) -> list[str]:
        try:
            return [str(name) for text in self.cleaned_data["further"].split(",") if (name := _TYPE.parse(text))]
        except BadValue as fault:
            raise forms.ValidationError(str(fault)) from None


def types_panel(case: Case) -> Context:
    untyped = Location.objects.filter(case=case).aggregate(systems=Sum("systems"))["systems"]
    return {"types_form": TypesForm(), "untyped_systems": untyped}


def create_types(request: HttpRequest, case: Case) -> Context:
    form = TypesForm(request.POST)
    if not form.is_valid():
        return {"types_form": form, "status": 422}
    return {"outcome": introduce_types(case, user_of(request), **form.cleaned_data)}
