"""How large a stored case is, in words."""

from django.db.models import Count, Sum

from lora_web.cases.models import Case, Component, FleetGroup, Inventory, Location
from lora_web.cases.parts import StoredParts
from lora_web.reports.formats import counted


def extent_of(case: Case) -> list[str]:
    fleet = FleetGroup.objects.filter(case=case, count__gt=0).aggregate(
        systems=Sum("count"), types=Count("system", distinct=True), sites=Count("location", distinct=True)
    )
    if not fleet["systems"]:
        fleet = Location.objects.filter(case=case, systems__gt=0).aggregate(systems=Sum("systems"), sites=Count("pk"))
    facts = []
    if fleet["systems"]:
        types = f" of {counted(fleet['types'], 'type')}" if "types" in fleet else ""
        facts.append(f"{counted(fleet['systems'], 'system')}{types} at {counted(fleet['sites'], 'location')}")
    positions = Component.objects.filter(case=case).count()
    if common := StoredParts(case).common:
        parts = positions - sum(len(each) - 1 for each in common)
        facts.append(f"{counted(parts, 'part')} in {positions:,} positions")
    elif positions:
        facts.append(counted(positions, "component"))
    if owned := Inventory.objects.filter(case=case).aggregate(owned=Sum("quantity"))["owned"]:
        facts.append(f"{counted(owned, 'spare')} owned")
    if case.years:
        facts.append(f"a life of {case.years:g} year{'s' * (case.years != 1)}")
    return facts
