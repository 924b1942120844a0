"""Marginal analysis: the stock that meets the targets for given decisions.

Walking along the LRUs' convex curves of cost against loss until a target is met ends at that target's Lagrange
multiplier. With several targets there is no one order to walk in, so the multipliers are sought directly. The walk's
last step may be a dear spare that overshoots; the rest is then stocked again both with and without that step.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, sum_by
from solver.control import Control
from solver.spares.finish import finish
from solver.spares.multipliers import MultiplierSteps
from solver.spares.points import as_matrix
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import WorkingPlan

_MOST_STEPS = 24
"""Of the multipliers, before they only rise; and as many again for that."""
_CLIMB = 1.5
"""At the end, the rise of the multipliers of rows that are still short grows by this factor a step."""
_HURRIED_CLIMB = 0.1
_STEEPEST_CLIMB = 2.0
_NEARLY_MET = 1.5
"""When time is up, a usage below this is left to the climb."""
_TOP_UP_PREMIUM = 1.5
"""Closing a last distance costs about this many times what the multipliers say."""
_BIG_STEP = 0.004
"""Of the holding cost: a last step worth stocking around."""
_MOST_GAINED = 0.01
"""Of the holding cost: what stocking around the last step is expected to save at most."""
_PLENTY = 1e11
"""Times the dearest spare's holding cost: a multiplier at which every spare that helps is bought."""
_NOTHING = 1e-3
"""Times the cheapest spare's holding cost: a multiplier at which none is."""


@dataclass(frozen=True)
class _Care:
    trading_steps: tuple[int, ...]
    """Trades cost many descents, so they are made only as the multipliers settle."""
    settled: float
    """A step in the logarithm of a multiplier that is too small to change much."""


_CLOSE = _Care((2, 5, 8), 0.006)
_CLOSE_AGAIN = _Care((3,), 0.006)
_ROUGH = _Care((2,), 0.03)


@dataclass(frozen=True, eq=False)
class Stocking:
    multipliers: Floats
    """Where the walk ended."""
    on_curve: Floats
    """The walk's stock, overshoot included."""


@dataclass(frozen=True, eq=False)
class _Candidate:
    cost: float
    stock: Floats
    multipliers: Floats


def stock_to_targets(
    plan: WorkingPlan,
    targets: ServiceTargets,
    control: Control,
    multipliers: Floats | None = None,
    to_beat: float = np.inf,
) -> Stocking | None:
    """Stocks the plan's decisions, starting from its stock and from `multipliers`. Less care is taken where the
    holding cost stays well above `to_beat`.

    Returns None, and leaves the most useful stock allowed, if that does not meet the targets. Once `control` says
    stop, it ends soon with a dearer stock that meets them all the same.
    """
    if multipliers is None:
        multipliers = _first_guess(plan, targets)
    over, under = _seek_multipliers(plan, targets, control, multipliers, _CLOSE)
    finished = _finished(plan, targets, control, over, under)
    if not finished:
        stock_plenty(plan)
        if not targets.is_met(plan.loss) or not finish(plan, targets, multipliers, control):
            return None
        return Stocking(multipliers, plan.stock.copy())
    has_a_chance = min(candidate.cost for candidate in finished) * (1 - _MOST_GAINED) < to_beat
    if over is not None and under is not None and has_a_chance and not control.must_stop():
        finished += _around_last_step(plan, targets, control, over, under)
    best = min(finished, key=lambda candidate: candidate.cost)
    plan.lay_out(stock=best.stock)
    return Stocking((over or best).multipliers, (over or best).stock)


def walk_to_targets(
    plan: WorkingPlan, targets: ServiceTargets, control: Control, multipliers: Floats | None, *, is_near: bool = False
) -> Stocking | None:
    """As `stock_to_targets`, but the overshoot stays. A stock that `is_near` its best needs fewer steps and trades."""
    if multipliers is None:
        multipliers = _first_guess(plan, targets)
    over = _seek_multipliers(plan, targets, control, multipliers, _ROUGH if is_near else _CLOSE)[0]
    if over is None:
        return stock_to_targets(plan, targets, control, multipliers)
    plan.lay_out(stock=over.stock)
    return Stocking(over.multipliers, over.stock)


def _first_guess(plan: WorkingPlan, targets: ServiceTargets) -> Floats:
    return np.full(len(targets), plan.holding[plan.heads].sum() / 2)


def stock_plenty(plan: WorkingPlan) -> None:
    plan.restock(np.full(len(plan.points.price), _PLENTY * plan.holding.max()))


def _seek_multipliers(
    plan: WorkingPlan, targets: ServiceTargets, control: Control, multipliers: Floats, care: _Care
) -> tuple[_Candidate | None, _Candidate | None]:
    """The cheapest stock seen that meets the targets, and the most promising one that does not.

    Once all multipliers have settled, those of the rows that are still short climb until none is.
    """
    rows = targets.rows(plan.loss)
    highest = _PLENTY * plan.holding.max()
    steps = MultiplierSteps(len(rows))
    over = None
    short = []
    climb = 0.0
    for number in range(2 * _MOST_STEPS):
        multipliers = np.minimum(multipliers, highest)
        plan.restock(rows.prices(multipliers), control if number in care.trading_steps else None)
        loss = plan.loss
        rows = targets.rows(loss)
        usage = rows.usage(loss)
        candidate = _Candidate(plan.holding_cost, plan.stock.astype(np.float32), multipliers)
        if (usage > 1).any():
            short.append((candidate, np.maximum(usage - 1, 0)))
        elif over is None or candidate.cost <= over.cost:
            over = candidate
        step = steps.after(usage)
        can_move = np.where(usage > 1, multipliers < highest, multipliers > _NOTHING * plan.holding.min())
        settled = number >= max(care.trading_steps) and not (can_move & (np.abs(step) > care.settled)).any()
        if climb or settled or number >= _MOST_STEPS or (control.must_stop() and usage.max() < _NEARLY_MET):
            if not (can_move & (usage > 1)).any():
                break
            climb = min(max(_CLIMB * climb, _HURRIED_CLIMB if control.must_stop() else care.settled), _STEEPEST_CLIMB)
            step = np.where(usage > 1, climb, 0.0)
        multipliers = multipliers * np.exp(step)
    if not short:
        return over, None
    return over, min(short, key=lambda pair: pair[0].cost + _TOP_UP_PREMIUM * multipliers @ pair[1])[0]


def _finished(
    plan: WorkingPlan, targets: ServiceTargets, control: Control, *starts: _Candidate | None
) -> list[_Candidate]:
    finished: list[_Candidate] = []
    for start in starts:
        if start is not None and not (finished and control.must_stop()):
            plan.lay_out(stock=start.stock)
            if finish(plan, targets, start.multipliers, control):
                finished.append(_Candidate(plan.holding_cost, plan.stock.copy(), start.multipliers))
    return finished


def _around_last_step(
    plan: WorkingPlan, targets: ServiceTargets, control: Control, over: _Candidate, under: _Candidate
) -> list[_Candidate]:
    """Holds the family that made the dearest step at each side of it, and stocks the others again."""
    terms = plan.problem.terms
    step = np.add.reduceat(terms.stock_costs(over.stock) - terms.stock_costs(under.stock), plan.heads)
    if step.max() <= _BIG_STEP * over.cost:
        return []
    in_family = terms.case.parts.family == step.argmax()
    exposures = plan.points.exposures
    finished = []
    as_matrix(plan.points, plan.points.held)[in_family] = True
    try:
        for start in (over, under):
            plan.lay_out(stock=start.stock)
            own = sum_by(exposures["loss"], plan.exposure_losses * in_family[exposures["part"]], len(plan.points.price))
            if (targets.usage(own) < 1).all():
                found = _seek_multipliers(plan, targets, control, start.multipliers, _CLOSE_AGAIN)
                finished += _finished(plan, targets, control, *found)
    finally:
        plan.points.held[:] = False
    return finished
