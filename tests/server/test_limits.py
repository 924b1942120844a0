import threading

import numba
import pytest

from lora_web.runs import child, limits, supervision
from lora_web.runs.models import Run
from lora_web.runs.watching import Child
from solver import check_case, load_case
from solver.case.terms import Terms
from solver.flow.build import build_graph


def fleet(components, depots, sites, **more):
    locations = [{"id": "top"}, *({"id": f"d{depot}", "parent": "top"} for depot in range(depots))]
    locations += [{"id": f"s{site}", "parent": f"d{site % depots}"} for site in range(depots * sites)]
    return {"locations": locations, "components": [{"id": f"c{number}", **more} for number in range(components)]}


@pytest.mark.parametrize("after_failed_repair", ["retry", "discard_here"])
def test_the_estimate_counts_the_nodes_of_the_real_graph(example_document, after_failed_repair):
    document = example_document("radar")
    document["settings"]["after_failed_repair"] = after_failed_repair
    document = check_case(document).document
    nodes = len(build_graph(Terms(load_case(document))).mode)
    assert nodes <= limits.count_nodes(document) <= 1.1 * nodes


def test_the_default_limit_admits_the_largest_promised_case_but_not_ten_times_that():
    assert limits.estimated_megabytes(fleet(7750, 10, 10)) == pytest.approx(2000, rel=0.1)
    limits.refuse_if_too_large(fleet(7750, 10, 10, unsuccessful=0.1), {"analysis": "lora"})
    limits.refuse_if_too_large(fleet(7750, 10, 100), {"analysis": "lru"})
    with pytest.raises(limits.TooLarge, match="may use 8,192 MB"):
        limits.refuse_if_too_large(fleet(7750, 10, 100), {"analysis": "lora"})


def test_the_search_for_spares_counts_too():
    limits.refuse_if_too_large(fleet(7750, 10, 10), {"analysis": "sequential"})
    with pytest.raises(limits.TooLarge, match="simpler analysis"):
        limits.refuse_if_too_large(fleet(7750, 10, 10), {"analysis": "joint"})


def test_pages_explain_a_refusal_and_queue_nothing(queue, client, settings):
    run = queue()
    settings.MEMORY_LIMIT_MB = 100
    for address in (f"/cases/{run.case_id}/solve/", f"/runs/{run.pk}/again/"):
        response = client.post(address, {"analysis": "lora"})
        assert (response.status_code, "too large to solve" in response.text) == (400, True)
    assert Run.objects.count() == 1


def test_compiling_stops_the_clock(monkeypatch):
    now, clock = [0], limits.Stopwatch()
    monkeypatch.setattr("solver.clock.monotonic", lambda: now[0])
    monkeypatch.setattr("solver.clock.process_time", lambda: now[0])

    def report(message):
        clock.set(message.running)
        now[0] += 1 if message.running else 1000

    with child.timed(report):
        assert numba.njit(lambda number: number + 1)(1) == 2
    assert now[0] > 1000
    assert clock.seconds == 2


def test_a_night_asleep_stops_the_clock(monkeypatch):
    now, clock = [0], limits.Stopwatch()
    monkeypatch.setattr("solver.clock.monotonic", lambda: now[0])
    monkeypatch.setattr("solver.clock.process_time", lambda: 0)
    clock.set(running=True)
    for passed, expected in ((1, 1), (8 * 3600, 1), (2, 3)):
        now[0] += passed
        assert clock.seconds == expected


def test_the_memory_of_highs_counts_and_its_process_ends_with_the_run(queue, wait_until):
    run = supervision.claim(queue(analysis="joint").pk)
    calculation = Child(run)
    try:
        assert calculation.compute(run, threading.Event()).result["status"] == "feasible"
        own, highs = calculation.family()
        assert calculation.megabytes() > (own.memory_info().rss + highs.memory_info().rss / 2) / 2**20
    finally:
        calculation.close()
    wait_until(lambda: not highs.is_running() or highs.status() == "zombie")
