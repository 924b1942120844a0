"""From a case's terms to its decision graph."""

import numpy as np

from solver.arrays import Bools, Floats, Ints, Ragged, entries_of, owners_of, starts_of
from solver.case.tables import ACTIONS, MOVE, REPAIR
from solver.case.terms import NOT_FAILED, Terms
from solver.flow.graph import Graph


def build_graph(terms: Terms) -> Graph:
    """Every action that the case offers, also those that no failure reaches or that lead nowhere."""
    network = terms.case.network
    slot_location, slot_failed_at = _slots(terms)
    slot_of = np.full((len(network), len(network) + 1), -1)
    slot_of[slot_location, slot_failed_at] = np.arange(len(slot_location))
    exists = (slot_failed_at == NOT_FAILED) | (terms.ruled["unsuccessful", REPAIR][:, slot_failed_at] > 0)
    mode, slot = np.nonzero(exists)
    node_of = (np.cumsum(exists) - 1).reshape(exists.shape)
    location, failed_at = slot_location[slot], slot_failed_at[slot]

    possible = np.stack([_may_be_offered(terms, kind)[mode, location] for kind in range(len(ACTIONS))], axis=1)
    node, action = np.nonzero(possible)
    outcome = terms.outcome(mode[node], location[node], failed_at[node], action)
    way_start = starts_of(outcome.offered * terms.needs.way_counts(mode[node], location[node], action))
    arcs = owners_of(way_start)
    way = np.arange(len(arcs)) - way_start[arcs]
    node, action, repaired, unsuccessful = node[arcs], action[arcs], outcome.repaired[arcs], outcome.unsuccessful[arcs]
    arc_mode, arc_location = mode[node], location[node]

    moves, failures, repairs = (np.flatnonzero(share) for share in (action == MOVE, unsuccessful, repaired))
    position, removal = entries_of(terms.removals.start, arc_mode[repairs])
    repairs = repairs[position]
    targets = (
        node_of[arc_mode[moves], slot_of[network.parent[arc_location[moves]], failed_at[node[moves]]]],
        node_of[arc_mode[failures], slot_of[arc_location[failures], arc_location[failures]]],
        node_of[terms.removals.member[removal], slot_of[arc_location[repairs], NOT_FAILED]],
    )
    weights = (np.ones(len(moves)), unsuccessful[failures], repaired[repairs] * terms.removals.amount[removal])
    edge_arcs = np.concatenate((moves, failures, repairs))
    edges = Ragged.of(edge_arcs, np.concatenate(targets), np.concatenate(weights), len(arcs))

    need_arc, need_facility, need_hours = terms.needs.of(arc_mode, arc_location, action, way)
    failures_by_mode = terms.failures[terms.mode_part] * terms.mode_share[:, None]
    return Graph(
        mode=np.ascontiguousarray(mode),
        location=location,
        failed_at=failed_at,
        source=np.where(failed_at == NOT_FAILED, failures_by_mode[mode, location], 0.0),
        most_flow=most_flows(terms, terms.failures)[mode, location],
        arc_start=starts_of(np.bincount(node, minlength=len(mode))),
        action=action,
        way=way,
        cost=outcome.cost[arcs],
        days=outcome.days[arcs],
        edge_start=edges.start,
        need_start=starts_of(np.bincount(need_arc, minlength=len(arcs))),
        edge_node=edges.member,
        edge_weight=edges.amount,
        need_facility=need_facility,
        need_hours=need_hours,
    )


def failures_below(terms: Terms, failures: Floats) -> Floats:
    """By part and location: the failures there and at every location below it."""
    parent, total = terms.case.network.parent, failures.copy()
    for location in reversed(np.flatnonzero(parent >= 0)):
        total[:, parent[location]] += total[:, location]
    return total


def most_flows(terms: Terms, failures: Floats) -> Floats:
    """By mode and location: the units that arrive if everything from there down is repaired as far as it can be."""
    most = failures_below(terms, failures)[terms.mode_part] * terms.mode_share[:, None]
    repaired = (1 - terms.ruled["no_fault_found", REPAIR].min(axis=1)) * (
        1 - terms.ruled["unsuccessful", REPAIR].min(axis=1)
    )
    parent, child, amount = owners_of(terms.removals.start), terms.removals.member, terms.removals.amount
    depth = terms.case.parts.depth[terms.mode_part[parent]]
    for level in np.unique(depth):
        rows = depth == level
        np.add.at(most, child[rows], most[parent[rows]] * (amount[rows] * repaired[parent[rows]])[:, None])
    return most


def _may_be_offered(terms: Terms, action: int) -> Bools:
    return ~np.isnan(terms.ruled["cost", action]) & (terms.ruled["allowed", action] > 0)


def _slots(terms: Terms) -> tuple[Ints, Ints]:
    """The pairs of location and `failed_at` that can occur, each before all that it can lead to."""
    network = terms.case.network
    can_fail = terms.ruled["unsuccessful", REPAIR].max(axis=0) > 0
    stays = terms.case.setting("after_failed_repair") == "discard_here"
    slots = []
    for location in reversed(range(len(network))):
        below = range(location, location + 1 if stays else network.end[location])
        slots += [(location, NOT_FAILED), *((location, origin) for origin in reversed(below) if can_fail[origin])]
    location_of, failed_at = np.array(slots, np.int64).T
    return location_of, failed_at
