"""For the reference: positions, parts and groups, and how often each fails."""

from collections import defaultdict
from functools import cache

OF_A_POSITION = {"id", "name", "parent", "quantity", "failure_rate", "parent_mode", "system", "required"}
OF_A_POSITION |= {"replace_hours", "replace_cost", "lru", "source"}


class Product:
    """A part goes by the id of its first position, and a group is a pair of type and location."""

    def __init__(self, document):
        self.tables = defaultdict(list, document)
        self.settings = document.get("settings", {})
        self.locations = {row["id"]: row for row in document["locations"]}
        self.positions = {row["id"]: row for row in document["components"]}
        self.lrus = [position for position, row in self.positions.items() if "parent" not in row]
        self.part_of = {}
        self.parts = defaultdict(dict)
        first = {}
        for position, row in self.positions.items():
            number = row.get("part_number", "").strip().lower()
            is_pooled = self.settings.get("pool_parts") and number not in ("", "n/a", "tbd", "-")
            part = self.part_of[position] = first.setdefault(number, position) if is_pooled else position
            self.parts[part] |= {column: row[column] for column in row.keys() - OF_A_POSITION}
        for table in ("failure_modes", "requirements", "action_rules", "stock_rules"):
            self.tables[table] = [
                row | {"component": self.part_of[row["component"]]} if "component" in row else row
                for row in self.tables[table]
            ]
        rows = self.tables["fleet"] or [
            {"location": location, "count": row.get("systems", 0)} for location, row in self.locations.items()
        ]
        self.groups = {(row.get("system"), row["location"]): row for row in rows if row["count"]}
        self.failures = cache(self._failures)

    def children(self, position):
        return [child for child, row in self.positions.items() if row.get("parent") == position]

    def positions_of(self, part):
        return [position for position in self.positions if self.part_of[position] == part]

    def modes(self, part):
        rows = [row for row in self.tables["failure_modes"] if row["component"] == part]
        return {row["mode"]: row["share"] for row in rows} or {None: 1.0}

    def quantity(self, position):
        return self.positions[position].get("quantity", 1)

    def rate(self, position):
        for own in (position, *self.positions_of(self.part_of[position])):
            if "failure_rate" in self.positions[own]:
                return self.positions[own]["failure_rate"]
            if children := self.children(own):
                return sum(self.quantity(child) * self.rate(child) for child in children)
        raise ValueError(f"{position} has no rate.")

    def per_repair(self, position):
        caused = self.quantity(position) * self.rate(position)
        return caused and caused / self.rate(self.positions[position]["parent"])

    def use(self, lru, group):
        if self.positions[lru].get("system", group[0]) != group[0]:
            return 0
        return self.groups[group]["count"] * self.groups[group].get("usage", self.locations[group[1]].get("usage", 1))

    def _failures(self, lru, group):
        for row in self.tables["demand"]:
            if (row["component"], row["location"]) == (lru, group[1]):
                together = sum(self.use(lru, other) for other in self.groups if other[1] == group[1])
                return row["failures"] * self.use(lru, group) / together
        return self.use(lru, group) * self.quantity(lru) * self.rate(lru)

    def removals(self, position):
        if position in self.lrus:
            return sum(self.failures(position, group) for group in self.groups)
        return self.removals(self.positions[position]["parent"]) * self.per_repair(position)

    def removed_by_repair(self, part, mode):
        """{child part: units} for one successful repair."""
        weights = {position: self.removals(position) for position in self.positions_of(part) if self.children(position)}
        if not any(weights.values()):
            weights = dict.fromkeys(weights, 1)
        removed = defaultdict(float)
        for position, weight in weights.items():
            for child in self.children(position):
                only_in = self.positions[child].get("parent_mode")
                if only_in in (None, mode):
                    units = self.per_repair(child) / (self.modes(part)[mode] if only_in else 1)
                    removed[self.part_of[child]] += units * weight / sum(weights.values())
        return removed

    def of_type(self, system, column, default):
        row = next((row for row in self.tables["system_types"] if row["id"] == system), {})
        return row.get(column, self.settings.get(column, default))
