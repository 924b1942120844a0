"""The answer to a request that failed through no fault of its own: a page, or JSON in the API."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse

from lora_web import disk
from lora_web.api.errors import Refusal

_LOG = "The cause is in the log of LORA Workbench: on a laptop, the window where you started it."
_WORDS = {
    500: ("Something went wrong", _LOG),
    503: ("The database does not answer", f"Try again in a moment. {_LOG}"),
    507: (
        "The disk is full",
        "What was saved before is safe. Free some space where LORA Workbench runs, then try again.",
    ),
}


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the error, whether a view or a middleware raised it."""
    error = sys.exception()
    if disk.is_full(error):
        disk.failed_writes.note()
        status = 507
    else:
        status = 503 if isinstance(error, OperationalError | InterfaceError) else 500
    heading, advice = _WORDS[status]
    if request.path.startswith(reverse("api:docs")):
        return JsonResponse(Refusal(status, f"{heading}. {advice}").body(), status=status)
    # Without the request, whose user may take the database to find.
    return HttpResponse(render_to_string("500.html", {"heading": heading, "advice": advice}), status=status)
