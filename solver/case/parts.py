"""The parts of a product: what is decided on and stocked, as opposed to the positions in which it fails."""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Ints, owners_of
from solver.case.columns import BLANK_WORDS
from solver.case.tree import Tree


def part_key(row: Mapping[str, Any]) -> str | None:
    """What two positions of one part have in common; None without a part number."""
    number = row.get("part_number", "").strip().casefold()
    return number if number and number not in BLANK_WORDS else None


def earlier_positions(rows: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """For each position whose part number stands in an earlier row too, the first such position."""
    first: dict[str, str] = {}
    earlier = {}
    for row in rows:
        if (key := part_key(row)) is not None and first.setdefault(key, row["id"]) != row["id"]:
            earlier[row["id"]] = first[key]
    return earlier


@dataclass(frozen=True, eq=False)
class Parts:
    """Numbered so that a part comes before all that it contains. Without pooling, as the positions are.

    A part heads a *family* if it is an LRU somewhere or has several parent parts. Every other part belongs to the
    family of its one parent. So a family is a tree, and its members are numbered consecutively, depth first.
    """

    ids: tuple[str, ...]
    """Of each part's first position in the table."""
    index: Mapping[str, int]
    """From the id of any position."""
    of_position: Ints
    """By the positions' numbers in the product tree."""
    parent: Ints
    """With `child`: each pair of an assembly and a part in it, ordered by the assembly."""
    child: Ints
    family_start: Ints

    def __len__(self) -> int:
        return len(self.ids)

    @classmethod
    def of(cls, product: Tree, earlier: Mapping[str, str]) -> "Parts":
        """No part may contain itself."""
        names = [earlier.get(position, position) for position in product.ids]
        # Until they are ordered, parts go by their first position in the tree, which the rows' order cannot change.
        first: dict[str, int] = {}
        key = np.array([first.setdefault(name, position) for position, name in enumerate(names)], np.int64)
        inner = product.parent >= 0
        links = np.unique(key[product.parent[inner]] * len(key) + key[inner])
        parent, child = np.divmod(links, max(len(key), 1))
        is_head = np.bincount(child, minlength=len(key)) > 1
        is_head[key[~inner]] = True
        order = _ordered_by_family(np.flatnonzero(is_head), parent, child) if earlier else np.arange(len(key))
        number = np.empty(len(key), np.int64)
        number[order] = np.arange(len(order))
        by_parent = np.lexsort((number[child], number[parent]))
        return cls(
            ids=tuple(names[position] for position in order.tolist()),
            index=dict(zip(product.ids, number[key].tolist(), strict=True)),
            of_position=number[key],
            parent=number[parent][by_parent],
            child=number[child][by_parent],
            family_start=np.append(np.flatnonzero(is_head[order]), len(order)),
        )

    @cached_property
    def family(self) -> Ints:
        return owners_of(self.family_start)

    @cached_property
    def depth(self) -> Ints:
        """The most assemblies above each part."""
        depth = [0] * len(self)
        for parent, child in zip(self.parent.tolist(), self.child.tolist(), strict=True):
            depth[child] = max(depth[child], depth[parent] + 1)
        return np.array(depth, np.int64)

    @cached_property
    def cluster(self) -> Ints:
        """Per part, a number from 0 that it shares with all that common parts tie it to."""
        label = np.arange(len(self.family_start) - 1)
        one = self.family[self.parent]
        other = self.family[self.child]
        while not np.array_equal(label[one], label[other]):
            np.minimum.at(label, one, label[other])
            np.minimum.at(label, other, label[one])
            label = label[label]
        return np.unique(label, return_inverse=True)[1][self.family]

    @cached_property
    def positions(self) -> tuple[tuple[str, ...], ...]:
        """Where each part is used."""
        used: list[list[str]] = [[] for _ in self.ids]
        for position, part in self.index.items():
            used[part].append(position)
        return tuple(map(tuple, used))


def _ordered_by_family(heads: Ints, parent: Ints, child: Ints) -> Ints:
    """A topological order in which each family is listed whole, once all assemblies that hold its head are."""
    children: dict[int, list[int]] = {}
    unlisted_parents = dict.fromkeys(heads.tolist(), 0)
    for assembly, member in zip(parent.tolist(), child.tolist(), strict=True):
        children.setdefault(assembly, []).append(member)
        if member in unlisted_parents:
            unlisted_parents[member] += 1
    ready = [head for head, count in unlisted_parents.items() if count == 0]
    order = []
    while ready:
        waiting = [heapq.heappop(ready)]
        while waiting:
            order.append(waiting.pop())
            for member in reversed(children.get(order[-1], ())):
                if member not in unlisted_parents:
                    waiting.append(member)
                    continue
                unlisted_parents[member] -= 1
                if unlisted_parents[member] == 0:
                    heapq.heappush(ready, member)
    return np.array(order, np.int64)
