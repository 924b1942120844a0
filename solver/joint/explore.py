"""Generating columns: local searches for one family at a time, under different assumptions about the facilities."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.case.tables import MOVE
from solver.compiled import DirectCalls
from solver.flow.passes import Routes
from solver.joint import moves
from solver.joint.memo import new_memo
from solver.joint.pool import Charges, Family, Policy
from solver.joint.recording import PolicyRecording, Recording, record, record_at_other_prices, record_neighbours
from solver.joint.subproblem import FAMILY, StockEntries, Subproblem, enter, leave, load, ties_hold
from solver.spares.neighbourhoods import Neighbourhoods, contents
from solver.spares.pipelines import Flows
from solver.spares.points import Records, StockPoints, as_matrix
from solver.spares.restock import restock_families, restock_parts
from solver.spares.working_plan import StockedPlan, WorkingPlan

HIGHER_PRICES = np.array([1.25, 1.6, 2.5, 5.0])
LOWER_PRICES = np.array([0.8, 0.6, 0.35])
"""Factors on the prices. Their stocks trace a policy's curve of cost against loss, for the master to move along."""
_FAR_PRICES = (0.5, 2.0)
_MOST_PASSES = 4
_UNDECIDED = Policy(-1, np.zeros(0, np.int64), np.zeros(0), np.zeros(0), 0.0)


class SearchSpace:
    """What all of a problem's subproblems have in common."""

    def __init__(self, plan: WorkingPlan) -> None:
        problem = plan.problem
        self.zone_role = moves.zone_roles(problem)
        self.echelons = int(problem.terms.echelon.max()) + 1
        self.zones = self.echelons if problem.uniform else len(self.zone_role)
        self.moves = moves.list_moves(problem, self.zone_role)
        self._zone_start = np.searchsorted(self.moves["zone"], np.arange(len(self.zone_role) + 1)).tolist()
        ends = self.moves_in(self.echelons)
        ends = ends[(ends["action"] != MOVE) & (ends["after_failure"] == 0)]
        route = np.unique(ends[["zone", "action", "way"]], return_inverse=True)[1]
        self.routes = [ends[route == number][::-1].copy() for number in np.unique(route)]
        """For each echelon and action there, the moves that send a part that way; those that pull come first."""
        self.ties = problem.ties
        """Per node, a number that it shares with those that must take the same action, or -1."""
        self.lead_time_holding = problem.lead_time_holding()
        self.mode_node_start = np.searchsorted(problem.graph.mode, np.arange(len(problem.terms.modes) + 1))

    def moves_in(self, zones: int) -> Records:
        """Of the first zones."""
        return self.moves[: self._zone_start[zones]]


class Explorer:
    """One thread's copy of the reference plan. It works on one family at a time, and restores it afterwards."""

    def __init__(self, space: SearchSpace, reference: WorkingPlan) -> None:
        self.space = space
        self._call = DirectCalls()
        self.plan = reference.copy()
        self.points = self.plan.points
        self.around = self.plan.around
        self.recording = Recording.empty(self.points)
        problem = self.plan.problem
        arcs = len(problem.graph.cost)
        facilities = len(problem.facilities)
        self.policy_recording = PolicyRecording.empty(arcs, facilities)
        self._unchanged: int | None = None
        """The column that is laid out, if it is one."""
        self.no_charges = Charges(np.zeros(facilities), np.zeros(facilities))
        self.sub = Subproblem(
            family=np.zeros(1, FAMILY),
            facilities=np.zeros(0, np.int64),
            memo=new_memo(0),
            charge=np.zeros(facilities),
            hourly=np.zeros(facilities),
            reference_share=reference.flows.share,
            reference_stock=reference.points.state["stock"].copy(),
            reference_inflow=reference.flows.inflow,
            lead_time_holding=space.lead_time_holding,
            mode_node_start=space.mode_node_start,
            mode_start=problem.terms.mode_start,
            zone_role=space.zone_role,
            tie=space.ties,
            cost=np.empty(arcs),
            estimate=np.empty(arcs),
            routes=Routes.empty(problem.graph),
            tie_action=np.empty(space.ties.max(initial=-1) + 1, np.int64),
            uses=np.zeros(facilities, np.int64),
            uses_before=np.zeros(facilities, np.int64),
            share_before=np.empty(arcs),
        )

    @contextmanager
    def working_on(self, family: Family) -> Iterator[None]:
        self.family = family
        self._improved: dict[object, int] = {}
        self.sub.family[0] = family.head, family.end, family.end_node, 0, 0
        family.reprice(self.points.price)
        self.sub = self.sub._replace(facilities=family.facilities, memo=family.memo)
        self._call(enter, self.points)
        yield
        self._call(leave, *self._arrays)

    @contextmanager
    def others_held(self) -> Iterator[None]:
        """Keeps the stock of other families as it is. They vary it in their own columns, and it would count twice."""
        held = as_matrix(self.points, self.points.held)
        parts = self.family.relatives
        others = parts[(parts < self.family.head) | (parts >= self.family.end)]
        before = held[others]
        held[others] = True
        yield
        held[others] = before

    @property
    def _arrays(self) -> tuple[Flows, StockPoints, Neighbourhoods, Subproblem]:
        return self.plan.flows, self.points, self.around, self.sub

    def _load(self, policy: Policy, stock: StockEntries, charges: Charges) -> None:
        self.sub.charge[:] = charges.once
        self.sub.hourly[:] = charges.hourly
        self._unchanged = None
        self._call(load, *self._arrays, policy.arcs, policy.shares, stock)

    def begin(self, column: int, charges: Charges, undecided: Bools | None = None) -> None:
        """The policy's `undecided` arcs give way to the lead-time estimate."""
        policy = self.family.policy(column)
        if undecided is not None:
            policy = replace(policy, arcs=policy.arcs[~undecided], shares=policy.shares[~undecided])
        self._load(policy, self.family.stock(column), charges)
        self._unchanged = column if undecided is None else None

    def add_stock(self, policy: Policy, own_stock: Floats) -> int:
        """Brought within its limits."""
        limits = as_matrix(self.points, self.points.layout)[self.family.head : self.family.end]
        stock = self.family.entries_of(np.clip(own_stock, limits["least"], limits["most"]))
        self._load(policy, stock, self.no_charges)
        return self.keep()

    def _begin_undecided(self, column: int, charges: Charges) -> bool:
        """With a column's stock and the decisions of the lead-time estimate. Returns whether those are a plan."""
        self._load(_UNDECIDED, self.family.stock(column), charges)
        return self._call(ties_hold, self.plan.flows, self.sub, contents(self.around, self.family.head))

    def keep(self) -> int:
        """Adds what is laid out to the pool."""
        count, cost = self._call(record, *self._arrays, self.policy_recording, self.recording)
        policy = self.family.add_policy(self.policy_recording, count, cost, self.sub.uses)
        return self.family.add_columns(policy, self.recording)

    def adopt(self, family: Family, other: StockedPlan) -> int:
        """The column for a family's decisions and own stock in another plan."""
        flow = other.routing.flow[family.arcs]
        own = other.stock[family.head : family.end]
        key = flow.tobytes() + own.tobytes()
        if key not in family.adopted:
            arcs = family.arcs[flow > 0]
            with self.working_on(family):
                self._load(
                    Policy(-1, arcs, other.routing.share[arcs], flow[flow > 0], 0.0),
                    family.entries_of(own),
                    self.no_charges,
                )
                family.adopted[key] = self.keep()
        return family.adopted[key]

    def measure_again(self, columns: Ints, others_answer: bool) -> None:
        """After the reference has changed: keeps only these columns, with their own stock."""
        family = self.family
        old = [(family.policy(column), family.entries_of(family.own_stock(column))) for column in columns]
        family.clear()
        common = family.relatives[family.relatives >= family.end]
        for policy, stock in old:
            self._load(policy, stock, self.no_charges)
            if self._call(ties_hold, self.plan.flows, self.sub, contents(self.around, family.head)):
                if others_answer:
                    self._call(restock_parts, self.points, self.around, common)
                self.keep()

    def improve(self, zones: int, *, keep_head: bool = False) -> int:
        """Goes through the family from the top until no move pays, then trades spares."""
        parts = contents(self.around, self.family.head)
        self._make_moves(parts[:-1] if keep_head else parts, self.space.moves_in(zones), 0.0, _MOST_PASSES)
        if self._unchanged is not None and self._unchanged in self.family.settled:
            return self._unchanged
        self._restock(with_trades=True)
        self._unchanged = self.keep()
        if self.points.cursor["penalty_weight"][0] == 1:
            self.family.settled.add(self._unchanged)
        return self._unchanged

    def _make_moves(self, parts: Ints, candidates: Records, leeway: float, passes: int) -> bool:
        if made := self._call(moves.make_moves, *self._arrays, parts, candidates, leeway, passes):
            self._unchanged = None
        return made

    def _restock(self, *, with_trades: bool) -> None:
        self._unchanged = None
        self._call(restock_families, self.points, self.around, np.array([self.family.head]), with_trades)

    def reduced_costs(self, charges: Charges) -> Floats:
        values = self.family.values(self.points.price) + self.family.charged(charges)
        return values - values.min() if np.isfinite(values.min()) else values

    def ranked(self, charges: Charges, count: int, leeway: float = np.inf) -> list[int]:
        """The best column of each of the best policies, best first."""
        reduced = self.reduced_costs(charges)
        order = np.argsort(reduced, kind="stable")[: np.count_nonzero(reduced <= leeway)]
        firsts = np.sort(np.unique(self.family.policy_numbers[order], return_index=True)[1])
        return order[firsts[:count]].tolist()

    def best(self, charges: Charges) -> int:
        return int(self.reduced_costs(charges).argmin())

    def key_of(self, charges: Charges) -> bytes:
        return charges.once[self.family.facilities].tobytes() + charges.hourly[self.family.facilities].tobytes()

    def improve_best(self, charges: Charges) -> int:
        start = self.best(charges)
        key = start, self.key_of(charges)
        if key not in self._improved:
            self.begin(start, charges)
            self._improved[key] = self.improve(self.space.echelons)
        return self._improved[key]

    def from_every_route(self, start: int, charges: Charges) -> None:
        """Sends the family's head to each echelon for each action in turn, and finds the best for its parts there."""
        echelons = self.space.echelons
        for route in self.space.routes:
            if self.points.halt[0] or not self._begin_undecided(start, charges):
                self.begin(start, charges)
            if self._make_moves(np.array([self.family.head]), route, np.inf, 1):
                self.improve(echelons, keep_head=True)
        if self._begin_undecided(start, charges):
            self._restock(with_trades=False)
            self.improve(echelons)

    def with_each_resource_moved(self, charges: Charges) -> None:
        """Lets each resource that the family could use stand in one echelon only, and then nowhere."""
        echelon = self.plan.problem.terms.echelon
        needs = self.plan.problem.terms.needs
        resources, locations = np.divmod(self.family.facilities, len(echelon))
        for resource in np.unique(resources[resources < len(needs.resource_ids)]):
            for label in (*np.unique(echelon[locations[resources == resource]]), -1):
                once = charges.once.copy()
                by_resource = once.reshape(-1, len(echelon))
                by_resource[resource] = np.where(echelon == label, 0, np.inf)
                by_resource[len(needs.resource_ids) :][needs.developed == resource] = 0
                if not self.points.halt[0]:
                    self.improve_best(Charges(once, charges.hourly))

    def single_moves(self, start: int, charges: Charges, zones: int, leeway: float) -> None:
        """Keeps every move that comes within `leeway`, counting the facilities that it frees and not those that it
        needs."""
        self.begin(start, charges)
        candidates = self.space.moves_in(zones)
        arrays = self._arrays
        for part in range(self.family.head, self.family.end):
            for mode in range(self.sub.mode_start[part], self.sub.mode_start[part + 1]):
                number, trial = self._call(moves.next_move, *arrays, part, mode, candidates, 0, leeway)
                while trial != moves.NOT_MADE:
                    self.keep()
                    self._call(moves.take_back, *arrays, part, mode, trial)
                    number, trial = self._call(moves.next_move, *arrays, part, mode, candidates, number + 1, leeway)

    def stock_at_other_prices(self, start: int) -> None:
        if not self.family.is_due("other prices", self.family.policy(start)):
            return
        self.begin(start, self.no_charges)
        with self.others_held():
            for factors in (HIGHER_PRICES, LOWER_PRICES):
                self._call(record_at_other_prices, self.points, self.around, self.sub, factors, self.recording)
        self.family.add_columns(self.family.policy(start), self.recording)

    def decide_at_other_prices(self, charges: Charges) -> None:
        """Where one dear spare is taken or left, the other families face prices far from the common ones."""
        for factor in _FAR_PRICES:
            self.begin(self.best(charges), charges)
            self.points.cursor["penalty_weight"] = factor
            self._restock(with_trades=False)
            self.improve(self.space.echelons)
        self.points.cursor["penalty_weight"] = 1.0

    def neighbouring_stocks(self, start: int, zones: int, leeway: float) -> None:
        self.begin(start, self.no_charges)
        self._call(record_neighbours, self.points, self.around, self.sub, zones, leeway, self.recording)
        self.family.add_columns(self.family.policy(start), self.recording)

    def enumerate_stocks(self, charges: Charges, leeway: float, steps: int) -> None:
        """Best first, towards all columns with a reduced cost within `leeway`: no other can be in a cheaper plan."""
        expanded: set[bytes] = set()
        for _ in range(steps):
            reduced = self.reduced_costs(charges)
            for column in np.argsort(reduced, kind="stable").tolist():
                # Columns that differ only in which of several alike sites gets a spare lead to the same places.
                look = (
                    np.append(np.sort(self.family.loss[column]), self.family.cost[column]).astype(np.float32).tobytes()
                )
                if look not in expanded:
                    break
            if look in expanded or reduced[column] > leeway or self.points.halt[0]:
                return
            expanded.add(look)
            self.neighbouring_stocks(column, len(self.space.zone_role), leeway - reduced[column])
