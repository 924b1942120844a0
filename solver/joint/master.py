"""The master program: one option per family, the resources that they need, and the goal."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, sum_by
from solver.control import Control
from solver.flow.model import UnitVariables
from solver.flow.places import Places
from solver.joint.pool import Option
from solver.mip.highs import Effort, solve_program
from solver.mip.program import Program

FULL = 1 - 2e-6
"""The share of the allowed loss that a program may use; the rest is for the solver's tolerance."""
_FEW_PLACES = 150
_HOPELESS = 1e3
"""An option that uses this many times the allowed loss is as bad as any worse one."""


@dataclass(frozen=True, eq=False)
class Choice:
    options: list[Option]
    """For each family, the option with most weight."""
    units: Floats
    cost: float


class Master:
    """With `whole` off, a family may mix its options; resources are whole either way.

    `start` is a plan among the options. Where it misses the goal, the program looks for the least miss instead.
    """

    def __init__(self, offered: list[list[Option]], places: Places, rows: Floats, start: Choice, whole: bool) -> None:
        self.places, self.program = places, Program()
        self.options = [option for options in offered for option in options]
        self.family = np.repeat(np.arange(len(offered)), [len(options) for options in offered])
        self.weights = self.program.add_variables(np.array([option.cost for option in self.options]), integer=whole)
        self.program.add_terms(self.program.add_rows(len(offered), 1, 1)[self.family], self.weights, 1)
        self._link_resources()
        chosen = set(start.options)
        self.hint = np.zeros(self.program.variable_count)
        self.hint[self.weights] = [option in chosen for option in self.options]
        self.hint[self.units.variables] = self.units.values_of(start.units)
        self._meet_goal(rows, start.cost)

    def _link_resources(self) -> None:
        """For each family and place: Σ weight of its options that need the place ≤ units; and the hours fit."""
        program, places = self.program, self.places
        option = np.repeat(np.arange(len(self.options)), [len(option.policy.places) for option in self.options])
        place = np.concatenate([option.policy.places for option in self.options])
        hours = np.concatenate([option.policy.hours for option in self.options])
        self.units = UnitVariables(program, places, place, sum_by(place, hours, len(places)))
        linked = places.least[place] == 0
        links, link = np.unique((self.family[option] * len(places) + place)[linked], return_inverse=True)
        link_rows = program.add_rows(len(links), high=0)
        program.add_terms(link_rows[link], self.weights[option[linked]], 1)
        program.add_terms(link_rows, self.units.at(links % max(len(places), 1)), -1)
        timed = places.limited[place]
        self.limited_places, position = np.unique(place[timed], return_inverse=True)
        self.capacity_rows = program.add_rows(len(self.limited_places), high=places.least[self.limited_places])
        load = (hours / places.capacity[place])[timed]
        program.add_terms(self.capacity_rows[position], self.weights[option[timed]], load)
        program.add_terms(self.capacity_rows, self.units.at(self.limited_places), -1)

    def _meet_goal(self, rows: Floats, cost: float) -> None:
        """For each row of the goal: Σ weight × the option's share of the allowed loss ≤ 1."""
        usage = np.minimum(np.array([option.loss for option in self.options]) @ rows.T, _HOPELESS)
        at_start = self.hint[self.weights] @ usage
        goal_rows = self.program.add_rows(len(rows), high=np.clip(at_start, FULL, 1))
        self.program.add_terms(goal_rows, self.weights[:, None], usage)
        if (at_start > 1).any():
            excess = self.program.add_variables(np.full(len(rows), 1e4 * (cost + 1)), upper=np.inf)
            self.program.add_terms(goal_rows, excess, -1)
            self.hint = np.append(self.hint, np.maximum(at_start - 1, 0))

    def solve(self, control: Control, effort: Effort, seed: int) -> Choice | None:
        options = effort.options | {"random_seed": seed % 2**31}
        solution = solve_program(self._near_start(control), control, effort.gap, self.hint, options)
        if solution.values is None:
            return None
        order = np.lexsort((-solution.values[self.weights], self.family))
        heaviest = order[np.unique(self.family[order], return_index=True)[1]]
        options_chosen = [self.options[position] for position in heaviest]
        return Choice(options_chosen, self.units.units(solution.values), self.program.objective(solution.values))

    def _near_start(self, control: Control) -> Program:
        """With many places, leaves open only those on which the start and the program's relaxation disagree."""
        places = self.units.variables
        if len(places) <= _FEW_PLACES or (relaxed := solve_program(self.program.relaxed(), control).values) is None:
            return self.program
        agreed = places[np.abs(relaxed[places] - self.hint[places]) < 1e-6]
        return self.program.fixed(agreed, self.hint[agreed])

    def hourly_prices(self, control: Control, units: Floats) -> Floats | None:
        """With these units standing: what an hour is worth at each place."""
        relaxed = self.program.fixed(self.units.variables, self.units.values_of(units)).relaxed()
        duals = solve_program(relaxed, control).duals
        if duals is None:
            return None
        hourly = np.zeros(len(self.places))
        hourly[self.limited_places] = -duals[self.capacity_rows] / self.places.capacity[self.limited_places]
        return np.maximum(hourly, 0)
