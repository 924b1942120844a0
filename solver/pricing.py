"""The one evaluator. Whatever found a plan, it is checked against the case and priced here before anyone sees it.

It works from the case's terms alone, without the graph or any reduction of it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, entries_of, sum_by
from solver.case.money import annuity_factor, yearly_share
from solver.case.tables import ACTIONS, DAYS_A_YEAR, MOVE
from solver.case.terms import NOT_FAILED, Outcome, Terms
from solver.flow.facilities import Facilities
from solver.flow.graph import Graph, arc_nodes
from solver.flow.problem import tied_decisions, ties_are_kept
from solver.result import Costs, Decision, Development, Investment, Placement, Plan


class BrokenPlan(RuntimeError):
    """A plan breaks a rule of its case."""


class Decisions(NamedTuple):
    """The actions that a plan takes, and how often a year."""

    mode: Ints
    location: Ints
    failed_at: Ints
    action: Ints
    way: Ints
    flow: Floats

    @classmethod
    def of_flow(cls, graph: Graph, flow: Floats) -> "Decisions":
        arcs = np.flatnonzero(flow > 0)
        node = arc_nodes(graph)[arcs]
        return cls(
            graph.mode[node],
            graph.location[node],
            graph.failed_at[node],
            graph.action[arcs],
            graph.way[arcs],
            flow[arcs],
        )

    @classmethod
    def of_rows(cls, terms: Terms, rows: list[Decision]) -> "Decisions":
        locations: dict[str | None, int] = {None: NOT_FAILED}
        locations.update(terms.case.network.index.items())
        try:
            taken = (
                np.array([terms.mode_index[row["component"], row["mode"]] for row in rows], np.int64),
                np.array([locations[row["location"]] for row in rows], np.int64),
                np.array([locations[row["failed_at"]] for row in rows], np.int64),
                np.array([ACTIONS.index(row["action"]) for row in rows], np.int64),
            )
        except KeyError as unknown:
            raise BrokenPlan(f"The plan is not of this case, which has no {unknown}.") from None
        way = np.zeros(len(rows), np.int64)
        for number, (row, mode, location, _, action) in enumerate(zip(rows, *map(list, taken), strict=True)):
            options = terms.needs.options(mode, location, action)
            if row.get("option") not in options:
                raise BrokenPlan(f"The plan is not of this case, whose options for {row['component']!r} differ.")
            way[number] = options.index(row.get("option"))
        return cls(*taken, way, np.array([row["flow"] for row in rows], np.float64))


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Raises `BrokenPlan` unless the decisions are a plan of the case."""

    terms: Terms
    decisions: Decisions

    def __post_init__(self) -> None:
        mode, location, failed_at, action, way, _ = self.decisions
        offered = self.outcome.offered & (way < self.terms.needs.way_counts(mode, location, action))
        if not offered.all():
            raise BrokenPlan(f"The case does not offer {self._describe(int(offered.argmin()))}.")
        self._check_flow_is_conserved()
        if (self.units > self._facilities.most).any():
            raise BrokenPlan("The plan needs a resource where it may not stand.")
        if not ties_are_kept(tied_decisions(self.terms, mode, location, failed_at), action):
            raise BrokenPlan("The locations of a uniform echelon take different actions.")

    @cached_property
    def outcome(self) -> Outcome:
        return self.terms.outcome(*self.decisions[:4])

    @cached_property
    def part(self) -> Ints:
        return self.terms.mode_part[self.decisions.mode]

    @cached_property
    def removed(self) -> tuple[Ints, Ints, Floats]:
        """The subcomponents that repairs remove: the decisions that do, their modes, and their flows."""
        removals, decisions = self.terms.removals, self.decisions
        row, removal = entries_of(removals.start, decisions.mode)
        flow = (decisions.flow * self.outcome.repaired)[row] * removals.amount[removal]
        return row, removals.member[removal], flow

    @cached_property
    def _facilities(self) -> Facilities:
        return Facilities.of(self.terms)

    @cached_property
    def _needs(self) -> tuple[Ints, Ints, Floats]:
        return self.terms.needs.of(
            self.decisions.mode, self.decisions.location, self.decisions.action, self.decisions.way
        )

    @cached_property
    def hours(self) -> Floats:
        row, facility, hours = self._needs
        return sum_by(facility, self.decisions.flow[row] * hours, len(self._facilities))

    @cached_property
    def units(self) -> Floats:
        return self._facilities.units_for(np.bincount(self._needs[1], minlength=len(self._facilities)) > 0, self.hours)

    def _key(self, mode: Ints, location: Ints, failed_at: Ints | int) -> Ints:
        count = len(self.terms.case.network)
        return np.asarray((mode * count + location) * (count + 1) + failed_at + 1, np.int64)

    def _check_flow_is_conserved(self) -> None:
        terms = self.terms
        mode, location, failed_at, action, _, flow = self.decisions
        failures = terms.failures[terms.mode_part] * terms.mode_share[:, None]
        failing, moved = np.nonzero(failures), action == MOVE
        repair, child, child_flow = self.removed
        arrivals = (
            (self._key(failing[0], failing[1], NOT_FAILED), failures[failing]),
            (self._key(mode[moved], terms.case.network.parent[location[moved]], failed_at[moved]), flow[moved]),
            (self._key(mode, location, location), flow * self.outcome.unsuccessful),
            (self._key(child, location[repair], NOT_FAILED), child_flow),
            (self._key(mode, location, failed_at), -flow),
        )
        keys, amounts = np.concatenate([key for key, _ in arrivals]), np.concatenate([units for _, units in arrivals])
        nodes, node = np.unique(keys, return_inverse=True)
        wrong = np.abs(sum_by(node, amounts, len(nodes))) > 1e-9 * sum_by(node, np.abs(amounts), len(nodes))
        if wrong.any() or not (flow > 0).all():
            raise BrokenPlan("The plan's flows do not match the case's failures.")

    def _describe(self, row: int) -> str:
        component = self.terms.modes[self.decisions.mode[row]][0]
        location = self.terms.case.network.ids[self.decisions.location[row]]
        return f"{ACTIONS[self.decisions.action[row]]} for {component!r} at {location!r}"

    def lead_time_holding(self) -> float:
        holding = self.terms.spare_cost[self.part]
        return float(np.sum(self.decisions.flow * self.outcome.days / DAYS_A_YEAR * holding))

    def plan(self, holding: float, spares_bought: float = 0.0) -> Plan:
        """`holding` is a year, and `spares_bought` is spent at the start."""
        spent = self.decisions.flow * self.outcome.cost
        discard, repair, move, outsource = sum_by(self.decisions.action, spent, len(ACTIONS)).tolist()
        resources = self._facilities.cost_of(self.units)
        total = discard + repair + move + outsource + resources + holding
        case = self.terms.case
        outlays = self._facilities.outlay * (self.units - self._facilities.installed)
        units, development = (float(each.sum()) for each in np.split(outlays, [self._real_facilities]))
        invested = spares_bought + units + development
        annuity = annuity_factor(case)
        return Plan(
            total_cost=total,
            costs=Costs(
                discard=discard, repair=repair, move=move, outsource=outsource, resources=resources, holding=holding
            ),
            decisions=self._decision_rows(),
            resources=self._placement_rows(),
            developments=self._development_rows(),
            investment=Investment(spares=spares_bought, resources=units, development=development, total=invested),
            running_cost=total - invested * yearly_share(case),
            present_value=None if annuity is None else annuity * total,
        )

    @property
    def _real_facilities(self) -> int:
        """How many there are before those that stand for development costs."""
        return len(self.terms.needs.resource_ids) * len(self.terms.case.network)

    def _development_rows(self) -> list[Development]:
        needs = self.terms.needs
        facilities = range(self._real_facilities, len(self._facilities), len(self.terms.case.network))
        return [
            Development(
                resource=needs.resource_ids[resource],
                cost=float(self._facilities.price[facility]),
                investment=float(self._facilities.outlay[facility]),
            )
            for resource, facility in zip(needs.developed.tolist(), facilities, strict=True)
            if self.units[facility]
        ]

    def _decision_rows(self) -> list[Decision]:
        case = self.terms.case
        mode, location, failed_at, action, way, flow = self.decisions
        _, node = np.unique(self._key(mode, location, failed_at), return_inverse=True)
        share = flow / np.bincount(node, flow)[node] if len(flow) else flow
        resources: list[list[str]] = [[] for _ in flow]
        resource_ids = list(case.by_id["resources"])
        for row, facility in zip(self._needs[0].tolist(), self._needs[1].tolist(), strict=True):
            if facility < self._real_facilities:
                resources[row].append(resource_ids[facility // len(case.network)])
        # By component as entered; within it, in the order in which a unit meets the decisions.
        entered = case.part_rows[self.part]
        upwards = -case.network.depth[location], case.positions("locations")[location]
        order = np.lexsort((way, action, failed_at, upwards[1], upwards[0], mode, entered))
        outcome, modes, ids = self.outcome, self.terms.modes, case.network.ids
        figures = (flow, share, flow * outcome.cost, outcome.days, outcome.unsuccessful, outcome.no_fault_found)
        columns = (column[order].tolist() for column in (mode, location, failed_at, action, way, *figures))
        return [
            {
                "component": modes[of][0],
                "mode": modes[of][1],
                "location": ids[at],
                "failed_at": None if failed == NOT_FAILED else ids[failed],
                "action": ACTIONS[kind],
                "flow": units,
                "share": part,
                "cost": cost,
                "days": days,
                "unsuccessful": unsuccessful,
                "no_fault_found": no_fault,
                "resources": resources[row],
                "option": self.terms.needs.options(of, at, kind)[how],
            }
            for row, of, at, failed, kind, how, units, part, cost, days, unsuccessful, no_fault in zip(
                order.tolist(), *columns, strict=True
            )
        ]

    def _placement_rows(self) -> list[Placement]:
        case, facilities = self.terms.case, self._facilities
        users: dict[int, dict[str, None]] = {}
        for part, facility in zip(self.part[self._needs[0]].tolist(), self._needs[1].tolist(), strict=True):
            users.setdefault(facility, {})[case.parts.ids[part]] = None
        standing = np.flatnonzero(self.units[: self._real_facilities])
        resource, location = np.divmod(standing, len(case.network))
        order = np.lexsort((case.positions("locations")[location], case.positions("resources")[resource]))
        resources = list(case.by_id["resources"].values())
        rows = []
        for facility in standing[order].tolist():
            row, count, hours = (
                resources[facility // len(case.network)],
                int(self.units[facility]),
                float(self.hours[facility]),
            )
            rows.append(
                Placement(
                    resource=row["id"],
                    location=case.network.ids[facility % len(case.network)],
                    count=count,
                    installed=int(facilities.installed[facility]),
                    cost=float(facilities.price[facility] * (count - facilities.installed[facility])),
                    investment=float(facilities.outlay[facility] * (count - facilities.installed[facility])),
                    hours=hours,
                    utilisation=min(1.0, hours / (count * row["capacity_hours"])) if "capacity_hours" in row else None,
                    components=list(users.get(facility, ())),
                )
            )
        return rows
