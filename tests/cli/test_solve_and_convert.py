import json
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from lora_web.cli import main

SMALL = Path(__file__).parents[2] / "examples" / "small.json"
LORA = ("--analysis", "lora")


@pytest.fixture
def lora(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("locations.csv").write_text("id,systems\nSITE,3\n")
    Path("bom.csv").write_text("id,failure_rate,price\nFAN,0.5,100\n")

    def run(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def test_solve_prints_a_summary_and_writes_the_result(lora):
    status, out, _ = lora("solve", "bom.csv", "locations.csv", *LORA, "--seed", 3, "--out", "result.json")
    assert status == 0
    assert "Cost a year: 150 EUR" in out
    assert load("result.json")["total_cost"] == pytest.approx(3 * 0.5 * 100)


def test_a_folder_is_read_without_its_lock_files(lora):
    Path("~$bom.xlsx").write_bytes(b"\0")
    assert "Cost a year: 150 EUR" in lora("solve", ".", *LORA)[1]


def test_no_plan_is_status_3(lora):
    Path("action_rules.csv").write_text("action,allowed,reason\ndiscard,no,Policy\n")
    status, out, _ = lora("solve", ".", *LORA)
    assert (status, "No plan" in out) == (3, True)


def test_bad_input_lists_every_problem_and_writes_nothing(lora):
    Path("bom.csv").write_text("id,price\n" + "".join(f"P{number},x\n" for number in range(9)))
    status, _, err = lora("convert", "bom.csv", "--out", "case.json")
    assert (status, err.count("is not a number")) == (2, 9)
    assert not Path("case.json").exists()


def test_a_draft_is_converted_but_not_solved(lora):
    Path("bom.csv").write_text("PN,Qty\nFAN,1\n")
    status, out, err = lora("convert", "bom.csv", "--out", "case.json")
    assert (status, "draft" in out, "'FAN' has no price" in err) == (0, True, True)
    assert lora("solve", "case.json", *LORA)[0] == 2


def test_a_case_goes_to_a_workbook_and_back(lora):
    assert lora("convert", SMALL, "--out", "case.xlsx")[0] == lora("convert", "case.xlsx", "--out", "case.json")[0] == 0
    assert load("case.json") == load(SMALL)


def test_warnings_are_grouped_by_kind(lora):
    Path("bom.csv").write_text("id,failure_rate,price\n" + "".join(f"P{number},1,0\n" for number in range(9)))
    err = lora("convert", "bom.csv", "--out", "case.json")[2]
    assert "Warning: Price of 0 (9)" in err
    assert err.count("costs nothing") == 3
    assert lora("convert", "bom.csv", "--out", "case.json", "--verbose")[2].count("costs nothing") == 9


@pytest.mark.parametrize(
    "arguments",
    [
        ("--out", "result.doc"),
        ("--out", "nowhere/result.json"),
        ("--out", "case.json"),
        ("--gap", "2"),
        ("--time-limit", "nan"),
        ("--unit", "Nothing=weeks"),
    ],
)
def test_a_bad_argument_is_found_before_solving(lora, monkeypatch, arguments):
    monkeypatch.setattr(solver, "solve", lambda *_, **__: pytest.fail("It started to solve."))
    Path("case.json").write_bytes(SMALL.read_bytes())
    status, _, err = lora("solve", "case.json", *arguments)
    assert (status, "Error: " in err) == (2, True)


def test_a_missing_input_is_named(lora):
    status, _, err = lora("solve", "nothing.xlsx")
    assert (status, "nothing.xlsx cannot be read" in err) == (2, True)


def test_the_options_that_the_questions_name_settle_them(lora):
    Path("my parts.csv").write_text('Material,Component,Failure rate,Price ($)\nX,A,2,"1,200"\nY,B,3,5\n')
    command = ["convert", "my parts.csv", "locations.csv", "--out", "case.json"]
    status, _, err = lora(*command)
    options = re.findall(r"Settle it with (.*?), or choose", err)
    assert (status, len(options)) == (2, 3)
    status, _, err = lora(*command, *shlex.split(" ".join(options)))
    assert status == 0
    assert "C (Failure rate): failure_rate, failures a year" in err
    assert load("case.json")["components"] == [{"id": "A", "failure_rate": 2, "price": 1200}]


def test_a_users_text_cannot_steer_the_terminal(lora):
    Path("bom.csv").write_text("id,price,\x1b[2J\nFAN,1,2\n")
    assert "\x1b" not in lora("convert", "bom.csv", "--out", "case.json")[2]


def test_ctrl_c_once_stops_the_search_and_keeps_the_plan(lora, monkeypatch):
    real_solve, handler = solver.solve, signal.getsignal(signal.SIGINT)

    def interrupted(case, options, on_progress, should_stop, start):
        result = real_solve(case, options, on_progress=on_progress)
        assert not should_stop()
        signal.raise_signal(signal.SIGINT)
        return result | {"status": "feasible", "stopped_by": "user" if should_stop() else None}

    monkeypatch.setattr(solver, "solve", interrupted)
    status, out, _ = lora("solve", SMALL, *LORA, "--out", "result.json")
    assert (status, "stopped by hand" in out, "Proven optimal" in out) == (0, True, False)
    assert load("result.json")["decisions"]
    assert signal.getsignal(signal.SIGINT) is handler


def test_converting_loads_neither_the_web_stack_nor_the_optimiser(lora):
    script = "import sys, lora_web.cli as c; c.main(['convert', 'bom.csv', '--out', 'case.json']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "lora_web.spreadsheets" in loaded
    assert not {"django", "celery", "ortools", "numba"} & set(loaded)
