"""What programs get: the example and the promises of docs/python.md."""

import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from lora_web.cli import main
from lora_web.files import InputError, InputWarning, read_case
from solver.studies.catalogue import QUESTIONS

ROOT = Path(__file__).parents[1]
SMALL = ROOT / "examples/small.json"
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def case():
    return read_case(SMALL)


@pytest.fixture(scope="module")
def plan(case):
    return solver.solve(case, solver.Options(analysis="lora"))


def test_the_example_prints_what_the_manual_says_without_django(tmp_path):
    example, printed = re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL)
    assert main(["convert", str(SMALL), "--out", str(tmp_path / "small.xlsx")]) == 0
    paths = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
    command = [sys.executable, "-c", f"{example}\nimport sys\nassert 'django' not in sys.modules"]
    ran = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, printed), ran.stderr


@pytest.mark.parametrize("definition", QUESTIONS.values(), ids=QUESTIONS)
def test_a_program_gets_the_answer_of_the_command_line(definition, case, plan, tmp_path):
    ids = {"component": "PUMP", "resource": "TESTER"}
    asked = {name: ids[name] for name in definition.defaults.keys() & ids}
    saved, out = tmp_path / "plan.json", tmp_path / "answer.json"
    saved.write_text(json.dumps(plan))
    flags = [f"--{name}={code}" for name, code in asked.items()]
    assert main(["ask", definition.command, str(SMALL), *flags, "--plan", str(saved), "--out", str(out)]) == 0

    def timeless(text):
        return json.loads(text, object_hook=lambda record: record | {"seconds": 0})

    assert timeless(json.dumps(solver.ask(case, plan, definition.name, **asked))) == timeless(out.read_bytes())


@pytest.mark.parametrize(
    ("question", "asked", "words"),
    [
        ("how", {}, "Choose from: .*sensitivity"),
        ("sensitivity", {"margin": 0.1}, "does not take margin. It takes spread"),
        *(("sensitivity", {"spread": bad}, "0.3 is 30%") for bad in (30, 0, math.nan, "0.3", None)),
        ("alternatives", {"margin": True}, "0.05 is 5%"),
        ("why_component", {}, "needs component"),
        ("why_resource", {"resource": "PUMP"}, "no resource with the id 'PUMP'"),
    ],
)
def test_a_bad_question_is_refused(case, plan, question, asked, words):
    with pytest.raises(ValueError, match=words):
        solver.ask(case, plan, question, **asked)


def test_only_a_plan_for_the_case_is_questioned(case, plan):
    others = {"another cost": plan | {"total_cost": 1.0}, "lru analysis": {"analysis": "lru"}, "not a plan": {}}
    for words, other in others.items():
        with pytest.raises(ValueError, match=words):
            solver.ask(case, other, "detail")


def test_files_are_read_with_choices_and_nothing_is_dropped_silently(tmp_path):
    (tmp_path / "locations.csv").write_text("id,systems\nSITE,3\n")
    with pytest.raises(InputError, match="components"):
        read_case(tmp_path)
    (tmp_path / "components.csv").write_text("id,Rate,price,Colour\nFAN,100,50,red\n")
    with pytest.raises(InputError, match="Rate"):
        read_case(tmp_path)
    with pytest.warns(InputWarning, match="Colour"):
        read = read_case(tmp_path, choices={"unit:Rate": "per-million-hours", "operating-hours": "8760"})
    assert read.by_id["components"]["FAN"]["failure_rate"] == pytest.approx(0.876)
    with pytest.raises(InputError, match="Prize"):
        read_case(tmp_path, choices={"unit:Rate": "per-year", "column:Prize": "ignore"})
    with pytest.raises(InputError, match="cannot be read"):
        read_case(tmp_path / "absent.xlsx")


def test_the_manual_names_every_promise_and_question():
    assert [name for name in (*solver.__all__, *QUESTIONS) if not re.search(rf"[`.]{name}\b", MANUAL)] == []
    for share in (share for definition in QUESTIONS.values() for share in definition.shares):
        assert f"`{share.name}`: {share.least:g} to {share.most:g}; {share.default:g} unless given" in MANUAL
