"""A case as arrays, with its defaults filled in and its rules merged."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, Ragged, owners_of, starts_of
from solver.case.case import Case
from solver.case.money import yearly_share
from solver.case.needs import Needs
from solver.case.rules import rules_by_precedence
from solver.case.tables import ACTIONS, DISCARD, MOVE, OUTSOURCE, REPAIR

NOT_FAILED = -1
"""The `failed_at` of units that nobody has tried to repair."""


class Outcome(NamedTuple):
    """What follows from one unit of each of a list of actions."""

    offered: Bools
    cost: Floats
    days: Floats
    no_fault_found: Floats
    unsuccessful: Floats
    repaired: Floats
    """The share that is repaired by replacing subcomponents, if it has any."""


@dataclass(frozen=True, eq=False)
class Terms:
    """Parts and locations are numbered as in the case. A part without failure modes has one."""

    case: Case

    @cached_property
    def modes(self) -> list[tuple[str, str | None]]:
        shares = self.case.mode_shares
        return [(component, mode) for component in self.case.parts.ids for mode in shares.get(component, (None,))]

    @cached_property
    def mode_index(self) -> dict[tuple[str, str | None], int]:
        return {mode: position for position, mode in enumerate(self.modes)}

    @cached_property
    def mode_start(self) -> Ints:
        shares = self.case.mode_shares
        return starts_of(np.array([len(shares.get(component, ())) or 1 for component in self.case.parts.ids]))

    @cached_property
    def mode_part(self) -> Ints:
        return owners_of(self.mode_start)

    @cached_property
    def mode_share(self) -> Floats:
        shares = self.case.mode_shares
        given = np.array([1.0 if mode is None else shares[component][mode] for component, mode in self.modes])
        # The checks let shares miss 1 by a millionth; no failure may get lost in that.
        return given / np.bincount(self.mode_part, given)[self.mode_part]

    @cached_property
    def holding_cost(self) -> Floats:
        by_rate = self.case.setting("holding_rate") * self.case.part_figures("price")
        return _filled(self.case.part_figures("holding_cost"), by_rate)

    @cached_property
    def spare_cost(self) -> Floats:
        """A year, of one spare that must be bought."""
        return self.holding_cost + yearly_share(self.case) * self.case.part_figures("price")

    @cached_property
    def inventory(self) -> Floats:
        """By part and location."""
        case = self.case
        inventory = np.zeros((len(case.parts), len(case.network)))
        for row in case.tables["inventory"]:
            inventory[case.parts.index[row["component"]], case.network.index[row["location"]]] += row["quantity"]
        return inventory

    @cached_property
    def owned(self) -> Floats:
        return self.inventory.sum(axis=1)

    def stock_costs(self, stock: Floats) -> Floats:
        """By part, a year. What is owned may be moved, and is held whether it is needed or not."""
        return self.owned * self.holding_cost + np.maximum(stock.sum(axis=1) - self.owned, 0) * self.spare_cost

    @cached_property
    def failures(self) -> Floats:
        """A part's failures a year as an LRU, by part and location."""
        case = self.case
        failures = np.zeros((len(case.parts), len(case.network)))
        np.add.at(failures, case.parts.of_position[case.fleet.lru_positions], case.fleet.failures_by_location)
        return failures

    @cached_property
    def fill_rate_targets(self) -> dict[int, float]:
        """Of the locations that have one, and failures."""
        common = self.case.setting("target_fill_rate")
        targets = [row.get("target_fill_rate", common) for row in self.case.by_id["locations"].values()]
        failing = np.flatnonzero(self.failures.any(axis=0)).tolist()
        return {location: targets[location] for location in failing if targets[location] is not None}

    @cached_property
    def removals(self) -> Ragged:
        """For each mode, the child modes that one successful repair removes, and how many."""
        case = self.case
        share = self.mode_share.tolist()
        start = self.mode_start.tolist()
        amounts = (case.removed_per_repair * case.fleet.listing_weights[case.product.parent]).tolist()
        found: dict[tuple[int, int], float] = {}
        for row, amount in zip(case.by_id["components"].values(), amounts, strict=True):
            if not amount:
                continue
            parent = case.parts.index[row["parent"]]
            child = case.parts.index[row["id"]]
            parent_modes = range(start[parent], start[parent + 1])
            if "parent_mode" in row:
                only = self.mode_index[case.parts.ids[parent], row["parent_mode"]]
                parent_modes = range(only, only + 1)
                amount /= share[only]
            for pair in product(parent_modes, range(start[child], start[child + 1])):
                found[pair] = found.get(pair, 0.0) + amount * share[pair[1]]
        return Ragged.of_entries([(*pair, amount) for pair, amount in found.items()], len(self.modes))

    @cached_property
    def needs(self) -> Needs:
        return Needs(self)

    @cached_property
    def external(self) -> Bools:
        return self.case.figures("locations", "external") > 0

    @cached_property
    def echelon(self) -> Ints:
        """Per location, a number for its echelon label."""
        return np.unique(list(self.case.echelons.values()), return_inverse=True)[1].astype(np.int64)

    @cached_property
    def ruled(self) -> dict[tuple[str, int], Floats]:
        """Each field of `action_rules` for each action, by mode and location. NaN is a blank."""
        fields = self._before_rules()
        shape = len(self.modes), len(self.case.network)
        ruled = {key: np.broadcast_to(values, shape) for key, values in fields.items()}
        start, index = self.mode_start.tolist(), self.case.parts.index
        for _, row, where in rules_by_precedence(self.case, "action_rules"):
            modes: list[int | slice] = [slice(None)]
            if "mode" in row and "component" in row:
                modes = [self.mode_index[row["component"], row["mode"]]]
            elif "mode" in row:
                modes = [position for position, (_, mode) in enumerate(self.modes) if mode == row["mode"]]
            elif "component" in row:
                modes = [slice(start[index[row["component"]]], start[index[row["component"]] + 1])]
            action = ACTIONS.index(row["action"])
            for field, value in row.items():
                if (key := (field, action)) in ruled:
                    if key in fields:
                        ruled[key] = ruled[key].copy()
                        del fields[key]
                    for mode in modes:
                        ruled[key][mode, where] = value
        return ruled

    def _before_rules(self) -> dict[tuple[str, int], Floats | float]:
        case = self.case

        def component(column: str, keep_blanks: bool = False) -> Floats:
            return case.part_figures(column, keep_blanks)[self.mode_part, None]

        materials = component("repair_cost") * case.figures("locations", "repair_cost_factor")
        labour_rate = _filled(case.figures("locations", "labour_rate"), case.setting("labour_rate"))
        labour = component("repair_hours") * labour_rate
        freight = component("weight") * case.figures("locations", "transport_rate")
        return {
            **{("allowed", action): 1.0 for action in range(len(ACTIONS))},
            ("cost", DISCARD): _filled(component("discard_cost"), component("price")),
            ("cost", REPAIR): _filled(materials + np.nan_to_num(labour), labour),
            ("cost", MOVE): component("move_cost") * case.figures("locations", "move_cost_factor") + freight,
            ("cost", OUTSOURCE): component("outsource_cost"),
            ("days", DISCARD): component("purchase_days", keep_blanks=True),
            ("days", REPAIR): component("repair_days", keep_blanks=True),
            ("days", MOVE): case.figures("locations", "supply_days", keep_blanks=True),
            ("days", OUTSOURCE): component("outsource_days", keep_blanks=True),
            ("unsuccessful", REPAIR): component("unsuccessful"),
            ("no_fault_found", REPAIR): component("no_fault_found"),
            ("unsuccessful_cost", REPAIR): np.nan,
            ("no_fault_found_cost", REPAIR): np.nan,
        }

    def outcome(self, mode: Ints, location: Ints, failed_at: Ints, action: Ints) -> Outcome:
        """Whether the case offers each action, what it costs and takes, and how its repairs end."""
        size, policy = len(mode), self.case.setting("after_failed_repair")
        result = Outcome(np.zeros(size, bool), *(np.zeros(size) for _ in range(5)))
        after_failure = {"discard_here": (DISCARD,), "discard_anywhere": (DISCARD, MOVE)}.get(policy)
        for kind in range(len(ACTIONS)):
            rows = np.flatnonzero(action == kind)
            at, fresh = (mode[rows], location[rows]), failed_at[rows] == NOT_FAILED
            cost = self.ruled["cost", kind][at]
            offered = ~np.isnan(cost) & (self.ruled["allowed", kind][at] > 0)
            if after_failure is not None and kind not in after_failure:
                offered &= fresh
            if kind == MOVE:
                offered &= self.case.network.parent[at[1]] >= 0
            if kind == REPAIR:
                chance = self.ruled["unsuccessful", kind]
                earlier = np.where(fresh, 1.0, chance[at[0], failed_at[rows]])
                offered &= fresh | (chance[at] < earlier)
                no_fault = np.where(fresh, self.ruled["no_fault_found", kind][at], 0.0)
                fails = np.divide(chance[at], earlier, out=np.zeros(len(rows)), where=offered)
                unsuccessful, repaired = (1 - no_fault) * fails, (1 - no_fault) * (1 - fails)
                result.no_fault_found[rows], result.unsuccessful[rows] = no_fault, unsuccessful
                result.repaired[rows] = repaired
                cost = (
                    repaired * cost
                    + unsuccessful * _filled(self.ruled["unsuccessful_cost", kind][at], cost)
                    + no_fault * _filled(self.ruled["no_fault_found_cost", kind][at], cost)
                )
            result.offered[rows], result.cost[rows] = offered, cost
            result.days[rows] = _filled(self.ruled["days", kind][at], 0.0)
        return result


def _filled(values: Floats, blank: Floats | float) -> Floats:
    return np.where(np.isnan(values), blank, values)
