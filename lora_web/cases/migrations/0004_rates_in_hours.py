from django.apps.registry import Apps
from django.db import migrations, models


def check_again(apps: Apps, schema_editor: object) -> None:
    """The cached findings lack this version's warnings. No case has revision 0, and the notes of imports stay."""
    apps.get_model("cases", "Findings").objects.update(revision=0)


class Migration(migrations.Migration):
    dependencies = [("cases", "0003_share")]

    operations = [
        migrations.AddField(model_name="component", name="failure_rate_entered", field=models.TextField(null=True)),
        migrations.AddField(model_name="component", name="failure_rate_converted", field=models.FloatField(null=True)),
        migrations.RunPython(check_again, migrations.RunPython.noop),
    ]
