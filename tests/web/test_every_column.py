"""What must hold of every table and column, so that a new one needs no more than its definition."""

from dataclasses import replace

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse
from django.utils.html import escape

from lora_web.cases.frame import STEPS
from lora_web.cases.models import ROW_MODELS, Case, add_columns
from lora_web.cases.storage import load_document, save_document
from solver import check_case
from solver.case.tables import FORMAT, SETTINGS, TABLES

EVERY_TABLE = (SETTINGS, *TABLES.values())
SAMPLES = {"id": "X", "text": "Some words", "number": 0.5, "integer": 2, "flag": False}


def full_row(table):
    return {column.name: column.choices[-1] if column.choices else SAMPLES[column.kind] for column in table.columns}


def test_every_column_has_its_migration(db):
    call_command("makemigrations", "cases", check=True, dry_run=True)


def test_what_release_1_lacked_says_so_comes_last_and_may_be_blank():
    stored = MigrationLoader(None).project_state(("cases", "0003_share")).models
    for table in EVERY_TABLE:
        model = stored.get(("cases", ROW_MODELS.get(table.name, Case)._meta.model_name))
        assert (table.since_release == 1) == (model is not None), table.name
        releases = [column.since_release for column in table.columns]
        assert releases == sorted(releases), table.name
        for column in table.columns if model else ():
            assert (column.since_release == 1) == (column.name in model.fields), column.name
        later = [column for column in table.columns if column.since_release > table.since_release]
        assert not [column.name for column in later if column.required or column.needed]


@pytest.mark.parametrize("name", ["position", "case", "save"])
def test_a_column_cannot_take_a_name_that_the_model_uses(name):
    table = TABLES["demand"]
    with pytest.raises(ImproperlyConfigured, match=name):
        add_columns(ROW_MODELS["demand"], replace(table, columns=(replace(table["failures"], name=name),)))


def test_every_column_is_stored_and_reaches_its_page_and_the_api(client, small):
    document = {"format": FORMAT, "settings": full_row(SETTINGS)}
    document |= {name: [full_row(table)] for name, table in TABLES.items()}
    for name in ("locations", "components"):
        document[name].append({"id": "Y"})
        document[name][0]["parent"] = "Y"
    save_document(small, document)
    assert repr(load_document(small)) == repr(document)
    assert client.get(reverse("api:document", args=[small.pk])).json() == document
    for table in EVERY_TABLE:
        assert sum(table.name in pages for pages in STEPS.values()) == 1
        page = client.get(reverse("case-table", args=[small.pk, table.name])).text
        shown = [column for column in table.columns if not column.name.startswith("failure_rate_")]
        assert [column.name for column in shown if escape(column.label) not in page] == []


def test_every_reference_is_checked(example_document):
    unchecked = []
    for table in TABLES.values():
        for column in (column for column in table.columns if column.refers_to):
            document = example_document("small")
            rows = document.setdefault(table.name, [])
            rows.append(full_row(table) | {column.name: "NOWHERE"})
            rows[-1].pop("failure_rate_entered", None)
            places = {(error.table, error.row, error.column) for error in check_case(document).errors}
            if (table.name, len(rows), column.name) not in places:
                unchecked.append((table.name, column.name))
    assert unchecked == []
