"""Simulating a result's plan, and setting what happens beside what was calculated.

A round runs each cluster of parts once, for years of its own, and measures them in batches. Clusters are independent,
so their backorders and failure rates add up and their availabilities multiply, batch by batch.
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
from solver.result import RESULT_FORMAT, SIMULATION_PRECISION, Plan, Simulation
from solver.spares.pricing import StockEvaluation, stock_of
from solver.spares.simulation import Simulator
from solver.spares.streams import Streams
from solver.studies.batches import BATCHES, counted, half_width, mean_open
from solver.studies.observations import ENOUGH_BATCHES, Observations, Round

_ACTIONS_PER_RUN = 3e5
_MOST_RUNS = 10
_MOST_ACTIONS = 3e7
"""For a plan so busy that its one shortest round exceeds the usual work."""
_LONGEST_YEARS = 1e6


@dataclass(frozen=True, eq=False)
class _Schedule:
    """One round, by cluster. Clusters that never fail are left out."""

    cluster_of_stream: Ints
    warm_up: Floats
    """The longest wait, in years. As much is run before and after the measured years."""
    years: Floats
    actions_a_year: Floats

    @property
    def actions(self) -> Floats:
        return self.actions_a_year * (self.years + 2 * self.warm_up)


def simulate_plan(terms: Terms, plan: Plan, options: Options, control: Control) -> Simulation:
    if "stock" not in plan:
        raise ValueError("Only a plan with spares can be simulated: run the joint analysis, or evaluate.")
    stock = stock_of(terms, plan)
    evaluation = Evaluation(terms, Decisions.of_rows(terms, plan["decisions"]))
    streams = Streams.of(terms.case)
    longest_wait = _longest_waits(evaluation)[streams.part]
    schedule = _schedule(evaluation, streams, longest_wait)
    rounds = _play_rounds(Simulator(evaluation, streams, stock, options.seed), schedule, control)
    years = schedule.years * len(rounds)
    seen = Observations(
        StockEvaluation(evaluation, stock), streams, rounds, years[schedule.cluster_of_stream], longest_wait
    )
    by_system, by_system_and_location = seen.availability_by_system()
    return Simulation(
        format=RESULT_FORMAT,
        seconds=control.seconds,
        stopped_by=control.ended_by,
        years=min(years.tolist(), default=_LONGEST_YEARS),
        longest_years=max(years.tolist(), default=_LONGEST_YEARS),
        failures=sum(each.failure_count for each in rounds),
        expected_backorders=seen.backorders(),
        fleet=seen.fleet_availability(),
        by_location=seen.availability_by_location(),
        few_waits=seen.sites_with_few_waits(),
        by_system=by_system,
        by_system_and_location=by_system_and_location,
        fill_rate=seen.fill_rates(),
        mean_wait_days=seen.mean_waits(),
    )


def _schedule(evaluation: Evaluation, streams: Streams, longest_wait: Floats) -> _Schedule:
    case = evaluation.terms.case
    cluster = case.parts.cluster
    failing, cluster_of_stream = np.unique(cluster[streams.part], return_inverse=True)
    actions_a_year = sum_by(cluster[evaluation.part], evaluation.decisions.flow, len(cluster))[failing]
    warm_up = np.zeros(len(failing))
    np.maximum.at(warm_up, cluster_of_stream, longest_wait + streams.swap_years)
    # Half the work gives every cluster the same years. The other half gives each the same number of actions, so that
    # one busy consumable cannot crowd out the rest.
    years = _ACTIONS_PER_RUN / 2 * (1 / (actions_a_year.sum() or 1) + 1 / (len(actions_a_year) * actions_a_year))
    # No wait may span a batch.
    years = np.maximum(np.minimum(years, _LONGEST_YEARS), BATCHES * warm_up)
    schedule = _Schedule(cluster_of_stream, warm_up, years, actions_a_year)
    if actions_a_year @ years > _MOST_ACTIONS:
        busiest = int(schedule.actions.argmax())
        failures = evaluation.terms.failures.sum(axis=1) * (cluster == failing[busiest])
        others = " and those that share parts with it" if np.count_nonzero(failures) > 1 else ""
        message = (
            f"The shortest simulation that gives an interval would take {schedule.actions.sum() / 1e6:,.0f} million "
            f"actions, and the limit is {_MOST_ACTIONS / 1e6:,.0f} million. The busiest LRU is "
            f"{case.label('components', case.parts.ids[failures.argmax()])}{others}, with "
            f"{actions_a_year[busiest]:,.0f} actions a year for {years[busiest]:,.1f} years."
        )
        remedy = "Simulate a copy of the case with fewer systems, or without its busiest consumables."
        raise CaseError([Problem("error", "Too large to simulate", "", None, None, message, remedy)])
    return schedule


def _longest_waits(evaluation: Evaluation) -> Floats:
    """By part, in years: its slowest step at each echelon, one after another, and the waits for its subcomponents."""
    terms = evaluation.terms
    case = terms.case
    decisions = evaluation.decisions
    step = evaluation.outcome.days + case.figures("locations", "return_days")[decisions.location]
    keys = (evaluation.part, case.network.depth[decisions.location], decisions.failed_at >= 0)
    levels, level = np.unique(np.column_stack(keys), axis=0, return_inverse=True)
    slowest = np.zeros(len(levels))
    np.maximum.at(slowest, level.ravel(), step)
    own = sum_by(levels[:, 0].astype(np.int64), slowest, len(case.parts))
    removed = sum_by(owners_of(terms.removals.start), terms.removals.amount, len(terms.mode_part))
    most_removed = np.ones(len(own))
    np.maximum.at(most_removed, terms.mode_part, removed)
    repair, child_mode, flow = evaluation.removed
    assembly = evaluation.part[repair[flow > 0]]
    child = terms.mode_part[child_mode[flow > 0]]
    days = own.copy()
    for _ in range(case.parts.depth.max(initial=0)):
        np.maximum.at(days, assembly, own[assembly] + most_removed[assembly] * days[child])
    return np.maximum(days, 1.0) / DAYS_A_YEAR


def _play(simulator: Simulator, schedule: _Schedule, seen: Round) -> Iterator[float]:
    """Fills in one round. Yields the actions done so far, every few thousand failures."""
    streams = simulator.streams
    systems = simulator.terms.case.fleet.count
    locations = len(seen.backorders)
    done = 0.0
    for cluster, actions in enumerate(schedule.actions.tolist()):
        members = np.flatnonzero(schedule.cluster_of_stream == cluster)
        warm_up = schedule.warm_up[cluster]
        whole = float(schedule.years[cluster] + 2 * warm_up)
        batches_a_year = BATCHES / schedule.years[cluster]
        down = np.zeros_like(seen.availability)
        waited = np.zeros((len(members), BATCHES))
        stopped = np.zeros_like(waited)
        for until, failures, waits, outages in simulator.run_cluster(members, whole):
            for times in (failures["time"], waits["start"], waits["end"], outages["start"], outages["end"]):
                times[:] = (times - warm_up) * batches_a_year
            failed = counted(streams.location[failures["stream"]], failures["time"], locations)
            seen.failure_count += int(failed.sum())
            seen.failures += failed * batches_a_year
            location = streams.location[waits["stream"]]
            seen.stockouts += counted(location, waits["start"], locations) * batches_a_year
            seen.backorders += mean_open(location, waits["start"], waits["end"], locations)
            down += mean_open(outages["group"], outages["start"], outages["end"], len(systems))
            lasting = waits[waits["end"] > waits["start"]]
            for counts, rows in ((waited, lasting), (stopped, lasting[lasting["stops"]])):
                counts += counted(np.searchsorted(members, rows["stream"]), rows["start"], len(members))
            yield done + actions * until / whole
        seen.availability *= np.clip(1 - down / systems[:, None], 0, 1)
        seen.batches_with_waits[members] = np.count_nonzero(waited, axis=1)
        seen.batches_with_stops[members] = np.count_nonzero(stopped, axis=1)
        done += actions


def _play_rounds(simulator: Simulator, schedule: _Schedule, control: Control) -> list[Round]:
    """Until the precision is reached or the work is used up. The first round is always completed."""
    actions = max(float(schedule.actions.sum()), 1.0)
    most = min(max(round(_MOST_RUNS * _ACTIONS_PER_RUN / actions), 1), _MOST_RUNS)
    started = control.seconds
    rounds: list[Round] = []
    while len(rounds) < most:
        current = Round(simulator.terms.case, simulator.streams)
        shown = -1
        for done in _play(simulator, schedule, current):
            if rounds and control.must_stop():
                return rounds
            if (percentage := math.floor(100 * (len(rounds) + done / actions) / most)) > shown:
                control.report(_stage(percentage, most * actions, control.seconds - started))
                shown = percentage
        rounds.append(current)
        backorders = np.concatenate([each.backorders.sum(axis=0) for each in rounds])
        enough_waits = np.count_nonzero(backorders) >= ENOUGH_BATCHES
        if enough_waits and half_width(backorders) <= SIMULATION_PRECISION * backorders.mean():
            break
    return rounds


def _stage(percentage: int, actions: float, seconds: float) -> str:
    stage = f"Simulating: {percentage}% of at most {actions / 1e6:,.1f} million actions"
    minutes_left = seconds / 60 * (100 / percentage - 1) if percentage else 0
    return f"{stage}, about {minutes_left:.0f} min to go" if minutes_left >= 1 else stage
