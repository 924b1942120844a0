"""A component's decisions as an engineer would say them: "Remove at ship level, repair at Central depot"."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lora_web.reports.formats import listed, percent
from lora_web.reports.names import Names
from lora_web.reports.parts import positions_of
from solver import Case
from solver.facade.results import Decision

Node = tuple[str | None, str, str | None]
"""Failure mode, location, and where the last repair failed."""
NEGLIGIBLE = 1e-6
_HERE = {"discard": "are discarded", "outsource": "are outsourced", "repair": "are tried again"}
_ONWARD = {"discard": "to be discarded", "outsource": "to be outsourced", "repair": "for another repair"}


class Route:
    """All decisions for one component. Locations whose units fare alike share a sentence."""

    def __init__(self, case: Case, names: Names, decisions: Iterable[Decision]) -> None:
        self._case = case
        self._names = names
        self.decisions = sorted(decisions, key=lambda decision: decision["action"])
        self._choices: dict[Node, list[Decision]] = {}
        for decision in self.decisions:
            self._choices.setdefault(_node(decision), []).append(decision)
        self._shapes: dict[Node, Any] = {}
        self.removals = self._find_removals()
        """Units a year that come out of a system or a parent at each node, as opposed to arriving from below."""

    def sentences(self) -> list[str]:
        alike: dict[tuple[str, Any], list[Node]] = {}
        for node in sorted(self.removals, key=lambda node: (node[0] or "", -self._case.network.index[node[1]])):
            alike.setdefault((node[0] or "", self._shape(node)), []).append(node)
        sentences = []
        for (mode, _), nodes in alike.items():
            opening = f"Failure mode {mode}: remove" if mode else "Remove"
            sentences.append(f"{opening} at {self._places(nodes)}, {self._first_attempt(nodes)}.")
        return sentences

    def note(self, decision: Decision) -> str:
        """What follows from one decision."""
        if decision["action"] == "move":
            return f"To {self._places([self._above(_node(decision))])}"
        return "; ".join(self._outcomes(decision, [_node(decision)], "here"))

    def ends_from(self, removals: Iterable[Node]) -> list[Decision]:
        """Every repair, outsourcing and discard that a unit removed there may meet."""
        nodes = list(removals)
        ends = []
        for node in nodes:
            for decision in self._choices.get(node, ()):
                is_move = decision["action"] == "move"
                onward = self._above(node) if is_move else _after_failure(node)
                if not is_move:
                    ends.append(decision)
                if (is_move or decision["unsuccessful"] > 0) and onward not in nodes:
                    nodes.append(onward)
        return ends

    def _find_removals(self) -> dict[Node, float]:
        inflow = {node: sum(each["flow"] for each in choices) for node, choices in self._choices.items()}
        removed = {node: flow for node, flow in inflow.items() if node[2] is None}
        for node, choices in self._choices.items():
            for decision in choices:
                if decision["action"] == "move" and (above := self._above(node)) in removed:
                    removed[above] -= decision["flow"]
        return {node: flow for node, flow in removed.items() if flow > NEGLIGIBLE * inflow[node]}

    def _above(self, node: Node) -> Node:
        return node[0], self._case.by_id["locations"][node[1]]["parent"], node[2]

    def _shape(self, node: Node) -> Any:
        """Equal for two nodes when one sentence is true of both."""
        if node not in self._shapes:
            steps = []
            for decision in self._choices.get(node, ()):
                onward = self._above(node) if decision["action"] == "move" else _after_failure(node)
                goes_on = decision["action"] == "move" or decision["unsuccessful"] > 0
                outcomes = decision["share"], decision["unsuccessful"], decision["no_fault_found"]
                shares = (round(share, 6) for share in outcomes)
                steps.append(
                    (decision["action"], decision.get("option"), *shares, self._shape(onward) if goes_on else None)
                )
            self._shapes[node] = (self._case.echelons[node[1]], tuple(steps))
        return self._shapes[node]

    def _ends(self, nodes: Sequence[Node], share: float = 1.0) -> Iterator[tuple[float, Decision, Sequence[Node]]]:
        """Follows all moves from nodes of one shape: each final action, its share, and where it is taken."""
        choices = self._choices.get(nodes[0], ())
        yield from ((share * each["share"], each, nodes) for each in choices if each["action"] != "move")
        for move in (each for each in choices if each["action"] == "move"):
            yield from self._ends([self._above(node) for node in nodes], share * move["share"])

    def _first_attempt(self, nodes: Sequence[Node]) -> str:
        ends = list(self._ends(nodes))
        phrases = []
        for share, decision, where in ends:
            part = f" {percent(share)}" if len(ends) > 1 else ""
            place = "there" if where is nodes else f"at {self._places(where)}"
            phrase = f"{decision['action']}{part} {place}{using(decision.get('option'))}"
            if outcomes := "; ".join(self._outcomes(decision, where, "there")):
                phrase += f" ({outcomes})" if len(ends) > 1 else f"; {outcomes}"
            phrases.append(phrase)
        return listed(phrases, most=len(phrases))

    def _outcomes(self, decision: Decision, nodes: Sequence[Node], here: str) -> Iterator[str]:
        if decision["no_fault_found"] > 0:
            yield f"{percent(decision['no_fault_found'])} show no fault"
        if decision["unsuccessful"] > 0:
            failed = [_after_failure(node) for node in nodes]
            ends = list(self._ends(failed))
            for share, sequel, where in ends:
                action = sequel["action"]
                fate = _HERE[action] if where is failed else f"go on to {self._places(where)} {_ONWARD[action]}"
                fate += using(sequel.get("option"))
                if again := "; ".join(self._outcomes(sequel, where, "there")):
                    fate += f", of which {again}"
                yield f"{percent(decision['unsuccessful'] * share)} fail {here} and {fate}"

    def _places(self, nodes: Iterable[Node]) -> str:
        return self._names.places(node[1] for node in nodes)


def using(option: str | None) -> str:
    return f" using “{option}”" if option else ""


def routes_of(case: Case, names: Names, decisions: Iterable[Decision]) -> dict[str, Route]:
    """By component, for those that are ever removed."""
    by_component: dict[str, list[Decision]] = {}
    for decision in decisions:
        by_component.setdefault(decision["component"], []).append(decision)
    return {component: Route(case, names, own) for component, own in by_component.items()}


def route_in_words(case: Case, routes: dict[str, Route], component: str) -> str:
    """A sentence a line."""
    if component in routes:
        return "\n".join(routes[component].sentences())
    inner = (row["id"] for row in positions_of(case, component) if "parent" in row)
    if any(case.failure_rates[case.product.index[position]] > 0 for position in inner):
        return "Never removed on its own: it stays in its parent."
    return "No failures."


def _node(decision: Decision) -> Node:
    return decision["mode"], decision["location"], decision["failed_at"]


def _after_failure(node: Node) -> Node:
    return node[0], node[1], node[1]
