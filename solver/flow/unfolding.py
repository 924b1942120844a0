"""Twins with capacities, which may do best by differing.

Folded twins may share units: three for five depots, say, each of which then has three fifths of one. That is a
relaxation, and often as dear as the optimum. The twins that share are then unfolded. Dealing the same numbers of units
out to them gives a plan, and so does treating them alike. If those stay above the bound, the unfolded problem gives a
better one, with the twins further down still sharing.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.flow.exact import solve_exactly
from solver.flow.folding import Fold, fold
from solver.flow.model import UnitTotals
from solver.flow.pruning import prune
from solver.flow.search import Search
from solver.mip.highs import Effort

_NODES_TO_DEAL = 100


def solve_folds(search: Search, folding: Fold) -> None:
    network = search.problem.terms.case.network
    effort = replace(search.effort, gap=search.effort.gap / 2)
    apart = np.zeros(len(network), bool)
    while not search.is_over:
        is_first = not apart.any()
        units = _solve(search, folding, 0.7, replace(effort, heuristics=False), shared=True, from_best=not is_first)
        if search.is_over or units is None or (units == np.round(units)).all():
            return
        shares = (units != np.round(units)).reshape(-1, len(network)).any(axis=0)
        depth = network.depth[shares].min()
        apart |= (shares & (network.depth == depth))[folding.twin]
        finer = fold(search.problem, apart) or Fold.of_none(search.problem)
        location = np.resize(np.arange(len(network)), len(units))
        totals = UnitTotals(
            group=np.arange(len(units)) - location + folding.twin[location],
            weight=finer.copies[location] * (network.depth[location] <= depth),
            total=np.round(units * folding.copies[location]),
        )
        nodes = min(_NODES_TO_DEAL, effort.nodes or _NODES_TO_DEAL)
        to_deal = Effort(effort.gap, nodes, good_enough=search.bound * (1 + search.effort.gap))
        _solve(search, finer, 0.3, to_deal, totals=totals, barred=units[totals.group] == 0)
        if is_first and not search.is_over:
            _solve(search, folding, 0.4, effort)
        if finer.copies.max() == 1:
            return
        folding = finer


def _solve(
    search: Search,
    folding: Fold,
    share_of_time: float,
    effort: Effort,
    *,
    shared: bool = False,
    from_best: bool = False,
    totals: UnitTotals | None = None,
    barred: Bools | None = None,
) -> Floats | None:
    """Offers what it finds, and returns the units of each facility."""
    nothing = np.zeros(len(folding.folded.facilities), bool)
    if (core := prune(folding.folded, nothing, nothing if barred is None else barred)) is None:
        return None
    control = search.control.part(share_of_time)
    start = core.restrict(folding.restrict(search.best)) if from_best and search.best else None
    copies = np.resize(folding.copies, len(nothing)) if shared else None
    found = solve_exactly(core.problem, control, effort, start, None, core.fixed_cost, copies, totals)
    search.offer(found.routing and folding.unfold(core.expand(found.routing)), found.bound if shared else 0.0)
    return found.units
