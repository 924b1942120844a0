"""Resources at locations: what may stand where, at what price, and how many units a plan needs."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints, owners_of, sum_by
from solver.case.money import yearly_share
from solver.case.rules import resource_terms
from solver.case.terms import Terms
from solver.flow.graph import Graph

CAPACITY_TOLERANCE = 1e-5
"""In units. A plan that fills a resource exactly comes out of the MIP this close to it."""


@dataclass(frozen=True, eq=False)
class Facilities:
    """A facility is a resource at a location, numbered `resource × locations + location`.

    Development costs follow as further resources; `Needs` says how.
    """

    price: Floats
    """Of one unit a year, its share of the outlay included."""
    outlay: Floats
    """For one unit, at the start."""
    installed: Floats
    least: Floats
    """Units that must stand there: the installed ones, or with uniform echelons the most in the echelon."""
    most: Floats
    capacity: Floats
    """Hours a year of one unit; infinite where work takes no hours."""
    leader: Ints
    """The facility whose number of units this one must match; itself, unless echelons are uniform."""

    def __len__(self) -> int:
        return len(self.price)

    @classmethod
    def of(cls, terms: Terms) -> "Facilities":
        case = terms.case
        needs = terms.needs
        ruled = resource_terms(case)
        development = np.zeros((len(needs.developed), len(case.network)))
        development[:, 0] = case.figures("resources", "development_cost")[needs.developed]
        outlay = np.append(ruled["price"], development)
        none = np.zeros(development.size)
        price = np.append(ruled["annual_cost"], none) + yearly_share(case) * outlay
        installed = np.append(ruled["installed"], none)
        most = np.where(np.append(ruled["allowed"], none + 1) > 0, np.inf, installed)
        capacity = np.append(case.figures("resources", "capacity_hours"), np.full(len(development), np.nan))
        capacity[np.isnan(capacity) | (sum_by(needs.by_way.member, needs.by_way.amount, len(capacity)) == 0)] = np.inf
        first_alike = np.tile(np.arange(len(case.network)), (len(capacity), 1))
        if case.setting("uniform_echelons"):
            own = np.flatnonzero(~terms.external)
            _, first, group = np.unique(terms.echelon[own], return_index=True, return_inverse=True)
            first_alike[: len(needs.resource_ids), own] = own[first][group]
        leader = (np.arange(len(capacity))[:, None] * len(case.network) + first_alike).ravel()
        least = installed.copy()
        np.maximum.at(least, leader, installed)
        np.minimum.at(most, leader, most.copy())
        capacity = np.repeat(capacity, len(case.network))
        return cls(price, outlay, installed, least[leader], most[leader], capacity, leader)

    @property
    def limited(self) -> Bools:
        return np.isfinite(self.capacity)

    def units_for(self, used: Bools, hours: Floats) -> Floats:
        """The fewest units that do this work, whether or not they are allowed."""
        units = np.maximum(np.maximum(used, np.ceil(hours / self.capacity - CAPACITY_TOLERANCE)), self.least)
        np.maximum.at(units, self.leader, units.copy())
        return units[self.leader]

    def units_for_flow(self, graph: Graph, flow: Floats) -> Floats:
        need_flow = flow[owners_of(graph.need_start)]
        used = sum_by(graph.need_facility, need_flow, len(self)) > 0
        return self.units_for(used, sum_by(graph.need_facility, need_flow * graph.need_hours, len(self)))

    def cost_of(self, units: Floats) -> float:
        """Infinite if more units are asked for than may stand."""
        return float(np.sum(self.price * (units - self.installed))) if (units <= self.most).all() else np.inf
