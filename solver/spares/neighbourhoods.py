"""What a local search changes together, and what it lets answer: zones of locations, and relatives of parts."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, starts_of
from solver.case.parts import Parts
from solver.case.terms import Terms
from solver.compiled import slicer

KIN = np.dtype([(name, np.int64) for name in ("first", "first_in_family", "itself", "end")])


class Neighbourhoods(NamedTuple):
    """A zone is a set of locations: the echelons come first, then the sets of siblings, then each location alone.

    For stock, a stock list is represented by its first location.
    """

    holder_start: Ints
    holder: Ints
    """Per zone, its stocks."""
    nearby_start: Ints
    nearby: Ints
    """Per zone, the stocks above and below the lowest location that covers it. One more row holds all stocks."""
    kin: np.ndarray
    relative: Ints
    """Per part, subcomponents first: those in other families, those in its own, itself, and all assemblies above."""


@slicer
def holders(around: Neighbourhoods, zone: int) -> Ints:
    return around.holder[around.holder_start[zone] : around.holder_start[zone + 1]]


@slicer
def nearby(around: Neighbourhoods, zone: int) -> Ints:
    return around.nearby[around.nearby_start[zone] : around.nearby_start[zone + 1]]


@slicer
def everywhere(around: Neighbourhoods) -> Ints:
    return nearby(around, len(around.holder_start) - 1)


@slicer
def contents(around: Neighbourhoods, part: int) -> Ints:
    """The part and all in it: those whose flows follow its decisions."""
    return around.relative[around.kin[part]["first"] : around.kin[part]["itself"] + 1]


@slicer
def relatives(around: Neighbourhoods, part: int) -> Ints:
    return around.relative[around.kin[part]["first"] : around.kin[part]["end"]]


@slicer
def close_relatives(around: Neighbourhoods, part: int) -> Ints:
    """Without the common parts in it. Their stock is traded against the part's from their side."""
    return around.relative[around.kin[part]["first_in_family"] : around.kin[part]["end"]]


def zones_of(terms: Terms) -> list[tuple[int, ...]]:
    network = terms.case.network
    echelons = [tuple(np.flatnonzero(terms.echelon == label).tolist()) for label in np.unique(terms.echelon)]
    siblings = [tuple(np.flatnonzero(network.parent == parent).tolist()) for parent in np.unique(network.parent)]
    return list(dict.fromkeys([*sorted(echelons), *siblings, *((location,) for location in range(len(network)))]))


def neighbourhoods_of(terms: Terms) -> Neighbourhoods:
    network = terms.case.network
    locations = np.arange(len(network))
    first_on_list = locations.copy()
    for members in terms.case.stock_lists.values():
        first_on_list[members] = members[0]
    own = []
    near = []
    for zone in zones_of(terms):
        own.append(np.unique(first_on_list[list(zone)]))
        stocked = np.flatnonzero(np.isin(first_on_list, own[-1]))
        cover = next((top for top in network.path_up(stocked[0]) if network.end[top] > stocked[-1]), None)
        related = locations if cover is None else locations[(network.end > cover) & (locations < network.end[cover])]
        near.append(np.unique(first_on_list[related]))
    near.append(np.unique(first_on_list))
    return Neighbourhoods(*_ragged(own), *_ragged(near), *_relatives(terms.case.parts))


def _ragged(rows: list[Ints]) -> tuple[Ints, Ints]:
    return starts_of(np.array([len(row) for row in rows])), np.concatenate(rows)


def _relatives(parts: Parts) -> tuple[np.ndarray, Ints]:
    above: list[set[int]] = [set() for _ in parts.ids]
    below: list[set[int]] = [set() for _ in parts.ids]
    links = list(zip(parts.parent.tolist(), parts.child.tolist(), strict=True))
    for parent, child in links:
        above[child] |= above[parent] | {parent}
    for parent, child in reversed(links):
        below[parent] |= below[child] | {child}
    family_end = parts.family_start[parts.family + 1].tolist()
    kin = []
    relative: list[int] = []
    for part in range(len(parts)):
        first = len(relative)
        common = sum(member >= family_end[part] for member in below[part])
        relative += sorted(below[part] | above[part] | {part}, reverse=True)
        kin.append((first, first + common, first + len(below[part]), len(relative)))
    return np.array(kin, KIN), np.array(relative, np.int64)
