"""The grounds for a plan: what two plain concepts would cost, and the next best of its main routes."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Bools, Floats, sum_by
from solver.case.case import Case
from solver.case.tables import ACTIONS, REPAIR
from solver.control import Control, Options
from solver.flow.passes import cheapest_routes, costs_with, shares_of
from solver.pricing import BrokenPlan
from solver.result import Baseline, Grounds, NextBest, Result
from solver.spares.points import as_matrix
from solver.studies.planner import Planner, Priced
from solver.studies.question import case_of_plan
from solver.studies.why_component import detour, routes_for

MAIN_DECISIONS = 5
_MOST_EXAMINED = 15
_MOST_PRICED = 2
_SPARES_WEIGHT = 2.0
"""Times the pipeline: a guess at the stock, for choosing what the plan never had to decide."""
_BASELINE_GAP = 0.002
_LEAST_SECONDS = 10.0
_SHARE_OF_SOLVE = 0.2


def with_grounds(case: Case, result: Result, options: Options, should_stop: Callable[[], bool] | None = None) -> Result:
    """The result as it is if its search was stopped, or pursued no target that another plan could be held to."""
    if result["status"] == "infeasible" or result["stopped_by"] or result["analysis"] in ("lru", "evaluate"):
        return result
    seconds = max(_LEAST_SECONDS, _SHARE_OF_SOLVE * result["seconds"])
    if options.time_limit is not None:
        seconds = min(seconds, options.time_limit - result["seconds"])
    control = Control(max(seconds, 0.0), None, should_stop)
    if control.must_stop() or not result["decisions"]:
        return result
    planner = Planner(case_of_plan(case, result), result, options.gap)
    try:
        grounds = Grounds(next_best=_main_decisions(planner, control), baselines=_baselines(planner, control))
    except BrokenPlan:
        return result  # the evaluator refused a rival, which must not cost the user the plan itself
    extended = result.copy()
    extended["grounds"] = grounds
    return extended


def _baselines(planner: Planner, control: Control) -> list[Baseline]:
    graph, network, external = planner.graph, planner.case.network, planner.terms.external
    is_central = np.array([external[network.path_up(at)[1:]].all() for at in range(len(network))])
    concepts = {
        "discard": (graph.action == REPAIR) | (graph.action == ACTIONS.index("outsource")),
        "central": (graph.action == REPAIR) & ~is_central[graph.location[planner.node]],
    }
    used = planner.problem.routing(planner.share).flow > 0
    baselines = []
    for concept, shunned in concepts.items():
        # Units that the rules leave no other way out keep all their choices.
        routes = cheapest_routes(graph, np.where(shunned, np.inf, graph.cost))
        allowed = np.isfinite(routes.arc_value) | np.isinf(routes.value)[planner.node]
        if control.must_stop() or allowed[used].all():
            continue
        share = planner.cheapest(control, allowed, _spares_weight(planner), gap=_BASELINE_GAP)[0]
        priced = planner.price(share, control)
        if priced is not None and not control.ended_by:
            has_exceptions = bool((planner.problem.routing(priced.share).flow[shunned] > 0).any())
            baselines.append(Baseline(concept=concept, cost=priced.cost, has_exceptions=has_exceptions))
    return baselines


def _spares_weight(planner: Planner) -> float:
    return 0.0 if planner.targets is None else _SPARES_WEIGHT


def _main_decisions(planner: Planner, control: Control) -> list[NextBest]:
    """Of the components whose failed units are worth most, those that have another route."""
    if (kept := planner.kept(control)) is None:
        return []
    case, worth = planner.case, dict[str, float]()
    for row in planner.plan["decisions"]:
        if row["action"] != "move" and row["failed_at"] is None:
            price = case.by_id["components"][row["component"]].get("price", 0.0)
            worth[row["component"]] = worth.get(row["component"], 0.0) + row["flow"] * price
    estimator = _Estimator(planner, kept)
    found: list[NextBest] = []
    for component in sorted(worth, key=lambda code: -worth[code])[:_MOST_EXAMINED]:
        best = estimator.next_best(component, control)
        if control.must_stop():
            break
        found += [best] if best else []
        if len(found) == MAIN_DECISIONS:
            break
    return sorted(found, key=lambda each: -each["extra"])


class _Estimator:
    """Ranks routes with availability bought and sold at the plan's own multipliers, and stocks only the best."""

    def __init__(self, planner: Planner, kept: Priced) -> None:
        self.planner = planner
        self.kept = kept
        graph, facilities = planner.graph, planner.facilities
        placed = planner.problem.routing(planner.share).units > 0
        lacking = np.where(placed, 0.0, facilities.price)[graph.need_facility]
        most_flow = np.maximum(graph.most_flow[planner.node], 1e-9)
        self.arc_cost = costs_with(graph, facilities.most > 0)
        self.arc_cost += _spares_weight(planner) * planner.problem.lead_time_holding()
        self.arc_cost += sum_by(planner.need_arc, lacking, len(graph.cost)) / most_flow
        self.own_cost = self._cost(planner.share)

    def next_best(self, component: str, control: Control) -> NextBest | None:
        """Among the routes that treat all locations of an echelon alike."""
        planner, case = self.planner, self.planner.case
        seen: set[tuple[str | None, ...]] = set()
        others = []
        for step in routes_for(planner.terms, planner.plan, component):
            # An echelon comes before its members.
            key = step["mode"], step["action"], step.get("option"), case.echelons[step["at"][0]]
            if key in seen or control.must_stop():
                continue
            seen.add(key)
            route = detour(planner, component, step)
            if route.is_taken(planner.share) or self._is_same_fate(component, step["mode"], step["action"]):
                continue
            share = self._completed(route.allowed, route.held)
            if share is not None and np.isfinite(extra := self._cost(share) - self.own_cost):
                others.append((extra, step, share))
        best: NextBest | None = None
        for estimate, step, share in sorted(others, key=lambda other: other[0])[:_MOST_PRICED]:
            # An estimate errs on the low side, as it may buy any fraction of availability.
            if best is not None and estimate >= best["extra"] - planner.noise:
                break
            if (priced := planner.price(share, control)) is None:
                continue
            extra = priced.cost - self.kept.cost
            if estimate > 0 and abs(estimate - extra) <= 2 * planner.noise:
                extra = estimate  # stocking all parts again adds noise
            elif -planner.noise <= extra < 0:
                extra = 0.0
            if best is None or extra < best["extra"]:
                best = NextBest(
                    component=component,
                    mode=step["mode"],
                    action=step["action"],
                    at=step["at"],
                    option=step.get("option"),
                    extra=extra,
                )
        return best

    def _is_same_fate(self, component: str, mode: str | None, action: str) -> bool:
        """Throwing the units away somewhere else is no other decision."""
        fates = {
            row["action"]
            for row in self.planner.plan["decisions"]
            if (row["component"], row["mode"], row["failed_at"]) == (component, mode, None)
        }
        return action == "discard" and fates <= {"move", "discard"}

    def _completed(self, allowed: Bools, held: Bools) -> Floats | None:
        planner, graph = self.planner, self.planner.graph
        routes = cheapest_routes(graph, np.where(allowed, self.arc_cost, np.inf))
        if np.isinf(routes.value[graph.source > 0]).any():
            return None
        share = np.where(held, planner.share, shares_of(graph, routes.choice))
        return share if planner.problem.keeps_ties(planner.problem.routing(share).flow) else None

    def _cost(self, share: Floats) -> float:
        planner = self.planner
        routing = planner.problem.routing(share)
        if self.kept.loss_price is None or not np.isfinite(routing.cost):
            return routing.cost
        working = planner.working
        working.lay_out(share, planner.stock)
        working.restock(self.kept.loss_price, Control())
        penalty = as_matrix(working.points, working.points.state["penalty"])
        return routing.cost + working.holding_cost + float(penalty.sum())
