"""Closing in on the optimum of one flow problem.

A Lagrangian relaxation gives a bound, and a local search gives a plan. Each facility whose other setting would lift
the bound past that plan is fixed, and the graph shrinks. When that stalls, HiGHS gets what is left.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.control import Control
from solver.flow.exact import Optimum, solve_exactly
from solver.flow.lagrangian import LagrangianBound
from solver.flow.links import Links, links_of
from solver.flow.passes import cheapest_routes, costs_with, shares_of
from solver.flow.placing import improve_placement
from solver.flow.problem import FlowProblem, Routing
from solver.flow.pruning import Core, prune
from solver.mip.highs import Effort

_STAGES = ((25, (0.5,)), (35, (0.5,)), (60, (0.5, 0.15, 0.85)))
"""Steps of the volume algorithm; then the fractional units above which a facility is open when local search starts."""
_ARCS_BETWEEN_CHECKS = 1e7
"""About a tenth of a second of work between two looks at the clock."""
_WORTH_SETTLING = 0.1
"""Fixing fewer than this share of the facilities does not pay for another round of pruning and bounding."""
_SMALL = 3000
"""Arcs. HiGHS needs no help with a first plan for so few."""
_NEAR = 0.01
"""With a plan this near the bound, HiGHS's own hunt for plans takes longer than it saves."""
STAGE = "Placing resources"


class Search:
    def __init__(self, problem: FlowProblem, control: Control, effort: Effort, start: Routing | None) -> None:
        self.problem, self.control, self.effort = problem, control, effort
        self.best = start if start is not None and np.isfinite(start.cost) else None
        self.bound = 0.0
        self.bought, self.barred = np.zeros((2, len(problem.facilities)), bool)
        self.cut_off = np.inf
        """The least that a plan can cost which goes against a settled facility."""
        self.demand = np.zeros(len(problem.facilities))

    @property
    def cost(self) -> float:
        return np.inf if self.best is None else self.best.cost

    @property
    def enough(self) -> float:
        return self.cost * (1 - self.effort.gap)

    @property
    def optimum(self) -> Optimum:
        return Optimum(self.best, min(self.bound, self.cut_off, self.cost))

    @property
    def is_over(self) -> bool:
        return self.bound >= self.enough or self.control.must_stop()

    def offer(self, routing: Routing | None, bound: float = 0.0) -> None:
        if routing is not None and routing.cost < self.cost:
            self.best = routing
        self.bound = max(self.bound, bound)
        self._report(self.cost, self.bound)

    def _report(self, cost: float, bound: float) -> None:
        cost = min(cost, self.cost)
        bound = min(max(bound, self.bound), self.cut_off, cost)
        self.control.report(STAGE, cost if np.isfinite(cost) else None, bound if 0 < bound < np.inf else None)

    def prune(self) -> Core | None:
        core = prune(self.problem, self.bought, self.barred)
        if core is None:
            self.bound = np.inf
        return core

    def narrow(self) -> Core | None:
        """What is left to decide, or None if nothing is. Leaves a first plan even if the time is up."""
        while (core := self.prune()) is not None:
            links = links_of(core.problem.graph, len(self.problem.facilities))
            relaxation = LagrangianBound(core.problem, links)
            self._bound_and_facility(core, links, relaxation)
            if self.is_over:
                return None
            facilities = np.flatnonzero((np.diff(links.facility_start) > 0) & (core.problem.facilities.least == 0))
            stands = self.demand > 0.5
            lifted = self._fixed_cost(core) + relaxation.bound + relaxation.rise_if_not(stands, facilities)
            decided = lifted >= self.enough
            if decided.sum() <= _WORTH_SETTLING * len(facilities):
                return core
            self.cut_off, settled = min(self.cut_off, lifted[decided].min()), facilities[decided]
            self.bought[settled], self.barred[settled] = stands[settled], ~stands[settled]
        return None

    def _fixed_cost(self, core: Core) -> float:
        return core.fixed_cost + core.problem.facilities.cost_of(core.problem.facilities.least)

    def _bound_and_facility(self, core: Core, links: Links, relaxation: LagrangianBound) -> None:
        at_once, tried = max(1, int(_ARCS_BETWEEN_CHECKS // max(len(links.arc_node), 1))), set()
        for passes, thresholds in _STAGES:
            for done in range(0, passes, at_once):
                if not self.control.must_stop():
                    relaxation.improve(min(at_once, passes - done))
            self.offer(None, self._fixed_cost(core) + relaxation.bound)
            self.demand, boldly = relaxation.demand(), len(thresholds) > 1
            for threshold in thresholds:
                stands = self.demand > threshold
                if self.best is not None and self.is_over:
                    return
                if (stands.tobytes(), boldly) not in tried:
                    tried.add((stands.tobytes(), boldly))
                    self._place(core, links, relaxation, stands, boldly)

    def _place(self, core: Core, links: Links, relaxation: LagrangianBound, stands: Bools, boldly: bool) -> None:
        problem, facilities = core.problem, core.problem.facilities
        graph = problem.graph._replace(cost=relaxation.hourly_costs())
        price = np.where(facilities.least > 0, 0.0, facilities.price)
        charged = replace(problem, graph=graph, facilities=replace(facilities, price=price))
        for available in (stands, facilities.most > 0):
            if improve_placement(charged, links, available, self.control, boldly) < np.inf:
                self._offer_routes(core, graph_cost=costs_with(graph, available))
                break
        if self.best is None:
            # Facilities that cannot grow were overloaded; a plan that keeps off them is a plan all the same.
            self._offer_routes(
                core, costs_with(graph, np.isinf(facilities.most) | (facilities.most > 0) & ~facilities.limited)
            )

    def _offer_routes(self, core: Core, graph_cost: Floats) -> None:
        graph = core.problem.graph
        routes = cheapest_routes(graph, graph_cost)
        if np.isfinite(routes.value[graph.source > 0]).all():
            self.offer(core.expand(core.problem.routing(shares_of(graph, routes.choice))))

    def try_wanted_facilities(self, core: Core) -> bool:
        """Lets HiGHS choose among the facilities that the relaxation uses. Returns whether that was worth trying."""
        wanted = (self.demand > 0.02) | (self.best is not None and self.best.units > 0)
        part = prune(self.problem, self.bought, self.barred | (~wanted & ~self.bought))
        arcs = len(core.problem.graph.cost)
        if arcs < _SMALL or part is None or len(part.problem.graph.cost) > arcs / 2:
            return False
        effort = Effort(self.effort.gap, min(100, self.effort.nodes or 100))
        found = solve_exactly(part.problem, self.control.part(0.5), effort, fixed_cost=part.fixed_cost)
        self.offer(found.routing and part.expand(found.routing))
        return True

    def finish(self, core: Core) -> None:
        start = self.best and core.restrict(self.best)
        effort = replace(self.effort, heuristics=start is None or self.cost - self.bound > _NEAR * self.cost)
        found = solve_exactly(core.problem, self.control, effort, start, self._report, core.fixed_cost)
        self.offer(found.routing and core.expand(found.routing), found.bound)
