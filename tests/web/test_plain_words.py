"""No name of a file's column, table or choice reaches a page or a report."""

import ast
import io
import re
from html import unescape
from pathlib import Path

import pytest
from django.urls import reverse
from pypdf import PdfReader

import solver
from lora_web.cases.frame import STEPS
from lora_web.reports.plain_words import in_words, split_warnings
from lora_web.reports.tables import STORED
from lora_web.runs.models import Run
from solver.case.tables import TABLES

INTERNAL = re.compile(r"\b[a-z]+_[a-z_]+\b|\b(?:lora|lru|evaluate) (?:analysis|column)|, column \w+|\b[Rr]ule \d+")
SITES = [
    {"id": "Depot", "supply_days": 3},
    {"id": "Ship", "parent": "Depot", "systems": 2, "supply_days": 5, "target_availability": 0.9},
    {"id": "Shed", "parent": "Depot", "can_stock": False},
]
PUMP = {"id": "Pump", "failure_rate": 2, "price": 1000, "repair_cost": 10, "purchase_days": 30}
DOUBTFUL = {
    "settings": {"target_scope": "fleet", "years": 10, "after_failed_repair": "discard_here"},
    "locations": SITES,
    "components": [PUMP, {"id": "Fuse", "failure_rate": 101, "price": 0, "purchase_days": 1, "weight": 1}],
    "resources": [{"id": "Crane", "annual_cost": 1}],
    "action_rules": [{"action": "repair", "location": "Depot", "allowed": False}, {"action": "move"}],
    "stock_rules": [{"location": "Shed", "min": 1}],
}
NO_DISCARD = {"action": "discard", "allowed": False}
BLOCKED = {
    "settings": {"after_failed_repair": "discard_here"},
    "locations": SITES,
    "components": [PUMP | {"unsuccessful": 0.1, "outsource_cost": 5}],
    "action_rules": [NO_DISCARD, {"action": "outsource", "allowed": False}],
}
NO_BENCH = {
    "locations": SITES,
    "components": [PUMP],
    "resources": [{"id": "Bench", "annual_cost": 1}],
    "requirements": [{"component": "Pump", "resource": "Bench"}],
    "action_rules": [NO_DISCARD],
    "resource_rules": [{"allowed": False}],
}
NO_SHELF = {"locations": SITES, "components": [PUMP | {"repair_days": 300}], "stock_rules": [{"max": 0}]}
NO_LRU = {
    "settings": {"asset_annual_cost": 1},
    "locations": SITES,
    "components": [PUMP, PUMP | {"id": "Fan", "replace_hours": 1, "lru": False}],
}


def report_of(client, run):
    content = client.get(reverse("downloads:run", args=[run.pk, "pdf"])).content
    return [
        " ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(io.BytesIO(content)).pages
    ]


def test_a_doubtful_case_reads_well_everywhere_and_its_repair_of_0_days_is_in_sight(client, store, solve, finish, read):
    case = store(DOUBTFUL)
    run = solve(case, "sequential")
    plan = run.plans.get()
    assert len(INTERNAL.findall(" ".join(plan.summary["warnings"]))) > 10
    client.post(reverse("studies:why-component", args=[plan.pk]), {"id": "Pump"})
    why = finish(Run.objects.first())
    assert "A rule excludes repair at 'Depot'" in read(why.get_absolute_url())
    tables = [page for pages in STEPS.values() for page in pages if page in (*TABLES, "settings")]
    tabs = [table.page.slug for table in STORED if table.page and table.is_in(plan.summary)]
    addresses = [
        *(each.get_absolute_url() for each in (case, plan, why)),
        *(reverse("case-table", args=[case.pk, table]) for table in tables),
        *(reverse(name, args=[case.pk]) for name in ("case-warnings", "case-screening")),
        *(reverse(f"plan-{tab}", args=[plan.pk]) for tab in (*tabs, "availability")),
        *(reverse(name, args=[plan.pk]) for name in ("studies:questions", "downloads:choices")),
    ]
    # A suggestion's value is shown in its list, though it is no text of the page.
    offered = re.findall(r'<option value="([^"]*)"', client.get(reverse("case-table", args=[case.pk, "settings"])).text)
    report = report_of(client, run)
    texts = {address: read(address) for address in addresses} | {"report": " ".join(report), "lists": " ".join(offered)}
    assert {where: found for where, text in texts.items() if (found := INTERNAL.findall(text))} == {}
    warning = "Components, Repair time: It is blank for 'Pump', so the plan's choice to repair takes 0 days"
    in_sight = re.sub("<details.*?</details>", "", client.get(plan.get_absolute_url()).text, flags=re.S)
    assert warning in unescape(in_sight)
    assert "No action needs" not in in_sight
    assert warning in report[0]


@pytest.mark.parametrize(
    ("document", "analysis", "words"),
    [
        (BLOCKED, "lora", "as the settings have it scrapped on the spot"),
        (NO_BENCH, "lora", "'Bench' is not allowed at 'Ship', by a rule"),
        (NO_SHELF, "sequential", "A stock rule allows at most 0 there: raise that upper limit"),
        (NO_LRU, "lru", "'Fan' is pinned as no LRU"),
    ],
)
def test_obstacles_read_well(client, store, solve, read, document, analysis, words):
    run = solve(store(document), analysis)
    for text in (read(run.get_absolute_url()), " ".join(report_of(client, run))):
        assert words in text
        assert INTERNAL.findall(text) == []


def test_every_sentence_of_the_solver_has_its_plain_words():
    """Also those that no case above brings about. The pieces of an f-string are filled in by those cases."""
    sentences = []
    for path in Path(solver.__file__).parent.glob("*/*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        skipped = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        skipped |= {id(piece) for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values}
        texts = (node.value for node in nodes if isinstance(node, ast.Constant) and id(node) not in skipped)
        sentences += [
            text for text in texts if isinstance(text, str) and " " in text and path.parent.name != "generators"
        ]
    assert len(sentences) > 200
    assert [text for text in sentences if INTERNAL.search(in_words(text))] == []


def test_a_users_own_words_stay():
    message = "components, row 2, column price: A new 'repair_days' costs nothing."
    assert in_words(message) == "Components, row 2, Price: A new 'repair_days' costs nothing."


def test_a_warning_about_the_plan_comes_before_any_number_about_rows():
    rows = [f"components, row {row}, column price: A new 'P' costs nothing." for row in range(1, 61)]
    urgent, others = split_warnings([*rows, "components, column repair_days: It is blank."])
    assert urgent[0] == "Components, Repair time: It is blank."
    assert urgent[-1].startswith("More warnings")
    assert len(others) == 56


def test_a_choice_is_shown_and_typed_in_words(client, store, read):
    case = store(DOUBTFUL)
    address = reverse("case-table", args=[case.pk, "settings"])
    row = re.search(r'data-row="(\d+)"', client.get(address).text)[1]
    cells = f'[[{row}, "after_failed_repair", "Scrap there or higher up", "scrap on the spot"]]'
    assert client.post(address, {"intent": "save", "cells": cells}).status_code in (200, 302)
    case.refresh_from_db()
    assert case.after_failed_repair == "discard_anywhere"
    assert INTERNAL.findall(read(address)) == []
