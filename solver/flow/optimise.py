"""The cheapest decisions and resources, with a proof: which reductions apply to a problem, and in what order."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solver.control import Control
from solver.flow.echelons import pool_echelons, uniform_plan
from solver.flow.exact import Optimum
from solver.flow.folding import Fold, fold
from solver.flow.problem import FlowProblem, Routing
from solver.flow.pruning import Core
from solver.flow.search import Search
from solver.flow.unfolding import solve_folds
from solver.mip.highs import Effort, start_early

REDUCTIONS = frozenset({"fold", "prune", "relax"})
"""Each can be left out, to test that it changes no optimum. The Lagrangian relaxation works on the pruned graph."""


def optimise(
    problem: FlowProblem,
    control: Control,
    gap: float,
    start: Routing | None = None,
    nodes: int | None = None,
    reductions: Collection[str] = REDUCTIONS,
) -> Optimum:
    """With `nodes`, the search for a proof is cut off there, and the gap may be missed."""
    if (np.diff(problem.graph.arc_start) == 0).any():
        return Optimum(None, np.inf)
    search = Search(problem, control, Effort(gap, nodes), start)
    further = set(reductions) - {"fold"}
    if "fold" in reductions and problem.uniform and (pooled := pool_echelons(problem)) is not None:
        found = optimise(pooled.problem, control, gap, None, nodes, further)
        search.offer(found.routing and pooled.expand(found.routing), found.bound + pooled.fixed_cost)
    elif (folding := fold(problem) if "fold" in reductions else None) is not None and not problem.has_capacities:
        found = optimise(folding.folded, control, gap, None, nodes, further)
        search.offer(found.routing and folding.unfold(found.routing), found.bound)
    elif problem.uniform:
        _solve_uniform(search)
    elif "prune" not in reductions:
        search.finish(Core.of_all(problem))
    else:
        _solve_pruned(search, folding, "relax" in reductions)
    return search.optimum


def _solve_uniform(search: Search) -> None:
    """An action that is dominated at one location may be forced on it by the others, so nothing is pruned.

    The same problem without its ties gives a bound, and shows where resources are wanted.
    """
    problem, facilities = search.problem, search.problem.facilities
    untied = replace(problem, untied=True, facilities=replace(facilities, leader=np.arange(len(facilities))))
    loose = Search(untied, search.control.part(0.3), search.effort, None)
    loose.narrow()
    search.offer(None, loose.optimum.bound)
    holds = (facilities.least if loose.best is None else loose.best.units) > 0
    holders, members = (
        np.bincount(facilities.leader, holds)[facilities.leader],
        np.bincount(facilities.leader)[facilities.leader],
    )
    for available in (holders > members / 2, holders > 0, facilities.most > 0):
        search.offer(uniform_plan(problem, available))
    if not search.is_over:
        search.finish(Core.of_all(problem))


def _solve_pruned(search: Search, folding: Fold | None, with_relaxation: bool) -> None:
    if search.problem.has_capacities:
        start_early()
    core = search.narrow() if with_relaxation else search.prune()
    if core is not None and core.problem.has_capacities:
        cost_before = search.cost
        if folding is not None:
            solve_folds(search, folding)
        elif with_relaxation and search.try_wanted_facilities(core) and search.cost < cost_before:
            core = search.narrow()
    if core is not None and not search.is_over:
        search.finish(core)
