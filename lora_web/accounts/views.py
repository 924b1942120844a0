"""Signing in and out, and a user's own password and tokens."""

from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.views import LoginView, LogoutView
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from lora_web.accounts import throttle, tokens
from lora_web.accounts.forms import OwnPasswordForm, SignInForm, TokenForm
from lora_web.accounts.guards import needs_accounts, user_of
from lora_web.accounts.models import User


class _SignIn(LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, has_users=User.people().exists())

    def form_valid(self, form: Any) -> HttpResponse:
        SessionStore.clear_expired()
        return super().form_valid(form)

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        response.status_code = 429 if form.has_error(NON_FIELD_ERRORS, throttle.THROTTLED) else 400
        return response


sign_in = needs_accounts(_SignIn.as_view())
sign_out = needs_accounts(LogoutView.as_view())


@needs_accounts
@require_safe
def account(request: HttpRequest) -> HttpResponse:
    return _show(request)


@needs_accounts
@require_POST
def change_password(request: HttpRequest) -> HttpResponse:
    form = OwnPasswordForm(request, user_of(request), request.POST)
    if not form.is_valid():
        return _show(request, 400, password_form=form)
    update_session_auth_hash(request, form.save())
    return _show(request, done="Your password is changed, and you are signed out everywhere else.")


@needs_accounts
@require_POST
def add_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST)
    if not form.is_valid():
        return _show(request, 400, token_form=form)
    return _show(request, secret=tokens.issue(user_of(request), form.cleaned_data["name"]))


@needs_accounts
@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    get_object_or_404(user_of(request).tokens, pk=token_id).delete()
    return redirect("account")


def _show(request: HttpRequest, status: int = 200, **context: Any) -> HttpResponse:
    user = user_of(request)
    blank = {"password_form": OwnPasswordForm(request, user), "token_form": TokenForm(), "tokens": user.tokens.all()}
    return render(request, "accounts/account.html", blank | context, status=status)
