"""The form that makes a network from counts, and the drawing beside it."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_safe

from lora_web.access.rights import get_case
from lora_web.accounts.guards import user_of
from lora_web.cases.forms import ColumnField
from lora_web.cases.models import Case
from lora_web.editing.faults import Refused
from lora_web.editing.network import MOST_LOCATIONS, Level, add_network, locations_from_counts
from lora_web.editing.sketch import sketch
from lora_web.editing.steps import Values, stored_rows
from lora_web.editing.views.answers import Context
from solver.facade.inputs import LOCATIONS

LEVELS = ("first", "second", "third", "fourth")
_PROPOSAL = {"first_number": 1, "first_echelon": "depot", "second_number": 4, "second_echelon": "site", "systems": 1}


class NetworkForm(forms.Form):
    systems = forms.IntegerField(label="Systems at each of the lowest", min_value=0, max_value=1_000_000)

    def __init__(self, case: Case, locations: list[Values], data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"systems": 1} if locations else _PROPOSAL)
        choices = [("", "Nobody: a new top"), *((row["id"], row["name"] or row["id"]) for row in locations)]
        self.fields["under"] = forms.ChoiceField(label="Supplied by", required=False, choices=choices)
        if not any(row["systems"] for row in locations) and (types := stored_rows(case, "system_types")):
            choices = [(row["id"], row["name"] or row["id"]) for row in types]
            self.fields["system"] = forms.ChoiceField(label="Of type", choices=choices)
        for level in LEVELS:
            self.fields[f"{level}_number"] = forms.IntegerField(required=False, min_value=1, max_value=MOST_LOCATIONS)
            self.fields[f"{level}_echelon"] = ColumnField(LOCATIONS["echelon"], help_text="", max_length=100)
            self.fields[f"{level}_days"] = ColumnField(LOCATIONS["supply_days"], help_text="")
            for part, words in (("number", "How many"), ("echelon", "Kind of location"), ("days", "Days of shipping")):
                self.fields[f"{level}_{part}"].widget.attrs["aria-label"] = f"{words}, {level} level"

    def rows(self) -> Iterator[list[forms.BoundField]]:
        return ([self[f"{level}_{part}"] for part in Level._fields] for level in LEVELS)

    def clean(self) -> dict[str, Any]:
        levels = []
        for level in LEVELS:
            given = {part: self.cleaned_data.get(f"{level}_{part}") for part in Level._fields}
            if all(value is None for value in given.values()):
                continue
            for part, question in (("number", "How many?"), ("echelon", "Of what kind?")):
                if given[part] is None and not self.has_error(f"{level}_{part}"):
                    self.add_error(f"{level}_{part}", question)
            levels.append(Level(*given.values()))  # type: ignore[arg-type]
        if not levels and not self.errors:
            self.add_error("first_number", "How many?")
        return {**self.cleaned_data, "levels": levels}

    def arguments(self) -> tuple[list[Level], int, str | None]:
        return self.cleaned_data["levels"], self.cleaned_data["systems"], self.cleaned_data["under"] or None


def network_panel(case: Case) -> Context:
    locations = stored_rows(case, "locations")
    fleet = stored_rows(case, "fleet")
    return {
        "network_form": NetworkForm(case, locations),
        "sketch": sketch(locations, fleet),
        "has_network": bool(locations),
        "has_fleet": bool(fleet),
    }


def create_network(request: HttpRequest, case: Case) -> Context:
    form = NetworkForm(case, stored_rows(case, "locations"), request.POST)
    if form.is_valid():
        try:
            return {"outcome": add_network(case, user_of(request), *form.arguments(), form.cleaned_data.get("system"))}
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return {"network_form": form, "status": 422}


@require_safe
def preview(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id)
    locations = stored_rows(case, "locations")
    form, proposed, problem = NetworkForm(case, locations, request.GET), [], ""
    if form.is_valid():
        try:
            proposed = locations_from_counts(*form.arguments(), taken={row["id"] for row in locations})
        except Refused as refusal:
            problem = str(refusal)
    context = {
        "sketch": sketch(locations + proposed, stored_rows(case, "fleet")),
        "proposed": len(proposed),
        "problem": problem,
    }
    return render(request, "editing/sketch.html", context)
