"""What the editing pages share: a POST names its intent, and the answer is the page with what came of it."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from lora_web.access.rights import get_case
from lora_web.accounts.guards import user_of
from lora_web.cases.frame import case_frame
from lora_web.cases.models import Case
from lora_web.editing.faults import Refused, Stale
from lora_web.editing.journal import last_edit, undo

Context = dict[str, Any]


def case_to_work_on(request: HttpRequest, case_id: int) -> Case:
    return get_case(request, case_id, "edit" if request.method == "POST" else "view")


def act(request: HttpRequest, case: Case, intents: dict[str, Callable[[], Context]]) -> Context:
    """Does what a POST asks, and returns what the page should say of it."""
    if request.method != "POST":
        return {}
    intents = {"undo": lambda: {"outcome": undo(case, user_of(request), whole(request.POST.get("edit")))}, **intents}
    if (intent := request.POST.get("intent", "")) not in intents:
        raise BadRequest
    try:
        return intents[intent]()
    except Refused as refusal:
        return {
            "status": 409 if isinstance(refusal, Stale) else 422,
            "refusal": list(dict.fromkeys(fault.message for fault in refusal.faults)),
            "faults": json.dumps([asdict(fault) for fault in refusal.faults]),
        }


def answer(request: HttpRequest, case: Case, tab: str, template: str, context: Context) -> HttpResponse:
    context = {**case_frame(case, tab), "last_edit": last_edit(case, user_of(request)), **context}
    return render(request, template, context, status=context.get("status", 200))


def whole(given: object) -> int:
    """A number that the page itself has put in a form."""
    if not (text := str(given)).isdecimal() or len(text) > 18:
        raise BadRequest
    return int(text)
