"""An administrator's pages."""

from django.core.exceptions import BadRequest
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from lora_web.access.forms import HeirForm
from lora_web.access.sharing import hand_over
from lora_web.accounts.forms import NewUserForm, ResetForm
from lora_web.accounts.guards import for_administrators
from lora_web.accounts.models import User
from lora_web.reports.formats import counted
from lora_web.ui.listing import listing

_SWITCHES = {
    "activate": ("is_active", True, "can sign in again"),
    "deactivate": ("is_active", False, "is signed out and cannot sign in"),
    "promote": ("is_superuser", True, "is an administrator"),
    "demote": ("is_superuser", False, "is no longer an administrator"),
}


@for_administrators
@require_http_methods(["GET", "HEAD", "POST"])
def user_list(request: HttpRequest) -> HttpResponse:
    form = NewUserForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        form.save()
        return redirect("users")
    table = listing(request, User.people().annotate(case_count=Count("cases")), search=("username",))
    return render(request, "accounts/users.html", {**table, "form": form}, status=400 if form.errors else 200)


@for_administrators
@require_http_methods(["GET", "HEAD", "POST"])
def user_page(request: HttpRequest, user_id: int) -> HttpResponse:
    """Nobody manages themselves here, so an administrator always remains."""
    person = get_object_or_404(User.people(), pk=user_id)
    if person == request.user:
        return redirect("account")
    intent, done = request.POST.get("intent"), ""
    reset = ResetForm(person, request.POST if intent == "reset" else None)
    heir = HeirForm(request.POST if intent == "hand-over" and not person.is_active else None)
    if intent in _SWITCHES:
        field, value, outcome = _SWITCHES[intent]
        setattr(person, field, value)
        person.save(update_fields=[field])
        if not person.is_active:
            person.tokens.all().delete()
        done = f"{person} {outcome}."
    elif reset.is_valid():
        done = f"{reset.save()} has the new password, is signed out everywhere, and has no API tokens left."
    elif heir.is_valid():
        owner = heir.cleaned_data["heir"]
        done = f"{counted(hand_over(person.cases.all(), owner), 'case')} went to {owner}."
    elif request.method == "POST" and not (reset.errors or heir.errors):
        raise BadRequest
    context = {"person": person, "reset": reset, "heir": heir, "done": done, "case_count": person.cases.count()}
    return render(request, "accounts/user.html", context, status=400 if reset.errors or heir.errors else 200)
