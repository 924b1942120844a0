"""A stored table on a page, as its definition describes it."""

from collections.abc import Collection
from typing import Any

from django.db.models import Q, Sum
from django.http import HttpRequest

from lora_web.plans.models import Plan, rows_of
from lora_web.reports.sections import shown
from lora_web.reports.tables.definition import Shown, StoredTable
from lora_web.ui.listing import listing, parameter


def page_columns(plan: Plan, table: StoredTable[Any]) -> list[Shown]:
    return table.columns(plan.summary, table.listing.cells, stored_only=True)


def table_listing(
    request: HttpRequest, plan: Plan, table: StoredTable[Any], without: Collection[str] = (), **fixed: str
) -> dict[str, Any]:
    """The context for `plans/tables/listing.html`: the rows that have the `fixed` values, `without` some columns."""
    layout = table.listing
    rows = rows_of(plan, table).filter(**fixed)
    if table.indexes and not fixed and not any(parameter(request, name) for name in ("sort", *layout.filters)):
        # True of every row. It makes SQLite count them in the order in which they are stored.
        rows = rows.filter(position__gte=0)
    context = listing(
        request,
        rows,
        search=layout.search,
        sort=layout.sort,
        indexed=table.indexes,
        filters=layout.filters,
        views={title: Q(**lookups) for title, lookups in layout.views.items()},
    )
    columns = [each for each in page_columns(plan, table) if each.name not in without]
    if layout.totals:
        sums = context["page"].paginator.object_list.aggregate(*(Sum(name) for name in layout.totals))
        figures = [shown(sums[f"{name}__sum"], column) if name in layout.totals else "" for name, column, _ in columns]
        context["total_span"] = next((at for at, figure in enumerate(figures) if figure), len(figures))
        context["totals"] = figures[context["total_span"] :]
    return context | {"layout": layout, "cells": columns}
