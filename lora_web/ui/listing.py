"""Tables that are searched, sorted and paged in SQL, with their state in the URL."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

from lora_web.ui.searching import contains

PAGE_SIZE = 50
MOST_SEARCH_WORDS = 10


def parameter(request: HttpRequest, name: str) -> str:
    """A query parameter that any database accepts as text."""
    return request.GET.get(name, "").replace("\x00", "").strip()[:500]


def listing(
    request: HttpRequest,
    rows: QuerySet[Any, Any],
    *,
    search: Sequence[str] = (),
    sort: Sequence[str] = (),
    indexed: Sequence[str] = (),
    filters: Sequence[str] = (),
    views: Mapping[str, Q] | None = None,
) -> dict[str, Any]:
    """The context for a template that extends `ui/listing.html`.

    `?q=` looks for each word in the `search` fields; `?sort=` names a `sort` field, after a minus for descending;
    each of `filters` is a parameter that its field must equal; `?show=` names one of `views`.
    A field that is `indexed` with the position is sorted in the order of that index.
    """
    conditions = narrowing(request, search, filters, views)
    rows = rows.filter(*conditions)
    order = parameter(request, "sort")
    field = order.removeprefix("-")
    if field not in sort:
        order = ""
    elif field in indexed:
        rows = rows.order_by(order, "position" if field == order else "-position")
    else:
        direction = F(field).asc if field == order else F(field).desc
        rows = rows.order_by(direction(nulls_last=True), "position")
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    query = parameter(request, "q")
    return {"page": page, "query": query, "order": order, "narrowed": bool(conditions), "views": views}


def narrowing(
    request: HttpRequest, search: Sequence[str], filters: Sequence[str] = (), views: Mapping[str, Q] | None = None
) -> list[Q]:
    """The conditions that `listing` puts on its rows."""
    conditions = [
        Q(*(contains(field, word) for field in search), _connector=Q.OR)
        for word in parameter(request, "q").split()[:MOST_SEARCH_WORDS]
    ]
    conditions += [Q((field, value)) for field in filters if (value := parameter(request, field))]
    if views and (view := views.get(parameter(request, "show"))):
        conditions.append(view)
    return conditions
