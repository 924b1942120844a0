"""A case's settings and rows. Edits go the same way as those of the pages, where they can be undone."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import Right, get_case
from lora_web.accounts.guards import user_of
from lora_web.api.base import Endpoint, component, json_body, operation
from lora_web.api.cases import RevisionQuery, at_revision
from lora_web.api.errors import Refusal
from lora_web.api.paging import PageQuery, page_of, paged
from lora_web.cases.models import ROW_MODELS, Case
from lora_web.editing.cells import Cell, edit_rows
from lora_web.editing.deleting import delete_rows, plan_deletion
from lora_web.editing.journal import Outcome
from lora_web.editing.steps import ALL_TABLES, SETTINGS_ROW, Values, stored_rows
from solver.facade.inputs import SETTINGS, TABLES, BadValue

_TABLE = [OpenApiParameter("table", location="path", enum=list(TABLES))]
_ROW = json_body(component("Row"))


@extend_schema_field(component("Row"))
class _Cells(serializers.DictField):
    pass


@extend_schema_field(component("Settings"))
class _SettingValues(serializers.DictField):
    pass


class StoredRowSerializer(serializers.Serializer[Any]):
    row_id = serializers.IntegerField(help_text="It lasts until the row is deleted or the case's tables are replaced.")
    cells = _Cells(help_text="A blank is null.")


class StoredSettingsSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    cells = _SettingValues(help_text="A blank is null.")


class EditSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(help_text="The case's, after the edit.")
    row_id = serializers.IntegerField(allow_null=True, help_text="Null for the settings.")
    summary = serializers.CharField(help_text="What was done, in words.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="Warnings about the edited row.")


class DeletionQuery(RevisionQuery):
    cascade = serializers.BooleanField(default=False, help_text="Also delete the rows that depend on this one.")


def _case(request: Request, case_id: int, table: str, right: Right) -> Case:
    case = get_case(request, case_id, right)
    if table not in TABLES:
        raise Http404
    return case


def _rows(case: Case, table: str) -> QuerySet[Any, Values]:
    names = (column.name for column in TABLES[table].columns)
    return ROW_MODELS[table].objects.filter(case=case).values("row_id", *names)


def _require_row(case: Case, table: str, row_id: int) -> None:
    if not _rows(case, table).filter(row_id=row_id).exists():
        raise Http404


def _stored(row: Values) -> Values:
    return {"row_id": row.pop("row_id"), "cells": row}


def _values(table: str, given: Any) -> Values:
    """Read as in a case file. The shorthands of the pages, such as 1,500, would be guesses here."""
    values, faults = {}, []
    for name, value in given.items():
        try:
            values[name] = ALL_TABLES[table][name].parse(value)
        except KeyError:
            faults.append((name, "The table has no such column."))
        except BadValue as fault:
            faults.append((name, str(fault)))
    if faults or not values:
        raise Refusal(400, "" if faults else "Send at least one cell.", faults)
    return values


def _changed(request: Request, case: Case, table: str, row_id: int) -> Outcome:
    cells = [Cell(row_id, name, value) for name, value in _values(table, request.data).items()]
    return edit_rows(case, user_of(request), table, cells)


def _edit(case: Case, row_id: int | None, outcome: Outcome, status: int = 200) -> Response:
    done = {"revision": case.revision, "row_id": row_id, "summary": outcome.summary, "notes": outcome.notes}
    return Response(done, status)


@extend_schema(tags=["Tables"])
class CaseSettings(Endpoint):
    @operation("read_settings", "Read the settings", {200: StoredSettingsSerializer})
    def get(self, request: Request, case_id: int) -> Response:
        case = get_case(request, case_id)
        cells = _stored(stored_rows(case, SETTINGS.name)[0])["cells"]
        return Response({"revision": case.revision, "cells": cells})

    @operation(
        "change_settings",
        "Change some settings",
        {200: EditSerializer},
        json_body(component("Settings")),
        RevisionQuery,
    )
    def patch(self, request: Request, case_id: int) -> Response:
        """Null clears a setting."""
        case = get_case(request, case_id, "edit")
        with at_revision(case, self.query()["revision"]):
            return _edit(case, None, _changed(request, case, SETTINGS.name, SETTINGS_ROW))


@extend_schema(tags=["Tables"], parameters=_TABLE)
class Rows(Endpoint):
    @operation(
        "list_rows",
        "List a table's rows",
        {200: page_of("Row", StoredRowSerializer(), revision=serializers.IntegerField())},
        query=PageQuery,
    )
    def get(self, request: Request, case_id: int, table: str) -> Response:
        """Pages with the same `revision` belong together."""
        case = _case(request, case_id, table, "view")
        return paged(self, _rows(case, table), _stored, revision=case.revision)

    @operation("add_row", "Add a row", {201: EditSerializer}, _ROW, RevisionQuery)
    def post(self, request: Request, case_id: int, table: str) -> Response:
        case = _case(request, case_id, table, "edit")
        with at_revision(case, self.query()["revision"]):
            outcome = edit_rows(case, user_of(request), table, new={"new": _values(table, request.data)})
            return _edit(case, outcome.steps[0].row, outcome, 201)


@extend_schema(tags=["Tables"], parameters=_TABLE)
class OneRow(Endpoint):
    @operation("change_row", "Change some cells of a row", {200: EditSerializer}, _ROW, RevisionQuery)
    def patch(self, request: Request, case_id: int, table: str, row_id: int) -> Response:
        """Null clears a cell. When an id changes, the references to it follow."""
        case = _case(request, case_id, table, "edit")
        with at_revision(case, self.query()["revision"]):
            _require_row(case, table, row_id)
            return _edit(case, row_id, _changed(request, case, table, row_id))

    @operation("delete_row", "Delete a row", {200: EditSerializer}, query=DeletionQuery)
    def delete(self, request: Request, case_id: int, table: str, row_id: int) -> Response:
        """Without `cascade`, a row on which others depend stays, and the answer is 409 with a list of those."""
        case, query = _case(request, case_id, table, "edit"), self.query()
        with at_revision(case, query["revision"]):
            _require_row(case, table, row_id)
            if not query["cascade"] and (further := plan_deletion(case, table, [row_id]).consequences):
                message = "Other rows depend on this one. Add cascade=true to delete them with it."
                raise Refusal(409, message, (("cascade", each) for each in further))
            return _edit(case, row_id, delete_rows(case, user_of(request), table, [row_id]))
