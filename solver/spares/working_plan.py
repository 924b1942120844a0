"""One plan with spares, laid out for the compiled searches to change."""

import copy
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, sum_by
from solver.control import Control
from solver.flow.problem import FlowProblem, Routing
from solver.parallel import for_each
from solver.spares.neighbourhoods import neighbourhoods_of
from solver.spares.pipelines import new_flows, reflow
from solver.spares.points import as_matrix, for_another_thread, new_points
from solver.spares.restock import restock_families
from solver.spares.vari_metric import exposure_losses, refresh_all, reprice_all

_BATCHES = 32
"""Enough for the threads to share the families evenly."""
_FEW_POINTS = 20_000
"""Up to here, a descent is over sooner than threads are started."""
_TOKEN_COST = 1e-3
"""A search would pile up spares that cost nothing, so it charges them this share of the case's least cost."""


@dataclass(frozen=True, eq=False)
class StockedPlan:
    routing: Routing
    stock: Floats
    """By part and location."""
    loss: Floats
    cost: float


class WorkingPlan:
    def __init__(self, problem: FlowProblem, with_stock_lists: bool = True) -> None:
        terms = problem.terms
        parts = terms.case.parts
        self.problem = problem
        self.points = new_points(terms, with_stock_lists)
        self.flows = new_flows(problem, self.points)
        self.around = neighbourhoods_of(terms)
        self.heads = parts.family_start[:-1]
        costs = np.append(terms.spare_cost, problem.graph.cost)
        token = _TOKEN_COST * costs[costs > 0].min() if costs.any() else 1.0
        self.holding = np.where(terms.spare_cost > 0, terms.spare_cost, token)
        self.points.cursor["token_cost"] = token
        as_matrix(self.points, self.points.layout["holding"])[:] = self.holding[:, None]
        self._subcomponents_first = np.arange(len(parts))[::-1].copy()
        # Common parts of one cluster may have the same assemblies above them. Other families are independent as
        # long as the common parts stand still.
        is_common = np.isin(self.heads, parts.child)
        common = self.heads[is_common][::-1]
        batch = parts.cluster[common] % _BATCHES
        self._stages = (
            [common[batch == number] for number in np.unique(batch)],
            np.array_split(self.heads[~is_common], min(_BATCHES, (~is_common).sum())),
        )

    def copy(self) -> "WorkingPlan":
        """For another thread to change at will."""
        other = copy.copy(self)
        own = {name: getattr(self.points, name).copy() for name in ("state", "waits", "held")}
        other.points = for_another_thread(self.points)._replace(**own)
        other.flows = self.flows._replace(share=self.flows.share.copy(), inflow=self.flows.inflow.copy())
        return other

    @property
    def stock(self) -> Floats:
        """A view, by part and location."""
        return as_matrix(self.points, self.points.state["stock"])

    @property
    def exposure_losses(self) -> Floats:
        losses = np.empty(len(self.points.exposures))
        exposure_losses(self.points, losses)
        return losses

    @property
    def loss(self) -> Floats:
        return sum_by(self.points.exposures["loss"], self.exposure_losses, len(self.points.price))

    @property
    def holding_cost(self) -> float:
        return float(self.problem.terms.stock_costs(self.stock).sum())

    def lay_out(self, share: Floats | None = None, stock: Floats | None = None) -> None:
        """Takes over decisions, stock or both."""
        if share is not None:
            self.flows.share[:] = share
        if stock is not None:
            self.stock[:] = stock
        reflow(self.flows, self.points, self._subcomponents_first)
        refresh_all(self.points)

    def hold_inventory(self) -> None:
        """Fixes the stock at the inventory, brought within its limits, whether or not it has demand."""
        layout = as_matrix(self.points, self.points.layout)
        self.stock[:] = layout["least"] = np.clip(self.problem.terms.inventory, layout["least"], layout["most"])

    def set_prices(self, price: Floats) -> None:
        self.points.price[:] = price
        reprice_all(self.points)

    def restock(self, price: Floats, control: Control | None = None) -> None:
        """With a `control` it trades too, for as long as that allows."""
        self.set_prices(price)
        with_trades = control is not None and not control.must_stop()
        for batches in filter(None, self._stages):
            if not with_trades and len(self.points.state) < _FEW_POINTS:
                restock_families(self.points, self.around, np.concatenate(batches), False)
                continue
            for_each(
                lambda points, heads: restock_families(points, self.around, heads, with_trades),
                batches,
                lambda: for_another_thread(self.points),
                control if control is not None and with_trades else Control(),
                self.points.halt,
            )

    def plan(self) -> StockedPlan:
        routing = self.problem.routing(self.flows.share.copy())
        cost = routing.cost + self.holding_cost if self.problem.keeps_ties(routing.flow) else np.inf
        return StockedPlan(routing, self.stock.copy(), self.loss, cost)
