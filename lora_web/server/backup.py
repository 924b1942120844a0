"""Writing a backup: a zip file with `manifest.json`, and for each table a file of one JSON list a row."""

import base64
import contextlib
import json
import tempfile
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.apps.registry import Apps
from django.db import connection, models, transaction

from lora_web.environment import Refusal
from lora_web.server import schema
from lora_web.server.database import readable_sqlite

FORMAT, MANIFEST = "lora-backup/1", "manifest.json"
_PASSING = ("sessions.session", "runs.workersign")
_NEVER_USED = "There is nothing to back up: this database has never been used. Check --data or DATABASE_URL."


def tables_of(apps: Apps) -> dict[str, Any]:
    found = {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}
    return {label: model for label, model in sorted(found.items()) if label not in _PASSING}


def write_backup(path: Path) -> dict[str, int]:
    """Of one moment, while the product goes on. Returns the rows of each table."""
    if path.exists():
        raise Refusal(f"{path} exists already. Choose another name.")
    _require_database()
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".lora-backup-") as folder:
            partial = Path(folder, "backup")
            partial.touch(mode=0o600)
            with (
                readable_sqlite(scratch=Path(folder)),
                _one_moment(),
                zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
            ):
                tables = _write(archive)
            partial.replace(path)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}. Name a file in another folder.") from error
    return {label: table["rows"] for label, table in tables.items()}


def _require_database() -> None:
    """Before SQLite makes an empty one."""
    if connection.vendor != "sqlite" or connection.connection:
        return
    file = Path(connection.settings_dict["NAME"])
    try:
        file.open("rb").close()
    except (FileNotFoundError, NotADirectoryError):
        raise Refusal(_NEVER_USED) from None
    except OSError as error:
        raise Refusal(f"Cannot read {file}: {error.strerror}. Back up as the user who owns it.") from error


@contextlib.contextmanager
def _one_moment() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
        else:
            # Not `atomic`, which would take the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _write(archive: zipfile.ZipFile) -> dict[str, Any]:
    migrations = schema.applied()
    if not migrations:
        raise Refusal(_NEVER_USED)
    schema.refuse_newer(migrations, "The database")
    tables = {
        label: _write_table(archive, label, model) for label, model in tables_of(schema.models_at(migrations)).items()
    }
    about = {"format": FORMAT, "version": version("lora-workbench"), "created": datetime.now(UTC).isoformat()}
    archive.writestr(MANIFEST, json.dumps({**about, "migrations": migrations, "tables": tables}, indent=1))
    return tables


def _write_table(archive: zipfile.ZipFile, label: str, model: Any) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    names, count = [field.attname for field in fields], 0
    has_large_rows = any(isinstance(field, models.JSONField | models.BinaryField) for field in fields)
    encode = json.JSONEncoder(default=_as_text).encode
    with archive.open(f"{label}.jsonl", "w", force_zip64=True) as file:
        for row in model._base_manager.order_by("pk").values_list(*names).iterator(10 if has_large_rows else 5000):
            file.write(f"{encode(row)}\n".encode())
            count += 1
    return {"fields": names, "rows": count}


def _as_text(value: object) -> str:
    """In the form that the field's `to_python` reads."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)
