"""The column pool: the plans found so far for each family, for the master program to choose from.

A column is a policy (the family's decisions) with one stock. Its cost and losses are its own family's, plus what it
changes for others against the reference plan. Columns add up exactly, except where several touch one common part.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, entries_of, sum_by
from solver.flow.graph import arc_nodes
from solver.joint.memo import new_memo
from solver.joint.recording import PolicyRecording, Recording
from solver.joint.subproblem import StockEntries
from solver.spares.neighbourhoods import contents, relatives
from solver.spares.points import as_matrix, point_numbers
from solver.spares.working_plan import WorkingPlan

Mix = dict[int, float]
"""Some of a family's columns with their weights, the heaviest first."""
_NEAR = 0.08


def are_near(price: Floats, other: Floats) -> bool:
    """So near that a search at the one finds little that it did not at the other."""
    return price is other or bool(np.abs(price - other).sum() <= _NEAR * price.sum())


@dataclass(frozen=True, eq=False)
class Charges:
    """What a family is told that each facility costs: once, and per hour. An infinite charge forbids it."""

    once: Floats
    hourly: Floats


@dataclass(frozen=True, eq=False)
class Policy:
    number: int
    arcs: Ints
    shares: Floats
    flows: Floats
    cost: float


class _GrowingTable:
    def __init__(self, width: int) -> None:
        self._room = np.empty((8, width))
        self.rows = self._room[:0]

    def extend(self, count: int) -> Floats:
        """Returns the new rows, to be filled."""
        size = len(self.rows) + count
        if size > len(self._room):
            self._room = np.empty((2 * size, self._room.shape[1]))
            self._room[: len(self.rows)] = self.rows
        self.rows = self._room[:size]
        return self.rows[size - count :]


class Family:
    """Its columns go by their numbers."""

    def __init__(self, plan: WorkingPlan, head: int, end: int) -> None:
        graph = plan.problem.graph
        self.head = head
        self.end = end
        self.points = range(*point_numbers(plan.problem.terms, np.array([end - 1, head - 1]), np.array(0)).tolist())
        self.end_node = int(plan.flows.node_start[end])
        self.arcs = entries_of(graph.arc_start[plan.flows.node_start], contents(plan.around, head)[::-1])[1]
        """Its own, then those of the common parts in it."""
        self.facilities = np.unique(graph.need_facility[entries_of(graph.need_start, self.arcs)[1]])
        self.relatives = relatives(plan.around, head)
        self.is_coupled = len(self.relatives) > end - head
        self._loss_count = len(plan.points.price)
        self._price = plan.points.price.copy()
        self.clear()

    def clear(self) -> None:
        self.policies: list[Policy] = []
        self.adopted: dict[bytes, int] = {}
        """The columns of whole plans, by the family's flows and stock in them."""
        self.memo = new_memo(self.end - self.head)
        self.settled: set[int] = set()
        """The columns whose stock a search has left as it is, at the present prices."""
        self._searched_at: dict[Hashable, Floats] = {}
        self._policy_by_key: dict[bytes, Policy] = {}
        self._numbers: dict[tuple[int, bytes], int] = {}
        self._stocks: list[bytes] = []
        self._needs = _GrowingTable(2 * len(self.facilities))
        self._columns = _GrowingTable(3 + self._loss_count)

    def reprice(self, price: Floats) -> None:
        """A stock's cost falls at most as far as the prices do."""
        if not np.array_equal(price, self._price):
            self.memo["least_cost"] *= np.minimum(price, self._price).sum() / (self._price.sum() or 1)
            self.settled.clear()
            self._price = price.copy()

    def is_due(self, *search: Hashable) -> bool:
        """Whether a search has yet to be made at prices near the present ones. It then counts as made."""
        if search in self._searched_at and are_near(self._price, self._searched_at[search]):
            return False
        self._searched_at[search] = self._price
        return True

    def __len__(self) -> int:
        return len(self._stocks)

    @property
    def uses(self) -> Bools:
        """By policy and position in `facilities`, as is `hours`."""
        return self._needs.rows[:, : len(self.facilities)] > 0

    @property
    def hours(self) -> Floats:
        return self._needs.rows[:, len(self.facilities) :]

    @property
    def policy_numbers(self) -> Ints:
        return self._columns.rows[:, 0].astype(np.int64)

    @property
    def is_local(self) -> Bools:
        return self._columns.rows[:, 1] > 0

    @property
    def cost(self) -> Floats:
        """Actions and holding."""
        return self._columns.rows[:, 2]

    @property
    def loss(self) -> Floats:
        return self._columns.rows[:, 3:]

    def policy(self, column: int) -> Policy:
        return self.policies[int(self._columns.rows[column, 0])]

    def stock(self, column: int) -> StockEntries:
        return np.frombuffer(self._stocks[column], np.int32).reshape(-1, 2).copy()

    def own_stock(self, column: int) -> Floats:
        """By the family's parts and location."""
        point, units = self.stock(column).T
        own = (self.points.start <= point) & (point < self.points.stop)
        stock = np.zeros(len(self.points))
        stock[point[own] - self.points.start] = units[own]
        return stock.reshape(self.end - self.head, -1)[::-1]

    def entries_of(self, own_stock: Floats) -> StockEntries:
        units = own_stock[::-1].ravel()
        stocked = np.flatnonzero(units)
        return np.column_stack((self.points.start + stocked, units[stocked])).astype(np.int32)

    def values(self, prices: Floats) -> Floats:
        """Cost and penalty of each column; for a matrix of prices, one value for each of its columns."""
        return (self.cost + (self.loss @ prices).T).T

    def charged(self, charges: Charges) -> Floats:
        """What each column pays for its facilities."""
        once = np.where(self.uses, charges.once[self.facilities], 0.0).sum(axis=1)
        return (once + self.hours @ charges.hourly[self.facilities])[self.policy_numbers]

    def add_policy(self, recording: PolicyRecording, count: int, cost: float, uses: Ints) -> Policy:
        key = recording.arcs[:count].tobytes() + recording.shares[:count].tobytes()
        if key not in self._policy_by_key:
            needs = self._needs.extend(1)[0]
            needs[: len(self.facilities)] = uses[self.facilities]
            needs[len(self.facilities) :] = recording.hours[self.facilities]
            arcs = recording.arcs[:count].copy()
            shares = recording.shares[:count].copy()
            flows = recording.flows[:count].copy()
            self.policies.append(Policy(len(self.policies), arcs, shares, flows, cost))
            self._policy_by_key[key] = self.policies[-1]
        return self._policy_by_key[key]

    def add_columns(self, policy: Policy, recording: Recording) -> int:
        """Empties the recording, and returns the number of its last column."""
        count = int(recording.columns[0])
        recording.columns[0] = 0
        start = (recording.stock_start[: count + 1] * recording.stock.strides[0]).tolist()
        stocks = recording.stock[: recording.stock_start[count]].tobytes()
        new = []
        number = -1
        for column in range(count):
            stock = stocks[start[column] : start[column + 1]]
            number = self._numbers.setdefault((policy.number, stock), len(self._stocks))
            if number == len(self._stocks):
                self._stocks.append(stock)
                new.append(column)
        if new:
            taken = slice(count) if len(new) == count else np.array(new)
            rows = self._columns.extend(len(new))
            rows[:, 0] = policy.number
            rows[:, 1] = recording.is_local[taken]
            rows[:, 2] = policy.cost + recording.holding_cost[taken]
            rows[:, 3:] = recording.loss[taken]
        return number


def families_of(plan: WorkingPlan) -> list[Family]:
    start = plan.problem.terms.case.parts.family_start.tolist()
    return [Family(plan, start[number], start[number + 1]) for number in range(len(start) - 1)]


def lay_out_columns(plan: WorkingPlan, reference: WorkingPlan, families: list[Family], mixes: list[Mix]) -> None:
    """A family with several columns splits its decisions between them, and takes the first one's stock.

    A common part's family comes after its users', so its own decisions stand.
    """
    graph = plan.problem.graph
    node = arc_nodes(graph)
    chosen = [
        (number, family.policy(column), weight)
        for number, (family, mix) in enumerate(zip(families, mixes, strict=True))
        for column, weight in mix.items()
    ]
    arcs = np.concatenate([policy.arcs for _, policy, _ in chosen])
    flows = np.concatenate([policy.flows * weight for _, policy, weight in chosen])
    owner = np.repeat([number for number, _, _ in chosen], [len(policy.arcs) for _, policy, _ in chosen])
    decider = np.full(len(graph.source), -1)
    np.maximum.at(decider, node[arcs], owner)
    flow = sum_by(arcs, flows * (owner == decider[node[arcs]]), len(node))
    through = sum_by(node, flow, len(decider))[node]
    share = np.divide(flow, through, out=reference.flows.share.copy(), where=through > 0)
    point, units = np.vstack([family.stock(next(iter(mix))) for family, mix in zip(families, mixes, strict=True)]).T
    stock = sum_by(point, units, len(plan.points.state))
    layout = plan.points.layout
    plan.lay_out(share, as_matrix(plan.points, np.clip(stock, layout["least"], layout["most"])))
