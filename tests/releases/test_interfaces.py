"""A program written against release 1 finds its flags, routes and fields."""

import argparse
import json

from lora_web.api.description import description
from lora_web.cli import build_parser
from tests.releases.conftest import MANIFEST, STORED

WORDING = ("description", "summary", "title", "info")
CHECKSUMS = ("x-spec-enum-id",)
"""Of a list of choices, which may grow. The list itself is compared."""


def flags_by_command(parser, command=""):
    found = {command: {flag for action in parser._actions for flag in action.option_strings}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                found |= flags_by_command(subparser, f"{command} {name}".strip())
    return found


def broken_promises(old, new, place=""):
    """The places at which the new description lacks or changes what the old one says."""
    if isinstance(old, dict) and isinstance(new, dict):
        is_names = place.endswith("/properties")
        kept = [name for name in old if is_names or name not in WORDING + CHECKSUMS]
        return [each for name in kept for each in broken_promises(old[name], new.get(name), f"{place}/{name}")]
    if isinstance(old, list) and isinstance(new, list):
        lost = [item for item in old if all(broken_promises(item, other) for other in new)]
        return [f"{place}: {item}" for item in lost]
    return [] if old == new else [place]


def demands(described):
    """What a request must hold, by operation."""
    found = {}
    for operation in (each for methods in described["paths"].values() for each in methods.values()):
        names = {each["name"] for each in operation.get("parameters", ()) if each.get("required")}
        for body in operation.get("requestBody", {}).get("content", {}).values():
            schema = described["components"]["schemas"].get(body["schema"].get("$ref", "").rpartition("/")[2])
            names |= set((schema or body["schema"]).get("required", ()))
        found[operation["operationId"]] = names
    return found


def test_every_command_has_its_flags():
    now = flags_by_command(build_parser())
    lost = {command: set(flags) - now[command] for command, flags in MANIFEST["flags"].items()}
    assert not {command: flags for command, flags in lost.items() if flags}


def test_the_api_keeps_all_that_it_described_and_demands_no_more():
    old = json.loads((STORED / "openapi.json").read_bytes())
    new = json.loads(json.dumps(description()))
    assert broken_promises(old, new) == []
    assert demands(old).items() <= demands(new).items()

    del new["components"]["schemas"]["ComponentsRow"]["properties"]["failure_rate"]
    assert broken_promises(old, new) == ["/components/schemas/ComponentsRow/properties/failure_rate"]
