"""A plan, indexed so that pages search and page in SQL. All of it is derived from the run's snapshot and result.

Each stored table of `lora_web.reports.tables` gets a model with the fields of its row.
"""

from types import NoneType
from typing import Any, ClassVar, get_args

from django.db import models
from django.urls import reverse

from lora_web.reports.service import ServiceLevels
from lora_web.reports.tables import STORED
from lora_web.reports.tables.definition import SMALL, Attribute, StoredTable
from lora_web.runs.models import Run

_FIELDS: dict[type, Any] = {
    str: models.TextField,
    int: models.BigIntegerField,
    float: models.FloatField,
    bool: models.BooleanField,
}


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


def _field(attribute: Attribute) -> Any:
    kind, *others = get_args(attribute.type) or (attribute.type,)
    field: Any = models.IntegerField if SMALL in attribute.marks else _FIELDS[kind]
    # A figure gets no default: in the plans that are stored already, a new one must be blank and not 0.
    default = {"default": ""} if attribute.default == "" else {}
    return field(null=NoneType in others, **default)


def _model(table: StoredTable[Any]) -> type[Any]:
    name = f"Plan{table.row.__name__.removesuffix('Row')}"
    indexes = [models.Index(fields=("plan", by, "position"), name=f"{name.lower()}_by_{by}") for by in table.indexes]
    meta = type("Meta", (PlanRow.Meta,), {"indexes": (*PlanRow.Meta.indexes, *indexes)})
    fields = {each.name: _field(each) for each in table.stored}
    return type(name, (PlanRow,), {"__module__": __name__, "Meta": meta, **fields})


MODELS = {table.key: _model(table) for table in STORED}
PlanComponent = MODELS["by-component"]
PlanLocation = MODELS["by-location"]
PlanPosition = MODELS["where-used"]
PlanLetter = MODELS["smr-letters"]
PlanGroup = MODELS["groups"]
PlanDecision = MODELS["decisions"]
PlanResource = MODELS["resources-placed"]
PlanStock = MODELS["stock"]
PlanChange = MODELS["changes"]


def part_of(plan: Plan, position: str) -> str:
    """The id by which the plan knows the part in a position."""
    found = PlanPosition.objects.filter(plan=plan, code=position).values_list("component", flat=True)
    return found.first() or position


def levels_of(plan: Plan) -> ServiceLevels:
    locations, groups = (list(model.objects.filter(plan=plan)) for model in (PlanLocation, PlanGroup))
    return ServiceLevels(plan.summary, locations, groups)


def rows_of(plan: Plan, table: StoredTable[Any]) -> models.QuerySet[Any]:
    return MODELS[table.key].objects.filter(plan=plan)
