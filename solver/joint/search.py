"""The joint search: heuristic column generation over families.

Families are tied by facilities, by the targets and by common parts. Each round searches every family on its own, with
the targets priced by Lagrange multipliers, and pools the columns that it finds. A master program then places the
resources, with columns mixed, and the pool gives new multipliers. At the end a beam search takes one whole column per
family, which removes the overshoot of marginal analysis. Every choice is stocked and priced in full before it counts.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats
from solver.control import Control
from solver.joint.depth import Depth
from solver.joint.dual import PoolDual
from solver.joint.explore import Explorer, SearchSpace
from solver.joint.fitting import NARROW_GAP, WIDE_GAP, fit_by_beam, fit_to_targets
from solver.joint.master import Choice, Master
from solver.joint.pool import Charges, Family, Mix, are_near, families_of, lay_out_columns
from solver.joint.shortlist import efficient_columns, promising_facilities, shortlist
from solver.mip.highs import Effort
from solver.parallel import for_each
from solver.spares.finish import finish
from solver.spares.marginal import walk_to_targets
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import StockedPlan, WorkingPlan

_WORTH_ANOTHER_ROUND = 5e-4
_ROUNDS_WITH_RESOURCES_MOVED = 2
_WORTH_PACKING = 0.5
"""Of a unit's price: a move that costs less may free the hours that save a unit."""
_MIXED_COLUMNS = 20_000
_MIXED = Effort(gap=2e-4, nodes=10, heuristics=False)
_MIXED_WITH_CAPACITIES = Effort(gap=1e-3, nodes=200)
"""Whole units leave the relaxation far from any plan, so the first nodes find none."""
_WIDE_LEEWAY = 0.01
"""Of the plan's cost."""
_FAR = 1e3
"""Times the plan's cost: the highest multiplier, and the leeway while the targets are missed."""
_NEGLIGIBLE = 1e-6
"""Times the plan's cost: the least sum of the multipliers."""
_TIME_TO_EXPLORE = 0.6
_TIME_TO_MIX = 0.5
"""Shares of the time that is left, so that each step leaves enough to make a plan of what it found."""


class JointSearch:
    """Keeps its pool from one set of targets to the next."""

    def __init__(
        self, plan: WorkingPlan, seed: int, control: Control, report: Callable[[str, float | None], None]
    ) -> None:
        self.plan = plan
        self.seed = seed
        self.control = control
        self.report = report
        self.space = SearchSpace(plan)
        self.families = families_of(plan)
        self.is_coupled = any(family.is_coupled for family in self.families)
        self.facilities = plan.problem.facilities
        self.hourly = self.facilities.price / self.facilities.capacity

    def improve(
        self,
        targets: ServiceTargets,
        start: StockedPlan,
        multipliers: Floats | None,
        depth: Depth,
        others: tuple[StockedPlan, ...] = (),
    ) -> StockedPlan:
        """A plan at least as good as `start`: cheaper or, where that misses the targets, nearer to them.

        The columns of the `others` join the pool.
        """
        self.targets = targets
        self.best = self.current = start
        self.mixed_cost = 0.0
        self.scale = start.cost or float(self.plan.holding.min())
        self.multipliers = np.full(len(targets), _FAR * self.scale) if multipliers is None else multipliers
        has_moved = True
        for turn in range(depth.rounds):
            before = self.best
            mixed_before = self.mixed_cost
            price_before = self.price
            units_before = self.current.routing.units
            self._set_reference(to_explore=True)
            for other in others if turn == 0 else ():
                if not self.control.must_stop():
                    self.columns_of(other)
            if self.control.must_stop():
                break
            self._explore(
                self.space.zones if depth.moves_single_locations else self.space.echelons,
                every_route=depth.restarts and turn == 0,
                every_resource=depth.restarts and has_moved and turn < _ROUNDS_WITH_RESOURCES_MOVED,
            )
            self._place_resources(depth)
            has_moved = not np.array_equal(self.current.routing.units, units_before)
            if depth.restarts:
                goes_on = has_moved or not are_near(self.price, price_before)
            else:
                goes_on = has_moved and (depth.is_patient or self.gained(before, WIDE_GAP))
            if not goes_on:
                break
            gained = self.mixed_cost < mixed_before * (1 - _WORTH_ANOTHER_ROUND)
            if self.control.must_stop() or (turn and not gained and not self.gained(before, _WORTH_ANOTHER_ROUND)):
                break
        if not depth.rounds:
            # The multipliers come from the pool, so that needs a stock at prices on either side.
            self._set_reference(to_explore=False)
            self.for_each_family(Explorer.stock_at_other_prices)
        fit_to_targets(self, depth)
        return self.best

    def gained(self, before: StockedPlan, share: float) -> bool:
        if self.targets.is_met(before.loss):
            return self.best.cost < before.cost * (1 - share)
        return self.targets.shortfall(self.best.loss) < self.targets.shortfall(before.loss) * (1 - share)

    @property
    def price(self) -> Floats:
        return self.targets.rows(self.current.loss).prices(self.multipliers)

    @property
    def all_charged(self) -> Charges:
        facilities = self.facilities
        return Charges(np.where(facilities.least > 0, 0.0, facilities.price), facilities.price / facilities.capacity)

    @property
    def as_placed(self) -> Charges:
        """Facilities are charged unless the current plan has them."""
        return Charges(np.where(self.current.routing.units > 0, 0.0, self.all_charged.once), self.hourly)

    def _set_reference(self, *, to_explore: bool) -> None:
        """Measures columns against the current plan from now on."""
        price = self.price
        self.plan.lay_out(self.current.routing.share, self.current.stock)
        if self.is_coupled and to_explore:
            # Were a common part's stock not the best at these prices, each of its users would claim the correction.
            self.plan.restock(price, self.control)
        self.plan.set_prices(price)
        self.reference = self.plan.copy()
        self._explorer = explorer = Explorer(self.space, self.reference)
        for family in self.families:
            if family.is_coupled and self.control.must_stop():
                family.clear()  # measuring a large pool again would overrun the time limit by seconds
            elif family.is_coupled and len(family):
                with explorer.working_on(family):
                    explorer.measure_again(efficient_columns(family, self.facilities, price), to_explore)

    def columns_of(self, plan: StockedPlan) -> list[int]:
        return [self._explorer.adopt(family, plan) for family in self.families]

    def for_each_family(self, work: Callable[[Explorer, int], None]) -> None:
        """`work` gets the current plan's column."""

        def on_family(explorer: Explorer, pair: tuple[Family, int]) -> None:
            with explorer.working_on(pair[0]):
                work(explorer, pair[1])

        self.reference.set_prices(self.price)
        pairs = zip(self.families, self.columns_of(self.current), strict=True)
        for_each(
            on_family,
            sorted(pairs, key=lambda pair: -len(pair[0].relatives)),
            lambda: Explorer(self.space, self.reference),
            self.control.part(_TIME_TO_EXPLORE),
            self.plan.points.halt,
        )

    def _explore(self, zones: int, *, every_route: bool, every_resource: bool) -> None:
        self.tell("Searching decisions and spares together")
        as_placed = self.as_placed
        charged = self.all_charged
        limited_price = self.facilities.price * self.facilities.limited

        def work(explorer: Explorer, start: int) -> None:
            needs_facilities = len(explorer.family.facilities) > 0
            if not explorer.family.is_due("round", explorer.key_of(as_placed), zones) and not every_route:
                return
            if every_route:
                explorer.from_every_route(start, as_placed)
                if needs_facilities:
                    explorer.from_every_route(start, explorer.no_charges)
            found = [best := explorer.improve_best(as_placed)]
            if zones > self.space.echelons:
                explorer.begin(best, as_placed)
                found.append(best := explorer.improve(zones))
            if needs_facilities:
                found += [explorer.improve_best(explorer.no_charges), explorer.improve_best(charged)]
                if every_resource:
                    explorer.with_each_resource_moved(as_placed)
                explorer.single_moves(best, charged, zones, 0.0)
                if unit_price := limited_price[explorer.family.facilities].max():
                    explorer.single_moves(start, as_placed, zones, _WORTH_PACKING * unit_price)
            for column in {explorer.family.policy(column): column for column in found}.values():
                explorer.stock_at_other_prices(column)

        self.for_each_family(work)
        if not self.control.must_stop():
            self._explore_promising_facilities(as_placed, zones)

    def _explore_promising_facilities(self, as_placed: Charges, zones: int) -> None:
        """The master can give a family only one of its single moves. This finds columns that make many at once."""
        standing = self.current.routing.units > 0
        opening, closing = promising_facilities(self.families, self.facilities, standing, self.price)
        opened = np.where(opening, 0.0, as_placed.once)

        def work(explorer: Explorer, _: int) -> None:
            for once, changed in ((opened, opening), (np.where(closing, np.inf, opened), closing)):
                if changed[explorer.family.facilities].any():
                    explorer.begin(explorer.best(as_placed), Charges(once, as_placed.hourly))
                    explorer.stock_at_other_prices(explorer.improve(zones))

        if opening.any() or closing.any():
            self.for_each_family(work)

    def master(self, most: int, leeway: float | None = None, *, local_only: bool = False) -> Master:
        """Mixing columns if there is no `leeway`, and choosing whole ones if there is."""
        starts = self.columns_of(self.best)
        offered = shortlist(self.families, starts, self.facilities, self.price, most, leeway, local_only=local_only)
        start = Choice([{start: 1.0} for start in starts], self.best.routing.units, self.best.cost)
        rows = self.targets.rows(self.best.loss)
        if leeway is None and self.targets.is_met(self.best.loss):
            rows = rows.surrogate(self.multipliers)  # which places resources about as well, many times sooner
        return Master(self.families, offered, self.facilities, rows, start, whole=leeway is not None)

    def lay_out(self, mixes: list[Mix]) -> None:
        lay_out_columns(self.plan, self.reference, self.families, mixes)

    def center_on_best(self) -> float:
        """Makes the best plan the reference and sets its multipliers. Returns its duality gap."""
        self.current = self.best
        self._set_reference(to_explore=False)
        return self._balance(self.multipliers) if self.targets.is_met(self.best.loss) else _FAR * self.scale

    def _place_resources(self, depth: Depth) -> None:
        """With columns mixed, the master is quick and shows where resources should stand."""
        if self.control.must_stop():
            return
        self.tell("Choosing where resources stand")
        if self.targets.is_met(self.current.loss):
            self._balance(self.multipliers)
        master = self.master(_MIXED_COLUMNS)
        effort = _MIXED_WITH_CAPACITIES if len(master.limited) else _MIXED
        choice = master.solve(self.control.part(_TIME_TO_MIX), effort, self.seed)
        if choice is None or self.control.must_stop():
            return
        terms = self.plan.problem.terms
        self.mixed_cost = choice.cost + float(terms.owned @ terms.holding_cost)
        self.lay_out(choice.heaviest)
        problem = self.plan.problem
        if not problem.uniform and (problem.routing(self.plan.flows.share).units > choice.units)[master.limited].any():
            # The master filled a capacity with fractions of policies, which only split decisions can follow.
            self.lay_out(master.split_for_capacity(choice))
        if stocking := walk_to_targets(self.plan, self.targets, self.control, self.multipliers, is_near=True):
            finish(self.plan, self.targets, stocking.multipliers, self.control)
        stocked = self.offer()
        differs_from_best = not np.array_equal(stocked.routing.units, self.best.routing.units)
        self.current = stocked if stocking is not None and np.isfinite(stocked.cost) else self.best
        if self.targets.is_met(self.best.loss) and not self.control.must_stop():
            if len(master.limited) and (hourly := master.hourly_prices(self.control, choice)) is not None:
                self.hourly = np.where(choice.units > 0, hourly, self.all_charged.hourly)
            self._balance(stocking.multipliers if stocking else self.multipliers)
            if depth.fits and self.current.cost > self.mixed_cost * (1 + NARROW_GAP) and differs_from_best:
                # Marginal analysis is too rough to tell which placement is the better.
                fit_by_beam(self, self.current, depth.whole_columns, _WIDE_LEEWAY * self.best.cost, depth.gives[:1])

    def _balance(self, multipliers: Floats) -> float:
        """Sets the multipliers from the pool. Returns the current plan's duality gap, given its facilities."""
        current = self.current
        standing = Charges(np.where(current.routing.units > 0, 0.0, np.inf), self.hourly)
        dual = PoolDual(self.families, self.columns_of(current), standing, self.targets.rows(current.loss))
        scale = current.cost or self.scale
        self.multipliers = dual.balance(multipliers, _NEGLIGIBLE * scale / len(multipliers), _FAR * scale)
        return dual.gap(self.multipliers)

    def has_gap(self, share: float) -> bool:
        """Between the best plan and the mixed master's, which is no bound where the pool was too thin."""
        return (
            not self.targets.is_met(self.best.loss) or abs(self.best.cost - self.mixed_cost) > share * self.mixed_cost
        )

    def offer(self) -> StockedPlan:
        stocked = self.plan.plan()
        merit, best = ((self.targets.shortfall(one.loss), one.cost) for one in (stocked, self.best))
        if np.isfinite(stocked.cost) and merit < best:
            self.best = stocked
        return stocked

    def tell(self, stage: str) -> None:
        self.report(stage, self.best.cost if self.targets.is_met(self.best.loss) else None)
