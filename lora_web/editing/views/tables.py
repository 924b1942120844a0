"""The page of a table, or of the settings, and the edits that it posts to its own address."""

import json
from urllib.parse import urlencode

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from lora_web.accounts.guards import user_of
from lora_web.cases.frame import STEPS
from lora_web.cases.models import ROW_MODELS, Case, Inventory
from lora_web.cases.parts import poolable_parts
from lora_web.editing.cells import Cell, edit_rows, fill_column
from lora_web.editing.deleting import delete_rows, plan_deletion
from lora_web.editing.faults import Refused
from lora_web.editing.steps import ALL_TABLES, SETTINGS_ROW
from lora_web.editing.views.answers import Context, act, answer, case_to_work_on, whole
from lora_web.editing.views.fields import field_of, suggestions
from lora_web.editing.views.fleet import create_types, types_panel
from lora_web.editing.views.grid import grid, matching_rows
from lora_web.editing.views.network import create_network, network_panel
from lora_web.editing.views.topics import SETTING_GROUPS, SETTING_TOPICS
from lora_web.reports.formats import as_entered
from solver.facade.inputs import SETTINGS, TABLES


@require_http_methods(["GET", "HEAD", "POST"])
def table_page(request: HttpRequest, case_id: int, name: str) -> HttpResponse:
    case = case_to_work_on(request, case_id)
    if name not in ALL_TABLES:
        raise Http404
    intents = {"save": lambda: _save(request, case, name)}
    if name in TABLES:
        intents["fill"] = lambda: _fill(request, case, name)
        intents["delete"] = lambda: _delete(request, case, name)
    if name == "locations":
        intents["network"] = lambda: create_network(request, case)
    if name in STEPS["Network"]:
        intents["types"] = lambda: create_types(request, case)
    if name == "components":
        intents["pool"] = lambda: _pool(request, case)
    result = act(request, case, intents)
    # While cells are typed in, rows stay where they are, even if they no longer match the search or the order.
    held = [whole(row) for row in request.POST.get("shown", "").split()]
    placed = _placed_row(result, name)
    context = grid(request, case, name, placed, held) if name in TABLES else _settings(request, case, result)
    context |= {"table": ALL_TABLES[name], "table_name": name, "suggestions": suggestions(case, context["fields"])}
    if name == "locations":
        context |= network_panel(case)
    if name in STEPS["Network"]:
        context |= types_panel(case)
    if name == "components":
        context["poolable_parts"] = poolable_parts(case)
    response = answer(
        request, case, name, f"editing/{'table' if name in TABLES else 'settings'}.html", context | result
    )
    if placed:
        query = request.GET.copy()
        query["page"] = str(context["page"].number)
        response["HX-Replace-Url"] = f"{request.path}?{query.urlencode()}"
    return response


def chosen_rows(request: HttpRequest, case: Case, name: str) -> list[int]:
    """The ticked rows or, with `all`, those that match the `search` of the page on which they were ticked."""
    if request.POST.get("all"):
        searched = HttpRequest()
        searched.GET = QueryDict(request.POST.get("search", ""))
        return list(matching_rows(searched, case, name).values_list("row_id", flat=True))
    return [whole(row) for row in request.POST.getlist("rows")]


def _settings(request: HttpRequest, case: Case, result: Context) -> Context:
    fields = {column.name: field_of(case, column) for column in SETTINGS.columns}
    grouped = {name for names in SETTING_GROUPS.values() for name in names}
    # A group does not vanish from under the cursor when its last value is cleared.
    edited = {name for step in (result["outcome"].steps if "outcome" in result else ()) for name in step.after or ()}
    asked_for = request.GET.getlist("more")
    folded = {
        title: f"?{urlencode({'more': [*asked_for, key]}, doseq=True)}"
        for key, title in SETTING_TOPICS.items()
        if key not in asked_for
        and all(getattr(case, name) is None and name not in edited for name in SETTING_GROUPS[title])
    }
    groups = {
        title: [(fields[name], as_entered(SETTINGS[name].worded(getattr(case, name)))) for name in names]
        for title, names in (SETTING_GROUPS | {"The case": [name for name in fields if name not in grouped]}).items()
        if title not in folded
    }
    offers = dict(folded)
    if not Inventory.objects.filter(case=case).exists():
        offers["Spares that you own"] = reverse("case-table", args=[case.pk, "inventory"])
    if not ROW_MODELS["code_letters"].objects.filter(case=case).exists():
        offers["Your own letters for SMR codes"] = reverse("case-table", args=[case.pk, "code_letters"])
    return {"fields": fields.values(), "groups": groups, "row": SETTINGS_ROW, "offers": offers}


def _pool(request: HttpRequest, case: Case) -> Context:
    try:
        return {"outcome": edit_rows(case, user_of(request), "settings", [Cell(SETTINGS_ROW, "pool_parts", True)])}
    except Refused as refusal:
        return {"status": 422, "obstacles": [fault.message for fault in refusal.faults]}


def _placed_row(result: Context, name: str) -> int | None:
    """The row that the edit has added or moved within its tree."""
    steps = [step for step in (result["outcome"].steps if "outcome" in result else ()) if step.table == name]
    added = (step.row for step in steps if step.before is None)
    moved = (step.row for step in steps[:1] if step.after and "parent" in step.after)
    return next(added, None) or next(moved, None)


def _save(request: HttpRequest, case: Case, name: str) -> Context:
    """`cells` is a JSON list of [row, column, text, text seen]. A new row has a key that starts with `new`."""
    cells, new = [], dict[str, dict[str, str]]()
    try:
        for row, column, text, seen in json.loads(request.POST["cells"]):
            if str(row).startswith("new"):
                new.setdefault(str(row), {})[str(column)] = text
            else:
                cells.append(Cell(whole(row), str(column), text, seen))
    except (KeyError, TypeError, ValueError):
        raise BadRequest from None
    return {"outcome": edit_rows(case, user_of(request), name, cells, new)}


def _fill(request: HttpRequest, case: Case, name: str) -> Context:
    column, value = request.POST.get("column", ""), request.POST.get("value", "")
    if column not in (each.name for each in TABLES[name].columns):
        raise BadRequest
    rows, revision = chosen_rows(request, case, name), whole(request.POST.get("revision"))
    return {"outcome": fill_column(case, user_of(request), name, rows, column, value, revision)}


def _delete(request: HttpRequest, case: Case, name: str) -> Context:
    rows = chosen_rows(request, case, name)
    if fingerprint := request.POST.get("fingerprint"):
        return {"outcome": delete_rows(case, user_of(request), name, rows, fingerprint)}
    return {"deletion": plan_deletion(case, name, rows)}
