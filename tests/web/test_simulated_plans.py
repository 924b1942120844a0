"""A plan that its simulation finds short says so everywhere, and can be solved again with a margin."""

import io

import pytest
from python_calamine import CalamineWorkbook

from lora_web.reports.formats import availability
from lora_web.runs.models import Run
from tests.solver.cases import four_echelons

SHORT = {"mean": 0.99917, "low": 0.9991, "high": 0.99924}


@pytest.fixture(params=["site", "fleet"])
def plan(request, store, solve):
    return solve(store(four_echelons(target_scope=request.param)), "sequential").plans.get()


@pytest.fixture
def simulate(client, finish, monkeypatch):
    """A simulation with a chosen interval, stored as release 1 stored them."""

    def simulate(plan, interval):
        def found(case, result, *_):
            estimate = interval | {"calculated": result["availability"]["fleet"]}
            waiting = {"mean": 0.0132, "low": 0.0121, "high": 0.0143, "calculated": result["expected_backorders"]}
            figures = {"expected_backorders": waiting, "fleet": estimate, "by_location": {"site": estimate}}
            return {"format": 1, "seconds": 1, "stopped_by": None, "years": 100, "failures": 1600, **figures}

        monkeypatch.setattr("solver.simulate", found)
        client.post(f"/plans/{plan.pk}/simulate/")
        return finish(Run.objects.get(kind="simulation", parent=plan.run))

    return simulate


def sheets(client, plan):
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(f"/api/v1/runs/{plan.run_id}/export.xlsx").content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def start_margin(client, plan):
    return client.post(f"/api/v1/runs/{plan.run_id}/studies/", {"kind": "margin"}, content_type="application/json")


def test_an_interval_below_the_target_is_short_everywhere(client, plan, simulate, read):
    before = sheets(client, plan)["Availability"]
    run = simulate(plan, SHORT)
    words = "falls short: 99.91% (95% interval 99.91% to 99.92%) against a target of 99.95%"
    page = read(f"/plans/{plan.pk}/availability/")
    assert "Short in simulation" in page and "Reached" not in page
    assert "reached its limit of work with the backorders known to within 8.3%" in page
    workbook = sheets(client, plan)
    for text in (page, read(plan.get_absolute_url()), run.summary["headline"], str(workbook["Summary"])):
        assert words in text
    changed = [(old[-1], new[-1]) for old, new in zip(before, workbook["Availability"], strict=True) if old != new]
    assert changed == [("yes", "no")]


@pytest.mark.parametrize(("low", "label"), [(0.9994, "Reached, not confirmed 99"), (0.9995, "Reached 99")])
def test_no_margin_is_offered_unless_the_plan_is_short(client, plan, simulate, read, low, label):
    assert start_margin(client, plan).status_code == 409
    simulate(plan, {"mean": 0.9996, "low": low, "high": 0.9997})
    page = read(f"/plans/{plan.pk}/availability/")
    assert label in page and "with a margin" not in page
    assert start_margin(client, plan).status_code == 409
    assert client.post(f"/plans/{plan.pk}/margin/").url == f"/plans/{plan.pk}/availability/"


def test_one_click_solves_with_the_margin_and_judges_by_the_original_target(client, plan, simulate, finish, read):
    simulate(plan, SHORT)
    client.post(f"/plans/{plan.pk}/margin/")
    run = finish(Run.objects.get(kind="margin"))
    assert start_margin(client, plan).json()["id"] == run.pk
    safer = run.plans.get()
    assert safer.summary["spares"] > plan.summary["spares"]
    assert run.data.result["required_targets"] == plan.run.data.result["targets"]
    assert run.data.snapshot == plan.run.data.snapshot
    page = read(f"/plans/{safer.pk}/availability/")
    for text in (page, read(run.get_absolute_url()), str(sheets(client, safer)["Summary"])):
        assert "solved with a margin" in text and "are for 99.97%" in text and "the original 99.95%" in text
    assert client.get(f"/api/v1/runs/{run.pk}/export.pdf").content.startswith(b"%PDF")
    simulate(safer, {"mean": 0.99960, "low": 0.99955, "high": 0.99965})
    calculated = availability(safer.summary["fleet_availability"])
    assert f"99.95% {calculated} Reached 99.96%" in read(f"/plans/{safer.pk}/availability/")
