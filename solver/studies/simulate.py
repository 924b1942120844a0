"""Simulating a result's plan, and setting what happens beside what was calculated.

A round runs each LRU family once, for years of its own, and measures them in batches. Families are independent, so
their backorders add up and their availabilities multiply, batch by batch.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, owners_of, sum_by
from solver.case.problems import CaseError, Problem
from solver.case.tables import DAYS_A_YEAR
from solver.case.terms import Terms
from solver.control import Control, Options
from solver.pricing import Decisions, Evaluation
from solver.result import RESULT_FORMAT, SIMULATION_PRECISION, Estimate, Plan, Simulation
from solver.spares.pricing import StockEvaluation, stock_of
from solver.spares.simulation import Simulator

_BATCHES = 30
_STUDENT_95 = 2.045
"""For 30 batches; with more, the interval is a little wider than it need be."""
_ACTIONS_PER_RUN = 3e5
_MOST_RUNS = 10
_MOST_ACTIONS = 3e7
"""For a plan so busy that its one shortest round exceeds the usual work."""
_LONGEST_YEARS = 1e6
_ENOUGH_BATCHES = 10
"""With a wait in them. A busy LRU's waits come in bursts, so their own number says little."""
_UNSEEN_WAITS = 3.7
"""The upper end of the 95% interval for the mean of a Poisson count of 0."""


@dataclass(frozen=True, eq=False)
class _Schedule:
    """One round, by family. Families that never fail are left out."""

    lru: Ints
    longest_wait: Floats
    """In years. As much is run before and after the measured years."""
    years: Floats
    actions_a_year: Floats

    @property
    def actions(self) -> Floats:
        return self.actions_a_year * (self.years + 2 * self.longest_wait)


class _Round:
    def __init__(self, families: int, locations: int) -> None:
        self.backorders = np.zeros(_BATCHES)
        self.availability = np.ones((locations, _BATCHES))
        self.batches_with_waits = np.zeros((families, locations), np.uint8)
        self.failures = 0

    def play(self, simulator: Simulator, schedule: _Schedule) -> Iterator[float]:
        """Yields the actions done so far, every few thousand failures."""
        systems = np.maximum(simulator.terms.case.figures("locations", "systems"), 1)
        done = 0.0
        families = (schedule.lru, schedule.longest_wait, schedule.years, schedule.actions)
        for family, (lru, warm_up, years, actions) in enumerate(
            zip(*(each.tolist() for each in families), strict=True)
        ):
            down = np.zeros_like(self.availability)
            whole = years + 2 * warm_up
            for stretch in simulator.run_family(lru, whole):
                self.failures += int(((stretch.failures >= warm_up) & (stretch.failures < warm_up + years)).sum())
                self.backorders += _mean_open(stretch.waits, warm_up, years, len(systems)).sum(axis=0)
                down += _mean_open(stretch.outages, warm_up, years, len(systems))
                yield done + actions * stretch.until / whole
            self.availability *= np.clip(1 - down / systems[:, None], 0, 1)
            self.batches_with_waits[family] = np.count_nonzero(down, axis=1)
            done += actions


def simulate_plan(terms: Terms, plan: Plan, options: Options, control: Control) -> Simulation:
    if "stock" not in plan:
        raise ValueError("Only a plan with spares can be simulated: run the joint analysis, or evaluate.")
    case = terms.case
    stock = stock_of(terms, plan)
    evaluation = Evaluation(terms, Decisions.of_rows(terms, plan["decisions"]))
    schedule = _schedule(evaluation)
    calculated = StockEvaluation(evaluation, stock)
    rounds = _play_rounds(Simulator(evaluation, stock, options.seed), schedule, control)

    systems = case.figures("locations", "systems")
    weight = systems / systems.sum()
    available = sum_by(case.fleet.location, calculated.availability, len(systems))
    sites = sorted(np.flatnonzero(systems), key=case.positions("locations").__getitem__)
    up = np.hstack([each.availability for each in rounds])
    years = schedule.years * len(rounds)
    unseen = _unseen_backorders(terms, schedule, rounds)
    backorders = np.concatenate([each.backorders for each in rounds])
    return Simulation(
        format=RESULT_FORMAT,
        seconds=control.seconds,
        stopped_by=control.ended_by,
        years=min(years.tolist(), default=_LONGEST_YEARS),
        longest_years=max(years.tolist(), default=_LONGEST_YEARS),
        failures=sum(each.failures for each in rounds),
        expected_backorders=_estimate(backorders, calculated.backorders.sum(), np.inf, above=unseen.max()),
        fleet=_estimate(weight @ up, weight @ available, 1, below=unseen.max() / systems.sum()),
        by_location={
            case.network.ids[site]: _estimate(up[site], available[site], 1, below=unseen[site] / systems[site])
            for site in sites
        },
        few_waits=[case.network.ids[site] for site in sites if unseen[site] / systems[site] > _half_width(up[site])],
    )


def _schedule(evaluation: Evaluation) -> _Schedule:
    case = evaluation.terms.case
    lrus = np.flatnonzero(case.product.parent < 0)
    family = np.searchsorted(lrus, evaluation.part, "right") - 1
    actions_a_year = sum_by(family, evaluation.decisions.flow, len(lrus))
    fails = actions_a_year > 0
    actions_a_year = actions_a_year[fails]
    longest_wait = _longest_waits(evaluation, lrus, family)[fails]
    # Half the work gives every family the same years. The other half gives each the same number of actions, so that
    # one busy consumable cannot crowd out the rest.
    years = _ACTIONS_PER_RUN / 2 * (1 / (actions_a_year.sum() or 1) + 1 / (len(actions_a_year) * actions_a_year))
    # No wait may span a batch.
    years = np.maximum(np.minimum(years, _LONGEST_YEARS), _BATCHES * longest_wait)
    schedule = _Schedule(lrus[fails], longest_wait, years, actions_a_year)
    if schedule.actions_a_year @ schedule.years > _MOST_ACTIONS:
        busiest = int(schedule.actions.argmax())
        message = (
            f"The shortest simulation that gives an interval would take {schedule.actions.sum() / 1e6:,.0f} million "
            f"actions, and the limit is {_MOST_ACTIONS / 1e6:,.0f} million. The busiest LRU is "
            f"{case.label('components', case.product.ids[schedule.lru[busiest]])}, with "
            f"{actions_a_year[busiest]:,.0f} actions a year for {years[busiest]:,.1f} years."
        )
        remedy = "Simulate a copy of the case with fewer systems, or without its busiest consumables."
        raise CaseError([Problem("error", "Too large to simulate", "", None, None, message, remedy)])
    return schedule


def _longest_waits(evaluation: Evaluation, lrus: Ints, family: Ints) -> Floats:
    """By family, in years: the slowest step of each indenture and echelon, one after another."""
    terms = evaluation.terms
    decisions = evaluation.decisions
    product, network = terms.case.product, terms.case.network
    step = evaluation.outcome.days + terms.case.figures("locations", "return_days")[decisions.location]
    keys = (family, product.depth[evaluation.part], network.depth[decisions.location], decisions.failed_at >= 0)
    levels, level = np.unique(np.column_stack(keys), axis=0, return_inverse=True)
    slowest = np.zeros(len(levels))
    np.maximum.at(slowest, level.ravel(), step)
    removed = sum_by(owners_of(terms.removals.start), terms.removals.amount, len(terms.mode_part))
    most_removed = np.ones(len(lrus))
    np.maximum.at(most_removed, np.searchsorted(lrus, terms.mode_part, "right") - 1, removed)
    return np.maximum(sum_by(levels[:, 0].astype(np.int64), slowest, len(lrus)), 1.0) * most_removed / DAYS_A_YEAR


def _play_rounds(simulator: Simulator, schedule: _Schedule, control: Control) -> list[_Round]:
    """Until the precision is reached or the work is used up. The first round is always completed."""
    actions = max(float(schedule.actions.sum()), 1.0)
    most = min(max(round(_MOST_RUNS * _ACTIONS_PER_RUN / actions), 1), _MOST_RUNS)
    started = control.seconds
    rounds: list[_Round] = []
    while len(rounds) < most:
        current = _Round(len(schedule.lru), len(simulator.terms.case.network))
        shown = -1
        for done in current.play(simulator, schedule):
            if rounds and control.must_stop():
                return rounds
            if (percentage := math.floor(100 * (len(rounds) + done / actions) / most)) > shown:
                control.report(_stage(percentage, most * actions, control.seconds - started))
                shown = percentage
        rounds.append(current)
        backorders = np.concatenate([each.backorders for each in rounds])
        enough_waits = np.count_nonzero(backorders) >= _ENOUGH_BATCHES
        if enough_waits and _half_width(backorders) <= SIMULATION_PRECISION * backorders.mean():
            break
    return rounds


def _stage(percentage: int, actions: float, seconds: float) -> str:
    stage = f"Simulating: {percentage}% of at most {actions / 1e6:,.1f} million actions"
    minutes_left = seconds / 60 * (100 / percentage - 1) if percentage else 0
    return f"{stage}, about {minutes_left:.0f} min to go" if minutes_left >= 1 else stage


def _unseen_backorders(terms: Terms, schedule: _Schedule, rounds: list[_Round]) -> Floats:
    """By location: what missed waits of one LRU could add. Batches without any would otherwise read as certainty."""
    seen = np.sum([each.batches_with_waits for each in rounds], axis=0)
    rates = terms.failures[schedule.lru]
    missed_a_year = np.minimum(_UNSEEN_WAITS / (schedule.years * len(rounds))[:, None], rates)
    unseen: Floats = (missed_a_year * schedule.longest_wait[:, None] * (seen < _ENOUGH_BATCHES)).max(axis=0, initial=0)
    return unseen


def _mean_open(intervals: Floats, start: float, years: float, locations: int) -> Floats:
    """By location and batch: how many of the intervals (location, start, end) are open on average."""
    location = intervals[:, 0].astype(np.int64)
    ends = np.clip((intervals[:, 1:] - start) * (_BATCHES / years), 0, _BATCHES)
    mean = np.zeros(locations * _BATCHES)
    while len(location):
        batch = np.minimum(ends[:, 0].astype(np.int64), _BATCHES - 1)
        mean += sum_by(location * _BATCHES + batch, np.minimum(ends[:, 1], batch + 1) - ends[:, 0], len(mean))
        ends[:, 0] = batch + 1
        goes_on = ends[:, 1] > ends[:, 0]
        location = location[goes_on]
        ends = ends[goes_on]
    return mean.reshape(locations, _BATCHES)


def _half_width(batches: Floats) -> float:
    """A wait can reach into the next batch, so neighbours that move together widen the interval."""
    deviation = batches - batches.mean()
    variance = (deviation @ deviation + 2 * max(deviation[1:] @ deviation[:-1], 0)) / (len(batches) - 1)
    return _STUDENT_95 * math.sqrt(variance / len(batches))


def _estimate(batches: Floats, calculated: float, most: float, below: float = 0, above: float = 0) -> Estimate:
    """`below` and `above` widen the interval."""
    mean = min(float(batches.mean()), most)
    half = _half_width(batches)
    low = max(mean - half - float(below), 0.0)
    high = min(mean + half + float(above), most)
    return Estimate(mean=mean, low=low, high=high, calculated=float(calculated))
