"""What users stored with release 1, as this version opens it. The files in `1/` are never changed."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from django.db import connections, transaction
from django.db.utils import ConnectionHandler

from tests.api.conftest import api  # noqa: F401
from tests.web.conftest import finish, read  # noqa: F401

STORED = Path(__file__).with_name("1")
MANIFEST = json.loads((STORED / "manifest.json").read_bytes())


def _lora(*arguments):
    done = subprocess.run([sys.executable, "-m", "lora_web", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="session")
def upgraded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    shutil.copyfile(STORED / "workbench.sqlite3", folder / "workbench.sqlite3")
    _lora("migrate", "--data", folder)
    return folder / "workbench.sqlite3"


@pytest.fixture(scope="session")
def restored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    _lora("restore", STORED / "backup.zip", "--data", folder)
    return folder / "workbench.sqlite3"


@pytest.fixture
def db(upgraded, django_db_blocker):
    """The upgraded file stands in for the tests' database, and a test's changes are rolled back."""
    usual = connections["default"]
    laptop = ConnectionHandler({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": upgraded}})["default"]
    connections["default"] = laptop
    try:
        with django_db_blocker.unblock(), transaction.atomic():
            yield
            transaction.set_rollback(True)
    finally:
        connections["default"] = usual
        laptop.close()
