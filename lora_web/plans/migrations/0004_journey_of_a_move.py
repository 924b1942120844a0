"""A move's stored time was the supply time. It gets a column of its own, and the return time takes its place."""

from collections import defaultdict
from typing import Any

from django.db import migrations, models


def separate_the_two_times(apps: Any, schema_editor: Any) -> None:
    connection = schema_editor.connection
    moves = apps.get_model("plans", "PlanDecision").objects.using(connection.alias).filter(action="move")
    data = apps.get_model("runs", "RunData").objects.using(connection.alias)
    moves.update(supply_days=models.F("days"), days=0)
    for run in list(moves.order_by().values_list("plan__run", flat=True).distinct()):
        senders = defaultdict(list)
        for location in data.values_list("snapshot", flat=True).get(run=run)["locations"]:
            if location.get("return_days"):
                senders[location["return_days"]].append(location["id"])
        for days, locations in senders.items():
            moves.filter(plan__run=run, location__in=locations).update(days=days)
    # A restore migrates in one transaction, where PostgreSQL alters no table that has checks pending.
    connection.check_constraints([moves.model._meta.db_table])


class Migration(migrations.Migration):
    dependencies = [
        ("plans", "0003_decision_search"),
        ("runs", "0003_steps_and_retries"),
    ]

    operations = [
        migrations.AddField(model_name="plandecision", name="supply_days", field=models.FloatField(null=True)),
        migrations.RunPython(separate_the_two_times, migrations.RunPython.noop),
    ]
