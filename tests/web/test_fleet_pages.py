"""A fleet's result on its pages and in its files, against figures worked out by hand.

One power supply serves both types, and each site repairs its own in a tenth of a year and holds one. East sees 4
failures a year, so its fill rate is e^-0.4 and its backorders 0.4 - 1 + e^-0.4 = 0.07032, half for each type. West sees
5: e^-0.5, and 0.10653. Supply availability is 1 - backorders / systems; planned work takes 10% and 5% of that.
"""

import copy
import csv
import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

import solver
from lora_web.cli.summary import summarise
from lora_web.plans.models import PlanComponent
from lora_web.reports.questions.comparison import Side, compare
from lora_web.reports.verdict import verdict
from lora_web.runs.models import Run
from solver.facade.questions import pinned

FLEET = {
    "format": 1,
    "settings": {"pool_parts": True, "availability_measure": "operational", "target_fill_rate": 0.6},
    "locations": [
        {"id": "Hub"},
        {"id": "East", "parent": "Hub", "echelon": "depot", "supply_days": 5},
        {"id": "West", "parent": "Hub", "echelon": "depot", "supply_days": 5},
    ],
    "system_types": [
        {"id": "A", "name": "Alpha", "planned_hours": 876, "target_availability": 0.89},
        {"id": "B", "name": "Beta", "planned_hours": 438, "target_availability": 0.92},
    ],
    "fleet": [
        {"system": "A", "location": "East", "count": 4},
        {"system": "B", "location": "East", "count": 2},
        {"system": "B", "location": "West", "count": 5},
    ],
    "components": [
        {"id": "P1", "name": "Supply", "part_number": "PSU-7", "system": "A", "failure_rate": 0.5, "price": 9000}
        | {"repair_cost": 100, "repair_days": 36.5, "purchase_days": 90, "move_cost": 5000},
        {"id": "Rack", "failure_rate": 0, "price": 500, "quantity": 3, "required": 2, "replace_hours": 7.25},
        {"id": "P3", "parent": "Rack", "part_number": "PSU-7", "failure_rate": 0},
        {"id": "P2", "name": "Rear feed", "part_number": "psu-7", "system": "B", "failure_rate": 1},
        {"id": "Fuse", "parent": "P2", "failure_rate": 0, "price": 5},
    ],
    "stock_rules": [{"component": "P2", "location": "depot", "min": 1}],
}


def changed(**settings):
    document = copy.deepcopy(FLEET)
    document["settings"] |= settings
    return document


def solved(document):
    case = solver.load_case(document)
    return case, solver.solve(case, solver.Options(analysis="sequential"))


@pytest.fixture
def plan(store, solve):
    return solve(store(FLEET), "sequential").plans.get()


@pytest.fixture
def table(client):
    def table(plan, key):
        content = client.get(reverse("downloads:table", args=[plan.pk, key])).content
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))

    return table


def test_each_type_and_site_stands_against_its_own_target(plan, read, table):
    page = read(f"/plans/{plan.pk}/availability/")
    assert "Operational availability per type and site" in page
    assert "Alpha East 4 89.00% 89.20% Reached 99.12%" in page
    assert "Beta East 2 92.00% 93.32% Reached 98.24% Beta West 5 92.00% 92.97% Reached 97.86%" in page
    assert "Beta All sites 7 – 93.07% 97.97% All types Fleet 11 – 91.67% 98.39%" in page
    assert "East 60.00% 67.03% Reached 6.42 West 60.00% 60.65% Reached 7.78 Fleet – 63.48% 7.17" in page
    assert "Operational availability 91.67% Lowest type at a site 89.20%" in read(plan.get_absolute_url())
    assert "6 systems · operational availability 90.58% (supply 98.82%)" in read(
        f"/plans/{plan.pk}/location/", id="East"
    )
    assert plan.run.summary["headline"].endswith("fleet operational availability 91.67%, fill rate 63.48%")
    first = table(plan, "availability")[0]
    assert float(first["Availability (operational)"]) == pytest.approx(0.892089, abs=1e-6)
    assert float(first["For comparison (supply)"]) == pytest.approx(0.991210, abs=1e-6)
    rates = [float(row["Fill rate"]) for row in table(plan, "fill-rate")]
    assert rates == pytest.approx([0.670320, 0.606531, 0.634882], abs=1e-6)


def test_the_api_lists_the_same_figures(plan, client):
    found = client.get(f"/api/v1/runs/{plan.run_id}/tables/availability/").json()
    assert [(row["system_type"], row["site"], row["target"]) for row in found["results"]][:3] == [
        ("Alpha", "East", 0.89),
        ("Beta", "East", 0.92),
        ("Beta", "West", 0.92),
    ]
    total = client.get(f"/api/v1/runs/{plan.run_id}/tables/fill-rate/").json()["total"]
    assert total["mean_wait_days"] == pytest.approx(365 * (0.070320 + 0.106531) / 9, rel=1e-5)


def test_any_position_leads_to_its_part(plan, read, table):
    rows = PlanComponent.objects.filter(plan=plan).values_list("component", "parent", "removals")
    assert list(rows) == [("P1", "", 9), ("Fuse", "P1", 0), ("Rack", "", 0)]
    page = read(f"/plans/{plan.pk}/component/", id="P3")
    assert page == read(f"/plans/{plan.pk}/component/", id="P1")
    assert "Part number PSU-7 · 3 positions" in page and "Its subcomponents: Fuse" in page
    assert all(use in page for use in ("Supply P1 Alpha, as an LRU", "Rear feed P2 Beta, as an LRU", "P3 Rack 1"))
    for tab in ("components", "decisions", "stock"):
        assert "Supply P1" in read(f"/plans/{plan.pk}/{tab}/", q="rear feed")
    assert table(plan, "by-component")[0]["Used as"] == "P1 in Alpha, P2 in Beta and P3 in Rack"
    assert [row["Component"] for row in table(plan, "where-used")] == ["P1", "P1", "P1", "Fuse", "Rack"]


def test_the_report_gives_the_fleet_among_its_premises(store, solve, client):
    document = changed()
    for depot in document["locations"][1:]:
        depot["stock_list"] = "alike"
    run = solve(store(document), "sequential")
    pages = PdfReader(io.BytesIO(client.get(f"/api/v1/runs/{run.pk}/export.pdf").content)).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (
        "11 systems at 2 sites: 4 × Alpha and 7 × Beta",
        "3 parts in 5 positions",
        "89.00% to 92.00% by type and site",
        "60.00% at each site",
        "438 to 876 hours a year",
        "needs 2 of 3 × Rack",
        "East and West hold the same spares",
        "Supply (PSU-7)",
        "7.25",
    ):
        assert words in text


def test_the_terminal_names_both_measures_when_targets_are_by_type():
    text = " ".join(summarise(*solved(changed(target_scope="fleet"))).split())
    assert "Operational availability: 91.67% over the fleet, 89.20% at its lowest Supply availability: 98.39%" in text
    assert "Fill rate: 63.48%, with a mean wait of 7.17 days" in text
    assert "Beta 93.07% 92.00%" in text and "West 60.65% 60.00%" in text


def test_a_simulation_that_misses_the_fill_rate_says_so_and_gets_a_margin(
    plan, client, finish, read, table, monkeypatch
):
    def hopeless_in_the_west(*arguments):
        found = simulate(*arguments)
        found["fill_rate"]["by_location"]["West"] |= {"mean": 0.55, "low": 0.54, "high": 0.56}
        return found

    simulate = solver.simulate
    monkeypatch.setattr("solver.simulate", hopeless_in_the_west)
    client.post(f"/plans/{plan.pk}/simulate/")
    run = finish(Run.objects.get(kind="simulation"))
    page = read(f"/plans/{plan.pk}/availability/")
    words = "the fill rate at West falls short: 55.00% (95% interval 54.00% to 56.00%) against a target of 60.00%"
    assert words in page and words in run.summary["headline"]
    assert "West 60.00% 60.65% Short in simulation 55.00%" in page and "89.00% 89.20% Reached 89." in page
    assert [row["Target reached"] for row in table(plan, "fill-rate")] == ["yes", "no", ""]
    assert [row["Target reached"] for row in table(plan, "availability")][:3] == ["yes"] * 3
    assert [row["Type and site"] for row in table(plan, "study-1")][:2] == ["Alpha: East", "Beta: East"]
    client.post(f"/plans/{plan.pk}/margin/")
    margin = finish(Run.objects.get(kind="margin"))
    assert margin.summary["targets"][-1] == ["Fill rate at West", 0.6, pytest.approx(1 - 0.4 * 0.393469 / 0.46)]
    assert "with a fill rate of 60.00% at each site" in read(margin.get_absolute_url())


def test_how_sure_leads_with_a_missed_fill_rate_and_does_not_hide_availability(plan, client, finish, read):
    client.post(f"/plans/{plan.pk}/questions/sensitivity/", {"spread": 50})
    run = Run.objects.get(kind="sensitivity")
    page = read(finish(run).get_absolute_url())
    assert "a fill rate of 47.23% at West and misses the target of 60.00%" in page  # e^-0.75
    assert "gives 90.77% for Beta at West and misses the target of 92.00%" in page  # 0.95 × (1 - 0.22237 / 5)


def test_a_fill_rate_out_of_reach_is_not_blamed_on_the_rules():
    document = changed(target_fill_rate=0.99)
    document["stock_rules"][0]["max"] = 1
    assert verdict(solved(document)[1]).sentence == "No plan was found that reaches the target fill rate."


def test_a_comparison_sets_like_beside_like():
    apart = changed(pool_parts=False, availability_measure="supply")
    for position in apart["components"][2:4]:
        position |= {"price": 9000, "repair_cost": 100, "repair_days": 36.5, "move_cost": 5000}
    answer = compare(Side(*solved(apart), "Apart"), Side(*solved(FLEET), "Pooled"))
    figures = {row[0]: row[1:] for row in answer.tables[0].rows}
    assert figures["Fleet availability, supply"][1] == "98.39%" and figures["Beta, operational"][:2] == ["–", "93.07%"]
    assert [row.cells[4] for row in answer.rows if row.cells[1] == "P2"] == ["Pooled with P1, and counted there."]
    assert any("those of the other operational" in caution for caution in answer.cautions)


def test_a_question_about_any_position_is_one_about_its_part(plan, client, finish, read):
    client.post(f"/plans/{plan.pk}/questions/component/", {"id": "P2"})
    asked = finish(Run.objects.get(kind="why_component"))
    assert asked.options["component"] == "P1"
    assert "in all its positions: P1, P2 and P3" in read(asked.get_absolute_url())
    row = next(number for number, action in enumerate(asked.summary["answer"]["row_actions"]) if action)
    client.post(f"/runs/{asked.pk}/pins/{row}/")
    assert "Fleet availability, supply 98.39%" in read(finish(Run.objects.get(kind="pinned")).get_absolute_url())


def test_the_curve_names_its_measure_and_ends_at_the_ceiling(plan, client, finish, read):
    client.post(f"/plans/{plan.pk}/curve/")
    curve = finish(Run.objects.get(kind="curve"))
    page = read(curve.get_absolute_url())
    assert "Operational availability of the lowest type at a site" in page
    assert "all types have the same target. Every point also reaches the case’s target fill rate" in page
    assert "even without waiting for any spare, operational availability is 90%" in page
    assert "West 60.00% 60.65% Reached" in read(f"/plans/{curve.plans.first().pk}/availability/")


def test_a_pin_overrules_a_rule_that_names_another_position():
    rule = {"action": "discard", "location": "East"}
    case = solver.load_case(FLEET | {"action_rules": [rule | {"component": "P2", "allowed": True}]})
    document = pinned(case, {"action_rules": [rule | {"component": "P1", "allowed": False}]}, "Pinned.")
    assert [row["allowed"] for row in document["action_rules"]] == [False]
