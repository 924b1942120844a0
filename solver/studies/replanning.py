"""The best plan near a given one, after figures have changed or resources are ruled out.

Without a target this is a full solve. With one, a joint search for each of a question's steps would take too long.
Each LRU family is offered other decisions instead, valued with its spares at the current price of availability, and
a small program picks one offer for each family together with the resources. The choice is then stocked for real.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver.arrays import Bools, Floats, sum_by
from solver.control import Control
from solver.flow.model import UnitVariables
from solver.mip.highs import solve_program
from solver.mip.program import Program
from solver.studies.planner import Planner, Priced

SPARES_WEIGHTS = (0.0, 2.0, 6.0, 20.0)
"""Times the spares that a lead time ties up: the real stock is somewhere in this range."""
_MOST_OFFERS = 24
_ROUNDS = 2


@dataclass(frozen=True)
class Replanned:
    best: Priced | None
    proven: bool
    """That nothing is cheaper within the gap or, without `best`, that there is no plan."""


def replan(
    planner: Planner,
    control: Control,
    closed: Bools | None = None,
    free: Bools | None = None,
    families: Bools | None = None,
) -> Replanned:
    """Without the `closed` places, and choosing as if the `free` ones cost nothing.

    With a target, only the given `families` change their decisions.
    """
    nowhere = np.zeros(len(planner.places), bool)
    allowed = ~planner.needing(nowhere if closed is None else closed)
    price = np.where(nowhere if free is None else free, 0.0, planner.places.price)
    share, bound = planner.cheapest(control, allowed, price=price, gap=0.0 if planner.goal is None else 0.01)
    if share is None:
        return Replanned(None, bool(bound == np.inf))
    if planner.goal is None:
        return Replanned(planner.price(share, control), control.ended_by is None)

    kept = planner.kept(control)
    loss_price = kept.loss_price if kept else np.full(len(planner.case.network), 1e3 * (bound + 1))
    proposals = [share, *_proposals(planner, control, allowed, price)]
    current, best = planner.share, None
    for _ in range(_ROUNDS):
        offers = _offers(planner, current, proposals, allowed, families)
        chosen = _choose(planner, control, offers, allowed, price, loss_price)
        if chosen is None or (best is not None and np.array_equal(chosen, current)):
            break
        priced = kept if np.array_equal(chosen, planner.share) else planner.price(chosen, control)
        if priced is not None and (best is None or priced.cost < best.cost):
            best = priced
        if priced is None or priced is kept:
            break
        current, loss_price = chosen, priced.loss_price
    if best is None:
        # The target is hard to reach, so the decisions with the shortest lead times are the last hope.
        best = planner.price(planner.cheapest(control, allowed, 1e4, price, gap=0.01)[0], control)
    return Replanned(best, False)


def _proposals(planner: Planner, control: Control, allowed: Bools, price: Floats) -> Iterator[Floats]:
    """For each weight of spares: the best decisions with the resources in place, and with any."""
    standing = planner.problem.routing(planner.share).units > 0
    in_place = allowed & ~planner.needing(~standing & (price > 0))
    nothing = np.zeros(len(price))
    for weight in SPARES_WEIGHTS:
        if planner.problem.uniform:
            found = [planner.cheapest(control, arcs, weight, nothing, gap=0.01)[0] for arcs in (in_place, allowed)]
        else:
            found = [planner.shortest(arcs, weight) for arcs in (in_place, allowed)]
        if weight:
            found.append(planner.cheapest(control, allowed, weight, price, gap=0.01)[0])
        yield from (share for share in found if share is not None)


def _offers(
    planner: Planner, current: Floats, proposals: list[Floats], allowed: Bools, families: Bools | None
) -> list[list[Floats]]:
    """For each family the shares of its arcs: as now, then with a proposal taken over in part or in whole."""
    graph, decided = planner.graph, planner.decided(current)
    ends = np.searchsorted(planner.family, np.arange(len(planner.lrus) + 1))
    offers = [{current[first:end].tobytes(): current[first:end]} for first, end in pairwise(ends)]

    def offer(share: Floats) -> None:
        flow = planner.problem.routing(share).flow
        taken = np.where(flow > 0, share, 0.0)
        # Flow that runs into a node without a decision would vanish, and look cheap.
        sent = np.repeat(flow, np.diff(graph.edge_start)) * graph.edge_weight
        reached = (graph.source + np.bincount(graph.edge_node, sent, len(graph.source)))[planner.node] > 0
        stuck = reached & (np.bincount(planner.node, share)[planner.node] < 0.5)
        sound = np.bincount(planner.family, stuck | (flow > 0) & ~allowed, len(offers)) == 0
        for family in np.flatnonzero(sound if families is None else sound & families):
            if len(offers[family]) < _MOST_OFFERS:
                own = taken[ends[family] : ends[family + 1]]
                offers[family].setdefault(own.tobytes(), own)

    for proposal in proposals:
        offer(proposal)
    # Mixing two plans within a component could set the locations of a uniform echelon apart.
    for proposal in () if planner.problem.uniform else proposals:
        differing = np.unique(planner.component[decided & (current != proposal)])
        family = np.searchsorted(planner.lrus, differing, "right")
        turn = np.arange(len(differing)) - np.searchsorted(family, family)
        for number in range(min(int(turn.max(initial=-1)) + 1, _MOST_OFFERS)):
            offer(np.where(np.isin(planner.component, differing[turn == number]) | ~decided, proposal, current))
        blocked = np.unique(planner.component[(current > 0) & ~allowed])
        if len(blocked):
            offer(np.where(np.isin(planner.component, blocked) | ~decided, proposal, current))
    return [list(family.values()) for family in offers]


def _choose(
    planner: Planner,
    control: Control,
    offers: list[list[Floats]],
    allowed: Bools,
    price: Floats,
    loss_price: Floats | None,
) -> Floats | None:
    """One offer for each family: taken ≤ units at each place that it uses, and Σ hours ≤ capacity × units."""
    counts = np.array([len(family) for family in offers])
    program, uses, taken = Program(), [], []
    one_each = program.add_rows(len(offers), 1, 1)
    for number in range(counts.max()):
        share = np.concatenate([family[min(number, len(family) - 1)] for family in offers])
        flow, costs = planner.problem.routing(share).flow, planner.family_costs(share, loss_price, control)
        if number == 0:
            first_costs = costs
        usable = (number < counts) & (np.bincount(planner.family, (flow > 0) & ~allowed, len(offers)) == 0)
        limit = 1e3 * ((planner.plan["total_cost"] or 0.0) + 1)
        extra = np.clip(np.nan_to_num(costs - first_costs, nan=limit), -limit, limit)
        # A token amount keeps a family as it is where nothing is gained.
        taken.append(program.add_variables(extra + 1e-10 * limit * (number > 0), upper=usable, integer=True))
        program.add_terms(one_each, taken[-1], 1)
        family, place, hours = planner.uses(flow)
        uses.append([column[usable[family]] for column in (taken[-1][family], family, place, hours)])
    variable, family, place, hours = (np.concatenate(column) for column in zip(*uses, strict=True))
    places = replace(planner.places, price=price)
    units = UnitVariables(program, places, place, sum_by(place, hours, len(places)))
    _, first, link = np.unique(family * len(places) + place, return_index=True, return_inverse=True)
    links = program.add_rows(len(first), high=places.least[place[first]])
    program.add_terms(links[link], variable, 1)
    program.add_terms(links, units.at(place[first]), -1)
    used, load = np.unique(place, return_inverse=True)
    loads = program.add_rows(len(used), high=places.least[used])
    program.add_terms(loads[load], variable, hours / places.capacity[place])
    program.add_terms(loads, units.at(used), -1)
    if (values := solve_program(program, control, 1e-3).values) is None:
        return None
    picks = values[np.array(taken)].argmax(axis=0)
    return np.concatenate([family[pick] for family, pick in zip(offers, picks, strict=True)])
