import io
import re

import openpyxl
import pytest

from lora_web.accounts.models import User
from lora_web.cases.models import Case, Component
from lora_web.cases.storage import mark_changed
from lora_web.plans.models import PlanDecision
from lora_web.reports.csv_files import INPUT_TITLES
from lora_web.runs.queueing import start_run


def workbook(client, address):
    return openpyxl.load_workbook(io.BytesIO(client.get(address).content))


def test_every_download_of_a_plan_works_for_its_owner_alone(client, small, solve):
    plan = solve(small).plans.get()
    page = client.get(f"/plans/{plan.pk}/downloads/").text
    links = set(re.findall(r'href="(/plans/[^"]+\.(?:pdf|xlsx|zip|csv))"', page))
    assert len(links) == 3 + 6 + len(INPUT_TITLES)
    for link in links:
        assert "attachment" in client.get(link)["Content-Disposition"]
    for missing in ("tables/stock.csv", "result.doc"):
        assert client.get(f"/plans/{plan.pk}/{missing}").status_code == 404
    Case.objects.update(owner=User.objects.create(username="other"))
    assert {client.get(link).status_code for link in (*links, f"/runs/{plan.run_id}/report.pdf")} == {404}


def test_a_download_shows_the_case_as_it_was_solved(client, small, solve):
    plan = solve(small).plans.get()
    Component.objects.update(name="Renamed")
    mark_changed(small)
    book = workbook(client, f"/plans/{plan.pk}/result.xlsx")
    assert book["components"]["B2"].value == "Pump"
    assert "has been changed since" in str(list(book["Summary"].values))


@pytest.mark.slow
def test_finished_studies_join_the_workbook_once(client, small, solve, finish):
    run = solve(small, "sequential")
    for kind, options in [("simulation", {"plan": 0})] * 2 + [("curve", {"time_limit": 1})]:
        study = finish(start_run(small.owner, small, kind, options, run))
    start_run(small.owner, small, "curve", {}, run)
    book = workbook(client, f"/plans/{run.plans.get().pk}/result.xlsx")
    names = [name for name in book.sheetnames if re.match(r"S\d", name)]
    assert names == ["S1 Simulated availability", "S2 Simulated fill rate", "S3 The plans on the curve"]
    assert book[names[2]]["C2"].value == study.plans.first().summary["total_cost"]
    point = workbook(client, f"/plans/{study.plans.first().pk}/result.xlsx")
    assert "one of the plans of a study" in str(list(point["Summary"].values))
    assert client.get(f"/plans/{study.plans.first().pk}/result.pdf").content.startswith(b"%PDF")


def test_a_run_without_a_plan_has_a_report_too(client, store, example_document, solve):
    rules = [{"action": action, "allowed": False} for action in ("repair", "discard")]
    run = solve(store(example_document("small") | {"action_rules": rules}))
    assert f"/runs/{run.pk}/report.xlsx" in client.get(run.get_absolute_url()).text
    assert "What stands in the way" in workbook(client, f"/runs/{run.pk}/report.xlsx").sheetnames


def test_a_component_page_gives_the_maintenance_levels(small, solve, read):
    page = read(f"/plans/{solve(small).plans.get().pk}/component/", id="SENSOR")
    assert "SMR code OZZ Removed at site Repaired at not repaired Condemned at site" in page


@pytest.mark.parametrize("order", ["cost", "-cost"])
def test_decisions_are_searched_and_sorted(client, small, solve, order):
    plan = solve(small).plans.get()
    rows = client.get(f"/plans/{plan.pk}/decisions/", {"q": "pump HARB", "sort": order}).context["page"]
    assert {(row.component, row.location) for row in rows} == {("PUMP", "HARBOUR")}
    costs = [row.cost for row in client.get(f"/plans/{plan.pk}/decisions/", {"sort": order}).context["page"]]
    assert costs == sorted(PlanDecision.objects.values_list("cost", flat=True), reverse=order == "-cost")
