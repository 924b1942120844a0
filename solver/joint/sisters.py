"""What makes a plan hard to carry out: sister locations that decide differently, or stock against their workload.

Sisters are the locations of one echelon.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.flow.build import most_flows
from solver.flow.graph import arc_nodes
from solver.flow.problem import FlowProblem, sister_nodes
from solver.spares.points import StockPoints, point_numbers

_SAME_WORKLOAD = 1 + 1e-9


class Sisters:
    def __init__(self, problem: FlowProblem) -> None:
        terms = problem.terms
        case = terms.case
        graph = problem.graph
        self.ties = sister_nodes(terms, graph.mode, graph.location, graph.failed_at)
        self.ties[self.ties >= 0] = np.unique(self.ties[self.ties >= 0], return_inverse=True)[1]
        node = arc_nodes(graph)
        self.node_part = terms.mode_part[graph.mode]
        self.arc_part = self.node_part[node]
        self._arc_tie = self.ties[node]
        self._arc_choice = graph.action * (graph.way.max(initial=0) + 1) + graph.way
        # The workload is what could arrive, so it does not depend on the decisions.
        workload = np.add.reduceat(most_flows(terms, terms.failures), terms.mode_start[:-1])
        free = case.figures("locations", "can_stock") > 0
        for members in case.stock_lists.values():
            free[members] = False
        self._terms = terms
        self._rankings = []
        for echelon in np.unique(terms.echelon[free]):
            members = np.flatnonzero(free & (terms.echelon == echelon))
            if len(members) > 1:
                quietest_first = members[np.argsort(workload[:, members], axis=1, kind="stable")]
                ranked = np.take_along_axis(workload, quietest_first, axis=1)
                is_busier = np.diff(ranked, axis=1, prepend=0) > ranked * (_SAME_WORKLOAD - 1)
                quieter = np.maximum.accumulate(np.where(is_busier, np.arange(len(members)), 0), axis=1)
                self._rankings.append((quietest_first, quieter))

    def deciding_differently(self, arcs: Ints) -> Ints:
        """The parts for which these arcs, all with flow, set sisters apart."""
        arcs = arcs[self._arc_tie[arcs] >= 0]
        arcs = arcs[np.argsort(self._arc_tie[arcs], kind="stable")]
        differs = (np.diff(self._arc_tie[arcs]) == 0) & (np.diff(self._arc_choice[arcs]) != 0)
        return np.unique(self.arc_part[arcs[1:][differs]])

    def stocked_against_workload(self, stock: Floats) -> Bools:
        """By part: whether a busier sister holds less."""
        inverted = np.zeros(len(stock), bool)
        for quietest_first, quieter in self._rankings:
            ranked = np.take_along_axis(stock, quietest_first, axis=1)
            most_before = np.maximum.accumulate(np.pad(ranked, ((0, 0), (1, 0))), axis=1)
            inverted |= (ranked < np.take_along_axis(most_before, quieter, axis=1)).any(axis=1)
        return inverted

    def in_order(self, stock: Floats, part: int) -> list[Floats]:
        """A part's stock, put in order of workload in three ways: by adding, dropping and swapping."""
        added, dropped, swapped = variants = [stock[part].copy() for _ in range(3)]
        for quietest_first, quieter in self._rankings:
            location = quietest_first[part]
            location = location[np.lexsort((stock[part, location], quieter[part]))]
            ranked = stock[part, location]
            added[location] = np.maximum.accumulate(ranked)
            dropped[location] = np.minimum.accumulate(ranked[::-1])[::-1]
            swapped[location] = np.sort(ranked)
        return variants

    def chain(self, points: StockPoints, parts: Bools) -> None:
        """Makes the searches keep these parts in order. Sisters with the same workload keep the order they have."""
        layout = points.layout
        layout["busier"] = layout["quieter"] = -1
        for quietest_first, quieter in self._rankings:
            point = point_numbers(self._terms, np.flatnonzero(parts)[:, None], quietest_first[parts])
            point = np.take_along_axis(point, np.lexsort((points.state["stock"][point], quieter[parts])), axis=1)
            # A step must not push a sister past a limit of its own.
            least = layout["least"][point]
            most = layout["most"][point]
            point = point[((least == least[:, :1]) & (most == most[:, :1])).all(axis=1)]
            layout["busier"][point[:, :-1]] = point[:, 1:]
            layout["quieter"][point[:, 1:]] = point[:, :-1]
