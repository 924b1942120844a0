"""Labels that differ only in letter case or spaces are one from here on. A run that took them for two still does."""

from typing import Any

from django.db import migrations

_SHARED = (
    (
        ("locations", "echelon"),
        ("action_rules", "location"),
        ("resource_rules", "location"),
        ("stock_rules", "location"),
    ),
    (("failure_modes", "mode"),),
)


def _mark(snapshot: Any) -> bool:
    for columns in _SHARED if isinstance(snapshot, dict) else ():
        labels = {row[column] for table, column in columns for row in snapshot.get(table, ()) if row.get(column)}
        if len({"".join(label.casefold().split()) for label in labels}) < len(labels):
            snapshot["exact_labels"] = True
            return True
    return False


def keep_labels_apart(apps: Any, schema_editor: Any) -> None:
    stored = apps.get_model("runs", "RunData").objects
    for key in list(stored.values_list("pk", flat=True)):
        data = stored.only("snapshot", "attachment").get(pk=key)
        attached = data.attachment.get("snapshot") if isinstance(data.attachment, dict) else None
        if _mark(data.snapshot) | _mark(attached):
            data.save(update_fields=["snapshot", "attachment"])


class Migration(migrations.Migration):
    dependencies = [("runs", "0004_listening_workers")]

    operations = [migrations.RunPython(keep_labels_apart, migrations.RunPython.noop)]
