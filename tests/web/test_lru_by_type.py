"""The LRU definition of one system type, from the run form to the new case."""

from django.urls import reverse

from lora_web.cases.models import Case
from lora_web.cases.storage import load_document
from lora_web.runs.models import Run
from tests.solver.lru.test_fleets import two_types


def test_a_type_is_chosen_in_the_form_and_named_in_the_answer(client, store, finish, read):
    case = store(two_types())
    assert "System type for the LRU definition long short" in read(case.get_absolute_url())
    client.post(reverse("start-solve", args=[case.pk]), {"analysis": "lru", "system": "long"})
    run = finish(Run.objects.get())
    page = read(run.get_absolute_url())
    assert "Define 4 LRUs for 'long' and own 4 assets" in page
    assert "ramp" not in page
    for suffix in ("xlsx", "pdf"):
        assert client.get(reverse("downloads:run", args=[run.pk, suffix])).status_code == 200
    client.post(reverse("studies:lru-case", args=[run.pk]))
    new = load_document(Case.objects.exclude(pk=case.pk).get())
    assert [row["id"] for row in new["components"] if "parent" not in row] == ["box", "card", "screen", "lamp", "ramp"]
    assert "Other system types carry box too" in new["settings"]["notes"]


def test_the_type_is_not_passed_to_other_analyses_nor_asked_of_a_plain_case(client, store, small, read):
    client.post(reverse("start-solve", args=[store(two_types()).pk]), {"analysis": "lora", "system": "long"})
    assert "system" not in Run.objects.get().options
    assert "System type for" not in read(small.get_absolute_url())
