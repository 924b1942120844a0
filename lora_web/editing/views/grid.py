"""A table as the grid shows it."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest

from lora_web.cases.checklist import count_gaps, gaps_in
from lora_web.cases.models import ROW_MODELS, Case
from lora_web.cases.parts import StoredParts
from lora_web.editing.pooling import loans_of
from lora_web.editing.rates import BEHIND_THE_RATE, shown_value
from lora_web.editing.steps import Values, stored_rows
from lora_web.editing.trees import TREES
from lora_web.editing.views.answers import Context
from lora_web.editing.views.fields import Field, field_of
from lora_web.editing.views.topics import COLUMN_TOPICS, MAIN_COLUMNS, main_columns
from lora_web.reports.formats import amount, as_entered, readable
from lora_web.ui.listing import PAGE_SIZE, listing, narrowing, parameter
from solver.facade.inputs import TABLES

DEEPEST_INDENT = 6


class Branch(NamedTuple):
    """A row's place in its tree, with the parents that it gets when it is moved one level in or out."""

    row_id: int
    depth: int | None = None
    inward: str | None = None
    outward: str | None = None


class Shown(NamedTuple):
    """A cell."""

    look: str
    text: str
    exact: str
    """The text to edit."""
    yearly: str = ""
    """What a rate in operating hours comes to a year."""
    borrowed: str = ""
    """What a blank takes from `lender`, another position of its part."""
    lender: str = ""


def matching_rows(request: HttpRequest, case: Case, name: str) -> QuerySet[Any]:
    """On all pages of the present search."""
    views = {title: gap.rows for title, gap in gaps_in(case, StoredParts(case), name).items()}
    return ROW_MODELS[name].objects.filter(*narrowing(request, _searched(name), views=views), case=case)


def grid(request: HttpRequest, case: Case, name: str, reveal: int | None = None, held: Sequence[int] = ()) -> Context:
    """Turns to the page with the row `reveal`. A searched or sorted table shows the rows `held` instead, if given."""
    table = TABLES[name]
    rows = ROW_MODELS[name].objects.filter(case=case)
    parts = StoredParts(case)
    gaps = gaps_in(case, parts, name)
    views = {title: gap.rows for title, gap in gaps.items()}
    sortable = [column.name for column in table.columns]
    context = listing(
        request, rows.values_list("row_id", flat=True), search=_searched(name), sort=sortable, views=views
    )
    links = ("id", "parent") if name in TREES else ()
    everything = list(rows.values_list("row_id", "position", *links))
    if context["narrowed"] or context["order"]:
        branches = [Branch(row) for row in dict.fromkeys((*held, reveal) if held else context["page"]) if row]
    else:
        ordered = list(_in_tree_order(everything)) if links else [(row[0],) for row in everything]
        place = next((place for place, row in enumerate(ordered) if row[0] == reveal), None)
        number = context["page"].number if place is None else place // PAGE_SIZE + 1
        context["page"] = Paginator(ordered, PAGE_SIZE).get_page(number)
        branches = [Branch(*row) for row in context["page"]]
    shown = _shown_columns(request, case, name, rows)
    if gap := gaps.get(parameter(request, "show")):
        shown.add(gap.column)
    all_fields = [field_of(case, column) for column in table.columns if column.name not in BEHIND_THE_RATE]
    fields = [field for field in all_fields if field.column.name in shown]
    stored = {row["row_id"]: row for row in stored_rows(case, name, "row_id", [each.row_id for each in branches])}
    loans = loans_of(case, parts, list(stored.values())) if name == "components" else {}
    positions = [row[1] for row in everything]
    context["rows"] = [
        (
            branch,
            bisect_left(positions, row["position"]) + 1,
            [_cell(row, field, loans.get(row["row_id"], {}).get(field.column.name)) for field in fields],
        )
        for branch in branches
        if (row := stored.get(branch.row_id))
    ]
    context |= {"fields": fields, "all_fields": all_fields, "has_more_columns": name in MAIN_COLUMNS}
    context["topics"] = [(key, title) for key, (title, _) in COLUMN_TOPICS.get(name, {}).items()]
    return context | {"gaps": count_gaps(case, name, gaps, "lora")}


def _cell(row: Values, field: Field, lender: Values | None) -> Shown:
    name = field.column.name
    if lender:
        borrowed = readable(shown_value(lender, name)) or f"as {lender['id']}"
        return Shown(field.look, "", "", borrowed=borrowed, lender=lender["id"])
    shown = shown_value(row, name)
    return Shown(field.look, readable(shown), as_entered(shown), "" if shown == row[name] else amount(row[name]))


def _searched(name: str) -> list[str]:
    return [column.name for column in TABLES[name].columns if column.kind in ("id", "text", "choice")]


def _shown_columns(request: HttpRequest, case: Case, name: str, rows: QuerySet[Any]) -> set[str]:
    """The main columns and all that hold anything, so that no figure is ever out of sight."""
    names = {column.name for column in TABLES[name].columns}
    if name not in MAIN_COLUMNS or parameter(request, "columns") == "all":
        return names
    _, asked_for = COLUMN_TOPICS.get(name, {}).get(parameter(request, "columns"), ("", ()))
    others = names - main_columns(case, name) - set(asked_for)
    filled = rows.aggregate(**{f"{other}_filled": Count(other) for other in others})
    return names - {other for other in others if not filled[f"{other}_filled"]}


def _in_tree_order(rows: list[tuple[Any, ...]]) -> Iterator[tuple[int, int, str | None, str | None]]:
    """The fields of a `Branch` for each row. Siblings stay in the order in which they were entered."""
    children: dict[str | None, list[tuple[int, str]]] = {}
    for row_id, _, member, parent in rows:
        children.setdefault(parent, []).append((row_id, member))
    # For each level on the way down: its parent, and how many of its members are done.
    path: list[list[Any]] = [[None, 0]]
    while path:
        parent, done = path[-1]
        siblings = children.get(parent, [])
        if done == len(siblings):
            path.pop()
            continue
        path[-1][1] += 1
        row_id, member = siblings[done]
        outward = (path[-2][0] or "") if parent else None
        yield row_id, min(len(path) - 1, DEEPEST_INDENT), siblings[done - 1][1] if done else None, outward
        if member in children:
            path.append([member, 0])
