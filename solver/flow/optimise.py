"""The cheapest decisions and resources, with a proof: which reductions apply to a problem, and in what order."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from solver.control import Control
from solver.flow.echelons import pool_echelons, uniform_plan
from solver.flow.exact import Optimum, solve_exactly
from solver.flow.folding import Fold, fold
from solver.flow.problem import FlowProblem, Routing
from solver.flow.pruning import Core, prune
from solver.flow.search import Search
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
            _solve_folds(search, folding)
        elif with_relaxation and search.try_wanted_facilities(core) and search.cost < cost_before:
            core = search.narrow()
    if core is not None and not search.is_over:
        search.finish(core)


def _solve_folds(search: Search, folding: Fold | None) -> None:
    """With capacities, twins may do best by differing. Treating them alike still gives a plan, and letting them hold
    fractions of units gives a bound. Where the two stay apart, the twins that took fractions are unfolded."""
    control, effort = search.control, replace(search.effort, gap=search.effort.gap / 2)
    apart = np.zeros(len(search.problem.terms.case.network), bool)
    while folding is not None and not search.is_over:
        nothing = np.zeros(len(folding.folded.facilities), bool)
        core = prune(folding.folded, nothing, nothing)
        if core is None:
            return
        divisible = np.resize(folding.copies > 1, len(nothing))
        solve = partial(solve_exactly, core.problem, fixed_cost=core.fixed_cost)
        relaxed = solve(control.part(0.7), replace(effort, heuristics=False), divisible=divisible)
        search.offer(relaxed.routing and folding.unfold(core.expand(relaxed.routing)), relaxed.bound)
        if search.is_over or relaxed.divided is None or not relaxed.divided.any():
            return
        if not apart.any():
            alike = solve(control.part(0.5), effort)
            search.offer(alike.routing and folding.unfold(core.expand(alike.routing)))
        divided = relaxed.divided.reshape(-1, len(apart)).any(axis=0)
        depth = search.problem.terms.case.network.depth
        apart |= (divided & (depth == depth[divided].min()))[folding.twin]
        folding = fold(search.problem, apart)
