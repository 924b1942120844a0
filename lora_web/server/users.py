"""What `lora user` does, through the same forms as the pages. Each function returns what to tell."""

from collections.abc import Callable

from django import forms
from django.db.models import Count

from lora_web.access.sharing import hand_over
from lora_web.accounts.forms import NewUserForm, ResetForm
from lora_web.accounts.models import LOCAL_USERNAME, User
from lora_web.cases.models import Case
from lora_web.environment import Refusal
from lora_web.reports.formats import counted
from lora_web.server import schema
from solver.facade.inputs import quoted

AskPassword = Callable[[], tuple[str, str]]


def require_database() -> None:
    """Sets up an empty database, but upgrades none: a server of the old version may be running on it."""
    if not schema.applied():
        schema.upgrade()
    schema.refuse_unless_current()


def add(name: str, ask: AskPassword, is_administrator: bool) -> str:
    first, second = ask()
    form = NewUserForm({"username": name, "password1": first, "password2": second, "is_superuser": is_administrator})
    _require_valid(form)
    return f"Added {form.save()}{' as an administrator' * is_administrator}."


def reset(name: str, ask: AskPassword) -> str:
    user = _named(name)
    first, second = ask()
    form = ResetForm(user, {"new_password1": first, "new_password2": second})
    _require_valid(form)
    remark = "" if user.is_active else " The account is deactivated, and stays so."
    return f"{form.save()} has the new password, is signed out everywhere, and has no API tokens left.{remark}"


def adopt(name: str) -> str:
    user = _named(name)
    return f"{counted(hand_over(Case.objects.filter(owner__username=LOCAL_USERNAME), user), 'case')} went to {user}."


def everybody() -> str:
    lines = [
        f"{user}: {counted(user.case_count, 'case')}"
        + ", administrator" * user.is_superuser
        + ", deactivated" * (not user.is_active)
        for user in User.people().annotate(case_count=Count("cases"))
    ] or ["There are no users. Add the first with: lora user add NAME --admin"]
    if waiting := Case.objects.filter(owner__username=LOCAL_USERNAME).count():
        lines.append(f"Made without sign-in: {counted(waiting, 'case')}. Give them away with: lora user adopt NAME")
    return "\n".join(lines)


def _named(name: str) -> User:
    if not name.isprintable() or (user := User.people().filter(username=name).first()) is None:
        raise Refusal(f"There is no user {quoted(name)}. See: lora user list")
    return user


def _require_valid(form: forms.BaseForm) -> None:
    if form.errors:
        raise Refusal("\n".join(f"{field.label}: {error}" for field in form for error in field.errors))
