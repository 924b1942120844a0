"""The parts of the joint search, each against a plainer way of getting the same."""

import numpy as np
import pytest
from pytest import approx

import solver
from solver.case.terms import Terms
from solver.control import Control
from solver.flow.problem import FlowProblem
from solver.joint.analysis import first_decisions
from solver.joint.explore import Explorer, SearchSpace
from solver.joint.knapsack import refit_ends
from solver.joint.pool import families_of, lay_out_columns
from solver.spares.finish import finish
from solver.spares.marginal import stock_plenty, stock_to_targets
from solver.spares.multipliers import MultiplierSteps
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import WorkingPlan
from tests.solver.fleet_cases import random_fleet, tiny_fleet

SEEDS = range(6)


def stocked(seed):
    """A pooled fleet with its cheapest decisions, stocked to its targets."""
    for attempt in range(100 * seed, 100 * seed + 100):
        document = random_fleet(attempt, components=6, sites=3)
        document["settings"]["uniform_echelons"] = False
        terms = Terms(solver.load_case(document))
        plan, targets = WorkingPlan(FlowProblem.of(terms)), ServiceTargets.of(terms)
        first = first_decisions(plan, solver.Options(), Control())
        if first.routing is not None and (targets.availability < targets.ceiling).all():
            plan.lay_out(first.routing.share)
            if stocking := stock_to_targets(plan, targets, Control()):
                return plan, targets, stocking.multipliers
    raise AssertionError("No seed gave a plan.")


def value(plan, price):
    return plan.holding_cost + price @ plan.loss


def single_steps(plan):
    """Lays out each stock that differs by one spare, or by one at each location of a stock list."""
    stock, layout = plan.stock.copy(), plan.points.layout.reshape(plan.stock.shape)[::-1]
    lists = {at: members for members in plan.problem.terms.case.stock_lists.values() for at in members}
    for part, at in np.ndindex(stock.shape):
        for units in (-1, 1):
            if layout["least"][part, at] <= stock[part, at] + units <= layout["most"][part, at]:
                other = stock.copy()
                other[part, lists.get(at, at)] += units
                plan.lay_out(stock=other)
                yield units if (plan.stock == other).all() else 0


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_that_are_propagated_or_taken_back_leave_what_a_fresh_evaluation_gives(seed):
    plan, targets, multipliers = stocked(seed)
    plan.restock(targets.rows(plan.loss).prices(3 * multipliers), Control())
    stepwise = plan.points.state.copy()
    plan.lay_out()
    assert np.array_equal(stepwise, plan.points.state)
    assert (plan.points.cursor["open_trials"], plan.points.cursor["saved"]) == (0, 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_screening_by_slopes_leaves_no_single_step_that_pays(seed):
    plan, targets, multipliers = stocked(seed)
    price = targets.rows(plan.loss).prices(0.7 * multipliers)
    for _ in range(4):
        plan.restock(price)
    reached = value(plan, price)
    assert min(value(plan, price) for _ in single_steps(plan)) >= reached * (1 - 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_finish_leaves_no_spare_that_the_targets_can_do_without(seed):
    plan, targets, multipliers = stocked(seed)
    stock_plenty(plan)
    assert finish(plan, targets, multipliers, Control())
    assert targets.is_met(plan.loss)
    assert not any(targets.is_met(plan.loss) for units in single_steps(plan) if units < 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_knapsack_keeps_the_targets_and_never_costs_more(seed):
    plan, targets, multipliers = stocked(seed)
    plan.restock(targets.rows(plan.loss).prices(5 * multipliers))
    assert targets.is_met(plan.loss) or finish(plan, targets, multipliers, Control())
    before = plan.holding_cost
    refit_ends(plan, targets, multipliers)
    assert targets.is_met(plan.loss)
    assert plan.holding_cost <= before


@pytest.mark.parametrize("seed", SEEDS)
def test_a_column_in_place_of_the_reference_changes_the_plan_as_it_says(seed):
    plan, targets, multipliers = stocked(seed)
    plan.set_prices(targets.rows(plan.loss).prices(multipliers))
    start, reference, families = plan.plan(), plan.copy(), families_of(plan)
    explorer = Explorer(SearchSpace(plan), reference)
    starts = [explorer.adopt(family, start) for family in families]
    assert sum(family.loss[column] for family, column in zip(families, starts, strict=True)) == approx(start.loss)

    def running_cost():
        return plan.plan().routing.flow @ plan.problem.graph.cost + plan.holding_cost

    before, checked = running_cost(), 0
    for number, (family, own) in enumerate(zip(families, starts, strict=True)):
        with explorer.working_on(family):
            explorer.from_every_route(own, explorer.no_charges)
            explorer.stock_at_other_prices(own)
        assert np.array_equal(explorer.points.state, reference.points.state)
        for column in range(len(family)):
            lay_out_columns(
                plan,
                reference,
                families,
                [{column if each == number else other: 1.0} for each, other in enumerate(starts)],
            )
            assert running_cost() - before == approx(family.cost[column] - family.cost[own], abs=1e-7 * before)
            assert plan.loss - start.loss == approx(family.loss[column] - family.loss[own], rel=1e-7, abs=1e-9)
            checked += column != own
    assert checked


def test_multipliers_settle_where_each_row_is_just_met():
    wanted, power = np.array([1e-3, 5.0, 1e7]), np.array([0.3, 1.0, 3.0])
    multipliers, steps = np.ones(3), MultiplierSteps(3)
    for _ in range(40):
        multipliers *= np.exp(steps.after((wanted / multipliers) ** power))
    assert multipliers == approx(wanted, rel=1e-3)


@pytest.mark.parametrize("target", [0.01, 0.5, 0.99, 0.99999])
def test_a_fleet_target_is_met_exactly_when_each_type_reaches_it(target):
    document = tiny_fleet(0, "types")
    document["settings"]["target_scope"] = "fleet"
    case = solver.load_case(document)
    targets, draw = ServiceTargets.of(Terms(case)).at(target), np.random.default_rng(0)
    types = np.array(case.fleet.system)
    for loss in 10 ** draw.uniform(-7, 3, (200, 1)) * draw.exponential(size=(200, len(types))):
        means = [np.average(np.exp(-loss), weights=case.fleet.count * (types == each)) for each in set(types)]
        assert targets.is_met(loss) == (min(means) >= target)
        assert (targets.rows(loss).weight >= 0).all()
