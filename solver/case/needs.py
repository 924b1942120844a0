"""The resources that each action needs, for each way of doing it."""

from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats, Ints, Ragged, entries_of, starts_of
from solver.case.rules import resource_terms
from solver.case.tables import ACTIONS

if TYPE_CHECKING:
    from solver.case.terms import Terms

_Hours = dict[int, float]


class Needs:
    """Each mode and action has one *way* for each `option` among its requirements, or a single one without any.

    A development cost is paid once for the whole network. So it is a resource of its own, numbered after the case's,
    that stands at location 0 and is needed wherever its resource is. Every solver then treats it as any fixed charge.
    """

    def __init__(self, terms: "Terms") -> None:
        case = terms.case
        self._external = terms.external
        self.resource_ids = list(case.by_id["resources"])
        is_new = ~resource_terms(case)["installed"].any(axis=1)
        self.developed: Ints = np.flatnonzero(is_new & (case.figures("resources", "development_cost") > 0))
        development = {resource: len(self.resource_ids) + at for at, resource in enumerate(self.developed.tolist())}

        by_option = self._by_option(terms)
        counts = np.ones(len(terms.modes) * len(ACTIONS), np.int64)
        for task, options in by_option.items():
            counts[task] = max(len(options.keys() - {None}), 1)
        self._way_start = starts_of(counts)
        self._options: dict[int, str] = {}
        entries = []
        for task, options in by_option.items():
            always = options.get(None, {})
            for way, option in enumerate(sorted(filter(None, options)) or [None], int(self._way_start[task])):
                hours = dict(always)
                if option is not None:
                    self._options[way] = option
                    hours |= {resource: always.get(resource, 0.0) + more for resource, more in options[option].items()}
                hours |= {development[resource]: 0.0 for resource in hours if resource in development}
                entries += [(way, resource, amount) for resource, amount in hours.items()]
        self.by_way = Ragged.of_entries(entries, int(self._way_start[-1]))

    def _by_option(self, terms: "Terms") -> dict[int, dict[str | None, _Hours]]:
        """By `mode × 4 + action`. A row for one mode wins over one for all."""
        case = terms.case
        resources = {resource: number for number, resource in enumerate(self.resource_ids)}
        start = terms.mode_start.tolist()
        found: dict[int, dict[str | None, _Hours]] = {}
        for row in sorted(case.rows_by_part("requirements"), key=lambda row: ("mode" in row, "hours" in row)):
            action = ACTIONS.index(row.get("action", "repair"))
            part = case.parts.index[row["component"]]
            modes = (
                [terms.mode_index[row["component"], row["mode"]]] if "mode" in row else range(*start[part : part + 2])
            )
            for mode in modes:
                hours = found.setdefault(mode * len(ACTIONS) + action, {}).setdefault(row.get("option"), {})
                hours[resources[row["resource"]]] = row.get("hours", 0.0)
        return found

    def way_counts(self, mode: Ints, location: Ints, action: Ints) -> Ints:
        """An external location needs nothing, so it has one way."""
        return np.where(self._external[location], 1, np.diff(self._way_start)[mode * len(ACTIONS) + action])

    def options(self, mode: int, location: int, action: int) -> list[str | None]:
        """The label of each way."""
        if not self._options or self._external[location]:
            return [None]
        task = mode * len(ACTIONS) + action
        return [self._options.get(way) for way in range(self._way_start[task], self._way_start[task + 1])]

    def of(self, mode: Ints, location: Ints, action: Ints, way: Ints) -> tuple[Ints, Ints, Floats]:
        """For each facility that one of these actions needs: the action's position, the facility and the hours."""
        own = np.flatnonzero(~self._external[location])
        position, need = entries_of(self.by_way.start, (self._way_start[mode * len(ACTIONS) + action] + way)[own])
        resource = self.by_way.member[need]
        where = np.where(resource < len(self.resource_ids), location[own[position]], 0)
        return own[position], resource * len(self._external) + where, self.by_way.amount[need]
