"""A case whose product tree has the chosen LRUs on top."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats
from solver.case.case import Case, Document, Row
from solver.case.hourly_rates import ENTERED, HourlyRate, settle_rate
from solver.case.tables import FAILURE_MODES, PART_COLUMNS, REQUIREMENTS, TABLES
from solver.lru.items import Items
from solver.lru.spelling_out import spelled_out, unused

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Regrouped:
    document: Document
    left_out: list[str]
    """Components outside every LRU. They have no failures of their own."""
    overlapping: list[str]
    """Components whose children explain more than all their removals; these are not raised to match."""
    shared: list[str]
    """Regrouped assemblies that other system types carry too, and that change for those as well."""
    redundant: list[str]
    """LRUs lifted out of a redundant assembly. Their redundancy is counted apart from the assembly's."""


def regroup(case: Case, lrus: Collection[str], system: str | None = None) -> Regrouped:
    """Lifts each LRU out of its parent, which loses the failures that the LRU takes along.

    What the definition for `system` says nothing about, because only other types carry or wear it, stays as it is.
    """
    entered = case.product
    case = spelled_out(case, np.isin(entered.ids, list(lrus)) & (entered.parent >= 0))
    items = Items(case, system)
    product = case.product
    of_others = ~items.carried | (items.removals == 0) & (case.fleet.removals > 0)
    is_lru = np.isin(product.ids, list(lrus)) | of_others & (product.parent < 0)
    is_lifted = is_lru & (product.parent >= 0)
    remains = items.swapped_for(is_lru) >= 0
    # The share of each item's removals that still happen once the LRUs below it are swapped directly.
    kept = items.own_share.copy()
    for item in reversed(np.flatnonzero(~is_lru & (product.parent >= 0))):
        kept[product.parent[item]] += case.removed_per_repair[item] * min(kept[item], 1.0)
    overlapping = remains & (kept > 1 + _NEGLIGIBLE)
    kept = np.where(kept > 1 - _NEGLIGIBLE, 1.0, kept)

    document = case.to_document()
    per_system, per_top = case.figures("components", "quantity"), np.ones(len(product))
    top = product.top
    for item in np.flatnonzero(product.parent >= 0):
        per_system[item] *= per_system[product.parent[item]]
        per_top[item] = per_top[product.parent[item]] * case.removed_per_repair[item]
    emptied = (product.height > 0) & ~np.isin(np.arange(len(product)), product.parent[remains & ~is_lru])
    redundant = []
    for row in document["components"]:
        item = product.index[row["id"]]
        if emptied[item]:
            row.setdefault("failure_rate", float(case.failure_rates[item]))
        if kept[item] < 1:
            row["failure_rate"] = float(case.failure_rates[item] * kept[item])
            if (rate := HourlyRate.find(row.pop(ENTERED, ""))) and kept[item] > 0:
                row[ENTERED] = str(rate.times(float(kept[item])))
            settle_rate(row, case.setting("operating_hours"))
        if is_lifted[item]:
            del row["parent"]
            row.pop("parent_mode", None)
            row["quantity"] = float(per_system[item])
            assembly = case.by_id["components"][product.ids[top[item]]]
            row |= _fitted_like(assembly, row["quantity"])
            if 0 < assembly.get("required", 0) < assembly.get("quantity", 1):
                redundant.append(row["id"])
    lifted: dict[str, list[int]] = {}
    for item in np.flatnonzero(is_lru).tolist():
        lifted.setdefault(product.ids[top[item]], []).append(item)
    document["demand"] = [
        {**row, "component": product.ids[item], "failures": float(row["failures"] * per_top[item] * kept[item])}
        for row in case.tables["demand"]
        for item in lifted.get(row["component"], ())
    ]
    document["failure_modes"] = list(_modes(case, is_lru, kept, remains))
    _hand_over_parts(case, document, remains)
    _drop_loose_rows(case, document, {product.ids[item] for item in np.flatnonzero(remains)})
    document["components"] += _empty_slots(case, emptied & remains, ~emptied & remains & (product.height > 0))
    is_entered = np.isin(product.ids, entered.ids)
    changed = np.unique(top[is_lifted]).tolist()
    carriers = case.fleet.carries & ~case.fleet.is_of(items.system)
    return Regrouped(
        {name: rows for name, rows in document.items() if rows},
        left_out=[product.ids[item] for item in np.flatnonzero(~remains & is_entered)],
        overlapping=[product.ids[item] for item in np.flatnonzero(overlapping)],
        shared=[product.ids[item] for item in changed if carriers[case.fleet.row_of(product.ids[item])].any()],
        redundant=redundant,
    )


def _fitted_like(assembly: Row, quantity: float) -> dict[str, Any]:
    """The `system` and `required` of `quantity` items a system that were lifted out of this LRU."""
    columns = {"system": assembly["system"]} if "system" in assembly else {}
    assemblies = assembly.get("quantity", 1)
    required = assembly.get("required", assemblies)
    if required == 0:
        columns["required"] = 0
    elif required < assemblies and quantity > 0 and quantity % assemblies == 0:
        # At worst, each missing item stops another of the assemblies.
        columns["required"] = int(quantity - (assemblies - required))
    return columns


def _hand_over_parts(case: Case, document: Document, remains: Bools) -> None:
    """What a position that is left out says of its part goes to the part's first position that stays."""
    heirs: dict[str, str] = {}
    for row in document["components"]:
        if remains[case.product.index[row["id"]]]:
            heirs.setdefault(case.part_id(row["id"]), row["id"])
    leaving = (case.product.ids[item] for item in np.flatnonzero(~remains))
    heir_of = {position: heirs[part] for position in leaving if (part := case.part_id(position)) in heirs}
    inheriting = set(heir_of.values())
    for row in document["components"]:
        if row["id"] in inheriting:
            completed = case.by_id["components"][row["id"]]
            row |= {column: completed[column] for column in PART_COLUMNS if column in completed}
    for name in TABLES if heir_of else ():
        for row in document.get(name, ()):
            if row.get("component") in heir_of:
                row["component"] = heir_of[row["component"]]
    for table in (FAILURE_MODES, REQUIREMENTS) if heir_of else ():
        merged: dict[tuple[Any, ...], dict[str, Any]] = {}
        for row in document.get(table.name, ()):
            merged.setdefault(tuple(row.get(column, table[column].default) for column in table.key), {}).update(row)
        document[table.name] = list(merged.values())


def _empty_slots(case: Case, emptied: Bools, listing: Bools) -> Iterator[dict[str, Any]]:
    """Without children, a position would take those of its part's other positions. So it gets one that never fails."""
    part = case.parts.of_position
    ids = {position.casefold() for position in case.product.ids}
    for item in np.flatnonzero(emptied & np.isin(part, part[listing])):
        position = case.product.ids[item]
        row = {"id": unused(f"{position}/lifted", ids), "name": "Contents swapped on the system", "parent": position}
        yield row | {"failure_rate": 0.0, "price": case.by_id["components"][position]["price"]}


def _modes(case: Case, is_lru: Bools, kept: Floats, remains: Bools) -> Iterator[dict[str, Any]]:
    """A mode loses the failures of the children that were tied to it, and its share of the others'.

    A part's shares are the mean over its positions, by the removals that each keeps.
    """
    lost: dict[tuple[str, str | None], float] = {}
    staying: dict[tuple[str, str | None], float] = {}
    for item, row in enumerate(case.by_id["components"].values()):
        if row.get("parent") in case.mode_shares:
            key, stays = (row["parent"], row.get("parent_mode")), 0.0 if is_lru[item] else kept[item]
            lost[key] = lost.get(key, 0.0) + case.removed_per_repair[item] * (1 - stays)
            staying[key] = staying.get(key, 0.0) + case.removed_per_repair[item] * stays
    part = case.parts.of_position
    removals = case.fleet.removals * kept * remains
    weight = np.where(np.bincount(part, removals)[part] > 0, removals, 1.0)
    weight /= np.bincount(part, weight)[part]
    shares: dict[tuple[str, str], float] = defaultdict(float)
    for component, modes in case.mode_shares.items():
        left = dict(modes)
        if 0 < kept[case.product.index[component]] < 1:
            for mode, share in modes.items():
                own = share * (1 - lost.get((component, None), 0.0)) - lost.get((component, mode), 0.0)
                by_children = share * staying.get((component, None), 0.0) + staying.get((component, mode), 0.0)
                left[mode] = max(own if own > _NEGLIGIBLE * share else 0.0, by_children)
        total = sum(left.values())
        for mode in modes:
            own_share = left[mode] / total if total else modes[mode]
            shares[case.part_id(component), mode] += float(weight[case.product.index[component]] * own_share)
    for row in case.tables["failure_modes"]:
        if share := min(shares[case.part_id(row["component"]), row["mode"]], 1.0):
            yield {**row, "share": share}


def _drop_loose_rows(case: Case, document: Document, components: set[str]) -> None:
    document["components"] = [row for row in document["components"] if row["id"] in components]
    modes = {
        (case.part_id(row["component"]), row["mode"])
        for row in document["failure_modes"]
        if row["component"] in components
    }
    modes |= {("", mode) for _, mode in modes}
    for name in TABLES:
        document[name] = [
            row
            for row in document.get(name, ())
            if ("component" not in row or row["component"] in components)
            and ("mode" not in row or (case.part_id(row.get("component", "")), row["mode"]) in modes)
        ]
    for row in document["components"]:
        if "parent_mode" in row and (case.part_id(row["parent"]), row["parent_mode"]) not in modes:
            del row["parent_mode"]
