"""Checks an edit on just the part of the case in which it can cause an error.

A check relates a component only to those above and below it, and to the other positions of its pooled part. So the
excerpt goes up from what the edit touches and then down again, taking in all positions of each part that it meets. It
holds their rows in other tables, and whatever belongs to no component. A position that was met only on the way down
stands in it without its parent: going up from there too would soon take in the whole of a pooled product.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Min, OuterRef, Q, Subquery

from lora_web.cases.models import ROW_MODELS, ActionRule, Case, Component, Demand, FailureMode, StockRule
from lora_web.cases.parts import StoredParts
from lora_web.editing.renaming import references_to
from lora_web.editing.steps import ALL_TABLES, Step, Values, stored_rows
from lora_web.editing.trees import with_ancestors, with_descendants
from solver import Problem, check_case

_COMPONENT_COLUMNS = {
    name: [column.name for column in table.columns if column.refers_to == "components"]
    for name, table in ALL_TABLES.items()
} | {"components": ["id", "parent"]}
_REFERENCES = {
    home: [(table, column) for table, column in references_to(*names) if _COMPONENT_COLUMNS[table]]
    for home, names in ({name: [name] for name in ALL_TABLES} | {"locations": ["locations", "places"]}).items()
    if not _COMPONENT_COLUMNS[home]
}
"""For each table that belongs to no component, the columns by which the rows of components name its rows."""


class Found(NamedTuple):
    problem: Problem
    row: Values


def problems_near(case: Case, steps: Sequence[Step]) -> list[Found]:
    """The errors and warnings of the stored case around steps that have been written."""
    settings = stored_rows(case, "settings")[0]
    parts = StoredParts(case, bool(settings["pool_parts"]))
    if any("pool_parts" in (step.after or ()) for step in steps):
        tables = {table: stored_rows(case, table) for table in ALL_TABLES}
    else:
        former = (step.before.get("part_number") for step in steps if step.before)
        touched = {*filter(None, _touched(case, steps)), *parts.numbered(former)}
        witnesses = set(filter(None, _witnesses(case, parts, {step.table for step in steps})))
        above = with_ancestors(case, "components", touched, parts.widened)
        components = with_descendants(case, "components", above | witnesses, parts.widened)
        tables = {table: _rows(case, table, components) for table in ALL_TABLES}
        for row in tables["components"]:
            if row["parent"] and row["parent"] not in components:
                row.update(parent=None, parent_mode=None)
    document = {
        table: [{c.name: row[c.name] for c in ALL_TABLES[table].columns if row[c.name] is not None} for row in rows]
        for table, rows in tables.items()
    }
    report = check_case({**document, "settings": document["settings"][0]})
    # A warning about a table as a whole cannot be judged from a part of it.
    problems = [*report.errors, *(each for each in report.warnings if each.row or each.table == "settings")]
    return [Found(problem, tables[problem.table][(problem.row or 1) - 1]) for problem in problems]


def _touched(case: Case, steps: Sequence[Step]) -> Iterator[str | None]:
    for table, columns in _COMPONENT_COLUMNS.items():
        own = [step for step in steps if step.table == table and columns]
        if own:
            rows = stored_rows(case, table, "row_id", [step.row for step in own])
            yield from (row.get(name) for row in (*rows, *(step.before or {} for step in own)) for name in columns)


def _witnesses(case: Case, parts: StoredParts, edited: set[str]) -> Iterator[str | None]:
    """Components that stand for all others where a row that names no component bears on them."""
    general_modes = ActionRule.objects.filter(case=case, component=None).values("mode")
    users = [FailureMode.objects.filter(case=case, mode__in=general_modes).values("mode")]
    for home in edited & _REFERENCES.keys():
        users += [ROW_MODELS[table].objects.filter(case=case).values(column) for table, column in _REFERENCES[home]]
    components = Component.objects.filter(case=case)
    if edited & {"locations", "fleet"}:
        carrier = Subquery(components.filter(id=OuterRef("component")).order_by().values("system")[:1])
        users.append(Demand.objects.filter(case=case).annotate(system=carrier).values("location", "system"))
    for rows in users:
        first = Min("id" if rows.model is Component else "component")
        yield from (group["first"] for group in rows.annotate(first=first).order_by())
    if edited & {"locations", "stock_rules"}:
        limited = StockRule.objects.filter(case=case).exclude(component=None).values_list("component", flat=True)
        yield from limited
        yield from components.exclude(parts.any_position(Q(id__in=limited))).values_list("id", flat=True)[:1]
    if "settings" in edited:
        yield from components.filter(parent=None, required=None, replace_hours__gt=0).values_list("id", flat=True)[:1]
        yield from components.filter(repair_hours__gt=0).values_list("id", flat=True)[:1]


def _rows(case: Case, table: str, components: set[str]) -> list[Values]:
    if not _COMPONENT_COLUMNS[table]:
        return stored_rows(case, table)
    owner = _COMPONENT_COLUMNS[table][0]
    rows = stored_rows(case, table, owner, components)
    if not ALL_TABLES[table][owner].required:
        rows += stored_rows(case, table, component=None)
    return sorted(rows, key=lambda row: row["position"])
