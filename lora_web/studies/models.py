"""The long table of an answer, as rows that a page can search and page in SQL."""

from typing import Any

from django.db import models
from django.dispatch import receiver

from lora_web.runs.messages import Finished
from lora_web.runs.models import Run
from lora_web.runs.signals import run_finished


class AnswerRow(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="+", db_index=False)
    position = models.IntegerField()
    name = models.TextField()
    subject = models.TextField()
    group = models.TextField()
    depth = models.IntegerField()
    cells = models.JSONField()

    class Meta:
        ordering = ("position",)
        indexes = (models.Index(fields=("run", "position"), name="answerrow_order"),)


@receiver(run_finished)
def store_rows(run: Run, ending: Finished, **_: Any) -> None:
    stored = (
        AnswerRow(run=run, position=position, name=str(row.cells[0]), subject=str(row.cells[1]), **row._asdict())
        for position, row in enumerate(ending.rows)
    )
    AnswerRow.objects.bulk_create(stored, batch_size=1000)
