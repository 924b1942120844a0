"""A case whose product tree has the chosen LRUs on top."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.case.case import Case, Document
from solver.case.hourly_rates import ENTERED, HourlyRate, settle_rate
from solver.case.tables import TABLES
from solver.lru.items import Items

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Regrouped:
    document: Document
    left_out: list[str]
    """Components outside every LRU. They have no failures of their own."""
    overlapping: list[str]
    """Components whose children explain more than all their removals; these are not raised to match."""


def regroup(case: Case, lrus: Collection[str]) -> Regrouped:
    """Lifts each LRU out of its parent, which loses the failures that the LRU takes along."""
    items, product = Items(case), case.product
    is_lru = np.isin(product.ids, list(lrus))
    remains = items.swapped_for(is_lru) >= 0
    # The share of each item's removals that still happen once the LRUs below it are swapped directly.
    kept = items.own_share.copy()
    for item in reversed(np.flatnonzero(~is_lru & (product.parent >= 0))):
        kept[product.parent[item]] += case.removed_per_repair[item] * min(kept[item], 1.0)
    overlapping = remains & (kept > 1 + _NEGLIGIBLE)
    kept = np.where(kept > 1 - _NEGLIGIBLE, 1.0, kept)

    document = case.to_document()
    per_system, per_top = case.figures("components", "quantity"), np.ones(len(product))
    top = np.arange(len(product))
    for item in np.flatnonzero(product.parent >= 0):
        per_system[item] *= per_system[product.parent[item]]
        per_top[item] = per_top[product.parent[item]] * case.removed_per_repair[item]
        top[item] = top[product.parent[item]]
    for row in document["components"]:
        item = product.index[row["id"]]
        if kept[item] < 1:
            row["failure_rate"] = float(case.failure_rates[item] * kept[item])
            if (rate := HourlyRate.find(row.pop(ENTERED, ""))) and kept[item] > 0:
                row[ENTERED] = str(rate.times(float(kept[item])))
            settle_rate(row, case.setting("operating_hours"))
        if is_lru[item] and row.pop("parent", None):
            row.pop("parent_mode", None)
            row["quantity"] = float(per_system[item])
    lifted: dict[str, list[int]] = {}
    for item in np.flatnonzero(is_lru).tolist():
        lifted.setdefault(product.ids[top[item]], []).append(item)
    document["demand"] = [
        {**row, "component": product.ids[item], "failures": float(row["failures"] * per_top[item] * kept[item])}
        for row in case.tables["demand"]
        for item in lifted.get(row["component"], ())
    ]
    document["failure_modes"] = list(_modes(items, is_lru, kept))
    _drop_loose_rows(document, {product.ids[item] for item in np.flatnonzero(remains)})
    return Regrouped(
        {name: rows for name, rows in document.items() if rows},
        *([product.ids[item] for item in np.flatnonzero(marked)] for marked in (~remains, overlapping)),
    )


def _modes(items: Items, is_lru: np.ndarray, kept: np.ndarray) -> Iterator[dict[str, Any]]:
    """A mode loses the failures of the children that were tied to it, and its share of the others'."""
    case = items.case
    lost: dict[tuple[str, str | None], float] = {}
    staying: dict[tuple[str, str | None], float] = {}
    for item, row in enumerate(case.by_id["components"].values()):
        if row.get("parent") in case.mode_shares:
            key, stays = (row["parent"], row.get("parent_mode")), 0.0 if is_lru[item] else kept[item]
            lost[key] = lost.get(key, 0.0) + case.removed_per_repair[item] * (1 - stays)
            staying[key] = staying.get(key, 0.0) + case.removed_per_repair[item] * stays
    shares: dict[tuple[str, str], float] = {}
    for component, modes in case.mode_shares.items():
        left = dict(modes)
        if 0 < kept[case.product.index[component]] < 1:
            for mode, share in modes.items():
                own = share * (1 - lost.get((component, None), 0.0)) - lost.get((component, mode), 0.0)
                by_children = share * staying.get((component, None), 0.0) + staying.get((component, mode), 0.0)
                left[mode] = max(own if own > _NEGLIGIBLE * share else 0.0, by_children)
        total = sum(left.values())
        shares |= {(component, mode): float(left[mode] / total) if total else modes[mode] for mode in modes}
    for row in case.tables["failure_modes"]:
        if share := shares[row["component"], row["mode"]]:
            yield {**row, "share": share}


def _drop_loose_rows(document: Document, components: set[str]) -> None:
    document["components"] = [row for row in document["components"] if row["id"] in components]
    modes = {(row["component"], row["mode"]) for row in document["failure_modes"] if row["component"] in components}
    modes |= {(None, mode) for _, mode in modes}
    for name in TABLES:
        document[name] = [
            row
            for row in document.get(name, ())
            if ("component" not in row or row["component"] in components)
            and ("mode" not in row or (row.get("component"), row["mode"]) in modes)
        ]
    for row in document["components"]:
        if "parent_mode" in row and (row["parent"], row["parent_mode"]) not in modes:
            del row["parent_mode"]
