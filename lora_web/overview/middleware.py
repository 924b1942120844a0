from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from lora_web.runs.limits import TooLarge


class ExplainTooLarge(MiddlewareMixin):
    """For the pages that start a run and have no form to show the refusal in."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, TooLarge):
            return None
        return render(request, "runs/too_large.html", {"refusal": str(error)}, status=400)
