"""The decision graph, as arrays."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, entries_of, owners_of, starts_of
from solver.compiled import kernel


class Graph(NamedTuple):
    """A node is a failure mode at a location, and where its last repair failed. Its arcs are its actions.

    An arc's edges say how many units it sends on to which nodes. Every edge leads to a later node, so one pass
    backwards prices the graph and one pass forwards fills it. The nodes of a part are adjacent.
    """

    mode: Ints
    location: Ints
    failed_at: Ints
    source: Floats
    """Failures a year that enter at the node."""
    most_flow: Floats
    """No plan sends more through the node."""
    arc_start: Ints

    action: Ints
    way: Ints
    """Which of the action's options for its resources, from 0."""
    cost: Floats
    days: Floats
    edge_start: Ints
    need_start: Ints

    edge_node: Ints
    edge_weight: Floats

    need_facility: Ints
    """A resource at a location, numbered as in `Facilities`."""
    need_hours: Floats


def arc_nodes(graph: Graph) -> Ints:
    return owners_of(graph.arc_start)


def keep_arcs(graph: Graph, kept: Bools, kept_edges: Bools | None = None) -> tuple[Graph, Ints]:
    """The part that failures can reach over the kept arcs, and the old numbers of its arcs."""
    if kept_edges is None:
        kept_edges = np.ones(len(graph.edge_node), bool)
    reached, kept = graph.source > 0, kept.copy()
    _reach(graph, kept, kept_edges, reached)
    nodes, arcs = np.flatnonzero(reached), np.flatnonzero(kept)
    edge_arc, edges = entries_of(graph.edge_start, arcs)
    edge_arc, edges = edge_arc[kept_edges[edges]], edges[kept_edges[edges]]
    _, needs = entries_of(graph.need_start, arcs)
    part = Graph(
        mode=graph.mode[nodes],
        location=graph.location[nodes],
        failed_at=graph.failed_at[nodes],
        source=graph.source[nodes],
        most_flow=graph.most_flow[nodes],
        arc_start=np.append(np.searchsorted(arcs, graph.arc_start[nodes]), len(arcs)),
        action=graph.action[arcs],
        way=graph.way[arcs],
        cost=graph.cost[arcs],
        days=graph.days[arcs],
        edge_start=starts_of(np.bincount(edge_arc, minlength=len(arcs))),
        need_start=starts_of(np.diff(graph.need_start)[arcs]),
        edge_node=(np.cumsum(reached) - 1)[graph.edge_node[edges]],
        edge_weight=graph.edge_weight[edges],
        need_facility=graph.need_facility[needs],
        need_hours=graph.need_hours[needs],
    )
    return part, arcs


@kernel
def _reach(graph: Graph, kept: Bools, kept_edges: Bools, reached: Bools) -> None:
    for node in range(len(reached)):
        for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
            kept[arc] &= reached[node]
            if kept[arc]:
                for edge in range(graph.edge_start[arc], graph.edge_start[arc + 1]):
                    reached[graph.edge_node[edge]] |= kept_edges[edge]
