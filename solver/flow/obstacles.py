"""Why a case has no plan: the component, the location, and what closes every route."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, owners_of
from solver.case.rules import deciding_rule
from solver.case.tables import ACTIONS, MOVE, REPAIR
from solver.case.terms import NOT_FAILED
from solver.control import Control
from solver.flow.build import build_graph
from solver.flow.facilities import CAPACITY_TOLERANCE
from solver.flow.graph import arc_nodes
from solver.flow.model import FlowModel
from solver.flow.passes import cheapest_routes, costs_with
from solver.flow.problem import FlowProblem
from solver.mip.highs import solve_program
from solver.result import Obstacle

_MOST_OBSTACLES = 20
_MOST_CAUSES = 24


def find_obstacles(problem: FlowProblem, control: Control) -> list[Obstacle]:
    explainer = _Explainer(problem)
    found = explainer.closed_routes() or explainer.overloads_and_ties(control)
    message = "The rules, capacities and uniform echelons together leave no plan."
    return found or [Obstacle(message=message, component=None, location=None, causes=[])]


class _Explainer:
    def __init__(self, problem: FlowProblem) -> None:
        self.problem, self.terms, self.case = problem, problem.terms, problem.terms.case
        self.graph = build_graph(problem.terms)
        self.resource_ids = list(self.case.by_id["resources"])

    def closed_routes(self) -> list[Obstacle]:
        graph, allowed = self.graph, self.problem.facilities.most > 0
        dead = np.isinf(cheapest_routes(graph, costs_with(graph, allowed)).value)
        stuck: dict[int, list[int]] = {}
        for node in np.flatnonzero(dead & (graph.source > 0))[::-1].tolist():
            stuck.setdefault(int(graph.mode[node]), []).append(node)
        obstacles = []
        for mode, (node, *others) in sorted(stuck.items())[:_MOST_OBSTACLES]:
            message = f"Failures of {self._subject(mode)} at {self._location(graph.location[node])} have no way out."
            if others:
                message += f" The same holds at {len(others)} more location{'s' * (len(others) > 1)}."
            obstacles.append(self._obstacle(message, mode, graph.location[node], self._causes(node, dead, allowed)))
        if (more := len(stuck) - _MOST_OBSTACLES) > 0:
            message = f"Another {more:,} components or failure modes have no way out."
            obstacles.append(Obstacle(message=message, component=None, location=None, causes=[]))
        return obstacles

    def overloads_and_ties(self, control: Control) -> list[Obstacle]:
        """Lets capacities and ties give way as little as possible, and names those that had to."""
        model = FlowModel(self.problem)
        model.program.clear_objective()
        rows = np.concatenate((model.capacity_rows, model.tie_rows))
        excess = model.program.add_variables(np.ones(len(rows)), upper=np.inf)
        model.program.add_terms(rows, excess, -1)
        values = solve_program(model.program, control, gap=0.01).values
        if values is None:
            return []
        overload, broken_tie = np.split(values[excess], [len(model.capacity_rows)])
        flow = values[model.arcs] * model.scale
        overloaded = model.limited_facilities[overload > CAPACITY_TOLERANCE / 100][:_MOST_OBSTACLES]
        ties = np.flatnonzero(broken_tie > 0.5)[:_MOST_OBSTACLES]
        return [self._overload(facility, flow) for facility in overloaded.tolist()] + [
            self._broken_tie(model.tied_arcs[model.tie_of_arc == tie], flow) for tie in ties
        ]

    def _overload(self, facility: int, flow: np.ndarray) -> Obstacle:
        graph, facilities = self.problem.graph, self.problem.facilities
        needs = np.flatnonzero(graph.need_facility == facility)
        arcs = owners_of(graph.need_start)[needs]
        hours = flow[arcs] * graph.need_hours[needs]
        node = arc_nodes(graph)[arcs[hours.argmax()]]
        resource, location = divmod(facility, len(self.case.network))
        message = (
            f"{self.case.label('resources', self.resource_ids[resource])} at {self._location(location)} would have to "
            f"work {hours.sum():,.6g} hours a year, most of all on {self._subject(graph.mode[node])}, and its capacity "
            f"there is {facilities.most[facility] * facilities.capacity[facility]:,.6g}."
        )
        unlimited = (facilities.most > 0) & ~(facilities.limited & np.isfinite(facilities.most))
        dead = np.isinf(cheapest_routes(self.graph, costs_with(self.graph, unlimited)).value)
        causes = [f"{self._no_more_units(facility)}.", *self._causes(self._in_full_graph(node), dead, unlimited)]
        return self._obstacle(message, graph.mode[node], location, causes)

    def _broken_tie(self, arcs: np.ndarray, flow: np.ndarray) -> Obstacle:
        graph, allowed = self.problem.graph, self.problem.facilities.most > 0
        used = arcs[flow[arcs] > 0]
        nodes = arc_nodes(graph)[used[np.unique(graph.action[used], return_index=True)[1]]]
        mode, location = graph.mode[nodes[0]], graph.location[nodes[0]]
        message = (
            f"With uniform echelons, {' and '.join(dict.fromkeys(map(self._location, graph.location[nodes])))} must "
            f"take one and the same action for {self._subject(mode)}, and none is open for all of their units."
        )
        dead = np.isinf(cheapest_routes(self.graph, costs_with(self.graph, allowed)).value)
        causes = [cause for node in nodes for cause in self._causes(self._in_full_graph(node), dead, allowed)]
        return self._obstacle(message, mode, location, causes)

    def _in_full_graph(self, node: int) -> int:
        part, full = self.problem.graph, self.graph
        same = (full.mode == part.mode[node]) & (full.location == part.location[node])
        return int(np.argmax(same & (full.failed_at == part.failed_at[node])))

    def _causes(self, start: int, dead: Bools, available: Bools) -> list[str]:
        """What closes each action of the node, and of the nodes without a way out that its other actions lead to."""
        causes: list[str] = []
        nodes = [start]
        for node in nodes:
            if len(causes) > _MOST_CAUSES:
                return [*causes, "Further routes are closed too."]
            failed_at = self.graph.failed_at[node]
            after = "" if failed_at == NOT_FAILED else f", after a failed repair at {self._location(failed_at)}"
            where = f"{self._subject(self.graph.mode[node])} at {self._location(self.graph.location[node])}{after}"
            causes += (f"{where}: {reason}." for reason in self._reasons(node, dead, available, nodes))
        return causes

    def _reasons(self, node: int, dead: Bools, available: Bools, nodes: list[int]) -> Iterator[str]:
        graph = self.graph
        arcs = range(graph.arc_start[node], graph.arc_start[node + 1])
        for action in range(len(ACTIONS)):
            ways = [arc for arc in arcs if graph.action[arc] == action]
            yield from (
                self._closed_ways(node, ways, dead, available, nodes) if ways else self._not_offered(node, action)
            )

    def _closed_ways(
        self, node: int, arcs: list[int], dead: Bools, available: Bools, nodes: list[int]
    ) -> Iterator[str]:
        graph = self.graph
        action = graph.action[arcs[0]]
        word = ACTIONS[action]
        for arc in arcs:
            needed = graph.need_facility[graph.need_start[arc] : graph.need_start[arc + 1]]
            onward = graph.edge_node[graph.edge_start[arc] : graph.edge_start[arc + 1]]
            if not available[needed].all():
                yield f"{word} needs a resource. {self._no_more_units(int(needed[~available[needed]][0]))}"
            elif dead[onward].any():
                stuck = int(onward[dead[onward]][0])
                nodes += [stuck] * (stuck not in nodes)
                if action == REPAIR and graph.mode[stuck] == graph.mode[node]:
                    yield "repair can fail, and the units for which it does have no way out"
                elif action == REPAIR:
                    yield f"repair removes {self._subject(graph.mode[stuck])}, which has no way out"

    def _not_offered(self, node: int, action: int) -> Iterator[str]:
        mode, location, word = int(self.graph.mode[node]), int(self.graph.location[node]), ACTIONS[action]
        component, mode_name = self.terms.modes[mode]
        policy = self.case.setting("after_failed_repair")
        if action == MOVE and self.case.network.parent[location] < 0:
            return
        if not self.terms.ruled["allowed", action][mode, location]:
            subject = {"component": component, "mode": mode_name, "action": word}
            position = deciding_rule(self.case, "action_rules", "allowed", location, **subject)
            assert position is not None
            reason = self.case.tables["action_rules"][position].get("reason")
            yield f"{word} is excluded by action_rules row {position + 1}" + (f" ({reason})" if reason else "")
        elif np.isnan(self.terms.ruled["cost", action][mode, location]):
            yield f"{word} is not offered, as {word}_cost is blank"
        elif policy == "retry":
            yield "repair is not tried again, as it fails no less often here"
        else:
            yield f"{word} is not offered, as after_failed_repair is {policy}"

    def _no_more_units(self, facility: int) -> str:
        resource, location = divmod(facility, len(self.case.network))
        resource_id, most = self.resource_ids[resource], self.problem.facilities.most[facility]
        position = deciding_rule(self.case, "resource_rules", "allowed", location, resource=resource_id)
        by_rule = position is not None and not self.case.tables["resource_rules"][position]["allowed"]
        source = f"by resource_rules row {(position or 0) + 1}" if by_rule else "as in the rest of its uniform echelon"
        limit = f"is limited to {most:.0f} installed" if most else "is not allowed"
        return f"{self.case.label('resources', resource_id)} {limit} at {self._location(location)}, {source}"

    def _subject(self, mode: int) -> str:
        component, name = self.terms.modes[mode]
        return self.case.label("components", component) + (f" in mode '{name}'" if name else "")

    def _location(self, location: int) -> str:
        return self.case.label("locations", self.case.network.ids[location])

    def _obstacle(self, message: str, mode: int, location: int, causes: list[str]) -> Obstacle:
        component, where = self.terms.modes[mode][0], self.case.network.ids[location]
        return Obstacle(message=message, component=component, location=where, causes=list(dict.fromkeys(causes)))
