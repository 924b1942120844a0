"""Names and notes, the latest result, scenarios side by side, and running again."""

import io

import openpyxl
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lora_web.cases.models import Case, Component, Share
from lora_web.cases.storage import load_document, save_document
from lora_web.reports.formats import availability, money
from lora_web.reports.questions import answer
from lora_web.runs import queueing
from lora_web.runs.models import Run
from lora_web.studies import starting
from lora_web.studies.families import copy_as_scenario
from lora_web.studies.results import Stored
from tests.api import conftest

api = conftest.api


def reprice(case, **prices):
    document = load_document(case)
    for row in document["components"]:
        row["price"] = prices.get(row["id"], row["price"])
    save_document(case, document)


def workbook_text(client, run):
    content = client.get(f"/api/v1/runs/{run.pk}/export.xlsx").content
    sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    return "\n".join(" | ".join(str(cell) for cell in row if cell) for sheet in sheets for row in sheet.values)


def test_a_run_is_named_at_the_start_or_later_and_is_shown_so_everywhere(client, small, finish, read, api):
    client.post(f"/cases/{small.pk}/solve/", {"analysis": "lora", "name": "First try"})
    run = finish(Run.objects.get())
    assert (run.name, "name" in run.options) == ("First try", False)
    client.post(f"/runs/{run.pk}/name/", {"name": "<b>Bid</b>", "notes": "For the board"})
    for text in (read(f"/runs/{run.pk}/"), read(f"/cases/{small.pk}/"), workbook_text(client, run)):
        assert "<b>Bid</b>" in text
        assert "For the board" in text
    assert "<b>Bid</b>" in read("/")
    assert "Nothing matches" in read(f"/cases/{small.pk}/", q="tender")
    assert api(f"PATCH runs/{run.pk}/", {"name": ""})["notes"] == "For the board"
    for bad in ({"name": "x" * 201}, {"notes": "a\x01"}):
        refused = client.post(f"/runs/{run.pk}/name/", {"notes": "Typed with care", **bad})
        assert refused.status_code == 400
        assert ("Typed with care" in refused.text) == ("name" in bad)
        api(f"PATCH runs/{run.pk}/", bad, 400)
    assert Run.objects.values_list("name", "notes").get() == ("", "For the board")
    started = api(f"POST cases/{small.pk}/runs/", {"name": "By program"}, 201)
    assert (started["name"], "name" in started["options"]) == ("By program", False)


def test_renaming_a_case_leaves_its_result_up_to_date_and_reaches_the_report(client, small, solve, api):
    run = solve(small)
    api(f"PATCH cases/{small.pk}/settings/?revision=1", {"name": "Tender B", "notes": "Second thoughts"})
    assert not api(f"GET runs/{run.pk}/")["out_of_date"]
    assert workbook_text(client, run).startswith("Tender B")
    api(f"PATCH cases/{small.pk}/settings/?revision=2", {"name": "Tender C", "holding_rate": 0.31})
    assert api(f"GET runs/{run.pk}/")["out_of_date"]
    assert "Tender C" not in workbook_text(client, run)


def test_the_list_of_cases_has_the_latest_finished_analysis_at_no_query_a_row(client, small, solve, finish, read, api):
    def queries():
        with CaptureQueriesContext(connection) as made:
            read("/"), api("GET cases/")
        return len(made)

    solve(small)
    reprice(small, PUMP=99_000)
    latest = solve(small)
    finish(starting.ask(small.owner, latest.plans.get(), "why_component", component="PUMP", name="Pump"))
    queueing.start_run(small.owner, small, "solve", {"analysis": "joint"})
    assert f"{money(latest.data.result['total_cost'])} EUR a year Repair decisions only" in read("/")
    assert "Out of date" not in read("/")
    reprice(small, PUMP=1)
    assert "Out of date" in read("/")
    listed = api("GET cases/")["results"][0]["latest_result"]
    assert (listed["run_id"], listed["out_of_date"], listed["investment"]) == (latest.pk, True, None)
    few = queries()
    solve(copy_as_scenario(small.owner, small), "lru")
    solve(copy_as_scenario(small.owner, small))
    assert queries() == few


def test_scenarios_stand_side_by_side_and_their_comparison_starts_with_the_changes(
    client, small, solve, finish, read, api, monkeypatch
):
    assert "side by side" not in read(f"/cases/{small.pk}/")
    client.post(f"/cases/{small.pk}/scenario/", {"name": "Dear pump", "notes": "A second quote"})
    scenario = Case.objects.get(name="Dear pump")
    pump = Component.objects.get(case=small, id="PUMP")
    reprice(scenario, PUMP=99_000, SEAL=77)
    runs = [solve(case, "sequential") for case in (small, scenario)]
    before, after = (run.data.result for run in runs)
    invested = sum(each["investment"] for each in after["stock"])
    row = (
        f"{money(after['total_cost'])} EUR +{money(after['total_cost'] - before['total_cost'])} against the first "
        f"{money(invested)} EUR in spares {availability(after['availability']['fleet'])}"
    )
    for case in (small, scenario):
        assert row in read(f"/cases/{case.pk}/").replace("EURin", "EUR in").replace("EUR+", "EUR +")
    assert "A second quote" in read(f"/cases/{small.pk}/")
    told = f"{pump.name} (PUMP), Price: from {money(pump.price)} EUR to 99,000 EUR"
    assert told in read(f"/cases/{scenario.pk}/changes/", brief="")
    assert [each["after"] for each in api(f"GET cases/{scenario.pk}/changes/")["results"]] == ["99,000 EUR", "77 EUR"]

    monkeypatch.setattr(answer, "STORED_CHANGES", 1)
    comparison = finish(starting.compare(small.owner, *(Stored(run, 0) for run in runs)))
    page = read(f"/runs/{comparison.pk}/")
    assert page.index("first 1 of 2 changes") < page.index("99,000 EUR") < page.index("a year more")
    assert len(api(f"GET runs/{comparison.pk}/result/")["changes"]) == 2
    assert "| 77 EUR" in workbook_text(client, runs[1])

    solve(scenario)
    assert "against the first" not in read(f"/cases/{small.pk}/")


def test_a_family_shows_only_what_the_user_may_view_and_outlives_its_original(person, store, example_document):
    owner, guest = person("owner"), person("guest")
    original = store(example_document("small"), owner)
    shared = copy_as_scenario(owner, original, "Shared")
    Share.objects.create(case=shared, user=guest, role="viewer")
    reprice(original, PUMP=123_456)
    own = copy_as_scenario(guest, shared, "Private")
    assert "Private" not in owner.client.get(f"/cases/{shared.pk}/").text
    assert [each["case"] for each in guest.client.get(f"/cases/{own.pk}/").context["scenarios"]] == [shared, own]
    assert "Both have the same inputs" in guest.client.get(f"/cases/{shared.pk}/changes/").text
    sister = copy_as_scenario(owner, original, "Sister")
    original.delete()
    assert [each["case"] for each in owner.client.get(f"/cases/{sister.pk}/").context["scenarios"]] == [shared, sister]


def test_run_it_again_takes_the_same_options_and_the_case_as_it_is_now(client, small, finish, api):
    options = {"analysis": "lora", "gap": 0.02, "time_limit": 30, "seed": 4}
    first = finish(queueing.start_run(small.owner, small, "solve", options))
    study = finish(starting.ask(small.owner, first.plans.get(), "why_component", component="PUMP", name="Pump"))
    reprice(small, PUMP=99_000)
    for run in (first, study):
        assert f'action="/runs/{first.pk}/again/"' in client.get(f"/runs/{run.pk}/", follow=True).text
    client.post(f"/runs/{first.pk}/again/")
    again = Run.objects.first()
    assert (again.options, again.is_out_of_date, again.data.snapshot) == (options, False, load_document(small))
    assert api(f"POST runs/{first.pk}/again/", status=201)["options"] == options

    reprice(small, PUMP=None)
    runs = Run.objects.count()
    assert "The case is a draft" in client.post(f"/runs/{first.pk}/again/").text
    api(f"POST runs/{first.pk}/again/", status=409)
    assert Run.objects.count() == runs
