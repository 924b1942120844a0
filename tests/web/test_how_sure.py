"""“How sure?” leads with the target that the stock bought would miss."""

import math

import pytest

from lora_web.reports.formats import availability
from lora_web.studies.answers import answer_of
from lora_web.studies.starting import ask

# Three spares for a Poisson pipeline of 1.3.
KEPT = availability(1 - sum((n - 3) * math.exp(-1.3) * 1.3**n / math.factorial(n) for n in range(4, 40)))


def two_sites(**settings):
    """Each site buys its own spares, with a pipeline of 1. `easy` has the lowest availability, and room to spare."""
    easy = {"id": "easy", "systems": 1, "target_availability": 0.64}
    return {
        "settings": settings,
        "locations": [
            {"id": "depot"},
            *(site | {"parent": "depot"} for site in ({"id": "strict", "systems": 1}, easy)),
        ],
        "components": [{"id": "unit", "failure_rate": 1, "price": 1000, "purchase_days": 365}],
        "action_rules": [{"action": "move", "allowed": False}],
    }


@pytest.fixture
def how_sure(store, solve, finish, owner):
    def how_sure(document, spread=0.3):
        plan = solve(store(document), "sequential").plans.get()
        return finish(ask(owner, plan, "sensitivity", spread=spread))

    return how_sure


def test_it_leads_with_the_widest_miss_of_a_sites_own_target(how_sure, read):
    run = how_sure(two_sites())
    lead = f"the stock bought gives {KEPT} at strict and misses the target of 95.00%"
    assert run.summary["headline"].endswith(lead)
    assert answer_of(run).section().paragraphs[0].startswith(run.summary["headline"])
    page = read(run.get_absolute_url())
    assert lead in page
    assert "A target is missed in 2 of 12 variations" in page


def test_a_fleet_is_held_to_the_fleets_target(how_sure):
    headline = how_sure(two_sites(target_scope="fleet", target_availability=0.97)).summary["headline"]
    assert headline.endswith(f"the stock bought gives {KEPT} over the fleet and misses the target of 97.00%")


def test_without_a_miss_it_leads_with_the_loss(how_sure):
    assert how_sure(two_sites(), 0.01).summary["headline"].startswith("No variation that was tried gave")
