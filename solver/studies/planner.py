"""A finished plan laid out on a case, so that other decisions can be priced in the same way.

Decisions are held as each arc's share of its node. The case may differ from the plan's own in its figures.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, owners_of, sum_by
from solver.case.case import Case
from solver.case.terms import Terms
from solver.control import Control
from solver.flow.graph import arc_nodes, keep_arcs
from solver.flow.lead_times import with_shorter_lead_times
from solver.flow.optimise import optimise
from solver.flow.passes import cheapest_routes, costs_with, tightened
from solver.flow.problem import FlowProblem
from solver.pricing import BrokenPlan, Decisions, Evaluation
from solver.result import Plan, Result
from solver.spares.marginal import stock_to_targets
from solver.spares.points import as_matrix
from solver.spares.pricing import StockEvaluation, stock_of
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import WorkingPlan

STOCK_NOISE = 0.002
"""Of the holding cost: how much two searches for the stock of the same decisions may differ."""


@dataclass(frozen=True, eq=False)
class Priced:
    """A plan that the evaluator has checked."""

    share: Floats
    plan: Plan
    loss_price: Floats | None = None
    """Per loss: what a little less of it costs in spares."""

    @property
    def cost(self) -> float:
        assert self.plan["total_cost"] is not None
        return self.plan["total_cost"]


class Planner:
    def __init__(self, case: Case, plan: Result, gap: float) -> None:
        self.case, self.plan, self.gap, self.terms = case, plan, gap, Terms(case)
        self.safety = case.setting("spares_safety_factor") if plan["analysis"] == "lora" else 0.0
        problem = FlowProblem.of(self.terms)
        self.problem = problem.with_costs(problem.graph.cost + self.safety * problem.lead_time_holding())
        self.graph, self.facilities = self.problem.graph, self.problem.facilities
        self.node, self.need_arc = arc_nodes(self.graph), owners_of(self.graph.need_start)
        self.cluster = case.parts.cluster[self.terms.mode_part[self.graph.mode[self.node]]]
        """Per arc. Clusters of parts affect each other only through resources and targets."""
        self.clusters = int(case.parts.cluster.max()) + 1
        self.targets = ServiceTargets.of(self.terms) if "targets" in plan else None
        self.stock = stock_of(self.terms, plan)
        self.share = self._shares_of_plan()
        self._kept: list[Priced | None] = []

    def _shares_of_plan(self) -> Floats:
        graph, rows = self.graph, self.plan["decisions"]
        taken = zip(*(column.tolist() for column in Decisions.of_rows(self.terms, rows)[:5]), strict=True)
        shares = dict(zip(taken, (row["share"] for row in rows), strict=True))
        columns = (
            graph.mode[self.node],
            graph.location[self.node],
            graph.failed_at[self.node],
            graph.action,
            graph.way,
        )
        return np.array([shares.get(arc, 0.0) for arc in zip(*(column.tolist() for column in columns), strict=True)])

    @cached_property
    def working(self) -> WorkingPlan:
        return WorkingPlan(self.problem)

    @property
    def noise(self) -> float:
        """A difference in cost up to this is not a finding."""
        costs, total = self.plan["costs"], self.plan["total_cost"] or 0.0
        return 1e-9 * total + (STOCK_NOISE * costs["holding"] if self.targets is not None and costs else 0.0)

    def decided(self, share: Floats) -> Bools:
        """By arc: whether failures reach its node."""
        return sum_by(self.node, self.problem.routing(share).flow, len(self.graph.source))[self.node] > 0

    def needing(self, facilities: Bools) -> Bools:
        return np.isinf(costs_with(self.graph, ~facilities))

    def facilities_of(self, resource: str, locations: list[str]) -> Bools:
        marked = np.zeros(len(self.facilities), bool).reshape(-1, len(self.case.network))
        where = [self.case.network.index[location] for location in locations]
        marked[list(self.case.by_id["resources"]).index(resource), where] = True
        return marked.ravel()

    def cheapest(
        self, control: Control, allowed: Bools, spares: float = 0.0, price: Floats | None = None, gap: float = 0.0
    ) -> tuple[Floats | None, float]:
        """The best decisions over the allowed arcs, and a bound that is infinite if there are none.

        `spares` weighs an estimate of the spares from lead times, and `price` replaces the resources' prices.
        """
        problem, arcs = self.restricted(allowed, price)
        problem = problem.with_costs(problem.graph.cost + spares * problem.lead_time_holding())
        optimum = optimise(problem, control, max(gap, self.gap))
        if optimum.routing is None:
            return None, optimum.bound
        return self.widened(with_shorter_lead_times(problem, optimum.routing).share, arcs), optimum.bound

    def restricted(self, allowed: Bools, price: Floats | None = None) -> tuple[FlowProblem, Ints]:
        """The problem over the allowed arcs that lead somewhere, and their numbers in the whole."""
        routes = cheapest_routes(self.graph, np.where(allowed, self.graph.cost, np.inf))
        graph, arcs = keep_arcs(self.graph, np.isfinite(routes.arc_value))
        facilities = self.facilities if price is None else replace(self.facilities, price=price)
        return FlowProblem(self.terms, tightened(graph), facilities), arcs

    def widened(self, share: Floats, arcs: Ints) -> Floats:
        whole = np.zeros(len(self.graph.cost))
        whole[arcs] = share
        return whole

    def evaluation(self, share: Floats) -> Evaluation | None:
        """None if the decisions need units that may not stand."""
        routing = self.problem.routing(share)
        if not np.isfinite(routing.cost):
            return None
        return Evaluation(self.terms, Decisions.of_flow(self.graph, routing.flow))

    def price(self, share: Floats | None, control: Control) -> Priced | None:
        """With the spares chosen again for the target. None if the decisions cannot be a plan, or miss it."""
        if share is None or (evaluation := self.evaluation(share)) is None:
            return None
        if "stock" not in self.plan:
            return Priced(share, evaluation.plan(holding=self.safety * evaluation.lead_time_holding()))
        if self.targets is None:
            return Priced(share, StockEvaluation(evaluation, self.stock).plan())
        working = self.working
        working.lay_out(share, self.stock)
        old_cost = working.holding_cost if self.targets.is_met(working.loss) else np.inf
        if (stocking := stock_to_targets(working, self.targets, control)) is None:
            return None
        stocked = StockEvaluation(evaluation, self.stock if old_cost <= working.holding_cost else working.stock.copy())
        stocked.check_reaches(self.targets)
        return Priced(share, stocked.plan(), self.targets.rows(working.loss).prices(stocking.multipliers))

    def kept(self, control: Control) -> Priced | None:
        """The plan's own decisions, priced as every other choice is."""
        if not self._kept:
            priced = self.price(self.share, control)
            if control.ended_by:
                return priced
            self._kept.append(priced)
        return self._kept[0]

    def cluster_costs(self, share: Floats, loss_price: Floats | None, control: Control) -> Floats:
        """For each cluster of parts: actions, plus spares and losses at those prices."""
        costs = sum_by(self.cluster, self.problem.routing(share).flow * self.graph.cost, self.clusters)
        if loss_price is None:
            return costs
        working = self.working
        working.lay_out(share, self.stock)
        working.restock(loss_price, control)
        penalty = as_matrix(working.points, working.points.state["penalty"])
        by_part = self.terms.stock_costs(working.stock) + penalty.sum(axis=1)
        return costs + sum_by(self.case.parts.cluster, by_part, self.clusters)

    def uses(self, flow: Floats) -> tuple[Ints, Ints, Floats]:
        """Each cluster and facility that these flows join, with the hours."""
        needs = np.flatnonzero(flow[self.need_arc] > 0)
        arcs, count = self.need_arc[needs], max(len(self.facilities), 1)
        pairs, pair = np.unique(self.cluster[arcs] * count + self.graph.need_facility[needs], return_inverse=True)
        return pairs // count, pairs % count, sum_by(pair, flow[arcs] * self.graph.need_hours[needs], len(pairs))


def check_plan(case: Case, plan: Result) -> None:
    """Raises `BrokenPlan` unless the case, as it is now, gives the plan its cost and availability."""
    if plan["total_cost"] is None:
        raise BrokenPlan("It holds no plan.")
    planner = Planner(case, plan, 0.0)
    evaluation = Evaluation(planner.terms, Decisions.of_rows(planner.terms, plan["decisions"]))
    if "stock" in plan:
        priced = StockEvaluation(evaluation, planner.stock).plan()
        if abs(priced["availability"]["fleet"] - plan["availability"]["fleet"]) > 1e-7:
            raise BrokenPlan("They give it another availability.")
    else:
        priced = evaluation.plan(holding=planner.safety * evaluation.lead_time_holding())
    if not np.isclose(priced["total_cost"] or 0.0, plan["total_cost"], rtol=1e-7):
        raise BrokenPlan("They give it another cost.")
