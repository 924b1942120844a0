"""A laptop's database across versions, through the real commands."""

import contextlib
import os
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from lora_web.environment import Refusal
from lora_web.server.restore import restore_backup

ROOT = Path(__file__).parents[2]


def query(file, sql):
    with contextlib.closing(sqlite3.connect(file, isolation_level=None)) as database:
        return database.execute(sql).fetchall()


@pytest.mark.slow
def test_an_upgrade_copies_the_file_first_and_a_newer_database_is_refused(tmp_path):
    def python(*arguments):
        environment = os.environ | {"LORA_DATA_DIR": str(tmp_path)}
        return subprocess.run([sys.executable, *arguments], env=environment, cwd=ROOT, capture_output=True, text=True)

    database, steps = tmp_path / "workbench.sqlite3", "SELECT count(*) FROM sqlite_master WHERE name = 'runs_step'"
    assert python("manage.py", "migrate", "runs", "0001", "--skip-checks").returncode == 0
    upgrade = python("-m", "lora_web", "migrate")
    (copy,) = (tmp_path / "backups").iterdir()
    assert str(copy) in upgrade.stderr
    assert (query(copy, steps), query(database, steps)) == ([(0,)], [(1,)])
    assert query(copy, "SELECT name FROM django_migrations WHERE app = 'runs'") == [("0001_initial",)]

    shutil.rmtree(copy.parent)
    query(database, "INSERT INTO django_migrations (app, name, applied) VALUES ('runs', '9999_later', '2030-01-01')")
    refused = python("-m", "lora_web", "migrate")
    assert (refused.returncode, "newer version" in refused.stderr) == (2, True)
    assert not copy.parent.exists()


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        (None, "Cannot restore"),
        ("{", "not a whole backup"),
        ("[]", "not a whole backup"),
        ('{"format": "lora-backup/2"}', "Upgrade this installation"),
        ('{"format": "lora-backup/1", "migrations": [["runs", "9999_later"]]}', "newer version"),
    ],
)
def test_what_is_no_backup_of_a_known_version_is_refused_before_the_database_is_touched(tmp_path, manifest, cause):
    if manifest is not None:
        with zipfile.ZipFile(tmp_path / "backup.zip", "w") as archive:
            archive.writestr("manifest.json", manifest)
    with pytest.raises(Refusal, match=cause):
        restore_backup(tmp_path / "backup.zip", replace=True)
