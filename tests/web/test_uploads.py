import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from lora_web.accounts.models import User
from lora_web.cases.models import Case, Component
from lora_web.cases.storage import load_document, mark_changed
from lora_web.imports import forms, pending
from lora_web.imports.models import Layout, Upload, UploadedFile

pytestmark = pytest.mark.django_db
BOM = (
    b"Level,Part No.,Description,Qty,Colour\n0,SYS,Set,1,\n1,007,Pump,2,red\n2,S-1,Seal,1,\n1,F-1,Fan,1,\nTotal,,,5,\n"
)
PRICES = b"Id,Unit Price\nPUMP,9000\nGHOST,5\n"


@pytest.fixture
def upload(client):
    def upload(content, name="bom.csv", into=None):
        address = reverse("imports:into_case", args=[into.pk]) if into else "/upload/"
        return client.post(address, {"files": SimpleUploadedFile(name, content)}, follow=True)

    return upload


@pytest.fixture
def send(client):
    """Posts as the preview's own forms do, with the revisions that it showed."""

    def send(preview, action, **fields):
        shown = preview.context["upload"]
        revisions = {"revision": shown.revision, **({"case_revision": shown.case.revision} if shown.case else {})}
        return client.post(f"{shown.get_absolute_url()}{action}/", revisions | fields, follow=True)

    return send


def figures(column):
    return {row["id"]: row.get(column) for row in load_document(Case.objects.latest("pk"))["components"]}


def test_the_preview_says_how_it_read_and_saves_nothing(upload, send, read):
    preview = upload(BOM)
    page = read(Upload.objects.get().get_absolute_url())
    for words in ("as a draft", "3 components in 2 indentures", "E (Colour)", "Row 6 is not read", "No price"):
        assert words in page
    assert "--" not in page, "no option of the command line"
    assert not Case.objects.exists()
    assert "draft" in send(preview, "save", name="Pumps").text
    assert figures("parent") == {"007": None, "S-1": "007", "F-1": None}
    assert (str(Case.objects.get()), UploadedFile.objects.count()) == ("Pumps", 0)
    assert send(preview, "save").status_code == 404
    assert Case.objects.count() == 1


@pytest.mark.parametrize("name", ["case.xlsx", "case.json"])
def test_a_downloaded_case_uploads_as_the_same_case(client, upload, send, small, name):
    content = client.get(f"/cases/{small.pk}/{name}").content
    send(upload(content, name), "save")
    assert load_document(Case.objects.exclude(pk=small.pk).get()) == load_document(small)
    assert "the case has all of this already" in upload(content, name, into=small).text


def test_a_question_must_be_answered_before_saving(client, send):
    preview = client.post("/upload/", {"pasted": "Part No.\tRate\r\nP-1\t100\r\n"}, follow=True)
    (question,) = preview.context["questions"]
    assert send(preview, "save").status_code == 409
    assert not Case.objects.exists()
    send(send(preview, "choose", key=question.key, value="per-million-hours"), "save")
    assert figures("failure_rate") == {"P-1": pytest.approx(0.876)}


def test_a_guess_can_be_corrected_and_the_correction_undone(upload, send):
    preview = send(upload(BOM), "choose", key="system-row:bom.csv", value="no")
    assert preview.context["indentures"] == 3
    preview = send(send(preview, "choose", reset=""), "choose", key="column:bom.csv/E", value="source")
    send(preview, "save")
    assert figures("source") == {"007": "red", "S-1": None, "F-1": None}


def test_a_unit_does_not_outlive_the_field_it_was_chosen_for(upload, send):
    preview = send(upload(b"Part No.,TAT\nP,2\n"), "choose", key="unit:bom.csv/B", value="weeks")
    send(send(preview, "choose", key="column:bom.csv/B", value="price"), "save")
    assert figures("price") == {"P": 2}


def test_files_can_be_added_and_removed(upload, send):
    preview = send(upload(BOM), "files", files=SimpleUploadedFile("broken.xlsx", b"PK\x03\x04"))
    assert not preview.context["can_save"]
    preview = send(preview, f"files/{UploadedFile.objects.last().pk}/remove")
    send(send(preview, "files", pasted="Part No.\tUnit Price\n007\t12"), "save")
    assert figures("price") == {"007": 12, "S-1": None, "F-1": None}


def test_a_second_file_fills_a_case_and_lists_what_matches_nothing(client, upload, send, small):
    before = figures("price")
    preview = upload(PRICES, "prices.csv", into=small)
    assert "Price: 8,000 → 9,000" in preview.text
    assert "GHOST" in preview.context["unmatched"][0]["listed"][0]["message"]
    assert "GHOST" in client.get(f"{Upload.objects.get().get_absolute_url()}findings.csv").text
    assert figures("price") == before
    send(preview, "save")
    assert figures("price") == before | {"PUMP": 9000}


def test_saving_is_refused_if_the_case_changed_since_the_preview(upload, send, small):
    preview = upload(PRICES, "prices.csv", into=small)
    Component.objects.update(price=1)
    mark_changed(small)
    refused = send(preview, "save")
    assert (refused.status_code, figures("price")["PUMP"]) == (409, 1)
    assert "The case has changed since the preview" in refused.text
    send(refused, "save")
    assert figures("price")["PUMP"] == 9000


def test_saving_is_refused_if_another_window_changed_the_upload(upload, send):
    preview = upload(BOM)
    send(preview, "choose", key="system-row:bom.csv", value="no")
    assert "The upload has changed" in send(preview, "save").text
    assert not Case.objects.exists()


def test_a_faulty_upload_lists_every_error_and_saves_nothing(upload, send, example_document):
    document = example_document("small")
    document["components"][1]["price"] = -5
    document["locations"][2]["parent"] = "<NOWHERE>"
    refused = send(upload(json.dumps(document).encode(), "case.json"), "save")
    for words in ("Nothing was saved", "row 2, column price", "negative", "&lt;NOWHERE&gt;"):
        assert words in refused.text
    assert not Case.objects.exists()


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 broken", b"\x00\xff\xfe"])
def test_an_unreadable_file_cannot_be_saved(upload, content):
    assert "This cannot be saved yet" in upload(content, "case.xlsx").text


def test_too_much_or_nothing_is_refused_with_the_limit(client, upload, monkeypatch):
    assert "Choose a file or paste" in client.post("/upload/", {"pasted": " "}).text
    files = [SimpleUploadedFile("bom.csv", BOM) for _ in range(21)]
    assert "at most 20 files" in client.post("/upload/", {"files": files}).text
    assert "save them as a file" in client.post("/upload/", {"pasted": "x" * 3_000_000}).text
    monkeypatch.setattr(forms, "MOST_BYTES", len(BOM) - 1)
    assert "bom.csv is larger than the limit of 50 MB" in upload(BOM).text
    assert not Upload.objects.exists()


@pytest.mark.parametrize("model", [Upload, Case])
def test_an_upload_needs_its_owner_and_the_right_to_edit(client, upload, send, small, model):
    preview = upload(PRICES, "prices.csv", into=small)
    model.objects.update(owner=User.objects.create(username="other"))
    address = Upload.objects.get().get_absolute_url()
    answers = [client.get(address), client.get(f"{address}findings.csv")]
    answers += [send(preview, action) for action in ("save", "choose", "files", "files/1/remove", "discard")]
    assert {answer.status_code for answer in answers} == {404}


def test_old_and_surplus_uploads_are_deleted(upload, monkeypatch):
    monkeypatch.setattr(pending, "KEPT_PER_USER", 2)
    upload(BOM, "old.csv")
    Upload.objects.update(changed=timezone.now() - timedelta(hours=25), owner=User.objects.create(username="other"))
    for name in ("a.csv", "b.csv", "c.csv"):
        upload(BOM, name)
    assert list(UploadedFile.objects.values_list("name", flat=True)) == ["b.csv", "c.csv"]


def test_a_cell_is_corrected_or_left_blank_in_the_preview(upload, send):
    preview = upload(b"Hoist H2\nPart,Lead time (days)\nA,12-16\nB,soon\n")
    first, second = preview.context["cells"]
    preview = send(send(preview, "choose", key=first.key, value="14"), "choose", key=second.key, value="x", blank="1")
    assert b"12-16" in preview.content
    assert [guess.value for guess in preview.context["corrections"]] == ["14", ""]
    assert len(send(preview, "choose", key=second.key).context["cells"]) == 1
    send(send(preview, "choose", key=second.key, blank="1"), "save")
    assert figures("purchase_days") == {"A": 14, "B": None}
    assert str(Case.objects.get()) == "Hoist H2"


def test_a_layout_is_saved_offered_used_downloaded_and_deleted(upload, send, client):
    preview = upload(b"Part,Rate\nA,100\n")
    send(send(preview, "choose", key="unit:bom.csv/B", value="per-year"), "save", layout_name="Works")
    assert upload(b"Part,Qty\nB,7\n").context["offered"] == []
    preview = upload(b"Part,Rate\nB,7\n", "may.csv")
    assert preview.context["offered"] == ["Works"]
    send(send(preview, "choose", layout="Works"), "save", layout_name="Works")
    assert figures("failure_rate") == {"B": 7}
    address = reverse("imports:layout", args=[Layout.objects.get().pk])
    assert client.get(address).json()["sheets"][0]["choices"]["unit:Rate"] == "per-year"
    client.post(address)
    assert not Layout.objects.exists()
