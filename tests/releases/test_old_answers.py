"""A “How sure?” of release 1 holds only the lowest site's availability, and said nothing of targets."""

from lora_web.runs.models import Run, RunData

OLD = 10


def test_with_one_target_it_leads_with_the_miss(db, read):
    run = Run.objects.get(pk=OLD)
    plan = run.parent.data.result
    plan["targets"]["by_location"]["QUARRY"] = 0.95
    RunData.objects.filter(run=run.parent).update(result=plan)
    lead = "the stock bought gives 91.12% at the lowest site and misses the target of 95.00%"
    page = read(run.get_absolute_url())
    assert page.index(lead) < page.index(run.summary["headline"])
    assert lead in run.definition.report(run).paragraphs[0]


def test_with_several_targets_it_admits_doubt_and_can_be_asked_again(api, read, finish):
    assert "The stock bought may miss a target" in read(f"/runs/{OLD}/")
    again = api("POST runs/6/studies/", {"kind": "sensitivity", "spread": 0.3}, 201)["id"]
    assert again != OLD
    assert "misses the target of 95.00%" in finish(Run.objects.get(pk=again)).summary["headline"]
    assert api("POST runs/6/studies/", {"kind": "sensitivity", "spread": 0.3}, 201)["id"] == again
