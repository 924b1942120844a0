"""The master program: one column per family, the facilities that they need, and the targets."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, starts_of, sum_by
from solver.control import Control
from solver.flow.facilities import Facilities
from solver.flow.model import UnitVariables
from solver.joint.pool import Family, Mix
from solver.mip.highs import Effort, solve_program
from solver.mip.program import Program
from solver.spares.targets import Rows

FULL = 1 - 2e-6
"""The share of a row's allowance that a program may use; the rest is for the solver's tolerance."""
_NO_WEIGHT = 1e-7
_FEW_FACILITIES = 150
"""With more, branching on all of them takes longer than the search has."""
_HOPELESS = 1e3
"""A column that uses this many times a row's allowance is as bad as any worse one."""
_MISS_PENALTY = 1e4
"""Times the plan's cost, for each allowance by which a row is missed: a nearer plan beats a cheaper one."""


@dataclass(frozen=True, eq=False)
class Choice:
    mixes: list[Mix]
    """One for each family."""
    units: Floats
    cost: float
    fills_a_capacity: bool = False

    @property
    def heaviest(self) -> list[Mix]:
        return [{next(iter(mix)): 1.0} for mix in self.mixes]


class Master:
    """With `whole` off, a family may mix its columns; units are whole either way.

    `start` is among the `offered` columns. Where it misses the targets, the program looks for the least miss instead.
    """

    def __init__(
        self,
        families: list[Family],
        offered: list[Ints],
        facilities: Facilities,
        rows: Rows,
        start: Choice,
        *,
        whole: bool,
    ) -> None:
        self.facilities = facilities
        self.program = Program()
        self._offers = list(zip(families, offered, strict=True))
        self._column = np.concatenate(offered)
        self._family = np.repeat(np.arange(len(offered)), [len(columns) for columns in offered])
        cost = np.concatenate([family.cost[columns] for family, columns in self._offers])
        self.weights = self.program.add_variables(cost, integer=whole)
        self.program.add_terms(self.program.add_rows(len(offered), 1, 1)[self._family], self.weights, 1)
        self._link_facilities()
        self.hint = np.zeros(self.program.variable_count)
        self.hint[self.weights] = self._column == np.array([next(iter(mix)) for mix in start.mixes])[self._family]
        self.hint[self.units.variables] = self.units.values_of(start.units)
        self._meet_targets(rows, start.cost)

    def _link_facilities(self) -> None:
        """For each family and facility: Σ weight of its columns that need it ≤ units; Σ hours ≤ capacity × units."""
        program = self.program
        facilities = self.facilities
        first = starts_of(np.array([len(columns) for _, columns in self._offers]))
        needs = []
        for number, (family, columns) in enumerate(self._offers):
            policies = family.policy_numbers[columns]
            uses = family.uses[policies]
            hours = family.hours[policies]
            row, position = np.nonzero(uses | (hours != 0))
            needs.append((first[number] + row, family.facilities[position], uses[row, position], hours[row, position]))
        column, facility, uses, hours = (np.concatenate(each) for each in zip(*needs, strict=True))
        self.units = UnitVariables(program, facilities, facility, sum_by(facility, np.abs(hours), len(facilities)))

        linked = uses & (facilities.least[facility] == 0)
        links, link = np.unique((self._family[column] * len(facilities) + facility)[linked], return_inverse=True)
        link_rows = program.add_rows(len(links), high=0)
        program.add_terms(link_rows[link], self.weights[column[linked]], 1)
        program.add_terms(link_rows, self.units.at(links % max(len(facilities), 1)), -1)

        timed = facilities.limited[facility]
        self.limited, position = np.unique(facility[timed], return_inverse=True)
        self.capacity_rows = program.add_rows(len(self.limited), high=facilities.least[self.limited])
        load = (hours / facilities.capacity[facility])[timed]
        self._loads = position, column[timed], load
        program.add_terms(self.capacity_rows[position], self.weights[column[timed]], load)
        program.add_terms(self.capacity_rows, self.units.at(self.limited), -1)

    def _meet_targets(self, rows: Rows, cost: float) -> None:
        """For each row: Σ weight × the column's share of the allowance ≤ 1."""
        usage = rows.usage(np.vstack([family.loss[columns] for family, columns in self._offers]))
        usage = np.clip(usage, -_HOPELESS, _HOPELESS)
        at_start = self.hint[self.weights] @ usage
        target_rows = self.program.add_rows(len(rows), high=np.clip(at_start, FULL, 1))
        column, row = np.nonzero(usage)
        self.program.add_terms(target_rows[row], self.weights[column], usage[column, row])
        if (at_start > 1).any():
            penalty = _MISS_PENALTY * (cost or self.program.cost.max() or 1.0)
            excess = self.program.add_variables(np.full(len(rows), penalty), upper=np.inf)
            self.program.add_terms(target_rows, excess, -1)
            self.hint = np.append(self.hint, np.maximum(at_start - 1, 0))

    def solve(self, control: Control, effort: Effort, seed: int) -> Choice | None:
        options = effort.options | {"random_seed": seed % 2**31}
        solution = solve_program(self._near_start(control), control, effort.gap, self.hint, options)
        if solution.values is None:
            return None
        weight = solution.values[self.weights]
        mixes: list[Mix] = [{} for _ in self._offers]
        for position in np.argsort(-weight, kind="stable")[: np.count_nonzero(weight > _NO_WEIGHT)].tolist():
            mixes[self._family[position]][int(self._column[position])] = float(weight[position])
        units = self.units.units(solution.values)
        position, column, load = self._loads
        is_full = sum_by(position, load * weight[column], len(self.limited)) > FULL * units[self.limited]
        return Choice(mixes, units, self.program.objective(solution.values), bool(is_full.any()))

    def split_for_capacity(self, choice: Choice) -> list[Mix]:
        """The heaviest columns, but the whole mix for the families whose columns differ in the hours that count."""
        mixes = choice.heaviest
        for number, ((family, _), mix) in enumerate(zip(self._offers, choice.mixes, strict=True)):
            hours = family.hours[family.policy_numbers[list(mix)]][:, self.facilities.limited[family.facilities]]
            if not np.allclose(hours, hours[0], atol=0):
                mixes[number] = mix
        return mixes

    def _near_start(self, control: Control) -> Program:
        """With many facilities, leaves open only those on which the start and the relaxation disagree, as RINS does."""
        units = self.units.variables
        if len(units) <= _FEW_FACILITIES or (relaxed := solve_program(self.program.relaxed(), control).values) is None:
            return self.program
        agreed = units[np.abs(relaxed[units] - self.hint[units]) < 1e-6]
        return self.program.fixed(agreed, self.hint[agreed])

    def hourly_prices(self, control: Control, choice: Choice) -> Floats | None:
        """With the chosen units standing: the dual value of an hour at each facility."""
        if not choice.fills_a_capacity:
            return np.zeros(len(self.facilities))
        relaxed = self.program.fixed(self.units.variables, self.units.values_of(choice.units)).relaxed()
        duals = solve_program(relaxed, control).duals
        if duals is None:
            return None
        hourly = np.zeros(len(self.facilities))
        hourly[self.limited] = -duals[self.capacity_rows] / self.facilities.capacity[self.limited]
        return np.maximum(hourly, 0)
