"""Spending the simplicity margin: first on sisters deciding alike, then on a busier one holding no less.

Both steps go the same way. The multipliers estimate what it costs to bring each part into line. The cheapest parts are
then constrained, as are all that are in line already, and a short search finds the best plan under those constraints.
If that is too dear, fewer parts are tried. What is left at the end buys spares for the busier sisters.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.joint.depth import Depth
from solver.joint.explore import Explorer
from solver.joint.pool import Charges, Family
from solver.joint.search import JointSearch
from solver.joint.sisters import Sisters
from solver.result import PlanException, Simplicity
from solver.spares.finish import finish
from solver.spares.marginal import stock_to_targets
from solver.spares.points import as_matrix
from solver.spares.working_plan import StockedPlan

_DECISIONS = Depth(rounds=3, is_patient=True, fits=2, policies_fitted=3, whole_columns=1500, gives=(0.01, 0.003))
"""What this search falls short by is taken from the margin."""
_STOCK = Depth(
    rounds=0, fits=1, policies_fitted=0, whole_columns=2000, gives=(0.001, 0.003), fits_single_locations=True
)
"""The knapsack cannot move a stock that others must follow, so the columns have to fit each site."""
_BUDGETS_FOR_DECISIONS = (np.inf, 1.0, 0.3)
"""Times what is left of the margin. All are tried first, as parts share the benches that make them differ."""
_BUDGETS_FOR_STOCK = (1.5, 0.7)
"""An estimate leaves out that other stocks can answer, so the first try takes more than seems to fit."""
_TOP_UPS = 3


@dataclass(frozen=True, eq=False)
class _Repair:
    """How to bring some parts into line: with another column of their family, or another stock of one part."""

    parts: Ints
    cost: float
    column: int = -1
    stock: Floats | None = None


class Simplifier:
    """Goes on from a finished search, whose best plan meets the targets."""

    def __init__(self, search: JointSearch, ceiling: float) -> None:
        self.search = search
        self.sisters = Sisters(search.plan.problem)
        self.parts = search.plan.problem.terms.case.parts
        self.ceiling = ceiling
        self.best = search.best
        self.cheapest = search.best.cost
        self._savings: dict[int, float] = {}

    def simplify(self) -> StockedPlan:
        self._spend(
            "Letting sister locations decide alike", _BUDGETS_FOR_DECISIONS, self._differing, self._decide_alike
        )
        self._spend("Putting their stock in order of workload", _BUDGETS_FOR_STOCK, self._inverted, self._order_stock)
        for turn in range(_TOP_UPS):
            if not self._top_up_busier_sisters() or turn == _TOP_UPS - 1 or self.search.control.must_stop():
                break
            self._recover_cost()
        return self.best

    def _top_up_busier_sisters(self) -> bool:
        """Adding spares harms no target, so what is left of the margin buys order at a known price."""
        plan = self.search.plan
        terms = plan.problem.terms
        limits = as_matrix(plan.points, plan.points.layout["most"])
        stock = self.best.stock.copy()
        ordered = stock.copy()
        inverted = self._inverted(self.best)
        for part in inverted:
            ordered[part] = self.sisters.in_order(stock, part)[0]
        extra = terms.stock_costs(ordered) - terms.stock_costs(stock)
        repairs = [_Repair(np.array([part]), extra[part]) for part in inverted if (ordered[part] <= limits[part]).all()]
        for repair in self._within(repairs, self.ceiling - self.best.cost, inverted)[0]:
            stock[repair.parts] = ordered[repair.parts]
        plan.lay_out(self.best.routing.share, stock)
        topped_up = plan.plan()
        if is_simpler := len(self._inverted(topped_up)) < len(inverted) and topped_up.cost <= self.ceiling:
            self.best = topped_up
        return is_simpler

    def _recover_cost(self) -> None:
        """The added spares leave slack, which a fit turns into money for more."""
        search = self.search
        search.plan.lay_out(self.best.routing.share, self.best.stock)
        self.sisters.chain(search.plan.points, ~self.sisters.stocked_against_workload(self.best.stock))
        plan = self._search_from_laid_out(_STOCK)
        if plan is not None and plan.cost < self.best.cost and self._faults(plan) <= self._faults(self.best):
            self.best = plan

    def _faults(self, plan: StockedPlan) -> tuple[int, int]:
        return len(self._differing(plan)), len(self._inverted(plan))

    def _differing(self, plan: StockedPlan) -> Ints:
        return self.sisters.deciding_differently(np.flatnonzero(plan.routing.flow))

    def _inverted(self, plan: StockedPlan) -> Ints:
        return np.flatnonzero(self.sisters.stocked_against_workload(plan.stock))

    def _spend(
        self,
        stage: str,
        budgets: tuple[float, ...],
        out_of_line: Callable[[StockedPlan], Ints],
        attempt: Callable[[float], StockedPlan | None],
    ) -> None:
        search = self.search
        search.report = lambda *_: search.control.report(stage, self.best.cost)
        multipliers: dict[StockedPlan, Floats] = {}
        for budget in budgets:
            if not len(out_of_line(self.best)) or search.control.must_stop():
                break
            search.report(stage, None)
            search.best = self.best
            search.center_on_best()
            # A failed attempt leaves a pool that would give the same plan other multipliers.
            search.multipliers = multipliers.setdefault(self.best, search.multipliers)
            plan = attempt(budget if np.isinf(budget) else budget * (self.ceiling - self.best.cost))
            if plan is not None and plan.cost <= self.ceiling and search.targets.is_met(plan.loss):
                self.best = min(self.best, plan, key=self._faults)

    def _within(self, repairs: list[_Repair], budget: float, out_of_line: Ints) -> tuple[list[_Repair], Bools]:
        """The cheapest repairs for each part that they mend, and which parts are then in line."""
        repairs = sorted(repairs, key=lambda repair: (repair.cost / len(repair.parts), repair.parts[0]))
        spent = np.cumsum([max(repair.cost, 0.0) for repair in repairs])
        taken = repairs[: np.searchsorted(spent, budget, "right")]
        in_line = np.ones(len(self.parts), bool)
        in_line[out_of_line] = False
        for repair in taken:
            in_line[repair.parts] = True
        return taken, in_line

    def _search_from_laid_out(self, depth: Depth) -> StockedPlan | None:
        search = self.search
        # Topping up keeps the close fit that the plan had; stocking again suits a larger change.
        starts = [search.plan.plan()] if finish(search.plan, search.targets, search.multipliers, search.control) else []
        if stock_to_targets(search.plan, search.targets, search.control, search.multipliers) is not None:
            starts.append(search.plan.plan())
        start = min(starts, key=lambda plan: plan.cost, default=None)
        if start is None or not np.isfinite(start.cost):
            return None
        for family in search.families:
            family.clear()  # its columns know nothing of the constraints
        return search.improve(search.targets, start, search.multipliers, depth)

    def _decide_alike(self, budget: float) -> StockedPlan | None:
        search = self.search
        repairs = self._alike_policies()
        self._savings = {part: repair.cost / len(repair.parts) for repair in repairs for part in repair.parts.tolist()}
        taken, in_line = self._within(repairs, budget, self._differing(self.best))
        if not taken:
            return None
        columns = search.columns_of(self.best)
        for repair in taken:
            columns[self.parts.family[repair.parts[0]]] = repair.column
        search.lay_out([{column: 1.0} for column in columns])
        search.space.ties = np.where(in_line[self.sisters.node_part], self.sisters.ties, search.plan.problem.ties)
        return self._search_from_laid_out(_DECISIONS)

    def _alike_policies(self) -> list[_Repair]:
        search = self.search
        search.space.ties = self.sisters.ties
        as_placed = search.as_placed
        starts = search.columns_of(self.best)
        users = np.zeros(len(search.facilities))
        for family, start in zip(search.families, starts, strict=True):
            users[family.facilities] += family.uses[family.policy(start).number]
        # Each user of a facility bears its share, as it goes once they all leave it.
        shared = Charges(search.all_charged.once / np.maximum(users, 1), search.hourly)
        repairs = []

        def work(explorer: Explorer, start: int) -> None:
            family = explorer.family
            if not len(differing := self._differing_in(family, start)):
                return
            undecided = np.isin(self.sisters.arc_part[family.policy(start).arcs], differing)
            for charges in (as_placed, explorer.no_charges, search.all_charged):
                explorer.begin(start, charges, undecided)
                explorer.improve(search.space.echelons)
            explorer.from_every_route(start, shared)
            values = explorer.reduced_costs(shared)
            left = {column: self._differing_in(family, column) for column in explorer.ranked(shared, len(family))}
            best = min(left, key=lambda column: len(left[column]))
            if len(left[best]) < len(differing) and np.isin(left[best], differing).all():
                own = values[family.policy_numbers == family.policy(start).number].min()
                repairs.append(_Repair(np.setdiff1d(differing, left[best]), float(values[best] - own), best))

        search.for_each_family(work)
        return repairs

    def _differing_in(self, family: Family, column: int) -> Ints:
        parts = self.sisters.deciding_differently(family.policy(column).arcs)
        return parts[parts < family.end]

    def _order_stock(self, budget: float) -> StockedPlan | None:
        search = self.search
        inverted = self._inverted(self.best)
        repairs = []

        def work(explorer: Explorer, start: int) -> None:
            family = explorer.family
            for part in inverted[(family.head <= inverted) & (inverted < family.end)].tolist():
                columns = []
                for ordered in self.sisters.in_order(self.best.stock, part):
                    stock = family.own_stock(start)
                    stock[part - family.head] = ordered
                    columns.append(explorer.add_stock(family.policy(start), stock))
                values = family.values(search.price)
                best = min(columns, key=values.item)
                stock = family.own_stock(best)[part - family.head]
                repairs.append(_Repair(np.array([part]), float(values[best] - values[start]), stock=stock))

        search.for_each_family(work)
        # Every repair also spoils the close fit to the targets, which the multipliers do not see.
        disturbance = (self.ceiling - self.best.cost) / len(repairs) if repairs else 0.0
        repairs = [replace(repair, cost=abs(repair.cost) + disturbance) for repair in repairs]
        taken, in_line = self._within(repairs, budget, inverted)
        if not taken:
            return None
        stock = self.best.stock.copy()
        for repair in taken:
            stock[repair.parts] = repair.stock
        search.plan.lay_out(self.best.routing.share, stock)
        self.sisters.chain(search.plan.points, in_line)
        return self._search_from_laid_out(_STOCK)

    def summary(self) -> Simplicity:
        case = self.search.plan.problem.terms.case
        return Simplicity(
            margin=case.setting("simplicity_margin"),
            cheapest_cost=min(self.cheapest, self.best.cost),
            exceptions=[
                PlanException(
                    component=self.parts.ids[part],
                    saving=max(self._savings[part], 0.0) if part in self._savings else None,
                )
                for part in sorted(self._differing(self.best).tolist(), key=case.part_rows.item)
            ],
            stocked_against_workload=[
                self.parts.ids[part] for part in sorted(self._inverted(self.best), key=case.part_rows.item)
            ],
        )
