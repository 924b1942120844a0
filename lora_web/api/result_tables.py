"""A plan's tables, a page at a time. Like the pages, these lists load no result."""

from typing import Any, get_args

from django.db.models import Sum
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import get_run
from lora_web.api.base import Endpoint, operation
from lora_web.api.errors import Refusal
from lora_web.api.paging import PageQuery, page_of, paged
from lora_web.api.runs import PlanQuery, plan_of, require_done
from lora_web.plans.models import Plan, levels_of, rows_of
from lora_web.plans.simulated import Simulated
from lora_web.reports.sections import ColumnKind
from lora_web.reports.tables import exported_tables
from lora_web.reports.tables.definition import DerivedTable, Outline, ResultTable, StoredTable


class ResultColumnSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="Its name in a row.")
    title = serializers.CharField()
    format = serializers.CharField(
        help_text=f"One of {', '.join(f'`{kind}`' for kind in get_args(ColumnKind))}. Shares run from 0 to 1."
    )
    unit = serializers.CharField()


class ResultTableSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="The `table` in the address of its rows.")
    title = serializers.CharField()
    columns = ResultColumnSerializer(many=True)


class PlanPageQuery(PageQuery, PlanQuery):
    pass


_TABLE_PAGE = page_of("ResultTable", ResultTableSerializer())
_ROW_PAGE = page_of(
    "ResultRow",
    serializers.DictField(),
    total=serializers.DictField(allow_null=True, help_text="The figures of the table's last row, if it has one."),
)


@extend_schema(tags=["Runs"])
class ResultTables(Endpoint):
    @operation("list_result_tables", "List a plan's tables", {200: _TABLE_PAGE}, query=PlanPageQuery)
    def get(self, request: Request, run_id: int) -> Response:
        """Only the tables and columns that this plan has."""
        plan = plan_of(require_done(get_run(request, run_id)), self.query()["plan"])

        def described(table: ResultTable[Any]) -> dict[str, Any]:
            columns = [
                {"name": name, "title": column.title, "format": column.kind, "unit": column.unit}
                for name, column, _ in table.columns(plan.summary, stored_only=True)
            ]
            return {"key": table.key, "title": table.title, "columns": columns}

        return paged(self, list(exported_tables(plan.summary).values()), described)


@extend_schema(tags=["Runs"])
class ResultRows(Endpoint):
    @operation("list_result_rows", "List the rows of a plan's table", {200: _ROW_PAGE}, query=PlanPageQuery)
    def get(self, request: Request, run_id: int, table: str) -> Response:
        """Figures are unrounded, and null is a blank."""
        plan = plan_of(require_done(get_run(request, run_id)), self.query()["plan"])
        tables = exported_tables(plan.summary)
        if table not in tables:
            raise Refusal(404, f"This plan has no such table. Use: {', '.join(tables)}.")
        found = tables[table]
        names = [each.name for each in found.columns(plan.summary, stored_only=True)]

        def cells(row: object) -> dict[str, Any]:
            return {name: getattr(row, name) for name in names}

        if isinstance(found, DerivedTable):
            outline = _outline(plan)
            total = cells(found.last_row(outline)) if found.last_row else None
            return paged(self, found.rows(outline), cells, total=total)
        assert isinstance(found, StoredTable)
        rows = rows_of(plan, found)
        summed = [name for name in found.totals if name in names]
        sums = rows.aggregate(*(Sum(name) for name in summed))
        return paged(self, rows, cells, total={name: sums[f"{name}__sum"] or 0 for name in summed} or None)


def _outline(plan: Plan) -> Outline:
    simulated = Simulated.of(plan)
    return Outline(plan.summary, levels_of(plan), simulated.found if simulated else None)
