"""A priced product on a network of sites and depots: what the network, extensions and spares generators share."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

from solver.case.case import Document
from solver.generators.draws import rounded
from solver.generators.product import Part, Rows, grow_product, indenture_sizes, needs, numbered, size_conflicts
from solver.generators.recipe import Recipe, child_count, choice, component_count, number, whole

SITE, DEPOT, CENTRAL = ECHELONS = ("site", "intermediate depot", "central depot")
RESOURCE_NEEDS = {"few": (0.7, 0.2, 0.1), "many": (0.25, 0.5, 0.25)}


@dataclass(frozen=True, kw_only=True)
class Fleet(Recipe):
    components: int = component_count(775)
    indentures: int = whole(3, 1, 10, "Levels of the product.")
    children: float = child_count(5)
    highest_rate: float = number(1, 0.01, 100, "An LRU fails between 0.01 and this many times a year in a system.")
    resources: int = whole(10, 0, 10_000, "Resources to draw from; one that no repair needs is left out.")
    resource_needs: str = choice(
        "few", tuple(RESOURCE_NEEDS), "Components that need 0, 1 and 2 resources. few: 70:20:10. many: 25:50:25."
    )
    depots: int = whole(2, 0, 100, "Intermediate depots. With 0, the central depot supplies the sites.")
    sites: int = whole(2, 1, 100, "Sites under each depot, with one system each.")
    right_sites: int | None = whole(None, 1, 100, "Sites under each depot of the right half, if not as on the left.")
    right_repair_factor: float = number(1, 0, 100, "Multiplies repair costs in the right half.")
    right_move_factor: float = number(1, 0, 100, "Multiplies move costs in the right half.")
    vary: float = number(0, 0, 0.9, "Each location's usage and supply time differ at random by up to this share.")

    def conflicts(self) -> list[str]:
        found = size_conflicts(self.components, self.indentures, self.children)
        if self.depots < 2 and (self.right_sites, self.right_repair_factor, self.right_move_factor) != (None, 1, 1):
            found.append("The network has no right half. Set --depots to 2 or more, or drop the --right options.")
        return found

    @abstractmethod
    def supply_days(self) -> float:
        """From a location's parent, before `vary`."""

    def parts(self) -> list[Part]:
        return grow_product(indenture_sizes(self.components, self.indentures, self.children), self.draws("product"))

    def fleet_tables(self, parts: list[Part]) -> Document:
        """Everything but the settings and the times of repair and purchase."""
        return {"locations": self._locations(), "components": self._components(parts), **self._resources(parts)}

    def _locations(self) -> Rows:
        draws, supply_days = self.draws("network"), self.supply_days()

        def varied(value: float) -> float:
            return rounded(value * draws.uniform(1 - self.vary, 1 + self.vary))

        def location(name: str, parent: str, echelon: str, factors: dict[str, float]) -> dict[str, Any]:
            fleet = {"systems": 1, "usage": varied(1)} if echelon == SITE else {}
            row = {"id": name, "parent": parent, "echelon": echelon, "supply_days": varied(supply_days)}
            return row | fleet | factors

        rows: Rows = [{"id": "CENTRAL", "echelon": CENTRAL}]
        if self.depots == 0:
            rows += (location(site, "CENTRAL", SITE, {}) for site in numbered("S", self.sites))
        right = {
            "repair_cost_factor": float(self.right_repair_factor),
            "move_cost_factor": float(self.right_move_factor),
        }
        for position, depot in enumerate(numbered("D", self.depots)):
            sites, factors = (self.sites, {}) if 2 * position < self.depots else (self.right_sites or self.sites, right)
            rows.append(location(depot, "CENTRAL", DEPOT, factors))
            rows += (location(site, depot, SITE, factors) for site in numbered(f"{depot}-S", sites))
        return rows

    def _components(self, parts: list[Part]) -> Rows:
        draws = self.draws("figures")
        net = {part: draws.price(1000, 100_000) for part in parts}
        gross: dict[Part, float] = {}
        for part in reversed(parts):
            gross[part] = math.fsum([net[part], *(gross[child.same_as or child] for child in part.children)])
        rates: dict[Part, float] = {}
        for part in parts:
            if part.parent is None:
                rates[part] = draws.uniform(0.01, self.highest_rate)
            else:
                share = min(1, draws.uniform(0.5, 1.25) / len(part.parent.children))
                rates[part] = rounded(rates[part.parent] * share)
        return [
            part.row(
                failure_rate=rates[part],
                price=rounded(gross[part]),
                repair_cost=rounded(net[part] * draws.uniform(0.1, 0.4)),
                discard_cost=rounded(gross[part] * draws.uniform(0.75, 1.25)),
                move_cost=rounded(gross[part] * 0.01),
            )
            for part in parts
        ]

    def _resources(self, parts: list[Part]) -> Document:
        draws = self.draws("resources")
        costs = {resource: draws.price(10_000, 1_000_000) for resource in numbered("R", self.resources)}
        pairs = list(needs(parts, list(costs), RESOURCE_NEEDS[self.resource_needs], draws))
        needed = {resource for _, resource in pairs}
        return {
            "resources": [{"id": resource, "annual_cost": costs[resource]} for resource in sorted(needed)],
            "requirements": [{"component": component, "resource": resource} for component, resource in pairs],
        }
