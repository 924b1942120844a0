"""An edit as steps, each of which adds, changes or deletes one row and can be taken back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.db.models import Max

from lora_web.cases.models import ROW_MODELS, Case
from solver.facade.inputs import SETTINGS, TABLES, Table, quoted

Values = dict[str, Any]
ALL_TABLES = {"settings": SETTINGS, **TABLES}
SETTINGS_ROW = 0
# Well below the number of parameters that either database takes in one query.
_CHUNK = 5000


@dataclass
class Step:
    """A change holds only the cells that differ. `before` is None for an addition, `after` for a deletion."""

    table: str
    row: int | None
    """The `row_id`, which a new row gets when it is written."""
    before: Values | None
    after: Values | None


def stored_rows(case: Case, table: str, field: str = "", among: Collection[Any] = (), **where: Any) -> list[Values]:
    """Rows with their `row_id` and `position`, in order: all, or those whose `field` is `among` the values."""
    names = [column.name for column in ALL_TABLES[table].columns]
    if table == "settings":
        return [{"row_id": SETTINGS_ROW, **Case.objects.values(*names).get(pk=case.pk)}]
    rows = ROW_MODELS[table].objects.filter(case=case, **where).values("row_id", "position", *names)
    if not field:
        return list(rows)
    found = (row for chunk in chunks(among) for row in rows.filter(**{f"{field}__in": chunk}).order_by())
    return sorted(found, key=lambda row: row["position"])


def change_of(table: str, row: Values, **after: Any) -> Step:
    return Step(table, row["row_id"], {name: row[name] for name in after}, after)


def deletion_of(table: str, row: Values) -> Step:
    return Step(table, row["row_id"], {name: value for name, value in row.items() if name != "row_id"}, None)


def row_name(table: Table, row: Values) -> str:
    """A row as messages name it."""
    names = table.key or [column.name for column in table.columns if column.refers_to or column.kind == "choice"]
    given = " · ".join(row[name] for name in names if row.get(name) is not None)
    return quoted(given) if given else "the general rule"


def write(case: Case, steps: Iterable[Step]) -> None:
    additions, deletions, changes = defaultdict(list), defaultdict(list), defaultdict(list)
    for step in steps:
        if step.after is None:
            deletions[step.table].append(step.row)
        elif step.before is None:
            additions[step.table].append(step)
        elif step.table == "settings":
            Case.objects.filter(pk=case.pk).update(**step.after)
        else:
            for name, value in step.after.items():
                changes[step.table, name].append((value, step.row))
    for table, rows in deletions.items():
        for chunk in chunks(rows):
            ROW_MODELS[table].objects.filter(case=case, row_id__in=chunk).delete()
    quote = connection.ops.quote_name
    for (table, name), values in changes.items():
        # `bulk_update` builds one CASE over all rows, which takes seconds for thousands.
        with connection.cursor() as cursor:
            stored_as = quote(ROW_MODELS[table]._meta.db_table)
            cursor.executemany(f"UPDATE {stored_as} SET {quote(name)} = %s WHERE row_id = %s", values)
    for table, added in additions.items():
        _add(case, table, added)


def _add(case: Case, table: str, steps: list[Step]) -> None:
    """A restored row returns to its place if that is still free; others go to the end."""
    model, rows = ROW_MODELS[table], [dict(step.after or {}) for step in steps]
    wanted = [row["position"] for row in rows if "position" in row]
    taken = {row["position"] for row in stored_rows(case, table, "position", wanted)}
    last = max([model.objects.filter(case=case).aggregate(last=Max("position", default=-1))["last"], *wanted])
    for row in rows:
        if "position" not in row or row["position"] in taken:
            row["position"] = last = last + 1
    made = model.objects.bulk_create(
        model(case=case, row_id=step.row, **row) for step, row in zip(steps, rows, strict=True)
    )
    for step, instance in zip(steps, made, strict=True):
        step.row = instance.row_id


def chunks(values: Collection[Any]) -> Iterator[list[Any]]:
    listed = list(values)
    return (listed[start : start + _CHUNK] for start in range(0, len(listed), _CHUNK))
