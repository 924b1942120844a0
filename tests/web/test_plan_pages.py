import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

PAGES = ("", "components/", "locations/", "decisions/", "resources/")


def address_of(run):
    return run.plans.get().get_absolute_url()


def test_the_small_example_reads_as_worked_by_hand(small, solve, read):
    plan = address_of(solve(small))
    overview = read(plan)
    for words in ("11,550 EUR", "Proven optimal", "Repairs 44.2% 5,100", "Resources 39% 4,500"):
        assert words in overview
    pump = read(f"{plan}component/", id="PUMP")
    assert "Remove at Harbour, repair there." in pump
    assert "Remove at Quarry and Village, repair at Depot." in pump
    assert "Remove at site level, discard there." in read(f"{plan}components/")
    # A rig, 4 pump repairs, 2 seal kits and 2 sensors; and moving 1 motor and 2 controllers.
    assert "Cost a year 3,800" in read(f"{plan}location/", id="HARBOUR")
    assert "Controller CONTROL Depot" in read(f"{plan}resource/", id="TESTER")


def test_tables_are_searched_and_filtered(small, solve, read):
    plan = address_of(solve(small))
    assert "1–2 of 2 matching" in read(f"{plan}components/", show="Discarded")
    assert "1–1 of 1 matching" in read(f"{plan}components/", q="seal kit")
    assert "1–2 of 2 matching" in read(f"{plan}decisions/", location="HARBOUR", show="Move")
    assert "Electronics tester" not in read(f"{plan}resources/", location="HARBOUR")


def test_a_full_resource_shows_its_utilisation_and_the_split(store, solve, read):
    case = store(
        {
            "locations": [{"id": "Shop", "systems": 10}],
            "components": [{"id": "Pump", "failure_rate": 1, "price": 1000, "repair_cost": 100}],
            "resources": [{"id": "Bench", "annual_cost": 5000, "capacity_hours": 70}],
            "requirements": [{"component": "Pump", "resource": "Bench", "hours": 10}],
        }
    )
    plan = address_of(solve(case))
    assert "discard 30% there and repair 70% there" in read(f"{plan}components/")
    assert "repair 70% of them" in read(f"{plan}decisions/", show="Split")
    assert "Bench Shop 1 100% 70 hours a year Pump 5,000" in read(f"{plan}resources/")


def test_pages_take_as_many_queries_for_a_large_case_and_never_load_the_result(
    client, small, store, example_document, solve
):
    counts = []
    for case in (small, store(example_document("radar"))):
        plan = address_of(solve(case))
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(plan + page).status_code for page in PAGES} == {200}
        assert not any("runs_rundata" in query["sql"] for query in queries)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_users_text_stays_text_and_odd_ids_keep_their_links(client, store, solve):
    odd = '<b>"/&?#'
    case = store(
        {
            "settings": {"name": odd, "notes": odd, "currency": odd},
            "locations": [{"id": odd, "echelon": odd, "systems": 1}],
            "components": [{"id": odd, "failure_rate": 1, "price": 1000, "repair_cost": 1}],
            "resources": [{"id": odd, "annual_cost": 1}],
            "requirements": [{"component": odd, "resource": odd}],
        }
    )
    solve(case, "joint")
    seen, waiting = set(), ["/"]
    while waiting:
        response = client.get(waiting.pop(), follow=True)
        assert response.status_code == 200
        if response["Content-Type"].startswith("text/html"):
            assert "<b>" not in response.text
            assert not re.search(r"<script(?![^>]* src=\"/static/)|<style| style=| on\w+=", response.text)
            links = set(re.findall(r'<a [^>]*href="(/[^"]*)"', response.text.replace("&amp;", "&"))) - seen
            seen |= links
            waiting += links
    assert sum("?id=" in link for link in seen) == 3
