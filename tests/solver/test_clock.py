import pytest

from solver.control import Control


@pytest.fixture
def let_pass(monkeypatch):
    """Moves a clock that, as on Windows, also counts sleep."""
    clocks = {"wall": 500, "work": 7}
    monkeypatch.setattr("solver.clock.monotonic", lambda: clocks["wall"])
    monkeypatch.setattr("solver.clock.process_time", lambda: clocks["work"])
    return lambda seconds, worked: clocks.update(wall=clocks["wall"] + seconds, work=clocks["work"] + worked)


def test_sleep_counts_neither_for_a_solve_nor_for_its_steps(let_pass):
    control = Control(time_limit=60)
    half = control.part(0.5)
    let_pass(8 * 3600, worked=2)
    assert not half.must_stop()
    assert (control.seconds, control.seconds_left, half.seconds_left) == (2, 58, 28)


def test_long_work_and_waiting_for_another_process_do_count(let_pass):
    control = Control(time_limit=100)
    let_pass(40, worked=80)
    assert control.seconds == 40
    for _ in range(60):
        assert not control.must_stop()
        let_pass(1, worked=0)
    assert (control.must_stop(), control.stopped_by) == (True, "time_limit")
