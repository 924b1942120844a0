from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection
from django.db.models import F

from lora_web.plans.models import PlanDecision


def test_a_move_shows_its_journey_also_in_a_plan_stored_with_the_supply_time(store, example_document, solve, read):
    document = example_document("small")
    document["locations"][1] |= {"supply_days": 9, "return_days": 91.25}
    del document["locations"][2]["return_days"]
    plan = solve(store(document)).plans.get()
    solve(store(example_document("small")))
    right = list(PlanDecision.objects.order_by("pk").values())

    PlanDecision.objects.filter(action="move").update(days=F("supply_days"), supply_days=None)
    migration = import_module("lora_web.plans.migrations.0004_journey_of_a_move")
    migration.separate_the_two_times(apps, SimpleNamespace(connection=connection))

    assert list(PlanDecision.objects.order_by("pk").values()) == right
    page = read(f"{plan.get_absolute_url()}decisions/", location="HARBOUR", q="motor")
    assert "Supply time for a spare from there: 9 days 1 91.25 100" in page
