from typing import Any

from django import forms

from solver.facade.inputs import SETTINGS, BadValue, Column


class ColumnField(forms.CharField):
    """A field that takes its label, help and limits from a column."""

    def __init__(self, column: Column, **options: Any) -> None:
        self.column = column
        super().__init__(**{"label": column.label, "help_text": column.help, "required": False, **options})

    def to_python(self, value: Any) -> Any:
        try:
            return self.column.parse(value)
        except BadValue as fault:
            raise forms.ValidationError(str(fault)) from None


class NewCaseForm(forms.Form):
    name = ColumnField(SETTINGS["name"], required=True, widget=forms.TextInput({"autofocus": True}))
    currency = ColumnField(SETTINGS["currency"], initial=SETTINGS["currency"].default)
    notes = ColumnField(SETTINGS["notes"], widget=forms.Textarea({"rows": 3}))
