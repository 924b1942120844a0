from copy import deepcopy

import pytest

from tests.web.test_editing_fleets import FLEET


@pytest.fixture
def send(api):
    """A request about a new fleet, at its present revision."""
    address = f"cases/{api('POST cases/', deepcopy(FLEET), 201)['id']}/"

    def send(request, body=None, status=200, query=""):
        method, path = request.split()
        revision = "" if method == "GET" else f"?revision={api(f'GET {address}')['revision']}{query}"
        return api(f"{method} {address}{path}{revision}", body, status)

    return send


@pytest.mark.parametrize(
    ("table", "cells", "column"),
    [
        ("system_types", {"id": "C", "planned_hours": 100}, "planned_hours"),
        ("fleet", {"system": "A", "location": "SOUTH", "count": 2}, "count"),
        ("inventory", {"component": "CARD", "location": "NORTH", "quantity": 4}, "quantity"),
    ],
)
def test_a_row_is_added_changed_and_deleted(send, table, cells, column):
    before = send("GET document/")
    row = f"tables/{table}/{send(f'POST tables/{table}/', cells, 201)['row_id']}/"
    assert column in send(f"PATCH {row}", {column: -1}, 400)["errors"]
    send(f"PATCH {row}", {column: 7})
    assert send("GET document/")[table][-1] == cells | {column: 7}
    send(f"DELETE {row}")
    assert send("GET document/") == before


def test_a_group_needs_a_known_type_and_a_type_takes_its_groups_along(send):
    group = {"system": "Z", "location": "SOUTH", "count": 2}
    assert "no system type 'Z'" in send("POST tables/fleet/", group, 400)["errors"]["system"][0]
    row = f"tables/system_types/{send('GET tables/system_types/')['results'][1]['row_id']}/"
    assert send(f"DELETE {row}", status=409)["errors"]["cascade"][0].startswith("2 fleet rows")
    send(f"DELETE {row}", query="&cascade=true")
    assert send("GET document/")["fleet"] == FLEET["fleet"][:1]


def test_a_given_document_is_pooled_only_if_it_says_so(api):
    case = api("POST cases/", {"format": 1}, 201)
    assert api(f"GET cases/{case['id']}/settings/")["cells"]["pool_parts"] is None
