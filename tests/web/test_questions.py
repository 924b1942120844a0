import io

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from lora_web.accounts.models import User
from lora_web.api.studies import StudySerializer
from lora_web.cases.models import Case
from lora_web.cases.storage import load_document
from lora_web.runs.kinds import Job
from lora_web.runs.models import Run, State
from lora_web.studies.forms import QuestionForm
from solver import load_case
from solver.studies.catalogue import QUESTIONS


@pytest.fixture
def document():
    """Repair at the depot: 6,000 a year. On both ships: 8,000. Discard: 20,000."""
    unit = {"id": "unit", "name": "<b>Unit</b>", "failure_rate": 10, "price": 1000, "repair_cost": 100, "move_cost": 50}
    return {
        "settings": {"name": "Two ships"},
        "locations": [{"id": "depot"}, *({"id": ship, "parent": "depot", "systems": 1} for ship in "AB")],
        "components": [unit],
        "resources": [{"id": "tester", "annual_cost": 3000}],
        "requirements": [{"component": "unit", "resource": "tester"}],
    }


@pytest.fixture
def plan(store, solve, document):
    return solve(store(document)).plans.get()


@pytest.fixture
def press(client, finish):
    """Posts a form that starts a run, and finishes the run."""

    def press(name, *arguments, **fields):
        assert client.post(reverse(f"studies:{name}", args=arguments), fields).status_code == 302
        run = finish(Run.objects.first())
        assert run.state == State.DONE, run.failure
        return run

    return press


def test_a_pin_is_solved_in_a_copy_and_compared(client, plan, press, read):
    before = load_document(plan.run.case)
    why = press("why-component", plan.pk, id="unit")
    assert "repair at echelon 1 costs 2,000 EUR a year more" in read(why.get_absolute_url())
    assert "only for the units that can reach its place" in read(why.get_absolute_url())
    assert "<b>" not in client.get(why.get_absolute_url()).text
    pinned = press("pin", why.pk, 1)
    assert "With the pin: 2,000 EUR a year more (33.3%)" in read(pinned.get_absolute_url())
    assert "8,000" in read(pinned.plans.get().get_absolute_url())
    assert pinned.case != plan.run.case
    assert load_document(plan.run.case) == before
    assert client.post(reverse("studies:pin", args=[why.pk, 0])).status_code == 404


def test_every_answer_has_a_page_and_goes_into_the_exports(client, plan, press, read):
    answers = {
        "It saves 14,000 EUR a year": press("why-resource", plan.pk, id="tester"),
        "The largest loss from keeping the plan is 4,000 EUR": press("sensitivity", plan.pk, spread=90),
        "1 clearly different placement found within 50%": press("alternatives", plan.pk, margin=50),
        "uniform echelons cost about the same": press("detail", plan.pk),
    }
    workbook = client.get(reverse("downloads:plan", args=[plan.pk, "xlsx"])).content
    summary = str(CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_name("Summary").to_python())
    listed = read(reverse("studies:questions", args=[plan.pk]))
    for words, run in answers.items():
        assert words in read(run.get_absolute_url())
        assert words in summary and words in listed
    assert client.get(reverse("downloads:plan", args=[plan.pk, "pdf"])).content.startswith(b"%PDF")


def test_finding_no_alternative_is_said_in_words(plan, press):
    assert press("alternatives", plan.pk, margin=1).summary["headline"].startswith("No clearly different placement")


def test_an_alternative_can_be_questioned_in_turn(plan, press):
    other = press("alternatives", plan.pk, margin=50).plans.get()
    assert "repair at depot saves 2,000" in press("why-component", other.pk, id="unit").summary["headline"]


def test_a_kind_gives_its_steps_for_other_workers(plan, press):
    run = press("sensitivity", plan.pk, spread=90)
    job = Job(load_case(run.data.snapshot), run.options, plan.run.data.result, print, lambda: False)
    work = run.definition.stepwise
    assert work.combine(job, [work.compute_step(job, step) for step in work.steps(job)]).result == run.data.result
    assert "Stopped after 0 of 13 steps" in work.combine(job, [None] * 13).summary["answer"]["cautions"][0]


def test_asking_twice_shows_the_first_answer(client, plan, press):
    first = press("detail", plan.pk)
    assert client.post(reverse("studies:detail", args=[plan.pk])).url == first.get_absolute_url()


def test_a_bad_percentage_is_refused_and_kept(client, plan):
    response = client.post(reverse("studies:sensitivity", args=[plan.pk]), {"spread": "150"})
    assert (response.status_code, plan.run.children.count()) == (400, 0)
    assert 'value="150"' in response.text


def test_a_scenario_is_a_copy(client, plan):
    client.post(reverse("studies:scenario", args=[plan.run.case_id]), {"name": "More ships"})
    copy, original = map(load_document, Case.objects.order_by("-pk"))
    assert copy == {**original, "settings": {"name": "More ships"}}


def test_runs_of_cases_with_other_networks_and_products_are_compared(
    plan, press, store, solve, document, read, finish, client
):
    document["locations"] = [{"id": "C", "systems": 2}]
    document["components"].append({"id": "fan", "failure_rate": 1, "price": 30})
    other = solve(store(document))
    run = press("compare", other.case_id, before=f"{plan.run_id}-0", after=f"{other.pk}-0")
    assert [(row["id"], row["extra_cost"]) for row in run.data.result["differences"]] == [
        ("unit", -1000),
        ("fan", 60),
        ("tester", 0),
    ]
    assert "940 EUR a year less" in read(run.get_absolute_url())
    changes, _, differences = read(run.get_absolute_url(), show="Resource").partition("Side by side")
    assert "fan" in changes and "fan" not in differences
    plan.run.case.delete()
    client.post(reverse("repeat-run", args=[run.pk]))
    assert finish(Run.objects.first()).data.result == run.data.result


def test_a_dearer_repair_with_the_same_decisions_lists_no_difference(plan, press, store, solve, document, read):
    document["components"][0]["repair_cost"] = 110
    other = solve(store(document))
    page = read(press("compare", other.case_id, before=f"{plan.run_id}-0", after=f"{other.pk}-0").get_absolute_url())
    assert "200 EUR a year more" in page and "take the same decisions" in page
    assert "Repair cost 100 EUR 110 EUR" in page


def test_other_currencies_and_other_people_s_runs_are_not_compared(client, plan, store, solve, document):
    foreign = solve(store(document, User.objects.create(username="other")))
    document["settings"]["currency"] = "USD"
    for run, words in ((solve(store(document)), "nothing is converted"), (foreign, "valid choice")):
        sides = {"before": f"{run.pk}-0", "after": f"{plan.run_id}-0"}
        response = client.post(reverse("studies:compare", args=[plan.run.case_id]), sides)
        assert response.status_code == 400 and words in response.text


def test_an_lru_definition_is_shown_exported_and_made_into_a_case(client, small, solve, read, press):
    run = solve(small, "lru")
    page = read(run.get_absolute_url())
    # Pump 1.5 × 1,820, seal 3 × 740, controller 3 × 780, sensor 3 × 280, motors in the pump 1.5 × 1,820; 7 assets.
    assert "220,860 EUR" in page and "Define 4 LRUs and own 7 assets" in page
    assert "Motor" not in read(run.get_absolute_url(), show="LRU")
    assert client.get(reverse("downloads:run", args=[run.pk, "xlsx"])).status_code == 200
    client.post(reverse("studies:lru-case", args=[run.pk]))
    new = Case.objects.exclude(pk=small.pk).get()
    rows = {row["id"]: (row.get("parent"), row["failure_rate"]) for row in load_document(new)["components"]}
    assert (rows["PUMP"], rows["SEAL"], rows["MOTOR"]) == ((None, 0.5), (None, 0.5), ("PUMP", 0.25))
    assert solve(new, "sequential").plans.count() == 1
    again = press("compare", new.pk, before=f"{run.pk}-0", after=f"{solve(new, 'lru').pk}-0")
    assert again.summary["headline"] == "The same cost"


@pytest.mark.parametrize(
    ("definition", "share"), [(definition, share) for definition in QUESTIONS.values() for share in definition.shares]
)
def test_the_form_and_the_api_hold_an_option_to_the_limits_of_its_definition(definition, share):
    for value, is_valid in {
        share.least - 1e-3: False,
        share.least: True,
        share.most: True,
        share.most + 1e-3: False,
    }.items():
        form = QuestionForm(definition, {share.name: round(100 * value, 9)})
        serializer = StudySerializer(data={"kind": definition.name, share.name: value})
        assert [share.allows(value), share.name not in form.errors, serializer.is_valid()] == [is_valid] * 3
