import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from lora_web.cases.models import Case, Component
from lora_web.imports.models import Layout

BILL = b"Part No.,Description,Rate\n007,Pump,100\n"


@pytest.fixture
def upload(client, db):
    def upload(address, content, status, **fields):
        response = client.post(f"/api/v1/{address}", {"files": SimpleUploadedFile("bill.csv", content), **fields})
        assert response.status_code == status, response.content
        return response.json()

    return upload


def test_a_question_comes_back_and_a_choice_answers_it(upload):
    preview = upload("upload/?preview=true", BILL, 200)
    [question] = [guess for guess in preview["guesses"] if guess["value"] is None]
    assert (preview["can_save"], question["key"]) == (False, "unit:bill.csv/C")
    assert "per-million-hours" in upload("upload/", BILL, 400)["errors"][f"choices.{question['key']}"][0]
    assert not Case.objects.exists()
    saved = upload("upload/", BILL, 201, choices=json.dumps({question["key"]: "per-million-hours"}))
    assert Component.objects.get(case=saved["case"]["id"], id="007").failure_rate == pytest.approx(0.876)
    assert "missing" in {problem["severity"] for problem in saved["problems"]}


def test_a_file_fills_a_case_at_the_revision_that_was_read(upload, small):
    address, prices = f"cases/{small.pk}/upload/?revision=1", b"id,price\nPUMP,9000\n"
    changes = upload(f"{address}&preview=true", prices, 200)["changes"]
    assert changes == {"components": {"added": 0, "changed": 1, "removed": 0}}
    assert "row 2" in upload(address, b"id,price\nPUMP,dear\n", 400)["errors"]["files"][0]
    assert upload(address, prices, 200)["case"]["revision"] == 2
    upload(address, b"id,price\nPUMP,1\n", 409)
    assert Component.objects.get(id="PUMP").price == 9000


@pytest.mark.parametrize("choices", ["[", '{"decimal": 1}', '{"decimol": "comma"}', '{"currency": "\\u0000"}'])
def test_a_choice_that_cannot_be_used_saves_nothing(upload, choices):
    assert upload("upload/", b"id,price\nA,1\n", 400, choices=choices)["errors"].keys() == {"choices"}


def test_a_preview_that_is_asked_for_wrongly_saves_nothing(upload):
    for query in ("preview", "previev=true"):
        upload(f"upload/?{query}", b"id,price\nA,1\n", 400)
    upload("upload/", b"id,price\nA,1\n", 400, preview="true")


def test_a_layout_comes_back_and_answers_as_a_file_or_by_name(upload, client):
    choices = json.dumps({"unit:Rate": "per-year", "cell:C2": "5"})
    layout = upload("upload/", BILL, 201, choices=choices)["layout"]
    files = [SimpleUploadedFile("works.json", json.dumps(layout).encode()), SimpleUploadedFile("may.csv", BILL)]
    assert client.post("/api/v1/upload/", {"files": files}).status_code == 201
    assert "layout" in upload("upload/", BILL, 400, layout="Works")["errors"]
    Layout.objects.create(owner=Case.objects.first().owner, name="Works", content=layout)
    upload("upload/", BILL, 201, layout="Works")
    assert list(Component.objects.order_by("case").values_list("failure_rate", flat=True)) == [5, 100, 100]
