"""Why this decision? Each other route of one component, priced with every other decision held."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.case.case import Case
from solver.case.rules import deciding_rule
from solver.case.tables import ACTIONS, MOVE, REPAIR
from solver.case.terms import NOT_FAILED, Terms
from solver.control import Control
from solver.result import Plan
from solver.studies.differences import extra_costs, unit_changes
from solver.studies.planner import Planner, Priced
from solver.studies.question import Inquiry, Json, Question

_MOST_SINGLED_OUT = 4


def location_groups(case: Case) -> list[list[str]]:
    """Each echelon from the bottom up and, where it has few locations that may differ, each on its own."""
    echelons: dict[str, list[str]] = {}
    for location in np.argsort(case.network.height, kind="stable"):
        echelons.setdefault(case.echelons[case.network.ids[location]], []).append(case.network.ids[location])
    groups = []
    for members in echelons.values():
        groups.append(members)
        if 1 < len(members) <= _MOST_SINGLED_OUT and not case.setting("uniform_echelons"):
            groups += [[member] for member in members]
    return groups


def _asked_part(inquiry: Inquiry) -> str:
    """Any position stands for its part."""
    return inquiry.case.part_id(inquiry.asked["component"])


def _steps(inquiry: Inquiry) -> list[Json]:
    return routes_for(Terms(inquiry.case), inquiry.plan, _asked_part(inquiry))


def routes_for(terms: Terms, plan: Plan, component: str) -> list[Json]:
    """Each action at each group of locations that the component's units can reach."""
    case = terms.case
    met: dict[str | None, set[int]] = {}
    for row in plan["decisions"]:
        if row["component"] == component and row["failed_at"] is None:
            met.setdefault(row["mode"], set()).update(case.network.path_up(case.network.index[row["location"]]))
    steps: list[Json] = []
    for mode, on_the_way in met.items():
        for action in ("repair", "discard", "outsource"):
            costs = terms.ruled["cost", ACTIONS.index(action)][terms.mode_index[component, mode]]
            groups = (
                tuple(member for member in group if case.network.index[member] in on_the_way)
                for group in ([] if np.isnan(costs).all() else location_groups(case))
            )
            for members in filter(None, dict.fromkeys(groups)):
                where = members[0] if len(members) == 1 else f"echelon {case.echelons[members[0]]}"
                step: Json = {"stage": f"{action} at {where}", "mode": mode, "action": action, "at": list(members)}
                at = case.network.index[members[0]]
                options = terms.needs.options(terms.mode_index[component, mode], at, ACTIONS.index(action))
                ways = [step | {"stage": f"{step['stage']}, {option}", "option": option} for option in options]
                steps += ways if len(ways) > 1 else [step]
    return steps


class Detour(NamedTuple):
    """What one route asks of a plan. The masks are by arc."""

    wanted: Ints
    """By location: the action, or -1."""
    way: int
    own: Bools
    forced: Bools
    on_route: Bools
    held: Bools
    allowed: Bools

    def is_taken(self, share: Floats) -> bool:
        return not (share[self.forced & ~self.on_route] > 0).any()


def detour(planner: Planner, component: str, step: Json) -> Detour:
    graph, node, network = planner.graph, planner.node, planner.case.network
    targets = [network.index[location] for location in step["at"]]
    wanted = np.full(len(network), -1)
    for target in targets:
        wanted[target : network.end[target]] = MOVE
    wanted[targets] = ACTIONS.index(step["action"])
    own = graph.mode[node] == planner.terms.mode_index[component, step["mode"]]
    fresh, wanted_here = own & (graph.failed_at[node] == NOT_FAILED), wanted[graph.location[node]]
    forced = fresh & (wanted_here >= 0)
    on_route = graph.action == wanted_here
    way = 0
    if "option" in step:
        mode = planner.terms.mode_index[component, step["mode"]]
        way = planner.terms.needs.options(mode, targets[0], wanted[targets[0]]).index(step["option"])
        on_route &= (graph.way == way) | (wanted_here == MOVE) | planner.terms.external[graph.location[node]]
    held = planner.decided(planner.share) & ~forced & ~(own & ~fresh)
    allowed = np.where(forced, on_route, ~held | (planner.share > 0))
    return Detour(wanted, way, own, forced, on_route, held, allowed)


def _examine(inquiry: Inquiry, step: Json, control: Control) -> Json:
    planner, component = inquiry.planner, _asked_part(inquiry)
    wanted, way, own, forced, on_route, held, allowed = route = detour(planner, component, step)
    if route.is_taken(planner.share):
        return {"verdict": "chosen"}
    if cause := _closed_by(planner, component, step["mode"], wanted, way, forced, on_route):
        return {"verdict": "closed", "cause": cause}

    best = _best_with(planner, control, allowed, held)
    kept = planner.kept(control)
    if best is None or kept is None:
        return {"verdict": "none_found"}
    extra, estimated = extra_costs(kept.plan, best.plan), False
    if kept.loss_price is not None:
        # Stocking all parts again adds noise that would drown a small part's difference.
        cluster = planner.cluster[own.argmax()]
        old, new = (planner.cluster_costs(each.share, kept.loss_price, control)[cluster] for each in (kept, best))
        marginal = float(new - old) - extra["actions"]
        if 1e-9 * kept.cost < abs(marginal - extra["spares"]) <= 2 * planner.noise:
            extra["spares"], estimated = marginal, True
    total = sum(extra.values())
    doubt = min(planner.noise, 0.1 * abs(extra["spares"]) + 1e-9 * kept.cost) if total > 0 else planner.noise
    off_route = forced & (planner.graph.action != wanted[planner.graph.location[planner.node]])
    pin = _pin(planner, component, step["mode"], best.share, own, off_route)
    if "option" in step:
        pin["pin"]["options"] = [{"component": component} | {name: step[name] for name in ("mode", "action", "option")}]
    return {
        "verdict": "level" if abs(total) <= doubt else "dearer" if total > 0 else "cheaper",
        "extra": total,
        "extra_costs": extra,
        "estimated": estimated,
        "availability": best.plan["availability"]["fleet"] if "availability" in best.plan else None,
        "units": unit_changes(kept.plan, best.plan),
        **pin,
    }


def _best_with(planner: Planner, control: Control, allowed: Bools, held: Bools) -> Priced | None:
    """What the plan never had to decide, such as the fate of a part that is now removed, is chosen afresh."""
    found: dict[bytes, Priced | None] = {}
    for weight in (0.0,) if planner.targets is None else (0.0, 6.0):
        if (share := planner.cheapest(control, allowed, weight)[0]) is not None:
            share = np.where(held, planner.share, share)
            if (key := planner.problem.routing(share).flow.tobytes()) not in found:
                found[key] = planner.price(share, control)
    return min(filter(None, found.values()), key=lambda priced: priced.cost, default=None)


def _closed_by(
    planner: Planner, component: str, mode: str | None, wanted: Ints, way: int, forced: Bools, on_route: Bools
) -> str:
    """Why the units cannot take this route, or nothing if they can."""
    case, graph, terms = planner.case, planner.graph, planner.terms
    location = graph.location[planner.node]
    passed = {
        above
        for start in np.unique(location[forced & (planner.share > 0)]).tolist()
        for above in case.network.path_up(start)
        if wanted[above] >= 0
    }
    for at in sorted(passed, reverse=True):
        if (forced & (location == at) & on_route).any():
            continue
        kind, index = int(wanted[at]), terms.mode_index[component, mode]
        action, where = ACTIONS[kind], case.label("locations", case.network.ids[at])
        if not terms.ruled["allowed", kind][index, at]:
            rule = deciding_rule(case, "action_rules", "allowed", at, component=component, mode=mode, action=action)
            assert rule is not None
            reason = case.tables["action_rules"][rule].get("reason", "")
            return f"Action rule {rule + 1} excludes {action} at {where}. {reason}".strip()
        if np.isnan(terms.ruled["cost", kind][index, at]):
            return f"The case gives no cost to {action} it at {where}."
        for facility in terms.needs.of(*np.array([[index], [at], [kind], [0 if kind == MOVE else way]]))[1]:
            if planner.facilities.most[facility] == 0:
                label = case.label("resources", terms.needs.resource_ids[facility // len(case.network)])
                return f"It needs {label}, which may not stand at {where}."
        onward = "the failed repairs or the subcomponents" if kind == REPAIR else "the units"
        return f"After a {action} at {where}, the rules leave {onward} no way out."
    return ""


def _pin(planner: Planner, component: str, mode: str | None, share: Floats, own: Bools, others: Bools) -> Json:
    """The action rules that leave only this route.

    A rule cannot tell new failures from units whose repair failed, so what those need stays open.
    """
    graph, ids = planner.graph, planner.case.network.ids
    location = graph.location[planner.node]
    after_failure = own & (graph.failed_at[planner.node] != NOT_FAILED) & (planner.problem.routing(share).flow > 0)
    needed, excluded = (
        set(zip(location[arcs].tolist(), graph.action[arcs].tolist(), strict=True)) for arcs in (after_failure, others)
    )
    subject = {"component": component} | ({} if mode is None else {"mode": mode})
    rules = [
        {**subject, "location": ids[at], "action": ACTIONS[action], "allowed": False}
        for at, action in sorted(excluded - needed)
    ]
    return {"pin": {"action_rules": rules}, "left_open": sorted({ACTIONS[action] for _, action in excluded & needed})}


def _kind(route: Json) -> tuple[str | None, ...]:
    return route["mode"], route["action"], route.get("option")


def _conclude(inquiry: Inquiry, routes: list[Json]) -> Json:
    component = _asked_part(inquiry)
    decisions = [row for row in inquiry.plan["decisions"] if row["component"] == component]
    chosen = [(_kind(route), set(route["at"])) for route in routes if route["verdict"] == "chosen"]
    # That the plan does so at every ship need not be said again of each.
    routes = [
        route for route in routes if not any(_kind(route) == kind and set(route["at"]) < at for kind, at in chosen)
    ]
    found: Json = {"component": component, "decisions": decisions, "routes": routes}
    if (simplicity := inquiry.plan.get("simplicity")) is not None:
        found["given_up"] = (inquiry.plan["total_cost"] or 0.0) - simplicity["cheapest_cost"]
    return found


QUESTION = Question(_steps, _examine, _conclude)
