"""A case and its tables. The fields are made from `solver.case.tables`, which holds their meaning and bounds.

A blank is NULL, never its default. References are text ids, as in a case file, so a draft needs no special form.
"""

from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import models
from django.urls import reverse

from solver.facade.inputs import SETTINGS, TABLES, Table

_FIELDS = {"number": models.FloatField, "integer": models.IntegerField, "flag": models.BooleanField}
# A model's name is in the database and in backups. Any other is its table's name in the singular.
_MODEL_NAMES = {"fleet": "FleetGroup"}
# An edit walks up and down the product from the row that it changes.
_INDEXED = {"components": ("id", "parent")}


def add_columns(model: type[models.Model], table: Table) -> None:
    for column in table.columns:
        if hasattr(model, column.name):
            raise ImproperlyConfigured(
                f"The column {table.name}.{column.name} needs a name that its model leaves free."
            )
        field = _FIELDS.get(column.kind, models.TextField)(null=not column.required)
        field.contribute_to_class(model, column.name)


class Case(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="cases")
    revision = models.PositiveIntegerField(default=0)
    """Rises with every change of the settings or tables."""
    inputs_revision = models.PositiveIntegerField(db_default=0)
    """The last revision that changed more than the name and notes. A run of an earlier one is out of date."""
    family = models.BigIntegerField(null=True)
    """Of a scenario: the id of the first case in its line of copies, which may have been deleted since."""
    origin = models.TextField(default="")
    """The files that it was read from."""
    created = models.DateTimeField(auto_now_add=True)
    changed = models.DateTimeField(auto_now_add=True)

    # Every setting is a field. These tell the type checker of those that code reads by name.
    name: str | None
    notes: str | None
    currency: str | None
    target_availability: float | None
    operating_hours: float | None
    asset_annual_cost: float | None
    pool_parts: bool | None
    availability_measure: str | None
    years: float | None

    def __str__(self) -> str:
        return self.name or self.origin or f"Case {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def family_id(self) -> int:
        return self.family or self.pk

    @property
    def currency_label(self) -> str:
        return self.currency or str(SETTINGS["currency"].default)


add_columns(Case, SETTINGS)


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


def _row_model(table: Table) -> type[Row]:
    name = _MODEL_NAMES.get(table.name) or table.name.removesuffix("s").title().replace("_", "")
    indexes = [
        models.Index(fields=("case", column), name=f"{name.lower()}_{column}")
        for column in _INDEXED.get(table.name, ())
    ]
    meta = type("Meta", (Row.Meta,), {"indexes": (*Row.Meta.indexes, *indexes)})
    model = type(name, (Row,), {"__module__": __name__, "Meta": meta})
    add_columns(model, table)
    return model


ROW_MODELS = {name: _row_model(table) for name, table in TABLES.items()}
Location = ROW_MODELS["locations"]
SystemType = ROW_MODELS["system_types"]
FleetGroup = ROW_MODELS["fleet"]
Component = ROW_MODELS["components"]
FailureMode = ROW_MODELS["failure_modes"]
Resource = ROW_MODELS["resources"]
ResourceRule = ROW_MODELS["resource_rules"]
ActionRule = ROW_MODELS["action_rules"]
StockRule = ROW_MODELS["stock_rules"]
Demand = ROW_MODELS["demand"]
Inventory = ROW_MODELS["inventory"]


def row_noun(table: str) -> str:
    """What one row of the table is called."""
    return f"{table} row" if table in ("fleet", "inventory") else table.replace("_", " ").removesuffix("s")
