"""Between a case document and the database."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from lora_web.accounts.models import User
from lora_web.bulk import insert_rows
from lora_web.cases.models import ROW_MODELS, Case
from solver.facade.inputs import FORMAT, SETTINGS, TABLES, Document, Table


@transaction.atomic
def create_case(owner: User, document: Document, origin: str = "", scenario_of: Case | None = None) -> Case:
    case = Case.objects.create(owner=owner, origin=origin, family=scenario_of.family_id if scenario_of else None)
    save_document(case, document)
    return case


@transaction.atomic
def save_document(case: Case, document: Document) -> None:
    """Replaces all tables, or none. The document is one that `check_case` returned without errors."""
    settings = document.get("settings", {})
    Case.objects.filter(pk=case.pk).update(**{name: settings.get(name) for name in _names(SETTINGS)})
    for table, model in ROW_MODELS.items():
        names = _names(TABLES[table])
        model.objects.filter(case=case).delete()
        rows = ((case.pk, position, *map(row.get, names)) for position, row in enumerate(document.get(table, ())))
        insert_rows(model, ("case_id", "position", *names), rows)
    mark_changed(case)


def mark_changed(case: Case, *, only_described: bool = False) -> None:
    """Belongs in the transaction of every change to a case's tables."""
    inputs = {} if only_described else {"inputs_revision": F("revision") + 1}
    Case.objects.filter(pk=case.pk).update(revision=F("revision") + 1, changed=timezone.now(), **inputs)
    case.refresh_from_db()


def load_document(case: Case) -> Document:
    """The tables at one revision, which `case.revision` names afterwards."""
    while True:
        case.refresh_from_db()
        settings = _given(_names(SETTINGS), (getattr(case, name) for name in _names(SETTINGS)))
        document: Document = {"format": FORMAT, "settings": settings}
        for table, model in ROW_MODELS.items():
            names = _names(TABLES[table])
            if rows := [_given(names, values) for values in model.objects.filter(case=case).values_list(*names)]:
                document[table] = rows
        # Reading again after a change in between spares every reader a lock.
        if Case.objects.filter(pk=case.pk, revision=case.revision).exists():
            return document


def count_rows(case: Case) -> dict[str, int]:
    return {table: model.objects.filter(case=case).count() for table, model in ROW_MODELS.items()}


def _names(table: Table) -> list[str]:
    return [column.name for column in table.columns]


def _given(names: list[str], values: Iterable[object]) -> dict[str, object]:
    return {name: value for name, value in zip(names, values, strict=True) if value is not None}
