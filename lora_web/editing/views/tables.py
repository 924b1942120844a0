"""The page of a table, or of the settings, and the edits that it posts to its own address."""

import json

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.views.decorators.http import require_http_methods

from lora_web.accounts.guards import user_of
from lora_web.cases.models import Case
from lora_web.editing.cells import Cell, edit_rows, fill_column
from lora_web.editing.deleting import delete_rows, plan_deletion
from lora_web.editing.steps import ALL_TABLES, SETTINGS_ROW
from lora_web.editing.views.answers import Context, act, answer, case_to_work_on, whole
from lora_web.editing.views.fields import field_of, suggestions
from lora_web.editing.views.grid import grid, matching_rows
from lora_web.editing.views.network import create_network, network_panel
from lora_web.reports.formats import as_entered
from solver.facade.inputs import SETTINGS, TABLES

_SETTING_GROUPS = {
    "Target": ("target_availability", "target_scope", "holding_rate"),
    "Repair policy": ("after_failed_repair", "uniform_echelons", "spares_safety_factor"),
    "LRU definition": ("asset_annual_cost", "hourly_wage"),
}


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
    result = act(request, case, intents)
    # While cells are typed in, rows stay where they are, even if they no longer match the search or the order.
    held = [whole(row) for row in request.POST.get("shown", "").split()]
    placed = _placed_row(result, name)
    context = grid(request, case, name, placed, held) if name in TABLES else _settings(case)
    context |= {"table": ALL_TABLES[name], "table_name": name, "suggestions": suggestions(case, context["fields"])}
    if name == "locations":
        context |= network_panel(case)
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


def _settings(case: Case) -> Context:
    fields = {column.name: field_of(case, column) for column in SETTINGS.columns}
    grouped = {name for names in _SETTING_GROUPS.values() for name in names}
    groups = {
        title: [(fields[name], as_entered(getattr(case, name))) for name in names]
        for title, names in (_SETTING_GROUPS | {"The case": [name for name in fields if name not in grouped]}).items()
    }
    return {"fields": fields.values(), "groups": groups, "row": SETTINGS_ROW}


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
