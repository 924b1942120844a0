"""The column pool: the plans found so far for each family, for the master program to choose from.

A column is a policy (the family's decisions) with one stock. Its cost and losses are its own family's, plus what it
changes for others against the reference plan. Columns add up exactly, except where several touch one common part.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, entries_of, sum_by
from solver.flow.graph import arc_nodes
from solver.joint.recording import Recording
from solver.joint.subproblem import StockEntries
from solver.spares.neighbourhoods import contents, relatives
from solver.spares.points import as_matrix, point_numbers
from solver.spares.working_plan import WorkingPlan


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
    cost: float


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
        self.clear()

    def clear(self) -> None:
        self.policies: list[Policy] = []
        self.uses: Bools = np.zeros((0, len(self.facilities)), bool)
        """By policy and position in `facilities`, as is `hours`."""
        self.hours: Floats = np.zeros((0, len(self.facilities)))
        self._policy_by_key: dict[bytes, Policy] = {}
        self._numbers: dict[tuple[int, bytes], int] = {}
        self._stocks: list[bytes] = []
        self._blocks: list[Floats] = [np.zeros((0, 3 + self._loss_count))]

    def __len__(self) -> int:
        return len(self._stocks)

    @property
    def _table(self) -> Floats:
        if len(self._blocks) > 1:
            self._blocks = [np.vstack(self._blocks)]
        return self._blocks[0]

    @property
    def policy_numbers(self) -> Ints:
        return self._table[:, 0].astype(np.int64)

    @property
    def is_local(self) -> Bools:
        return self._table[:, 1] > 0

    @property
    def cost(self) -> Floats:
        """Actions and holding."""
        return self._table[:, 2]

    @property
    def loss(self) -> Floats:
        return self._table[:, 3:]

    def policy(self, column: int) -> Policy:
        return self.policies[int(self._table[column, 0])]

    def stock(self, column: int) -> StockEntries:
        return np.frombuffer(self._stocks[column], np.int32).reshape(-1, 2).copy()

    def values(self, prices: Floats) -> Floats:
        """Cost and penalty of each column; for a matrix of prices, one value for each of its columns."""
        return (self.cost + (self.loss @ prices).T).T

    def charged(self, charges: Charges) -> Floats:
        """What each column pays for its facilities."""
        once = np.where(self.uses, charges.once[self.facilities], 0.0).sum(axis=1)
        return (once + self.hours @ charges.hourly[self.facilities])[self.policy_numbers]

    def add_policy(self, plan: WorkingPlan, reference: "Reference") -> Policy:
        """The decisions that `plan` has for this family."""
        graph = plan.problem.graph
        node = reference.arc_node[self.arcs]
        flow = plan.flows.inflow[node] * plan.flows.share[self.arcs]
        locked = (node >= self.end_node) & reference.reached[node]
        chosen = (flow > 0) & ~locked
        arcs = self.arcs[chosen]
        shares = plan.flows.share[arcs]
        key = arcs.tobytes() + shares.tobytes()
        if key not in self._policy_by_key:
            flow -= locked * reference.flow[self.arcs]
            position, needs = entries_of(graph.need_start, self.arcs)
            facility = np.searchsorted(self.facilities, graph.need_facility[needs])
            count = len(self.facilities)
            self.uses = np.vstack((self.uses, sum_by(facility, chosen[position], count) > 0))
            self.hours = np.vstack((self.hours, sum_by(facility, flow[position] * graph.need_hours[needs], count)))
            self.policies.append(Policy(len(self.policies), arcs, shares, float(flow @ graph.cost[self.arcs])))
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
            block = np.empty((len(new), 3 + self._loss_count))
            block[:, 0] = policy.number
            block[:, 1] = recording.is_local[new]
            block[:, 2] = policy.cost + recording.holding_cost[new]
            block[:, 3:] = recording.loss[new]
            self._blocks.append(block)
        return number


class Reference:
    """The plan against which columns are measured: what `plan` holds now."""

    def __init__(self, plan: WorkingPlan) -> None:
        self.plan = plan.copy()
        self.arc_node = arc_nodes(plan.problem.graph)
        self.reached = plan.flows.inflow > 0
        self.flow = plan.flows.inflow[self.arc_node] * plan.flows.share
        self.stock = plan.points.state["stock"].copy()


def families_of(plan: WorkingPlan) -> list[Family]:
    start = plan.problem.terms.case.parts.family_start.tolist()
    return [Family(plan, start[number], start[number + 1]) for number in range(len(start) - 1)]


def lay_out_columns(plan: WorkingPlan, reference: Reference, families: list[Family], chosen: list[int]) -> None:
    """A common part's family comes after its users', so its own decisions stand."""
    graph = plan.problem.graph
    share = reference.plan.flows.share.copy()
    stock = np.zeros(len(reference.stock))
    for family, column in zip(families, chosen, strict=True):
        policy = family.policy(column)
        share[entries_of(graph.arc_start, reference.arc_node[policy.arcs])[1]] = 0
        share[policy.arcs] = policy.shares
        point, units = family.stock(column).T
        stock[point] += units
    layout = plan.points.layout
    plan.lay_out(share, as_matrix(plan.points, np.clip(stock, layout["least"], layout["most"])))
