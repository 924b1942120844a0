"""A run of release 1 took Ship and ship for two echelons, and its plan must still take questions."""

from importlib import import_module

import pytest
from django.apps import apps

from lora_web.studies.starting import ask

pytestmark = pytest.mark.django_db
CASE = {
    "locations": [
        {"id": "YARD"},
        {"id": "B1", "parent": "YARD", "echelon": "Ship", "systems": 2},
        {"id": "B2", "parent": "YARD", "echelon": "other", "systems": 2},
    ],
    "components": [{"id": "RADIO", "failure_rate": 1, "price": 5000, "repair_cost": 100, "move_cost": 300}],
    "action_rules": [{"location": "other", "action": "repair", "allowed": False}],
}


def test_an_earlier_run_keeps_its_echelons_apart(store, solve, finish):
    run = solve(store(CASE))
    run.data.snapshot["locations"][2]["echelon"] = run.data.snapshot["action_rules"][0]["location"] = "ship"
    run.data.save()
    import_module("lora_web.runs.migrations.0005_exact_labels").keep_labels_apart(apps, None)
    run.data.refresh_from_db()
    why = finish(ask(run.case.owner, run.plans.get(), "why_component", component="RADIO", name="Radio"))
    assert (why.state, why.data.snapshot["exact_labels"]) == (run.state, True)
