"""Storing a plan's tables as rows."""

from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any

from lora_web.bulk import insert_rows
from lora_web.plans import models
from lora_web.reports.plan_tables import PlanTables
from lora_web.runs.messages import Finished
from lora_web.runs.models import Run


def store_plans(run: Run, ending: Finished, **_: Any) -> None:
    for number, tables in enumerate(ending.plans):
        store_plan(run, number, tables)


def store_plan(run: Run, number: int, tables: PlanTables) -> models.Plan:
    plan = models.Plan.objects.create(run=run, number=number, summary=tables.summary)
    _store(models.PlanComponent, tables.components, plan_id=plan.pk)
    _store(models.PlanLocation, tables.locations, plan_id=plan.pk)
    _store(models.PlanDecision, tables.decisions, plan_id=plan.pk)
    _store(models.PlanResource, tables.resources, plan_id=plan.pk)
    _store(models.PlanDependent, tables.dependents, plan_id=plan.pk)
    _store(models.PlanStock, tables.stock, plan_id=plan.pk)
    for against, changes in tables.changes.items():
        _store(models.PlanChange, changes, plan_id=plan.pk, against=against)
    return plan


def _store(model: type[models.PlanRow], rows: Sequence[Any], **shared: object) -> None:
    if rows:
        names = [field.name for field in fields(rows[0])]
        values = attrgetter(*names)
        numbered = ((*shared.values(), position, *values(row)) for position, row in enumerate(rows))
        insert_rows(model, (*shared, "position", *names), numbered)
