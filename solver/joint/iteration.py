"""The published iteration: decisions and spares in turns. Its first turn is the sequential method."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats
from solver.case.tables import MOVE
from solver.case.terms import NOT_FAILED
from solver.compiled import kernel, subroutine
from solver.control import Control
from solver.flow.optimise import optimise
from solver.flow.problem import Routing
from solver.spares.finish import finish
from solver.spares.holding import total_stock
from solver.spares.marginal import Stocking, stock_to_targets, walk_to_targets
from solver.spares.pipelines import Flows
from solver.spares.points import StockPoints, point_at
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import StockedPlan, WorkingPlan

_MOST_TURNS = 40
_MOST_FINISHED = 2
_ROUGHNESS = 0.001
"""Of a plan's cost: what careful stocking may gain beyond the overshoot."""
_GAP = 4e-3
_GAP_WITH_CAPACITIES = 1e-2
_NODES = 1
"""The fed-back costs are estimates, so a closer proof would buy nothing."""


@dataclass
class Iteration:
    tried: list[StockedPlan] = field(default_factory=list)
    """In order, with those that miss the targets."""
    best: StockedPlan | None = None
    multipliers: Floats | None = None
    """Of the best plan."""

    def nearest(self, targets: ServiceTargets) -> StockedPlan:
        """The best plan or, if none meets the targets, the one that misses them least."""
        return self.best or min(self.tried, key=lambda plan: targets.shortfall(plan.loss))

    def stock(self, plan: WorkingPlan, targets: ServiceTargets, routing: Routing, control: Control) -> None:
        plan.lay_out(routing.share)
        to_beat = np.inf if self.best is None else self.best.cost - plan.problem.routing(routing.share).cost
        self.note(plan, stock_to_targets(plan, targets, control, self.multipliers, to_beat))

    def walk(self, plan: WorkingPlan, targets: ServiceTargets, routing: Routing, control: Control) -> None:
        """A rough `stock`, for a start that a search will stock again."""
        plan.lay_out(routing.share)
        stocking = walk_to_targets(plan, targets, control, self.multipliers, is_near=self.multipliers is not None)
        if stocking is not None:
            finish(plan, targets, stocking.multipliers, control)
        self.note(plan, stocking)

    def note(self, plan: WorkingPlan, stocking: Stocking | None) -> None:
        """Of the plan that is laid out, which is then given the stock on its curve."""
        stocked = plan.plan()
        self.tried.append(stocked)
        if stocking is not None:
            plan.lay_out(stock=stocking.on_curve)
            if self.best is None or stocked.cost < self.best.cost:
                self.best = stocked
                self.multipliers = stocking.multipliers


def iterate(
    plan: WorkingPlan, targets: ServiceTargets, iteration: Iteration, control: Control, listener: Control
) -> None:
    """Goes on from the sequential plan, which is laid out, until the decisions repeat.

    A turn needs only the stock on the curve. The most promising turns are stocked with care at the end.
    """
    walks = []
    multipliers = iteration.multipliers
    for routing in _turns(plan, iteration, control, listener):
        if multipliers is None:
            iteration.stock(plan, targets, routing, control)
            multipliers = iteration.multipliers
            continue
        plan.lay_out(routing.share)
        iteration.note(plan, stocking := walk_to_targets(plan, targets, control, multipliers))
        if stocking is not None:
            walked, multipliers = iteration.tried[-1], stocking.multipliers
            walks.append((walked.cost - multipliers @ (1 - targets.usage(walked.loss)), walked))
    distinct = {(walked.routing.flow > 0).tobytes(): (cost, walked) for cost, walked in walks}
    for without_overshoot, walked in sorted(distinct.values(), key=lambda walk: walk[0])[:_MOST_FINISHED]:
        if iteration.best and without_overshoot < iteration.best.cost * (1 + _ROUGHNESS) and not control.must_stop():
            plan.lay_out(stock=walked.stock)
            iteration.stock(plan, targets, walked.routing, control)


def _turns(plan: WorkingPlan, iteration: Iteration, control: Control, listener: Control) -> Iterator[Routing]:
    """The next decisions, each time that the last ones have been stocked."""
    problem = plan.problem
    fed_back = np.zeros(len(problem.graph.cost))
    gap = _GAP_WITH_CAPACITIES if problem.has_capacities else _GAP
    for turn in range(2, _MOST_TURNS + 1):
        if control.must_stop():
            return
        listener.report(
            f"Feeding the cost of spares back, turn {turn}", iteration.best.cost if iteration.best else None
        )
        _feed_back(plan.flows, plan.points, np.zeros(len(problem.graph.source)), fed_back)
        adjusted = problem.with_costs(problem.graph.cost + fed_back)
        previous = adjusted.routing(iteration.tried[-1].routing.share)
        routing = optimise(adjusted, control.part(), gap, previous, _NODES).routing
        if routing is None or routing.cost >= previous.cost * (1 - 1e-9):
            return
        seen = sum(np.array_equal(routing.flow > 0, tried.routing.flow > 0) for tried in iteration.tried)
        if seen > 1:
            return
        yield routing


@subroutine
def _holding_per_request(points: StockPoints, point: int) -> float:
    """Of a part that is partly owned, every spare bears the mean cost."""
    total = total_stock(points, point)
    if total == 0:
        return 0.0
    bought = max(1 - points.layout[point].owned / total, 0.0)
    return points.state[point].stock * points.layout[point].holding * bought / points.state[point].demand


@kernel
def _feed_back(flows: Flows, points: StockPoints, carried: Floats, per_unit: Floats) -> None:
    """Each unit pays its share of every stock that it draws on, and carries that along its moves to the repair,
    discard or outsourcing that ends them. Decisions that the plan does not take keep their earlier figure."""
    graph = flows.graph
    for part in range(len(flows.node_start) - 1):
        for node in range(flows.node_start[part], flows.node_start[part + 1]):
            if flows.inflow[node] == 0:
                continue
            point = point_at(points, part, graph.location[node])
            if graph.failed_at[node] == NOT_FAILED:
                arising = points.state[point].own * flows.mode_share[graph.mode[node]]
                carried[node] += arising * _holding_per_request(points, point)
            for arc in range(graph.arc_start[node], graph.arc_start[node + 1]):
                if flows.share[arc] > 0 and graph.action[arc] == MOVE:
                    edge = graph.edge_start[arc]
                    supplier = points.waits[flows.edge_wait[edge]].supplier
                    drawn = flows.inflow[node] * _holding_per_request(points, supplier)
                    carried[graph.edge_node[edge]] += flows.share[arc] * (carried[node] + drawn)
                elif flows.share[arc] > 0:
                    per_unit[arc] = carried[node] / flows.inflow[node]
