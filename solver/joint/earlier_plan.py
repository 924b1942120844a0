"""Laying out a plan that was made for an earlier version of the case, as a start for the search."""

import numpy as np

from solver.case.tables import ACTIONS
from solver.case.terms import NOT_FAILED
from solver.flow.graph import arc_nodes
from solver.flow.passes import cheapest_routes, costs_with, shares_of
from solver.flow.problem import Routing
from solver.result import Plan
from solver.spares.points import as_matrix
from solver.spares.working_plan import WorkingPlan


def lay_out_earlier(plan: WorkingPlan, earlier: Plan) -> Routing | None:
    """Takes over what the case still has and allows. Other nodes get their cheapest action, where they can with the
    resources that the plan then has. None if that is no plan."""
    problem = plan.problem
    graph = problem.graph
    terms = problem.terms
    case = terms.case
    node = arc_nodes(graph)
    locations: dict[str | None, int] = {None: NOT_FAILED, **case.network.index}  # type: ignore[dict-item]
    shares = {}
    for row in earlier["decisions"]:
        mode = terms.mode_index.get((case.part_id(row["component"]), row["mode"]))
        if mode is not None and {row["location"], row["failed_at"]} <= locations.keys():
            at = locations[row["location"]]
            action = ACTIONS.index(row["action"])
            options = terms.needs.options(mode, at, action)
            way = options.index(row.get("option")) if row.get("option") in options else 0
            shares[mode, at, locations[row["failed_at"]], action, way] = row["share"]
    columns = (graph.mode[node], graph.location[node], graph.failed_at[node], graph.action, graph.way)
    share = np.array([shares.get(arc, 0.0) for arc in zip(*(column.tolist() for column in columns), strict=True)])
    is_decided = np.isclose(np.bincount(node, share, len(graph.source)), 1)[node]
    in_place = cheapest_routes(graph, costs_with(graph, problem.routing(share).units > 0))
    choice = np.where(in_place.choice >= 0, in_place.choice, cheapest_routes(graph, graph.cost).choice)
    routing = problem.routing(np.where(is_decided, share, shares_of(graph, choice)))
    if (choice < 0).any() or not np.isfinite(routing.cost) or not problem.keeps_ties(routing.flow):
        return None

    stock = np.zeros(plan.stock.shape)
    for entry in earlier.get("stock", ()):
        if entry["component"] in case.parts.index and entry["location"] in case.network.index:
            stock[case.parts.index[entry["component"]], case.network.index[entry["location"]]] += entry["quantity"]
    for members in case.stock_lists.values():
        stock[:, members] = stock[:, members].max(axis=1, keepdims=True)
    limits = as_matrix(plan.points, plan.points.layout)
    plan.lay_out(routing.share, np.clip(stock, limits["least"], limits["most"]))
    return routing
