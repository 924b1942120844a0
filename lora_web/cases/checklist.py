"""What each analysis still lacks, counted in SQL so that it is quick on any case."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.db.models.functions import Coalesce
from django.urls import reverse

from lora_web.cases.models import (
    ROW_MODELS,
    Case,
    Component,
    Demand,
    FailureMode,
    FleetGroup,
    Location,
    Resource,
    ResourceRule,
    SystemType,
    row_noun,
)
from lora_web.cases.parts import StoredParts
from lora_web.reports.formats import counted

ANALYSES = {"lora": "Repair decisions", "spares": "Plans with spares", "lru": "LRU definition"}
_ALL = tuple(ANALYSES)
_NO_TIME = "Counts as 0 days, unless a rule gives it."


class Gap(NamedTuple):
    """Rows that lack something."""

    column: str
    rows: Q
    analyses: tuple[str, ...]
    effect: str = ""
    """What the analysis does without it. With no such way out, it cannot run."""


class Item(NamedTuple):
    words: str
    address: str
    analyses: tuple[str, ...] = _ALL
    effect: str = ""


@dataclass(frozen=True)
class Readiness:
    title: str
    missing: list[Item]
    assumed: list[Item]
    waits: bool
    """It also lacks what the first analysis lacks."""

    @property
    def is_ready(self) -> bool:
        return not self.missing and not self.waits


def gaps_in(case: Case, parts: StoredParts, table: str) -> dict[str, Gap]:
    """By the names under which a table's page shows just those rows."""
    if table == "components":
        return _component_gaps(case, parts)
    if table == "locations":
        return {
            "No supply time": _lead_time("supply_days", Q(parent__isnull=False)),
            "No return time": _lead_time("return_days", Q(parent__isnull=False)),
        }
    if table == "resources":
        return {"No annual cost": Gap("annual_cost", Q(annual_cost=None, price=None, development_cost=None), _ALL)}
    if table == "failure_modes":
        return {"Shares that do not add up to 1": Gap("share", Q(component__in=_unevenly_shared(case, parts)), _ALL)}
    return {}


def _component_gaps(case: Case, parts: StoredParts) -> dict[str, Gap]:
    def given(*columns: str) -> Q:
        return parts.any_position(Q(*((f"{column}__isnull", False) for column in columns), _connector=Q.OR))

    def lead_time(column: str, applies: Q) -> Gap:
        return Gap(column, ~given(column) & applies, ("spares",), _NO_TIME)

    assembly = Q(id__in=Component.objects.filter(case=case).exclude(parent=None).values("parent"))
    untimed = Q(replace_hours=None)
    alone = Q(parent=None) & ~assembly
    gaps = {
        "No failure rate": Gap("failure_rate", ~parts.any_position(Q(failure_rate__isnull=False) | assembly), _ALL),
        "No price": Gap("price", ~given("price"), _ALL),
        "No repair time": lead_time("repair_days", given("repair_cost", "repair_hours")),
        "No purchase time": lead_time("purchase_days", Q()),
        "No outsource time": lead_time("outsource_days", given("outsource_cost")),
        "LRU without replacement time": Gap("replace_hours", untimed & (alone | Q(lru=True)), ("lru",)),
        "No replacement time": Gap(
            "replace_hours", untimed & ~alone & Q(lru=None), ("lru",), "These cannot become LRUs."
        ),
    }
    if case.availability_measure == "operational":
        stops_the_system = Q(parent=None) & (Q(required=None) | Q(required=Coalesce("quantity", 1.0)))
        effect = "Swapping these counts as no downtime."
        gaps["No time to swap"] = Gap("replace_hours", untimed & stops_the_system, ("spares",), effect)
    return gaps


def _unevenly_shared(case: Case, parts: StoredParts) -> set[str]:
    """A mode that several positions of a part list counts once."""
    rows = FailureMode.objects.filter(case=case).values_list("component", "mode", "share")
    shares: dict[str | None, dict[str, float]] = {}
    for component, mode, share in rows:
        shares.setdefault(parts.part_id(component), {}).setdefault(mode, share)
    uneven = {part for part, by_mode in shares.items() if abs(sum(by_mode.values()) - 1) > 1e-6}
    return {component for component, _, _ in rows if parts.part_id(component) in uneven}


def count_gaps(case: Case, table: str, gaps: Mapping[str, Gap], analysis: str = "") -> list[Item]:
    """Those of its `gaps` that the table has: all, or those that bear on one analysis."""
    gaps = {name: gap for name, gap in gaps.items() if analysis in ("", *gap.analyses)}
    totals = {f"gap{number}": Count("pk", filter=gap.rows) for number, gap in enumerate(gaps.values())}
    counts = ROW_MODELS[table].objects.filter(case=case).aggregate(**totals) if gaps else {}
    return [
        Item(f"{name}: {counted(count, row_noun(table))}", _address(case, table, show=name), gap.analyses, gap.effect)
        for (name, gap), total in zip(gaps.items(), totals, strict=True)
        if (count := counts[total])
    ]


def checklist(case: Case) -> dict[str, Readiness]:
    items = _foundations(case)
    parts = StoredParts(case)
    for table in ROW_MODELS:
        items += count_gaps(case, table, gaps_in(case, parts, table))
    is_draft = any(item.analyses == _ALL for item in items)
    readiness = {}
    for name, title in ANALYSES.items():
        own = [item for item in items if item.analyses[0] == name]
        missing, assumed = [item for item in own if not item.effect], [item for item in own if item.effect]
        readiness[name] = Readiness(title, missing, assumed, is_draft and name != "lora")
    return readiness


def _foundations(case: Case) -> list[Item]:
    items, settings = [], reverse("case-settings", args=[case.pk])
    locations, components = Location.objects.filter(case=case), Component.objects.filter(case=case)
    fleet = FleetGroup.objects.filter(case=case)
    if not locations.exists():
        items.append(Item("No network yet", _address(case, "locations")))
    elif fleet.exists() or components.exclude(system=None).exists():
        if not fleet.filter(count__gt=0).exists():
            items.append(Item("The fleet table has no systems", _address(case, "fleet")))
    elif not locations.filter(systems__gt=0).exists() and not Demand.objects.filter(case=case).exists():
        items.append(Item("No location has systems", _address(case, "locations")))
    if not components.exists():
        items.append(Item("No components yet", _address(case, "components")))
    elif not components.exclude(replace_hours=None).exists():
        address = _address(case, "components", columns="all")
        items.append(Item("No component has a replacement time", address, ("lru",)))
    if case.years is None and _has_one_off_costs(case):
        items.append(Item("No years over which to spread the resources' prices", f"{settings}?more=money"))
    targeted = SystemType.objects.filter(case=case).exclude(target_availability=None).values("id")
    if case.target_availability is None and (not fleet.exists() or fleet.exclude(system__in=targeted).exists()):
        items.append(Item("No target availability", settings, ("spares",), "95% is used."))
    if case.asset_annual_cost is None:
        items.append(Item("No cost of an asset", settings, ("lru",)))
    return items


def _has_one_off_costs(case: Case) -> bool:
    priced = Resource.objects.filter(Q(price__gt=0) | Q(development_cost__gt=0), case=case)
    return priced.exists() or ResourceRule.objects.filter(case=case, price__gt=0).exists()


def _lead_time(column: str, applies: Q) -> Gap:
    return Gap(column, Q((column, None)) & applies, ("spares",), _NO_TIME)


def _address(case: Case, table: str, **query: str) -> str:
    return reverse("case-table", args=[case.pk, table]) + (f"?{urlencode(query)}" if query else "")
