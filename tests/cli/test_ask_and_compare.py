import json

import pytest

from lora_web.cli import main


@pytest.fixture
def write(tmp_path, example_document):
    def write(name="case.json", **settings):
        document = example_document("small")
        document["settings"] |= settings
        (tmp_path / name).write_text(json.dumps(document))
        return str(tmp_path / name)

    return write


@pytest.mark.parametrize(
    ("question", "words"),
    [
        # The controller: 3 × 3,000 discarded, or 3 × 450 and a tester of 2,500.
        (["why", "--component", "CONTROL"], "The plan: Remove at site level, repair at Depot."),
        (["why", "--resource", "TESTER"], "It saves 5,150 EUR a year"),
        (["how-sure", "--spread", "0.5"], "Each estimate was put 50% lower and higher"),
        (["what-else", "--margin", "0.5"], "found within 50%"),
        (["detail"], "Both plans are proven optimal"),
    ],
)
def test_each_question_is_answered_and_written(write, tmp_path, capsys, question, words):
    out = tmp_path / "answer.json"
    assert main(["ask", question[0], write(), *question[1:], "--analysis", "lora", "--out", str(out)]) == 0
    assert words in capsys.readouterr().out
    assert json.loads(out.read_text())["plan_cost"] == pytest.approx(11_550)


def test_a_saved_plan_is_used_only_for_its_own_inputs(write, tmp_path, capsys):
    plan, report = str(tmp_path / "plan.json"), tmp_path / "why.pdf"
    main(["solve", write(), "--analysis", "sequential", "--out", plan])
    assert main(["ask", "why", write(), "--component", "PUMP", "--plan", plan, "--out", str(report)]) == 0
    assert report.read_bytes().startswith(b"%PDF")
    assert main(["ask", "detail", write(holding_rate=0.3), "--plan", plan]) == 2
    assert "another cost" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["why", "--component", "VALVE"], "no component with the id 'VALVE'"),
        (["how-sure", "--spread", "30"], "0.3 is 30%"),
        (["what-else", "--margin", "nan"], "0.05 is 5%"),
        (["detail", "--analysis", "lru"], "Choose another analysis"),
    ],
)
def test_a_bad_question_is_refused(write, capsys, arguments, words):
    assert main(["ask", arguments[0], write(), *arguments[1:]]) == 2
    assert words in capsys.readouterr().err


def test_two_scenarios_are_compared(write, capsys):
    dearer = write("dearer.json", asset_annual_cost=31_000)
    assert main(["compare", dearer, "--against", write(), "--analysis", "lru"]) == 0
    printed = capsys.readouterr().out
    assert (
        printed.index("Cost of an asset") < printed.index("31,000 EUR a year") < printed.index("7,000 EUR a year more")
    )
    assert "dearer.json, LRU definition: 7,000 EUR a year more" in printed


def test_the_lru_analysis_prints_its_choice_or_what_it_lacks(write, capsys):
    assert main(["solve", write(), "--analysis", "lru"]) == 0
    assert "Define 4 LRUs and own 7 assets" in capsys.readouterr().out
    assert main(["solve", write(asset_annual_cost=None), "--analysis", "lru"]) == 2
    assert "asset_annual_cost" in capsys.readouterr().err
