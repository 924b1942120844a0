"""Local search over one family's decisions and stock together.

A move gives one failure mode one action in a zone of locations, and may pull all units from below up to that zone.
The stock around it is then chosen again, and the move stays if the whole has become cheaper.
"""

from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.case.tables import MOVE
from solver.case.terms import NOT_FAILED
from solver.compiled import brief_kernel, kernel, subroutine
from solver.flow.problem import FlowProblem
from solver.joint.memo import recall, remember
from solver.joint.subproblem import ANY_WAY, Subproblem, arc_for, book, is_locked, take, ties_hold
from solver.spares.holding import holding_of, total_stock
from solver.spares.neighbourhoods import Neighbourhoods, contents, everywhere, relatives, zones_of
from solver.spares.pipelines import Flows, reflow
from solver.spares.points import Records, StockPoints, point_at
from solver.spares.restock import descend, trade
from solver.spares.screening import ADD, find_slopes, stake_of
from solver.spares.trials import accept, open_trial, reject
from solver.spares.vari_metric import cost_of_parts, settle

DECISION_MOVE = np.dtype([(name, np.int64) for name in ("zone", "action", "way", "after_failure", "pulls")])
NOT_MADE = -1
_INSIDE = 1
_BELOW = 2
_WORTH_TRADING = 0.15
"""Trades seldom win back more than this share of the stock's cost, so a move that is further behind is dropped."""
_ANOTHER_START = 0.003
"""Of the stock's cost: what a search for the same policy's stock may gain by starting elsewhere."""
_LEVERAGE = 2.0
"""A subcomponent that waits less lets its assemblies drop spares, which saves up to this many times its slopes."""
_ROUNDING = 1e-9


def zone_roles(problem: FlowProblem) -> Ints:
    """By zone and location: inside it, below it, or 0."""
    zones = zones_of(problem.terms)
    parent = problem.terms.case.network.parent
    role = np.zeros((len(zones), len(parent)), np.int64)
    for number, zone in enumerate(zones):
        role[number, list(zone)] = _INSIDE
    for location in np.flatnonzero(parent >= 0):
        role[(role[:, location] == 0) & (role[:, parent[location]] > 0), location] = _BELOW
    return role


def list_moves(problem: FlowProblem, role: Ints) -> Records:
    """Those that can apply to some mode, by zone."""
    graph = problem.graph
    actions = np.unique(np.column_stack((graph.action, graph.way)), axis=0).tolist()
    failures = np.unique(graph.failed_at != NOT_FAILED).tolist()
    moves = [
        (zone, action, way, after_failure, pulls)
        for zone, has_below in enumerate((role == _BELOW).any(axis=1).tolist())
        for action, way in actions
        for after_failure in failures
        for pulls in ((False, True) if has_below and action != MOVE else (False,))
    ]
    return np.array(moves, DECISION_MOVE)


@subroutine
def _redirect(flows: Flows, sub: Subproblem, mode: int, move: Any, apply: bool) -> bool:
    """Whether the move changes anything that has flow, and is no other move in disguise."""
    graph = flows.graph
    offered = changed = pulled = False
    for node in range(sub.mode_node_start[mode], sub.mode_node_start[mode + 1]):
        role = sub.zone_role[move.zone, graph.location[node]]
        if role == 0 or (role == _BELOW and not move.pulls) or is_locked(sub, node):
            continue
        if (graph.failed_at[node] != NOT_FAILED) != move.after_failure:
            continue
        action, way = (move.action, move.way) if role == _INSIDE else (MOVE, ANY_WAY)
        arc = arc_for(graph, sub, node, action, way)
        if arc >= 0:
            matters = flows.inflow[node] > 0 and flows.share[arc] < 1
            offered |= role == _INSIDE
            changed |= role == _INSIDE and matters
            pulled |= role == _BELOW and matters
            if apply:
                take(graph, flows.share, node, arc)
    return offered and (pulled if move.pulls else changed)


@subroutine
def _charges_changed(sub: Subproblem, shared: bool) -> float:
    """With `shared`, the facilities that a move adds are free, as other families may pay for them."""
    change = 0.0
    for facility in sub.facilities:
        is_used = sub.uses[facility] > 0
        if is_used != (sub.uses_before[facility] > 0) and sub.charge[facility] < np.inf:
            if not is_used:
                change -= sub.charge[facility]
            elif not shared:
                change += sub.charge[facility]
    return change


@subroutine
def _stock_cost_of_family(points: StockPoints, around: Neighbourhoods, sub: Subproblem) -> float:
    """Holding cost and penalty, with what it has changed in the penalties of other families."""
    family = sub.family[0]
    first_own = point_at(points, family.end - 1, 0)
    end_own = point_at(points, family.head, 0) + points.cursor[0].locations
    cost = 0.0
    for part in relatives(around, family.head):
        first = point_at(points, part, 0)
        cost += holding_of(points, first, total_stock(points, first))
    for point in range(first_own, end_own):
        cost += points.state[point].penalty
    for entry in range(points.cursor[0].saved):
        point = points.trail_point[entry]
        if points.trail_state[entry].saved_in == 0 and not first_own <= point < end_own:
            cost += points.state[point].penalty - points.trail_state[entry].penalty
    return cost


@subroutine
def _try_move(
    flows: Flows,
    points: StockPoints,
    around: Neighbourhoods,
    sub: Subproblem,
    part: int,
    mode: int,
    move: Any,
    leeway: float,
    shared: bool,
) -> int:
    """Makes a move that applies. If it raises the cost by less than `leeway`, returns its trial, still open."""
    inside = contents(around, part)
    is_own = part < sub.family[0].end
    # A common part's other users are not this family's to restock.
    scope = relatives(around, part if is_own else sub.family[0].head)
    for arc in range(
        flows.graph.arc_start[sub.mode_node_start[mode]], flows.graph.arc_start[sub.mode_node_start[mode + 1]]
    ):
        sub.share_before[arc] = flows.share[arc]
    for facility in sub.facilities:
        sub.uses_before[facility] = sub.uses[facility]
    sub.family[0].policy_before = sub.family[0].policy
    stock_cost = cost_of_parts(points, scope)
    stake = stock_cost
    if scope[len(scope) - 1] < part:
        find_slopes(points, scope, ADD)
        stake = min(stake, cost_of_parts(points, inside) + _LEVERAGE * stake_of(points, part))
    family_cost = _stock_cost_of_family(points, around, sub)
    cost_before = book(flows, sub, inside, -1)

    trial = open_trial(points)
    _redirect(flows, sub, mode, move, True)
    stock_change = reflow(flows, points, inside)
    action_change = book(flows, sub, inside, 1) - cost_before + _charges_changed(sub, shared)
    allowed = leeway - action_change - _ROUNDING * (stock_cost + cost_before)
    at_usual_prices = points.cursor[0].penalty_weight == 1
    known = recall(sub.memo, sub.family[0].policy) - family_cost if at_usual_prices else -np.inf
    if max(-stake, known) < allowed and ties_hold(flows, sub, inside):
        stock_change += settle(points, inside)
        stock_change += descend(points, scope, everywhere(around))
        doubt = _WORTH_TRADING * (stake + stock_change) * is_own
        if is_own and stock_change - doubt < allowed:
            traded = trade(points, around, part)
            if traded < 0:
                stock_change += traded + descend(points, scope, everywhere(around))
            doubt = _ANOTHER_START * (stake + stock_change)
        if at_usual_prices:
            remember(sub.memo, sub.family[0].policy, family_cost + stock_change - doubt)
        if stock_change < allowed:
            return trial
    take_back(flows, points, around, sub, part, mode, trial)
    return NOT_MADE


@brief_kernel
def take_back(
    flows: Flows, points: StockPoints, around: Neighbourhoods, sub: Subproblem, part: int, mode: int, trial: int
) -> None:
    for arc in range(
        flows.graph.arc_start[sub.mode_node_start[mode]], flows.graph.arc_start[sub.mode_node_start[mode + 1]]
    ):
        flows.share[arc] = sub.share_before[arc]
    for facility in sub.facilities:
        sub.uses[facility] = sub.uses_before[facility]
    sub.family[0].policy = sub.family[0].policy_before
    reflow(flows, points, contents(around, part))
    reject(points, trial)


@subroutine
def _applies(flows: Flows, points: StockPoints, sub: Subproblem, mode: int, move: Any) -> bool:
    return not points.halt[0] and _redirect(flows, sub, mode, move, False)


@kernel
def next_move(
    flows: Flows,
    points: StockPoints,
    around: Neighbourhoods,
    sub: Subproblem,
    part: int,
    mode: int,
    moves: Records,
    first: int,
    leeway: float,
) -> tuple[int, int]:
    """Makes the first move from number `first` on that comes within `leeway` if the facilities that it adds are free.

    Returns its number and its open trial.
    """
    for number in range(first, len(moves)):
        if _applies(flows, points, sub, mode, moves[number]):
            trial = _try_move(flows, points, around, sub, part, mode, moves[number], leeway, True)
            if trial != NOT_MADE:
                return number, trial
    return len(moves), NOT_MADE


@kernel
def make_moves(
    flows: Flows,
    points: StockPoints,
    around: Neighbourhoods,
    sub: Subproblem,
    parts: Ints,
    moves: Records,
    leeway: float,
    passes: int,
) -> bool:
    """Goes through the parts, last first, and makes each move that comes within `leeway`. Returns whether any did."""
    made = 0
    for _ in range(passes):
        made_before = made
        for position in range(len(parts) - 1, -1, -1):
            part = parts[position]
            for mode in range(sub.mode_start[part], sub.mode_start[part + 1]):
                for move in moves:
                    if _applies(flows, points, sub, mode, move):
                        trial = _try_move(flows, points, around, sub, part, mode, move, leeway, False)
                        if trial != NOT_MADE:
                            accept(points, trial)
                            made += 1
        if made == made_before:
            break
    return made > 0
