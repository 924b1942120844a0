"""A plan, indexed so that pages search and page in SQL. Rows mirror `lora_web.reports.rows`.

All of it is derived from the run's snapshot and result.
"""

from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from lora_web.runs.models import Run

DECISION_SORTS = ("flow", "cost", "days")


class Plan(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="plans")
    number = models.PositiveIntegerField()
    """Among its run's plans: a curve has one for each point."""
    summary = models.JSONField()

    class Meta:
        ordering = ("run_id", "number")
        constraints = (models.UniqueConstraint(fields=("run", "number"), name="one_plan_per_number"),)

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])


class PlanRow(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+", db_index=False)
    position = models.IntegerField()

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ("position",)
        indexes: ClassVar[tuple[models.Index, ...]] = (
            models.Index(fields=("plan", "position"), name="%(class)s_order"),
        )


class PlanComponent(PlanRow):
    component = models.TextField()
    name = models.TextField()
    part_number = models.TextField()
    parent = models.TextField()
    depth = models.IntegerField()
    route = models.TextField()
    removals = models.FloatField()
    removed_at = models.TextField(default="")
    repaired_at = models.TextField(default="")
    condemned_at = models.TextField(default="")
    repair = models.FloatField()
    discard = models.FloatField()
    move = models.FloatField()
    outsource = models.FloatField()
    is_split = models.BooleanField()
    can_fail_repair = models.BooleanField()
    action_cost = models.FloatField()
    holding_cost = models.FloatField()
    cost = models.FloatField()
    spares = models.BigIntegerField()
    investment = models.FloatField()
    backorders = models.FloatField()


class PlanLocation(PlanRow):
    location = models.TextField()
    name = models.TextField()
    parent = models.TextField()
    echelon = models.TextField()
    depth = models.IntegerField()
    systems = models.IntegerField()
    availability = models.FloatField(null=True)
    target = models.FloatField(null=True)
    repair = models.FloatField()
    discard = models.FloatField()
    move = models.FloatField()
    outsource = models.FloatField()
    resources = models.BigIntegerField()
    spares = models.BigIntegerField()
    investment = models.FloatField()
    cost = models.FloatField()


class PlanDecision(PlanRow):
    component = models.TextField()
    name = models.TextField()
    mode = models.TextField()
    location = models.TextField()
    location_name = models.TextField()
    failed_at_name = models.TextField()
    action = models.TextField()
    flow = models.FloatField()
    share = models.FloatField()
    cost = models.FloatField()
    days = models.FloatField()
    supply_days = models.FloatField(null=True)
    note = models.TextField()
    needs = models.TextField()
    words = models.TextField(default="")
    """All that a search looks in: one column is searched much faster than five."""

    class Meta(PlanRow.Meta):
        indexes = (
            *PlanRow.Meta.indexes,
            models.Index(fields=("plan", "component", "position"), name="plandecision_by_component"),
            models.Index(fields=("plan", "location", "position"), name="plandecision_by_location"),
            *(
                models.Index(fields=("plan", name, "position"), name=f"plandecision_by_{name}")
                for name in DECISION_SORTS
            ),
        )


class PlanResource(PlanRow):
    resource = models.TextField()
    name = models.TextField()
    location = models.TextField()
    location_name = models.TextField()
    count = models.BigIntegerField()
    installed = models.IntegerField()
    cost = models.FloatField()
    hours = models.FloatField()
    utilisation = models.FloatField(null=True)
    dependent_count = models.IntegerField()
    dependent_names = models.TextField()


class PlanDependent(PlanRow):
    resource = models.TextField()
    location = models.TextField()
    location_name = models.TextField()
    component = models.TextField()
    name = models.TextField()


class PlanStock(PlanRow):
    component = models.TextField()
    name = models.TextField()
    location = models.TextField()
    location_name = models.TextField()
    quantity = models.BigIntegerField()
    investment = models.FloatField()
    holding_cost = models.FloatField()


class PlanChange(PlanRow):
    against = models.TextField()
    """The analysis whose plan is the one before."""
    aspect = models.TextField()
    subject = models.TextField()
    name = models.TextField()
    before = models.TextField()
    after = models.TextField()
    saving = models.FloatField()
