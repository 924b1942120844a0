"""Checks an edit on just the part of the case in which it can cause an error.

No check relates a component to one under another LRU. So the part is: every LRU that the edit touches with all below
it, their rows in other tables, and whatever belongs to no component.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Min

from lora_web.cases.models import ROW_MODELS, ActionRule, Case, Component, FailureMode, StockRule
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
    components = set(filter(None, (*_touched(case, steps), *_witnesses(case, {step.table for step in steps}))))
    components = with_descendants(case, "components", with_ancestors(case, "components", components))
    tables = {table: _rows(case, table, components) for table in ALL_TABLES}
    document = {
        table: [{c.name: row[c.name] for c in ALL_TABLES[table].columns if row[c.name] is not None} for row in rows]
        for table, rows in tables.items()
    }
    report = check_case({**document, "settings": document["settings"][0]})
    return [
        Found(problem, tables[problem.table][(problem.row or 1) - 1]) for problem in report.errors + report.warnings
    ]


def _touched(case: Case, steps: Sequence[Step]) -> Iterator[str | None]:
    for table, columns in _COMPONENT_COLUMNS.items():
        own = [step for step in steps if step.table == table and columns]
        if own:
            rows = stored_rows(case, table, "row_id", [step.row for step in own])
            yield from (row.get(name) for row in (*rows, *(step.before or {} for step in own)) for name in columns)


def _witnesses(case: Case, edited: set[str]) -> Iterator[str | None]:
    """Components that stand for all others where a row that names no component bears on them."""
    general_modes = ActionRule.objects.filter(case=case, component=None).values("mode")
    users = [FailureMode.objects.filter(case=case, mode__in=general_modes).values("mode")]
    for home in edited & _REFERENCES.keys():
        users += [ROW_MODELS[table].objects.filter(case=case).values(column) for table, column in _REFERENCES[home]]
    for rows in users:
        first = Min("id" if rows.model is Component else "component")
        yield from (group["first"] for group in rows.annotate(first=first).order_by())
    if edited & {"locations", "stock_rules"}:
        limited = StockRule.objects.filter(case=case).exclude(component=None).values_list("component", flat=True)
        yield from limited
        yield from Component.objects.filter(case=case).exclude(id__in=limited).values_list("id", flat=True)[:1]


def _rows(case: Case, table: str, components: set[str]) -> list[Values]:
    if not _COMPONENT_COLUMNS[table]:
        return stored_rows(case, table)
    owner = _COMPONENT_COLUMNS[table][0]
    rows = stored_rows(case, table, owner, components)
    if not ALL_TABLES[table][owner].required:
        rows += stored_rows(case, table, component=None)
    return sorted(rows, key=lambda row: row["position"])
