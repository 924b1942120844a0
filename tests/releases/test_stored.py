"""The database, the backup and the files of release 1 open whole."""

import contextlib
import json
import re
import sqlite3
from datetime import datetime

import pytest
from django.utils import timezone

from lora_web.cli import main
from lora_web.imports.models import Upload
from lora_web.runs.models import Run
from lora_web.spreadsheets import Source, read_inputs
from tests.releases.conftest import MANIFEST, STORED

BOOKKEEPING = ("django_migrations", "django_content_type", "auth_permission", "sqlite_sequence")
MOMENT = re.compile(r"\d{4}-\d\d-\d\d [\d:.]+")


def rows_by_table(file):
    def value(cell):
        if isinstance(cell, str) and MOMENT.fullmatch(cell):
            return datetime.fromisoformat(cell)
        return json.loads(cell) if isinstance(cell, str) and cell.startswith(("{", "[")) else cell

    with contextlib.closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as database:
        database.row_factory = lambda cursor, row: {
            column[0]: value(cell) for column, cell in zip(cursor.description, row, strict=True)
        }
        tables = [row["name"] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {
            table: database.execute(f"SELECT * FROM {table} ORDER BY 1").fetchall()
            for table in tables
            if table not in BOOKKEEPING
        }


def cut_to(old, new):
    """The new value without the fields that the old one lacks, as later versions may add some."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: cut_to(old[name], value) for name, value in new.items() if name in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return new


def price_of(api, component):
    rows = api("GET cases/2/document/")["components"]
    return next(row["price"] for row in rows if row["id"] == component)


def test_the_backup_restores_to_the_same_rows_as_the_upgrade_gives(upgraded, restored):
    """So the other tests, which use the upgraded database, hold for the backup too."""
    assert rows_by_table(restored) == rows_by_table(upgraded)


def test_the_upgrade_keeps_every_row_and_every_run_to_the_letter(upgraded):
    old, new = rows_by_table(STORED / "workbench.sqlite3"), rows_by_table(upgraded)
    assert {table: len(new[table]) for table in old} == {table: len(rows) for table, rows in old.items()}
    assert len(old["runs_rundata"]) == len(MANIFEST["runs"])
    assert cut_to(old["runs_rundata"], new["runs_rundata"]) == old["runs_rundata"]


@pytest.mark.parametrize("number", MANIFEST["cases"])
def test_a_case_has_every_cell(api, number):
    old = MANIFEST["cases"][number]
    new = {
        "case": api(f"GET cases/{number}/"),
        "settings": api(f"GET cases/{number}/settings/"),
        "tables": {table: api(f"GET cases/{number}/tables/{table}/")["results"] for table in old["tables"]},
        "document": api(f"GET cases/{number}/document/"),
    }
    assert cut_to(old, new) == old
    assert new["document"] == old["document"]


def test_every_run_has_its_stored_figures(api):
    for number, old in MANIFEST["runs"].items():
        result = api(f"GET runs/{number}/result/")
        new = api(f"GET runs/{number}/") | {
            "total_cost": result.get("total_cost"),
            "result_keys": [key for key in old["result_keys"] if key in result],
            "point_costs": [point["total_cost"] for point in result.get("points", ())],
        }
        assert cut_to(old, new) == old
    old = json.loads((STORED / "result.json").read_bytes())
    assert cut_to(old, api("GET runs/6/result/")) == old


def test_every_address_answers(client, db):
    expected = dict.fromkeys(MANIFEST["get"], 200) | dict.fromkeys(MANIFEST["redirects"], 302)
    assert {address: client.get(address).status_code for address in expected} == expected


def test_the_last_edit_can_be_undone(client, api):
    undo = MANIFEST["undo"]
    assert price_of(api, undo["id"]) == undo["after"]
    assert client.post("/cases/2/tables/components/", {"intent": "undo", "edit": 1}).status_code == 200
    assert price_of(api, undo["id"]) == undo["before"]


def test_the_pending_upload_can_be_saved(client, api):
    pending = MANIFEST["pending_upload"]
    Upload.objects.update(changed=timezone.now())  # it would have expired a day after the release
    assert [client.get(address).status_code for address in pending["get"]] == [200, 200]
    assert client.post(f"{pending['address']}save/", {"revision": 1, "case_revision": 2}).status_code == 302
    assert (price_of(api, "PUMP"), price_of(api, "SEAL")) == (8200, 110)


@pytest.mark.parametrize(
    "question",
    [
        {"kind": "simulation"},
        {"kind": "sensitivity", "spread": 0.2},
        {"kind": "alternatives", "margin": 0.1},
        {"kind": "detail"},
        {"kind": "why_component", "component": "CONTROL"},
        {"kind": "why_resource", "resource": "RIG"},
        {"kind": "comparison", "against_run": 3},
        {"kind": "curve"},
    ],
    ids=lambda question: question["kind"],
)
def test_an_old_run_takes_a_question(api, finish, read, question):
    study = finish(Run.objects.get(pk=api("POST runs/4/studies/", question, 201)["id"]))
    assert str(study.pk) not in MANIFEST["runs"]
    assert study.state == "done", study.failure
    assert study.summary["headline"]
    assert read(study.get_absolute_url())


def test_an_old_answer_can_be_pinned(client, finish, read):
    actions = Run.objects.get(pk=13).summary["answer"]["row_actions"]
    row = next(number for number, action in enumerate(actions) if "pin" in action)
    assert client.post(f"/runs/13/pins/{row}/").status_code == 302
    pinned = finish(Run.objects.latest("pk"))
    assert (pinned.kind, pinned.state) == ("pinned", "done")
    assert "With the pin" in read(pinned.get_absolute_url())


@pytest.mark.parametrize(("name", "motor_price"), [("case.xlsx", 2100), ("every-table.json", 2000)])
def test_a_file_gives_its_case_without_a_guess(name, motor_price):
    expected = json.loads(json.dumps(MANIFEST["cases"]["2"]["document"]))
    expected["components"][2]["price"] = motor_price
    reading = read_inputs([Source(name, (STORED / name).read_bytes())])
    assert reading.document == expected
    assert not reading.errors
    assert not [warning for warning in reading.warnings if "assumed" in warning.kind or "olumn" in warning.kind]


def test_the_command_line_takes_the_result_as_a_plan(capsys):
    files = [str(STORED / name) for name in ("every-table.json", "result.json")]
    assert main(["ask", "why", files[0], "--plan", files[1], "--resource", "RIG"]) == 0
    assert "Pump test rig" in capsys.readouterr().out


def test_an_old_case_gets_the_warnings_of_this_version(db, read):
    assert "Demand for some locations only" in read("/cases/2/")


def test_a_pinned_copy_joins_its_original_and_runs_stay_as_out_of_date_as_they_were(api):
    assert [case["id"] for case in api("GET cases/3/scenarios/")["results"]] == [2, 3]
    assert api("GET cases/3/changes/")["count"] > 0
    runs = Run.objects.select_related("case")
    assert [run.is_out_of_date for run in runs] == [run.case_revision != run.case.revision for run in runs]
