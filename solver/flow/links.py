"""The graph read backwards, so that a change at one facility reprices only what it touches."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, owners_of, starts_of
from solver.compiled import subroutine
from solver.flow.graph import Graph, arc_nodes


class Links(NamedTuple):
    arc_node: Ints
    need_arc: Ints
    facility_start: Ints
    facility_need: Ints
    """The needs, facility by facility."""
    before_start: Ints
    before_node: Ints
    """For each node, those with an edge to it."""


class Valuation(NamedTuple):
    """The nodes' values under some arc costs, and what it takes to undo the last change."""

    cost: Floats
    value: Floats
    waiting: Ints
    """A heap of nodes to reprice, the last first."""
    is_waiting: Bools
    changed: Ints
    old_value: Floats


def links_of(graph: Graph, facility_count: int) -> Links:
    arc_node = arc_nodes(graph)
    by_target = np.argsort(graph.edge_node, kind="stable")
    return Links(
        arc_node,
        owners_of(graph.need_start),
        starts_of(np.bincount(graph.need_facility, minlength=facility_count)),
        np.argsort(graph.need_facility, kind="stable"),
        starts_of(np.bincount(graph.edge_node, minlength=len(graph.source))),
        arc_node[owners_of(graph.edge_start)[by_target]],
    )


def new_valuation(cost: Floats, value: Floats) -> Valuation:
    size = len(value)
    return Valuation(
        cost, value, np.empty(size, np.int64), np.zeros(size, bool), np.empty(size, np.int64), np.empty(size)
    )


@subroutine
def _push(heap: Ints, is_waiting: Bools, size: int, node: int) -> int:
    if is_waiting[node]:
        return size
    is_waiting[node] = True
    slot = size
    while slot > 0 and heap[(slot - 1) >> 1] < node:
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot] = node
    return size + 1


@subroutine
def _pop(heap: Ints, size: int) -> int:
    top, node, slot = heap[0], heap[size - 1], 0
    while 2 * slot + 1 < size - 1:
        child = 2 * slot + 1
        if child + 1 < size - 1 and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= node:
            break
        heap[slot], slot = heap[child], child
    heap[slot] = node
    return top


@subroutine
def reprice(graph: Graph, links: Links, valuation: Valuation, facility: int) -> tuple[float, int]:
    """After the costs of a facility's arcs changed: the change in total cost, and how many nodes changed."""
    size, count, change = 0, 0, 0.0
    for need in links.facility_need[links.facility_start[facility] : links.facility_start[facility + 1]]:
        size = _push(valuation.waiting, valuation.is_waiting, size, links.arc_node[links.need_arc[need]])
    while size:
        node = _pop(valuation.waiting, size)
        size -= 1
        valuation.is_waiting[node] = False
        least = np.inf
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            total = valuation.cost[arc]
            for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                total += graph.edge_weight[edge] * valuation.value[graph.edge_node[edge]]
            least = min(least, total)
        if least != valuation.value[node]:
            if graph.source[node] > 0:
                change += graph.source[node] * (least - valuation.value[node])
            valuation.changed[count], valuation.old_value[count] = node, valuation.value[node]
            valuation.value[node] = least
            count += 1
            for earlier in links.before_node[links.before_start[node] : links.before_start[node + 1]]:
                size = _push(valuation.waiting, valuation.is_waiting, size, earlier)
    return change, count


@subroutine
def undo(valuation: Valuation, count: int) -> None:
    for entry in range(count):
        valuation.value[valuation.changed[entry]] = valuation.old_value[entry]
