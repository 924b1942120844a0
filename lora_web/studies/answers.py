"""From an answer to a run's outcome, and from there to its page and its part of a report."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from lora_web.access.rights import runs_for
from lora_web.plans.models import Plan
from lora_web.reports.questions.answer import Answer, ListedRow
from lora_web.reports.sections import Column, Section, Table, Value, shown
from lora_web.runs.kinds import Outcome
from lora_web.runs.models import Run
from lora_web.studies.models import AnswerRow
from lora_web.ui.listing import listing
from solver import Result

_DEEPEST_INDENT = 6


def outcome_of(result: Any, answer: Answer, plans: Sequence[Result] = (), **summary: Any) -> Outcome:
    groups = sorted({row.group for row in answer.rows})
    summary |= {"headline": answer.headline, "answer": answer.stored(), "groups": groups}
    return Outcome(result, summary, plans, answer.rows)


def answer_of(run: Run) -> Answer:
    rows = AnswerRow.objects.filter(run=run).values_list("cells", "group", "depth")
    return Answer.from_stored(run.summary["answer"], [ListedRow(*row) for row in rows])


def report(run: Run) -> Section:
    return answer_of(run).section()


def show_answer(request: HttpRequest, run: Run) -> HttpResponse:
    answer, plans = Answer.from_stored(run.summary["answer"]).worded(), list(run.plans.all())
    tables = [laid_out(table) for table in answer.tables]
    for row, action in zip(tables[0]["rows"] if tables else (), answer.row_actions, strict=False):
        row["can_pin"], row["plan"] = "pin" in action, plans[action["plan"]] if "plan" in action else None
    context: dict[str, Any] = {
        "run": run,
        "case": run.case,
        "answer": answer,
        "figures": [(column, shown(value, column)) for column, value in answer.figures],
        "tables": tables,
        "examined": Plan.objects.filter(run=run.parent_id, number=run.options.get("plan", 0)).first(),
        "other": runs_for(request.user).filter(pk=run.options.get("against", {}).get("run", 0)).first(),
        "solved": None if answer.row_actions else next(iter(plans), None),
        "is_lru": run.kind == "solve",
    }
    if answer.listing and run.summary["groups"]:
        views = {group: Q(group=group) for group in run.summary["groups"]}
        rows = AnswerRow.objects.filter(run=run)
        context |= listing(request, rows, search=("name", "subject"), views=views if len(views) > 1 else None)
        context["listed"] = _listed(answer.listing, context["page"])
    return render(request, "studies/answer.html", context)


def _cells(values: Sequence[Value], columns: Sequence[Column]) -> list[tuple[str, bool]]:
    """Each cell's text, and whether it stands to the right."""
    return [(shown(value, column), column.kind != "text") for value, column in zip(values, columns, strict=True)]


def laid_out(table: Table) -> dict[str, Any]:
    rows = [{"name": row[0], "cells": _cells(row[1:], table.columns[1:])} for row in table.rows]
    return {"title": table.title, "note": table.note, "columns": table.columns, "rows": rows}


def _listed(table: Table, page: Sequence[AnswerRow]) -> dict[str, Any]:
    """The id stands beside the name, not in a column of its own."""
    rows = [
        {"row": row, "depth": min(row.depth, _DEEPEST_INDENT), "cells": _cells(row.cells[2:], table.columns[2:])}
        for row in page
    ]
    return {"title": table.title, "note": table.note, "columns": [table.columns[0], *table.columns[2:]], "rows": rows}
