import os
import sys

import numpy as np
import pytest
from pytest import approx

from solver.control import Control
from solver.mip import highs
from solver.mip.program import Program


def market_split():
    """Small, with solutions at once, and far too hard to prove."""
    weights = np.random.default_rng(1).integers(0, 100, (6, 50))
    program = Program()
    chosen, short = program.add_variables(np.zeros(50), integer=True), program.add_variables(np.ones(6), upper=np.inf)
    rows = program.add_rows(6, weights.sum(axis=1) // 2, weights.sum(axis=1) // 2)
    program.add_terms(rows[:, None], chosen, weights)
    program.add_terms(rows, short, 1)
    return program, weights


# The second name is not UTF-8, as no path with an accent is for the C library of Windows.
@pytest.mark.parametrize("user", ["Jörg Łukasz", *([os.fsdecode(b"J\xf6rg")] if sys.platform == "linux" else [])])
def test_stopping_ends_highs_and_keeps_its_best_solution(user, tmp_path, monkeypatch):
    (tmp_path / user).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / user))
    (program, weights), heard = market_split(), []
    control = Control(should_stop=lambda: sum(np.isfinite(heard)) > 2)
    solution = highs.solve_program(program, control, gap=0, on_bounds=lambda best, _: heard.append(best))
    assert control.stopped_by == "user"
    assert weights @ solution.values[:50] + solution.values[50:] == approx(weights.sum(axis=1) // 2)


def test_time_limit_is_noted_on_the_whole_run():
    whole = Control(time_limit=1000)
    highs.solve_program(market_split()[0], whole.part(0.0002), gap=0)
    assert (whole.stopped_by, whole.ended_by) == (None, "time_limit")


def test_highs_goes_on_when_only_its_own_clock_has_run_out(monkeypatch):
    """The caller's clock stands, as in sleep, until HiGHS has been started for the second time."""
    requests, send = [], highs._Worker.send
    monkeypatch.setattr(highs._Worker, "send", lambda *call: (requests.append(call[1]), send(*call)))
    monkeypatch.setattr("solver.clock.monotonic", lambda: 0 if len(requests) < 2 else 1)
    control = Control(time_limit=0.6)
    program, weights = market_split()
    solution = highs.solve_program(program, control, gap=0)
    assert [request["seconds"] for request in requests] == [0.6, 0.6]
    assert solution.values[50:].sum() <= requests[1]["start"][50:].sum() + 1e-6
    assert weights @ solution.values[:50] + solution.values[50:] == approx(weights.sum(axis=1) // 2)
    assert control.stopped_by == "time_limit"


def test_next_program_is_solved_after_the_process_died():
    highs.start_early()
    for worker in highs._idle:
        worker.end()
    program = Program()
    program.add_terms(program.add_rows(1, low=2.5), program.add_variables(np.array([3.0]), upper=9, integer=True), 1)
    assert highs.solve_program(program, Control()).values.tolist() == [3]
