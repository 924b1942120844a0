from django.conf import settings
from django.db import models
from django.urls import reverse

from lora_web.cases.models import Case
from lora_web.spreadsheets import SavedLayout


class Layout(models.Model):
    """What a user settled in a preview, for the next files with the same headers."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.TextField()
    content = models.JSONField()
    """As in a layout's file."""

    class Meta:
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("owner", "name"), name="one_layout_of_a_name"),)

    @property
    def saved(self) -> SavedLayout:
        return SavedLayout.parse(self.content)


class Upload(models.Model):
    """Files that have not been saved as a case yet. Only their owner sees them."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    case = models.ForeignKey(Case, models.CASCADE, null=True, related_name="+")
    """The case that they are to change; None for a new one."""
    choices = models.JSONField(default=dict)
    """The owner's corrections, by the key of the guess."""
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True, related_name="+")
    revision = models.PositiveIntegerField(default=0)
    """Rises with every change of files or choices, so that only what was previewed is saved."""
    changed = models.DateTimeField(auto_now=True, db_index=True)

    def get_absolute_url(self) -> str:
        return reverse("imports:preview", args=[self.pk])


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    class Meta:
        ordering = ("pk",)
