"""A full disk is called that, wherever it is met."""

import errno
import shutil
import sqlite3
import types

import pytest
from django.db import OperationalError, connection
from django.test import Client

from lora_web import disk, laptop
from lora_web.cases.models import Case
from lora_web.cli import main
from lora_web.runs import messages, recovery, supervision
from lora_web.runs.worker import Worker
from lora_web.server import health


@pytest.fixture
def client(db, monkeypatch):
    monkeypatch.setattr(disk, "failed_writes", disk.FailedWrites())
    monkeypatch.setattr(health, "reach_broker", lambda: True)
    recovery.sign_on("somewhere:1")
    return Client(raise_request_exception=False)


@pytest.fixture
def no_room_for_cases(transactional_db):
    """The database itself raises its error for a full disk."""
    if connection.vendor == "sqlite":
        # Padding makes the row too long for any page that is there. A limit of 1 means the present size.
        begin = [
            "CREATE TABLE padding (text)",
            "CREATE TRIGGER fill BEFORE INSERT ON cases_case BEGIN INSERT INTO padding VALUES (zeroblob(1e8)); END",
            "PRAGMA max_page_count = 1",
        ]
        end = ["PRAGMA max_page_count = 1000000000", "DROP TRIGGER fill", "DROP TABLE padding"]
    else:
        begin = [
            "CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'",
            "CREATE TRIGGER fill BEFORE INSERT ON cases_case EXECUTE FUNCTION fill()",
        ]
        end = ["DROP FUNCTION fill CASCADE"]
    for statement in begin:
        connection.cursor().execute(statement)
    yield
    for statement in end:
        connection.cursor().execute(statement)


def failing_with(error):
    def fail(*_, **__):
        raise error

    return fail


def test_pages_the_api_and_health_say_that_the_disk_is_full(client, no_room_for_cases, example_document, settings):
    assert client.get("/health/").json()["status"] == "ok"
    page = client.post("/examples/small/")
    assert (page.status_code, "<h1>The disk is full</h1>" in page.text) == (507, True)
    answer = client.post("/api/v1/cases/", example_document("small"), "application/json")
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")
    assert not Case.objects.exists()
    state = client.get("/health/").json()
    assert (state["status"], state["disk"]) == ("degraded", False)
    settings.SILENCE_SECONDS = 0
    assert client.get("/health/").json()["disk"]


def test_health_sees_a_full_disk_before_any_write_fails(client, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: types.SimpleNamespace(free=4096))
    state = client.get("/health/").json()
    assert (state["status"], state["disk"]) == ("degraded", False)


@pytest.mark.parametrize(
    ("error", "status", "code", "heading"),
    [
        (OSError(errno.ENOSPC, "secret"), 507, "disk_full", "The disk is full"),
        (OSError(errno.EDQUOT, "secret"), 507, "disk_full", "The disk is full"),
        (OperationalError("secret"), 503, "unavailable", "The database does not answer"),
        (OSError(errno.EACCES, "secret"), 500, "server_error", "Something went wrong"),
    ],
)
def test_any_failure_is_a_page_for_people_and_json_for_programs(client, monkeypatch, error, status, code, heading):
    monkeypatch.setattr("lora_web.accounts.models.User.local", failing_with(error))
    page = client.get("/")
    answer = client.get("/api/v1/cases/")
    assert (page.status_code, answer.status_code) == (status, status)
    assert f"<h1>{heading}</h1>" in page.text
    assert answer.json().keys() == {"code", "message", "errors"}
    assert answer.json()["code"] == code
    assert "secret" not in page.text + answer.text


def test_a_run_whose_result_finds_no_room_says_so(queue, monkeypatch):
    run = queue()
    monkeypatch.setattr(supervision.run_finished, "send", failing_with(OSError(errno.ENOSPC, "")))
    monkeypatch.setattr(connection, "close", lambda: None)
    Worker(1)._store(supervision.claim(run.pk), messages.Finished({}, {}, [], []))
    run.refresh_from_db()
    assert run.failure == "The result could not be stored (the disk is full)."


@pytest.mark.parametrize(
    ("code", "free", "opening"),
    [
        (sqlite3.SQLITE_FULL, 10**9, "The disk is full."),
        (sqlite3.SQLITE_IOERR_SHMSIZE, 0, "The disk is full."),
        (sqlite3.SQLITE_IOERR_WRITE, 10**9, "Cannot keep data in"),
        (sqlite3.SQLITE_READONLY, 10**9, "Cannot keep data in"),
        (sqlite3.SQLITE_BUSY, 0, "LORA Workbench is running already"),
    ],
)
def test_only_a_held_lock_means_running_already(code, free, opening, settings, monkeypatch, capsys):
    error = sqlite3.OperationalError()
    error.sqlite_errorcode = code
    lock = types.SimpleNamespace(execute=failing_with(error), close=lambda: None)
    settings.IS_SERVER = False
    monkeypatch.setattr("lora_web.startup.set_up_django", lambda *_: None)
    monkeypatch.setattr(laptop.sqlite3, "connect", lambda *_, **__: lock)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: types.SimpleNamespace(free=free))
    assert main(["migrate"]) == 2
    assert capsys.readouterr().err.startswith(opening)
