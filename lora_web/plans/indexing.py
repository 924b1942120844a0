"""Storing a plan's tables as rows."""

from operator import attrgetter
from typing import Any

from lora_web.bulk import insert_rows
from lora_web.plans.models import MODELS, Plan
from lora_web.reports.plan_tables import PlanTables
from lora_web.reports.tables import STORED
from lora_web.runs.messages import Finished
from lora_web.runs.models import Run


def store_plans(run: Run, ending: Finished, **_: Any) -> None:
    for number, tables in enumerate(ending.plans):
        store_plan(run, number, tables)


def store_plan(run: Run, number: int, tables: PlanTables) -> Plan:
    plan = Plan.objects.create(run=run, number=number, summary=tables.summary)
    for table in STORED:
        names = [each.name for each in table.stored]
        values = map(attrgetter(*names), tables.rows.get(table.key, ()))
        numbered = ((plan.pk, position, *row) for position, row in enumerate(values))
        insert_rows(MODELS[table.key], ("plan_id", "position", *names), numbered)
    return plan
