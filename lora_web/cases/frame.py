"""What surrounds every page of a case: its steps, which guide a new case and order the tables of any other."""

from itertools import pairwise
from typing import Any, NamedTuple

from django.urls import reverse

from lora_web.cases.models import Case
from lora_web.cases.storage import count_rows
from solver.facade.inputs import TABLES

_PLACED = {
    "Network": ("locations",),
    "Product": ("components", "failure_modes", "demand"),
    "Resources": ("resources", "requirements", "resource_rules"),
    "Screening": ("screening", "action_rules"),
    "Target": ("settings", "stock_rules", "inventory", "code_letters"),
    "Analyse": ("overview",),
}
# Each has a tab only once the table beside it has rows. Until then the first page of its step offers it.
_OPTIONAL = {
    "system_types": "system_types",
    "fleet": "system_types",
    "inventory": "inventory",
    "code_letters": "code_letters",
}
_OTHER_PAGES = {
    "screening": ("Exclusions", "case-screening"),
    "settings": ("Settings", "case-settings"),
    "overview": ("Analyse", "case"),
}
_GUIDE = {
    "locations": "",
    "system_types": "the system types",
    "fleet": "the fleet",
    "components": "the product",
    "resources": "the resources",
    "requirements": "what needs them",
    "screening": "screening",
    "settings": "the target",
    "overview": "analyse",
}


def _steps() -> dict[str, list[str]]:
    """A table that is not placed by name follows the one before it in `TABLES`."""
    steps = {step: list(pages) for step, pages in _PLACED.items()}
    for before, table in pairwise(TABLES):
        if not any(table in pages for pages in steps.values()):
            pages = next(pages for pages in steps.values() if before in pages)
            pages.insert(pages.index(before) + 1, table)
    return steps


STEPS = _steps()


class Link(NamedTuple):
    label: str
    address: str
    is_current: bool = False
    rows: int = 0


def case_frame(case: Case, tab: str) -> dict[str, Any]:
    """The context of `cases/frame.html`."""
    counts = count_rows(case)

    def link(page: str, label: str = "", is_current: bool = False) -> Link:
        if page in TABLES:
            address = reverse("case-table", args=[case.pk, page])
            return Link(label or TABLES[page].label, address, is_current, counts[page])
        title, route = _OTHER_PAGES[page]
        return Link(label or title, reverse(route, args=[case.pk]), is_current)

    def is_wanted(page: str) -> bool:
        return page not in _OPTIONAL or page == tab or counts[_OPTIONAL[page]] > 0

    siblings = [page for pages in STEPS.values() if tab in pages for page in pages if is_wanted(page)]
    route = [page for page in _GUIDE if is_wanted(page)]
    onward = dict(pairwise(route)).get(tab)
    return {
        "case": case,
        "steps": [link(pages[0], step, tab in pages) for step, pages in STEPS.items()],
        "tabs": [link(page, is_current=page == tab) for page in siblings if len(siblings) > 1],
        "onward": onward and link(onward, _GUIDE[onward]),
    }
