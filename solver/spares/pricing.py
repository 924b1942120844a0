"""The evaluator's part for spares: the cost, availability and fill rate of a checked plan with a given stock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.case.tables import ACTIONS, DAYS_A_YEAR, DISCARD, MOVE, OUTSOURCE, REPAIR
from solver.case.terms import Terms
from solver.pricing import BrokenPlan, Evaluation
from solver.result import Availability, Backorders, ByLocation, Plan, Stock
from solver.spares.distribution import chance_too_few_work
from solver.spares.logistics import purchases_and_transfers
from solver.spares.points import Records, as_matrix, new_points, point_numbers, wait_numbers
from solver.spares.targets import ServiceTargets
from solver.spares.vari_metric import refresh_all

_DAYS_COLUMNS = {DISCARD: "purchase_days", REPAIR: "repair_days", MOVE: "supply_days", OUTSOURCE: "outsource_days"}
_MOST_NAMED = 5


def stock_of(terms: Terms, plan: Plan) -> Floats:
    """By part and location."""
    case = terms.case
    stock = np.zeros((len(case.parts), len(case.network)))
    for row in plan.get("stock", ()):
        stock[case.parts.index[row["component"]], case.network.index[row["location"]]] = row["quantity"]
    return stock


@dataclass(frozen=True, eq=False)
class StockEvaluation:
    evaluation: Evaluation
    stock: Floats

    @property
    def terms(self) -> Terms:
        return self.evaluation.terms

    @cached_property
    def _states(self) -> Records:
        """Of the stock points, by part and location. The flows are the evaluator's own, and not a search's."""
        terms = self.terms
        _, location, _, action, _, flow = self.evaluation.decisions
        points = new_points(terms, with_stock_lists=False)
        limits = as_matrix(points, points.layout)
        if ((self.stock < limits["least"]) | (self.stock > limits["most"]) | (self.stock % 1 != 0)).any():
            raise BrokenPlan("The plan's stock breaks a stock limit.")
        part = self.evaluation.part
        point = point_numbers(terms, part, location)
        row, child_mode, removed = self.evaluation.removed
        moved = action == MOVE
        requests = (
            (point[row], point_numbers(terms, terms.mode_part[child_mode], location[row]), removed),
            (point[moved], point_numbers(terms, part[moved], terms.case.network.parent[location[moved]]), flow[moved]),
        )
        waits = points.waits
        for customer, supplier, units in requests:
            np.add.at(waits["requests"], wait_numbers(points, customer, supplier), units)
        state = points.state
        state["demand"] = points.layout["failures"] + sum_by(waits["supplier"], waits["requests"], len(state))
        state["busy"] = sum_by(point, flow * self.evaluation.outcome.days / DAYS_A_YEAR, len(state))
        state["busy"] += sum_by(waits["supplier"], waits["requests"] * waits["transit"], len(state))
        as_matrix(points, state["stock"])[:] = self.stock
        refresh_all(points)
        return as_matrix(points, state)

    @cached_property
    def backorders(self) -> Floats:
        """By part and location: the LRUs that the systems there wait for."""
        owned = self._states["backorders"] * self.terms.failures
        return np.divide(owned, self._states["demand"], out=np.zeros_like(owned), where=self.terms.failures > 0)

    @cached_property
    def supply_availability(self) -> Floats:
        """By group: the product of a factor for each LRU position that it carries and cannot do without."""
        fleet = self.terms.case.fleet
        position, group = np.nonzero(fleet.failures * (fleet.required > 0)[:, None])
        state = self._states[self.terms.case.parts.of_position[fleet.lru_positions[position]], fleet.location[group]]
        quantity = fleet.quantity[position]
        required = fleet.required[position]
        per_slot = fleet.failures[position, group] / (state["demand"] * fleet.count[group] * quantity)
        factor = np.maximum(1 - state["backorders"] * per_slot, 0) ** quantity
        for each in np.flatnonzero(required < quantity):
            mean, variance, stock = state[each][["mean", "variance", "stock"]].item()
            slots = int(quantity[each])
            factor[each] = 1 - chance_too_few_work(
                mean, variance, stock, per_slot[each], slots, int(required[each]), np.empty(slots)
            )
        available = np.ones(len(fleet))
        np.multiply.at(available, group, factor)
        return available

    @property
    def operational_availability(self) -> Floats:
        return self.supply_availability * self.terms.case.fleet.operational_ceiling

    @property
    def availability(self) -> Floats:
        """By group, in the measure that the targets mean."""
        is_operational = self.terms.case.setting("availability_measure") == "operational"
        return self.operational_availability if is_operational else self.supply_availability

    @cached_property
    def filled(self) -> Floats:
        """By location: the LRU failures a year that are met from the shelf at once."""
        return (self.terms.failures * (1 - self._states["stockout"])).sum(axis=0)

    def check_reaches(self, targets: ServiceTargets) -> None:
        if (targets.means(self.availability) < targets.availability).any():
            raise BrokenPlan("The plan misses its target availability.")
        failures = self.terms.failures.sum(axis=0)
        if any(self.filled[at] < target * failures[at] for at, target in self.terms.fill_rate_targets.items()):
            raise BrokenPlan("The plan misses its target fill rate.")
        if any(np.ptp(self.stock[:, members], axis=1).any() for members in self.terms.case.stock_lists.values()):
            raise BrokenPlan("The locations of a stock list hold different stock.")

    def plan(self) -> Plan:
        case = self.terms.case
        price = case.part_figures("price").tolist()
        holding = self.terms.holding_cost.tolist()
        purchases, transfers = purchases_and_transfers(self.terms, self.stock)
        bought = sum((row["cost"] for row in purchases), 0.0)
        plan = self.evaluation.plan(float(self.terms.stock_costs(self.stock).sum()), bought)
        plan["purchases"] = purchases
        plan["transfers"] = transfers
        plan["stock"] = [
            Stock(
                component=case.parts.ids[part],
                location=case.network.ids[location],
                quantity=int(quantity),
                investment=quantity * price[part],
                holding_cost=quantity * holding[part],
            )
            for part, location, quantity in self._entries(self.stock)
        ]
        plan["backorders"] = [
            Backorders(component=case.parts.ids[part], location=case.network.ids[location], backorders=waiting)
            for part, location, waiting in self._entries(self.backorders)
        ]
        plan["expected_backorders"] = float(self.backorders.sum())
        plan["availability"] = self._availability_figures()
        failures = self.terms.failures.sum(axis=0)
        plan["fill_rate"] = self._means(self.filled, failures, without_any=1.0)
        plan["mean_wait_days"] = self._means(DAYS_A_YEAR * self.backorders.sum(axis=0), failures, without_any=0.0)
        return plan

    def _availability_figures(self) -> Availability:
        case = self.terms.case
        fleet = case.fleet
        up = sum_by(fleet.location, fleet.count * self.availability, len(case.network))
        overall = self._means(up, fleet.systems, without_any=1.0)
        by_system = {}
        by_system_and_location = {}
        for system in (row["id"] for row in case.tables["system_types"] if row["id"] in fleet.system):
            count = fleet.count * (np.array(fleet.system) == system)
            up = sum_by(fleet.location, count * self.availability, len(case.network))
            means = self._means(up, sum_by(fleet.location, count, len(up)), without_any=1.0)
            by_system[system] = means["fleet"]
            by_system_and_location[system] = means["by_location"]
        return Availability(
            fleet=overall["fleet"],
            lowest=float(self.availability.min()),
            by_location=overall["by_location"],
            measure=case.setting("availability_measure"),
            supply=float(np.average(self.supply_availability, weights=fleet.count)),
            operational=float(np.average(self.operational_availability, weights=fleet.count)),
            by_system=by_system,
            by_system_and_location=by_system_and_location,
        )

    def _means(self, total: Floats, count: Floats, without_any: float) -> ByLocation:
        """`total` over `count`, for the fleet and at each location that has any."""
        case = self.terms.case
        locations = sorted(np.flatnonzero(count), key=case.positions("locations").item)
        return ByLocation(
            fleet=float(total.sum() / count.sum()) if locations else without_any,
            by_location={
                case.network.ids[location]: float(total[location] / count[location]) for location in locations
            },
        )

    def _entries(self, matrix: Floats) -> list[tuple[int, int, float]]:
        case = self.terms.case
        part, location = np.nonzero(matrix)
        order = np.lexsort((case.positions("locations")[location], case.part_rows[part]))
        values = matrix[part, location]
        return list(zip(part[order].tolist(), location[order].tolist(), values[order].tolist(), strict=True))

    def blank_time_warnings(self) -> list[str]:
        case = self.terms.case
        mode, location, _, action, _, _ = self.evaluation.decisions
        warnings = []
        for kind, column in _DAYS_COLUMNS.items():
            blank = (action == kind) & np.isnan(self.terms.ruled["days", kind][mode, location])
            table, ids = ("locations", case.network.ids) if kind == MOVE else ("components", case.parts.ids)
            members: Ints = np.unique((location if kind == MOVE else self.evaluation.part)[blank])
            if len(members):
                names = ", ".join(case.label(table, ids[member]) for member in members[:_MOST_NAMED])
                more = f" and {len(members) - _MOST_NAMED:,} more" if len(members) > _MOST_NAMED else ""
                warnings.append(
                    f"{table}, column {column}: It is blank for {names}{more}, so the plan's choice to {ACTIONS[kind]} "
                    "takes 0 days there, and the plan may hold too few spares. Enter the time, or 0 if it is right."
                )
        return warnings
