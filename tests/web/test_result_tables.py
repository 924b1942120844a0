"""One definition drives a result table everywhere."""

import csv
import io
from dataclasses import dataclass
from typing import Annotated

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lora_web.reports.tables import STORED, TABLES
from lora_web.reports.tables.definition import OPTIONAL, Cell, Heading, StoredTable
from solver.case import tables as inputs


def test_the_migrations_match_the_definitions(db):
    call_command("makemigrations", "plans", "--check", "--dry-run", verbosity=0)


def test_no_table_takes_the_name_of_another_or_of_an_input():
    taken = [name.lower() for table in (inputs.SETTINGS, *inputs.TABLES.values()) for name in (table.name, table.label)]
    for names in ([table.key for table in TABLES], [table.title.lower() for table in TABLES]):
        assert len(set(names)) == len(names)
        assert not set(names) & set(taken)
    assert all(len(table.title) <= 31 for table in TABLES if table.exported), "Excel's limit for a sheet's name"


@pytest.mark.parametrize("table", STORED, ids=lambda table: table.key)
def test_a_definition_names_only_fields_that_it_stores(table):
    layout = table.listing
    cells = [cell.name if isinstance(cell, Cell) else cell for cell in layout.cells]
    lookups = [lookup.partition("__")[0] for view in layout.views.values() for lookup in view]
    named = {*cells, *lookups, *layout.search, *layout.sort, *layout.filters, *layout.totals, *table.totals}
    assert named <= {each.name for each in table.stored}


def test_optional_tables_and_columns_show_only_in_a_plan_that_has_them():
    @dataclass
    class PurchaseRow:
        name: Annotated[str, Heading("Name")]
        surplus: Annotated[int | None, Heading("Surplus", "count", needs=OPTIONAL)]

    table = StoredTable(key="buy", title="Buy", row=PurchaseRow, rows=lambda solved: None, needs=OPTIONAL)

    def shown(*rows):
        summary = {"currency": "EUR", OPTIONAL: table.optional_parts(rows)}
        assert table.is_in(summary)
        return [each.name for each in table.columns(summary)]

    assert not table.is_in({"currency": "EUR"})
    assert shown() == shown(PurchaseRow("Pump", None)) == ["name"]
    assert shown(PurchaseRow("Pump", None), PurchaseRow("Seal", 0)) == ["name", "surplus"]


def test_the_api_lists_what_the_csv_files_hold_and_loads_no_result(client, small, solve):
    run = solve(small, "joint")
    address = f"/api/v1/runs/{run.pk}/tables/"
    with CaptureQueriesContext(connection) as queries:
        tables = client.get(address).json()["results"]
        lists = [client.get(f"{address}{table['key']}/").json() for table in tables]
    assert not any("runs_rundata" in query["sql"] for query in queries)
    assert {"stock", "availability", "costs", "methods"} < {table["key"] for table in tables}
    for table, listed in zip(tables, lists, strict=True):
        file = client.get(f"{run.plans.get().get_absolute_url()}tables/{table['key']}.csv").content.decode("utf-8-sig")
        lines = list(csv.DictReader(io.StringIO(file)))
        rows = listed["results"] + [listed["total"]] * bool(listed["total"])
        for line, row in zip(lines, rows, strict=True):
            for column in table["columns"]:
                text = line[f"{column['title']} ({column['unit']})" if column["unit"] else column["title"]]
                value = row.get(column["name"], text)
                if isinstance(value, bool):
                    assert text == ("yes" if value else "no")
                elif isinstance(value, int | float):
                    assert float(text) == value
                else:
                    assert text == (value or "")


def test_the_api_pages_a_table_and_refuses_one_that_the_plan_lacks(client, small, solve):
    address = f"/api/v1/runs/{solve(small).pk}/tables/"
    whole = client.get(f"{address}decisions/").json()["results"]
    following = client.get(f"{address}decisions/?page_size=2").json()["next"]
    assert following.endswith("?page=2&page_size=2&plan=0")
    assert client.get(following).json()["results"] == whole[2:4]
    assert "spares" not in client.get(f"{address}by-component/").json()["results"][0]
    lacking = client.get(f"{address}stock/")
    assert (lacking.status_code, "by-component" in lacking.json()["message"]) == (404, True)
    assert client.get(f"{address}decisions/?plan=1").status_code == 400
