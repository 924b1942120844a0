from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse

from lora_web.accounts.models import User

View = Callable[..., Any]


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "the middleware lets no anonymous request through"
    return request.user


def needs_accounts(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if not settings.SIGN_IN:
            raise Http404
        return view(request, **arguments)

    return guarded


def for_administrators(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if not user_of(request).is_superuser:
            raise PermissionDenied("Only an administrator manages users.")
        return view(request, **arguments)

    return needs_accounts(guarded)
