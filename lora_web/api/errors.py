"""Every refusal has one shape: a `code`, a `message`, and messages by field."""

from collections.abc import Iterable
from typing import Any

from django.core import exceptions as django
from django.http import Http404, UnreadablePostError
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from lora_web.editing.faults import Refused, Stale
from lora_web.reports.formats import counted
from lora_web.runs.limits import TooLarge
from solver import Problem

MOST_LISTED = 1000
CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    500: "server_error",
    503: "unavailable",
    507: "disk_full",
}


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text=f"One of: {', '.join(CODES.values())}.")
    message = serializers.CharField()
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Messages by field, such as `gap` or `components.0.price`. Those of no field are under `general`.",
    )


class Refusal(Exception):
    """Nothing was changed. `faults` are pairs of a field, which may be blank, and a message."""

    def __init__(self, status: int, message: str = "", faults: Iterable[tuple[str, str]] = ()) -> None:
        self.status, self.faults = status, list(faults)
        if not message:
            field, first = self.faults[0]
            more = f" ({counted(len(self.faults), 'error')} in all)" * (len(self.faults) > 1)
            message = f"{field}: " * bool(field) + first + more
        super().__init__(message)

    def body(self) -> dict[str, Any]:
        errors: dict[str, list[str]] = {}
        for field, message in self.faults[:MOST_LISTED]:
            errors.setdefault(field or "general", []).append(message)
        return {"code": CODES[self.status], "message": str(self), "errors": errors}


def invalid(field: str, message: str) -> Refusal:
    return Refusal(400, faults=[(field, message)])


def fault_of(problem: Problem) -> tuple[str, str]:
    """The field is the path in the case document, whose rows count from 0."""
    path = (problem.table, problem.row and str(problem.row - 1), problem.column)
    return ".".join(part for part in path if part), f"{problem.message} {problem.remedy}"


def answer_to(error: Exception, context: Any) -> Response | None:
    if (refusal := _as_refusal(error)) is None:
        return None
    return Response(
        refusal.body(), refusal.status, headers={"WWW-Authenticate": "Bearer"} if refusal.status == 401 else {}
    )


def _as_refusal(error: Exception) -> Refusal | None:
    match error:
        case Refusal():
            return error
        case Refused():
            faults = ((fault.column or "", fault.message) for fault in error.faults)
            return Refusal(409 if isinstance(error, Stale) else 400, faults=faults)
        case TooLarge():
            return Refusal(413, str(error))
        case exceptions.ValidationError():
            by_field = serializers.as_serializer_error(error).items()
            return Refusal(400, faults=((field, str(each)) for field, messages in by_field for each in messages))
        case exceptions.APIException():
            return Refusal(error.status_code, str(error.detail))
        case Http404():
            return Refusal(404, "There is nothing at this address, or it is not shared with you.")
        case django.PermissionDenied():
            return Refusal(403, str(error))
        case django.RequestDataTooBig() | django.TooManyFilesSent() | django.TooManyFieldsSent():
            return Refusal(413, "The request has too much text, or too many files or fields.")
        case django.SuspiciousOperation() | django.BadRequest() | UnreadablePostError():
            return Refusal(400, "The request could not be read.")
    return None
