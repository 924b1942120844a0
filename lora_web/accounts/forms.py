from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.db import transaction
from django.http import HttpRequest

from lora_web.accounts import throttle
from lora_web.accounts.models import LOCAL_USERNAME, User

_PASSWORD_HELP = "At least 12 characters, and not a common password. A few unrelated words make a good one."


class SignInForm(auth.AuthenticationForm):
    error_messages = {  # noqa: RUF012
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "The user name or the password is wrong. Both mind capitals.",
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = "User name"

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        assert self.request is not None
        with throttle.attempt(self.request, self.cleaned_data["username"]):
            return super().clean()

    def confirm_login_allowed(self, user: Any) -> None:
        if not user.may_sign_in:
            raise self.get_invalid_login_error()


class OwnPasswordForm(auth.PasswordChangeForm):
    def __init__(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        self.fields["old_password"].widget.attrs["autofocus"] = False
        _word(self, "new_password", "New password")

    def clean_old_password(self) -> str:
        with throttle.attempt(self.request, self.user.get_username()):
            return super().clean_old_password()


class ResetForm(auth.SetPasswordForm):
    """Whoever had the old password loses their sessions, and the tokens that they may have made."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _word(self, "new_password", "New password")

    @transaction.atomic
    def save(self, commit: bool = True) -> User:
        user: User = super().save()
        user.tokens.all().delete()
        throttle.forgive(user.username)
        return user


class NewUserForm(auth.UserCreationForm):
    class Meta:
        model = User
        fields = ("username", "is_superuser")
        field_classes = {"username": auth.UsernameField}  # noqa: RUF012
        labels = {"username": "User name"}  # noqa: RUF012
        help_texts = {"username": "Letters, digits and @ . + - _"}  # noqa: RUF012

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs |= {"autofocus": False, "autocomplete": "off"}
        _word(self, "password", "Password")

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        # A name is also a part of addresses in the API, where dots alone mean a folder.
        if name.casefold() == LOCAL_USERNAME or not name.strip("."):
            raise forms.ValidationError("That name is reserved. Choose another.")
        # Django leaves this to the database, which may know the case of ASCII letters only.
        if name.casefold() in map(str.casefold, User.objects.values_list("username", flat=True)):
            raise self.instance.unique_error_message(User, ["username"])
        return name


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=100)


def _word(form: forms.BaseForm, prefix: str, label: str) -> None:
    first, second = form.fields[f"{prefix}1"], form.fields[f"{prefix}2"]
    first.label, first.help_text = label, _PASSWORD_HELP
    second.label, second.help_text = f"{label} again", ""
