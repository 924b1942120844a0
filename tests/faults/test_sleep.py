"""The computer sleeps in the middle of a solve: every process stands, while the clocks run on as on Windows."""

import time

import pytest

from tests.faults.conftest import SET_UPS

LIMIT = 20


@pytest.mark.parametrize("set_up", SET_UPS)
def test_sleep_uses_up_no_time_limit_and_loses_no_worker(set_up, install, open_up):
    product = install(set_up, LORA_TIME_LIMIT_SECONDS=str(LIMIT))
    user = open_up(product)
    user.result(user.start("small", "joint"))  # so that no compiling stops the clocks
    run = user.await_progress(user.start_long(time_limit=LIMIT))
    web, *others = product.processes()
    for process in (web, *others):
        process.suspend()
    time.sleep(LIMIT + 1)
    # The web server's patrol is the first to wake, and sees only old heartbeats.
    web.resume()
    time.sleep(1.5)
    for process in others:
        process.resume()
    time.sleep(1)
    result = user.stop_and_keep(run)
    assert (result["stopped_by"], product.field(run, "attempt")) == ("user", 1)
    assert result["seconds"] < LIMIT
    product.kill()
