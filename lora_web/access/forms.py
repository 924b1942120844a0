from typing import Any

from django import forms

from lora_web.access import sharing
from lora_web.accounts.models import User
from lora_web.cases.models import Case


class ShareForm(forms.Form):
    user = forms.ModelChoiceField(User.objects.none(), to_field_name="username", empty_label="Choose a user")
    role = forms.ChoiceField(choices=[(role, role.capitalize()) for role in sharing.ROLES])

    def __init__(self, case: Case, *args: Any) -> None:
        super().__init__(*args)
        self.fields["user"].queryset = sharing.candidates(case)  # type: ignore[attr-defined]


class HeirForm(forms.Form):
    heir = forms.ModelChoiceField(
        User.people().filter(is_active=True), label="New owner", to_field_name="username", empty_label="Choose a user"
    )
