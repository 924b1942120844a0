"""The description is complete and true, and what it has promised stays."""

import os
import re
from pathlib import Path

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from lora_web.api.description import description
from lora_web.api.table_schemas import table_schemas
from lora_web.cases.models import Component

EXAMPLES = int(os.environ.get("LORA_API_EXAMPLES", "3"))
"""For each operation. Raise it for a thorough search."""
AWKWARD = ("\x00", "\ud800", "x" * 3000, 2**63, 10**400, -1, 1e308, True, None, [], {"\x00": [[]]})


def operations():
    return [
        (method.upper(), path, each) for path, all_ in description()["paths"].items() for method, each in all_.items()
    ]


def test_it_is_valid_and_made_without_warnings():
    GENERATOR_STATS.reset()
    description.cache_clear()
    validate_schema(description())
    assert not GENERATOR_STATS


def test_the_operations_and_their_fields_are_as_promised():
    """Lines and names may be added to promised.txt, and never changed or removed. New columns need not be."""
    lines = [
        " ".join(
            [
                each["operationId"],
                method,
                path,
                *each["responses"],
                *(f"?{p['name']}" for p in each.get("parameters", ()) if p["in"] == "query"),
            ]
        )
        for method, path, each in operations()
    ]
    schemas = description()["components"]["schemas"]
    lines += [" ".join([f"{name}:", *schema.get("properties", ())]) for name, schema in sorted(schemas.items())]
    promised = Path(__file__).with_name("promised.txt").read_text().splitlines()
    of_tables = tuple(f"{name}:" for name in table_schemas())
    assert [line for line in lines if not line.startswith(of_tables)] == [
        line for line in promised if not line.startswith(of_tables)
    ]
    for name, *fields in (line.split() for line in promised if line.startswith(of_tables)):
        assert [field for field in schemas[name[:-1]].get("properties", ()) if field in fields] == fields


def test_the_reference_has_every_operation_and_loads_nothing_from_elsewhere(client, db):
    page = client.get("/api/v1/").text
    assert page.count('class="operation"') == len(operations())
    assert set(re.findall(r'href="#(\w+)"', page)) <= set(re.findall(r'id="(\w+)"', page))
    assert not re.search(r"://|<style|style=|<script(?![^>]* src=)", page)


@pytest.fixture
def real(small, solve):
    """Values that exist, so that requests get past the look-up."""
    ids = {"case_id": small.pk, "run_id": solve(small).pk, "row_id": Component.objects.get(id="SEAL").pk}
    return ids | {"table": "components", "extension": "zip"}


@pytest.mark.slow
def test_generated_requests_get_described_answers_and_no_server_error(real):
    schema = schemathesis.openapi.from_dict(description())
    schema.app, statuses = get_wsgi_application(), set()
    quick = settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )

    def try_out(case):
        case.path_parameters = {name: real.get(name, value) for name, value in (case.path_parameters or {}).items()}
        if "revision" in (case.query or {}):
            case.query["revision"] = 1
        with transaction.atomic():
            response = case.call()
            transaction.set_rollback(True)
        statuses.add(response.status_code)
        case.validate_response(
            response, checks=[not_a_server_error, status_code_conformance, response_schema_conformance]
        )

    # As Django's own test client does, to keep the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    try:
        for found in schema.get_all_operations():
            quick(given(case=found.ok().as_strategy())(try_out))()
    finally:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)
    assert {200, 201, 204, 400} <= statuses


def test_awkward_values_in_every_place_give_no_server_error(client, real):
    """Those that a database may choke on, which a few generated requests would seldom hit."""
    schemas, real = description()["components"]["schemas"], real | {"username": "nobody", "revision": 1}
    bodies = {
        "Document": [lambda value: {"settings": {"name": value}, "locations": [{"id": "A", "systems": value}]}],
        "Row": [lambda value, name=name: {name: value} for name in ("id", "parent", "price")],
        "Settings": [lambda value: {"notes": value}, lambda value: {str(value): 1}],
        "Study": [
            lambda value, name=name, kind=kind: {"kind": kind, name: value}
            for kind, name in (
                ("why_component", "component"),
                ("comparison", "against_run"),
                ("sensitivity", "spread"),
                ("detail", "plan"),
            )
        ],
    }
    for name in ("Analysis", "Role", "Description", "PatchedDescription"):
        bodies[name] = [lambda value, name=name: {name: value} for name in schemas[name]["properties"]]

    def send(method, path, query, given, body=None):
        values = real | given
        address = path.format(**values) + "?" + "&".join(f"{name}={values[name]}" for name in query if name in values)
        with transaction.atomic():
            status = getattr(client, method.lower())(
                address, *[body] * bool(body), content_type="application/json"
            ).status_code
            transaction.set_rollback(True)
        assert status < 500, (method, address, body)

    for method, path, operation in operations():
        parameters = operation.get("parameters", ())
        query = [each["name"] for each in parameters if each["in"] == "query"]
        for each in parameters:
            for value in ("%00", 2**63, 10**30):
                send(method, path, query, {each["name"]: value})
        body = operation.get("requestBody", {}).get("content", {}).get("application/json")
        for make in bodies[body["schema"]["$ref"].rpartition("/")[2]] if body else ():
            for value in AWKWARD:
                send(method, path, query, {}, make(value))
