"""The stored network and product as trees."""

from collections.abc import Callable, Iterable, Mapping

from lora_web.cases.models import ROW_MODELS, Case
from lora_web.editing.steps import Values, chunks
from solver import Case as FrozenCase

TREES = ("locations", "components")
Widening = Callable[[Iterable[str]], set[str]]
"""Adds to some members those from which a walk also goes on."""


def ids_in(case: Case, table: str) -> set[str]:
    return set(ROW_MODELS[table].objects.filter(case=case).values_list("id", flat=True))


def with_descendants(case: Case, table: str, members: Iterable[str], widen: Widening = set) -> set[str]:
    return _walk(case, table, members, "parent", "id", widen)


def with_ancestors(case: Case, table: str, members: Iterable[str], widen: Widening = set) -> set[str]:
    return _walk(case, table, members, "id", "parent", widen)


def _walk(case: Case, table: str, members: Iterable[str], known: str, wanted: str, widen: Widening) -> set[str]:
    """One level at a time. It ends on a cycle too, which an edit that is being checked may have made."""
    rows = ROW_MODELS[table].objects.filter(case=case).order_by().values_list(wanted, flat=True)
    found = set[str]()
    level = widen(members)
    while level:
        found |= level
        level = (
            widen(name for chunk in chunks(level) for name in rows.filter(**{f"{known}__in": chunk}) if name) - found
        )
    return found


def echelons_of(locations: Iterable[Values]) -> Mapping[str, str]:
    """Each location's label, the numbered ones included."""
    rows = [{name: row[name] for name in ("id", "parent", "echelon") if row.get(name)} for row in locations]
    return FrozenCase.freeze({"locations": rows}).echelons
