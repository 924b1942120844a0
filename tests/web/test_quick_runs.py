"""Starting from the last plan, and what a run shows before it ends."""

import json
import threading

from lora_web.cases.storage import load_document
from lora_web.cli import main
from lora_web.reports.formats import availability, money
from lora_web.runs import child, messages, supervision
from lora_web.runs.models import Run
from lora_web.runs.progress import advance
from lora_web.studies import starting
from solver import Progress
from solver.control import CurvePoint
from tests.api import conftest
from tests.web.test_finding_again import reprice

api = conftest.api
QUICK = "Start from the last plan (quick)"


def test_after_an_edit_a_run_may_start_from_the_last_plan_and_says_so(client, small, solve, finish, read, api):
    first, other = solve(small, "joint"), solve(small)
    assert QUICK not in read(f"/cases/{small.pk}/")
    reprice(small, SEAL=77)
    assert QUICK in read(f"/cases/{small.pk}/")
    assert QUICK in read(f"/runs/{first.pk}/")
    for bad in ({"analysis": "lora", "start_from": first.pk}, {"analysis": "joint", "start_from": other.pk}):
        assert client.post(f"/cases/{small.pk}/solve/", bad).status_code == 400
        assert "start_from" in api(f"POST cases/{small.pk}/runs/", bad, 400)["errors"]
    client.post(f"/cases/{small.pk}/solve/", {"analysis": "joint", "start_from": first.pk})
    quick = finish(Run.objects.first())
    assert quick.data.result["started_from_earlier_plan"]
    assert [api(f"GET runs/{run.pk}/")["started_from_earlier_plan"] for run in (first, quick)] == [False, True]
    page = read(f"/runs/{quick.pk}/")
    assert f"started from the plan of run {first.pk}" in page
    assert "Solve afresh" in page

    assert api(f"POST runs/{quick.pk}/again/", status=201)["options"]["start_from"] == quick.pk
    client.post(f"/runs/{quick.pk}/again/", {"start": "fresh"})
    fresh = Run.objects.first()
    assert ("start_from" in fresh.options, fresh.data.attachment) == (False, None)
    api(f"POST cases/{small.pk}/runs/", {"start_from": first.pk}, 201)
    assert Run.objects.first().data.attachment["stock"] == first.data.result["stock"]


def test_the_command_starts_from_a_result_and_refuses_what_is_none(small, solve, tmp_path, capsys):
    plan = solve(small, "sequential").data.result
    reprice(small, SEAL=77)
    case, start = tmp_path / "case.json", tmp_path / "start.json"
    case.write_text(json.dumps(load_document(small)))

    def status(content, *more):
        start.write_text(json.dumps(content))
        return main(["solve", str(case), "--start", str(start), *more])

    assert status(plan) == 0
    assert "from an earlier plan" in " ".join(capsys.readouterr().out.split())
    row = plan["decisions"][0]
    broken = [{"decisions": [row | change]} for change in ({"share": "x"}, {"action": "x"}, {"component": "other"})]
    for content in ([], load_document(small), plan | {"stock": None}, *(plan | each for each in broken)):
        assert status(content) == 2
        assert "--start" in capsys.readouterr().err
    assert status(plan, "--analysis", "lora") == 2


def test_a_running_curve_shows_the_latest_point_of_each_target(small, solve, read, api):
    curve = supervision.claim(starting.draw_curve(small.owner, solve(small, "sequential").plans.get()).pk)
    assert "so far A point" not in read(f"/runs/{curve.pk}/progress/")
    for point in (CurvePoint(0.95, 9000, 0.951), CurvePoint(0.5, 7000, 0.52), CurvePoint(0.95, 8500, 0.953)):
        curve.progress = advance(curve.progress, Progress(1, "Planning", point=point))
        supervision.beat(curve)
        page = read(f"/runs/{curve.pk}/progress/")
    assert page.endswith("50% 52.00% 7,000 95% 95.30% 8,500")
    assert [each["cost"] for each in api(f"GET runs/{curve.pk}/")["progress"]["points"]] == [7000, 8500]


def test_a_running_how_sure_shows_the_variations_that_are_done(small, solve, read):
    run = starting.ask(small.owner, solve(small, "sequential").plans.get(), "sensitivity", spread=0.3)
    calculation = child.Calculation(supervision.order_for(run), lambda progress: None, threading.Event())
    for _ in range(3):
        work = supervision.claim(run.pk)
        supervision.settle(work, ending := calculation.answer(supervision.request_for(work)))
    assert isinstance(ending, messages.Found)
    page, found = read(f"/runs/{run.pk}/progress/"), ending.finding
    assert f"2 of {run.steps.count()} are done" in page
    assert f"−30% {availability(found['kept_availability'])} {money(found['kept_cost'])}" in page
