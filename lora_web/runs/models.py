from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.urls import reverse

from lora_web.cases.models import Case
from lora_web.fields import ExactJSONField
from lora_web.runs.kinds import kind_named

if TYPE_CHECKING:
    from lora_web.runs.kinds import Kind


class State(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running", "Running"
    DONE = "done", "Done"
    FAILED = "failed", "Failed"
    CANCELLED = "cancelled", "Cancelled"


ACTIVE = (State.QUEUED, State.RUNNING)
LONGEST_NAME = 200


class Claimable(models.Model):
    """Something that one worker at a time computes."""

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    attempt = models.PositiveIntegerField(default=0)
    """Counts the claims. A worker may write only while the attempt is its own."""
    interruptions = models.PositiveIntegerField(default=0)
    """The attempts that ended because a process died."""
    heartbeat = models.DateTimeField(null=True)
    """None while no worker holds it, as for a run whose steps are being computed."""

    class Meta:
        abstract = True


class Run(Claimable):
    """One piece of background work. This row owns its state, which `supervision` changes."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="runs")
    case_revision = models.PositiveIntegerField()
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    """The run whose result this one examines. Both have the same snapshot."""
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=40)
    options = models.JSONField(default=dict)
    versions = models.JSONField(default=dict)
    name = models.TextField(default="", db_default="")
    notes = models.TextField(default="", db_default="")

    stop_requested = models.BooleanField(default=False)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True)
    served = models.DateTimeField(null=True)
    """When a worker last took it or one of its steps."""
    finished = models.DateTimeField(null=True)

    progress = models.JSONField(default=dict)
    summary = models.JSONField(default=dict)
    """The little of the result that lists and the run's own page need."""
    failure = models.TextField(default="")
    problems = models.JSONField(default=list)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def run(self) -> "Run":
        """As a step has it."""
        return self

    @property
    def definition(self) -> "Kind":
        return kind_named(self.kind)

    @property
    def title(self) -> str:
        return self.definition.title(self.options)

    @property
    def label(self) -> str:
        return self.name or self.title

    @property
    def analysis(self) -> "Run":
        """The run of the case itself that this one is, or is a study of."""
        return self.parent.analysis if self.parent else self

    @property
    def can_be_quick(self) -> bool:
        """Whether its analysis can start from an earlier plan."""
        return self.kind == "solve" and self.options["analysis"] == "joint"

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def is_out_of_date(self) -> bool:
        return self.case_revision < self.case.inputs_revision


class RunData(models.Model):
    """The large parts of a run, apart so that no page loads them by accident."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="data")
    snapshot = ExactJSONField()
    """The case document as it was when the run was started."""
    attachment = ExactJSONField(null=True)
    """A copy of what the run needs from another case, which may be deleted or no longer shared by then."""
    result = ExactJSONField(null=True)


class Step(Claimable):
    """One solve of a study. The steps are deleted when their run ends."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps", db_index=False)
    number = models.PositiveIntegerField()
    definition = ExactJSONField()
    finding = ExactJSONField(null=True)

    class Meta:
        ordering = ("number",)
        constraints = (models.UniqueConstraint(fields=("run", "number"), name="one_step_per_number"),)

    def __str__(self) -> str:
        return f"Step {self.number} of run {self.run_id}"


class WorkerSign(models.Model):
    """Renewed by a worker for as long as it lives."""

    name = models.TextField(unique=True)
    seen = models.DateTimeField()
    is_listening = models.BooleanField(db_default=False)
    """Whether Celery's tasks reach it. If not, it finds work only by its rounds."""


Work = Run | Step
