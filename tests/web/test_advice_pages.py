import io

from pypdf import PdfReader

from lora_web.plans.models import Plan
from lora_web.runs.models import Run


def test_the_overview_and_the_first_page_say_what_to_do(store, example_document, solve, read, client, finish):
    document = example_document("small")
    document["settings"]["simplicity_margin"] = 0  # which leaves the sisters with different stock
    run = solve(store(document), "joint")
    plan = run.plans.get()
    advice = plan.summary["advice"]
    assert advice["decisions"]
    told = [*advice["concept"], *advice["purchases"], *advice["savings"], advice["risk"]]
    told += [row["extra"] for row in advice["decisions"]]
    page = read(plan.get_absolute_url())
    pdf = client.get(f"/plans/{plan.pk}/result.pdf").content
    first, *rest = ("".join(each.extract_text().split()) for each in PdfReader(io.BytesIO(pdf)).pages)
    assert [sentence for sentence in told if sentence not in page] == []
    assert [sentence for sentence in told if sentence.replace(" ", "") not in first] == []
    assert "sequential" not in page + first
    assert f"Total{plan.summary['spares']}" in "".join(rest).partition("Sparesandtheirprices")[2]

    assert "Price a common stock list" in page
    client.post(f"/plans/{plan.pk}/questions/common_stock/")
    asked = finish(Run.objects.get(kind="common_stock"))
    assert "The common lists" in read(asked.get_absolute_url())
    held = {}
    for each in asked.data.result["common"]["stock"]:
        held.setdefault(each["location"], {})[each["component"]] = each["quantity"]
    assert held["HARBOUR"] == held["QUARRY"] == held["VILLAGE"]
    again = client.post(f"/api/v1/runs/{run.pk}/studies/", {"kind": "common_stock"}, "application/json")
    assert again.json()["id"] == asked.pk


def test_a_plan_stored_without_advice_gets_it(small, solve, read):
    plan = solve(small).plans.get()
    advice = plan.summary.pop("advice")
    plan.save()
    assert advice["concept"][0] in read(plan.get_absolute_url())
    assert Plan.objects.get().summary["advice"] == advice
