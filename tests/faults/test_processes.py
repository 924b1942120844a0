"""A calculation, a worker or the whole product ends in the middle of a solve."""

import signal

import pytest

from tests.faults.services import all_ended, kill, wait_until


def mid_solve(product, user, run):
    """The child that computes the run, then the process that it has for HiGHS."""
    user.await_progress(run)
    (child,) = product.solving()
    return [child, *wait_until(child.children)]


def test_cancelling_ends_every_process_of_the_solve(product, user):
    run = user.start_long()
    family = mid_solve(product, user, run)
    assert user.api("POST", f"runs/{run}/cancel")["state"] == "cancelled"
    wait_until(lambda: all_ended(family))
    assert (product.field(run, "state"), product.field(run, "attempt")) == ("cancelled", 1)


def test_a_calculation_that_keeps_dying_fails_its_run_with_a_cause(product, user):
    run = user.start_long()
    for attempt in (1, 2):
        wait_until(lambda attempt=attempt: product.field(run, "attempt") == attempt)
        family = mid_solve(product, user, run)
        family[0].kill()
        wait_until(lambda family=family: all_ended(family))
    ended = user.await_end(run)
    assert ended["state"] == "failed"
    assert "ended unexpectedly (status -9)" in ended["failure"]
    assert "tried 2 times" in ended["failure"]


def test_the_run_of_a_killed_worker_is_tried_again_with_nobody_looking(product, user):
    run = user.start_long()
    family = mid_solve(product, user, run)
    family[0].parent().kill()
    wait_until(lambda: all_ended(family) and product.field(run, "attempt") == 2)
    result = user.stop_and_keep(run)
    assert (result["status"], result["stopped_by"]) == ("feasible", "user")
    assert result["availability"]["lowest"] >= 0.95 - 1e-9


def test_after_a_crash_of_everything_running_and_waiting_runs_go_on(product, user, request):
    running = [user.await_progress(run) for run in (user.start_long(), user.start_long())]
    waiting = user.start()
    family = product.processes()
    kill(product.web, *product.workers)
    wait_until(lambda: all_ended(family))
    product.kill()
    assert [product.field(run, "state") for run in (*running, waiting)] == ["running", "running", "queued"]
    if product.database:
        request.getfixturevalue("servers")[1].client.flushall()
    else:
        (product.data / "queue.sqlite3").unlink()

    product.start()
    for run in running:
        wait_until(lambda run=run: product.field(run, "attempt") == 2)
        user.api("POST", f"runs/{run}/cancel")
    assert user.result(waiting)["total_cost"] == pytest.approx(11_550)


def test_an_orderly_stop_hands_the_run_back_without_counting_against_it(product, user):
    run = user.start_long()
    mid_solve(product, user, run)
    family, tops = product.processes(), [product.web, *product.workers]
    for process in tops:
        process.send_signal(signal.SIGTERM if product.database else signal.SIGINT)
    assert {process.wait(60) for process in tops} == {0}
    wait_until(lambda: all_ended(family))
    assert (product.field(run, "state"), product.field(run, "interruptions")) == ("queued", 0)


@pytest.mark.only_on("team")
def test_without_any_worker_no_run_stays_running_and_the_page_says_why(product, user):
    run = user.await_progress(user.start_long())
    kill(*product.workers)
    wait_until(lambda: product.field(run, "state") == "queued")
    wait_until(lambda: "No worker is running" in user.request("GET", f"/runs/{run}/").text)
    assert user.request("GET", "/health/").json()["status"] == "degraded"
    assert "No worker is alive" in product.command("worker", "--check", status=1)


@pytest.mark.only_on("laptop")
def test_a_busy_port_or_data_folder_gets_a_clear_message(product, user, tmp_path):
    port = product.port
    assert f"Port {port} is in use" in product.command("serve", "--port", port, "--data", tmp_path, status=2)
    assert "running already" in product.command("serve", "--port", 0, status=2)
