"""A case and its tables. Fields mirror `solver.case.tables`, which holds their meaning, defaults and bounds.

A blank is NULL, never its default. References are text ids, as in a case file, so a draft needs no special form.
"""

from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.urls import reverse

from solver.facade.inputs import SETTINGS


class Case(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="cases")
    revision = models.PositiveIntegerField(default=0)
    """Rises with every change of the tables, so a run can tell that it is out of date."""
    origin = models.TextField(default="")
    """The files that it was read from."""
    created = models.DateTimeField(auto_now_add=True)
    changed = models.DateTimeField(auto_now_add=True)

    # The settings table
    name = models.TextField(null=True)
    notes = models.TextField(null=True)
    currency = models.TextField(null=True)
    target_availability = models.FloatField(null=True)
    target_scope = models.TextField(null=True)
    holding_rate = models.FloatField(null=True)
    after_failed_repair = models.TextField(null=True)
    spares_safety_factor = models.FloatField(null=True)
    uniform_echelons = models.BooleanField(null=True)
    operating_hours = models.FloatField(null=True)
    asset_annual_cost = models.FloatField(null=True)
    hourly_wage = models.FloatField(null=True)
    pool_parts = models.BooleanField(null=True)
    availability_measure = models.TextField(null=True)
    planned_hours = models.FloatField(null=True)
    target_fill_rate = models.FloatField(null=True)

    def __str__(self) -> str:
        return self.name or self.origin or f"Case {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def currency_label(self) -> str:
        return self.currency or str(SETTINGS["currency"].default)


class Role(models.TextChoices):
    VIEWER = "viewer"
    EDITOR = "editor"


class Share(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="shares")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    role = models.CharField(max_length=10, choices=Role)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("case", "user"), name="one_share_per_user"),)


class Findings(models.Model):
    """What the checks said of one revision, kept because checking a large case is too slow for a page."""

    case = models.OneToOneField(Case, models.CASCADE, primary_key=True)
    revision = models.PositiveIntegerField()
    blocking = models.JSONField(default=list)
    """Errors and missing figures: while there are any, the case is a draft."""
    warnings = models.JSONField(default=list)
    import_notes = models.JSONField(default=list)
    """Warnings about the files, such as ignored columns, which the tables themselves no longer show."""


class Row(models.Model):
    # `id` is the user's own column in several tables.
    row_id = models.BigAutoField(primary_key=True)
    case = models.ForeignKey(Case, models.CASCADE, related_name="+", db_index=False)
    position = models.IntegerField()

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ("position",)
        indexes = (models.Index(fields=("case", "position"), name="%(class)s_order"),)


class Location(Row):
    id = models.TextField()
    name = models.TextField(null=True)
    parent = models.TextField(null=True)
    echelon = models.TextField(null=True)
    systems = models.IntegerField(null=True)
    usage = models.FloatField(null=True)
    supply_days = models.FloatField(null=True)
    return_days = models.FloatField(null=True)
    repair_cost_factor = models.FloatField(null=True)
    move_cost_factor = models.FloatField(null=True)
    can_stock = models.BooleanField(null=True)
    external = models.BooleanField(null=True)
    target_availability = models.FloatField(null=True)
    target_fill_rate = models.FloatField(null=True)
    stock_list = models.TextField(null=True)


class SystemType(Row):
    id = models.TextField()
    name = models.TextField(null=True)
    target_availability = models.FloatField(null=True)
    planned_hours = models.FloatField(null=True)


class FleetGroup(Row):
    system = models.TextField()
    location = models.TextField()
    count = models.IntegerField()
    usage = models.FloatField(null=True)
    target_availability = models.FloatField(null=True)


class Component(Row):
    id = models.TextField()
    name = models.TextField(null=True)
    parent = models.TextField(null=True)
    part_number = models.TextField(null=True)
    quantity = models.FloatField(null=True)
    failure_rate = models.FloatField(null=True)
    price = models.FloatField(null=True)
    repair_cost = models.FloatField(null=True)
    repair_days = models.FloatField(null=True)
    discard_cost = models.FloatField(null=True)
    purchase_days = models.FloatField(null=True)
    move_cost = models.FloatField(null=True)
    outsource_cost = models.FloatField(null=True)
    outsource_days = models.FloatField(null=True)
    unsuccessful = models.FloatField(null=True)
    no_fault_found = models.FloatField(null=True)
    holding_cost = models.FloatField(null=True)
    parent_mode = models.TextField(null=True)
    replace_hours = models.FloatField(null=True)
    replace_cost = models.FloatField(null=True)
    lru = models.BooleanField(null=True)
    source = models.TextField(null=True)
    failure_rate_entered = models.TextField(null=True)
    failure_rate_converted = models.FloatField(null=True)
    system = models.TextField(null=True)
    required = models.IntegerField(null=True)

    class Meta(Row.Meta):
        # An edit walks up and down the product from the row that it changes.
        indexes = (  # type: ignore[assignment]
            *Row.Meta.indexes,
            models.Index(fields=("case", "id"), name="component_id"),
            models.Index(fields=("case", "parent"), name="component_parent"),
        )


class FailureMode(Row):
    component = models.TextField()
    mode = models.TextField()
    share = models.FloatField()


class Resource(Row):
    id = models.TextField()
    name = models.TextField(null=True)
    annual_cost = models.FloatField(null=True)
    capacity_hours = models.FloatField(null=True)


class Requirement(Row):
    component = models.TextField()
    resource = models.TextField()
    action = models.TextField(null=True)
    mode = models.TextField(null=True)
    hours = models.FloatField(null=True)


class ActionRule(Row):
    component = models.TextField(null=True)
    mode = models.TextField(null=True)
    location = models.TextField(null=True)
    action = models.TextField()
    allowed = models.BooleanField(null=True)
    cost = models.FloatField(null=True)
    days = models.FloatField(null=True)
    unsuccessful = models.FloatField(null=True)
    no_fault_found = models.FloatField(null=True)
    unsuccessful_cost = models.FloatField(null=True)
    no_fault_found_cost = models.FloatField(null=True)
    reason = models.TextField(null=True)


class ResourceRule(Row):
    resource = models.TextField(null=True)
    location = models.TextField(null=True)
    annual_cost = models.FloatField(null=True)
    allowed = models.BooleanField(null=True)
    installed = models.IntegerField(null=True)


class StockRule(Row):
    component = models.TextField(null=True)
    location = models.TextField(null=True)
    min = models.IntegerField(null=True)
    max = models.IntegerField(null=True)


class Demand(Row):
    component = models.TextField()
    location = models.TextField()
    failures = models.FloatField()


ROW_MODELS: dict[str, type[Row]] = {
    "locations": Location,
    "system_types": SystemType,
    "fleet": FleetGroup,
    "components": Component,
    "failure_modes": FailureMode,
    "resources": Resource,
    "requirements": Requirement,
    "action_rules": ActionRule,
    "resource_rules": ResourceRule,
    "stock_rules": StockRule,
    "demand": Demand,
}
