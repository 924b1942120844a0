"""For the reference: the availability, fill rate and waits that given decisions and stock lead to."""

import math
from collections import defaultdict
from functools import cache


class Pipelines:
    """What each stock point, a pair of part and location, is asked for and waits on."""

    def __init__(self, model, flows):
        self.model = model
        self.demand = defaultdict(float)
        self.busy = defaultdict(float)
        self.requests = defaultdict(lambda: defaultdict(float))
        for node, flow in model.sources.items():
            self.demand[node[0], node[2]] += flow
        for (node, action), flow in flows.items():
            point = node[0], node[2]
            _, days, onward, _ = model.actions(node)[action]
            self.busy[point] += flow * days / 365
            for after, units in onward.items():
                if (other := (after[0], after[2])) != point:
                    self.demand[other] += flow * units
                    self.requests[point][other] += flow * units
                    if after[2] != node[2]:
                        self.busy[other] += flow * model.locations[node[2]].get("return_days", 0) / 365


class Service:
    """`stock` is {(part, location): units}."""

    def __init__(self, pipelines, stock):
        self.pipelines = pipelines
        self.model = pipelines.model
        self.stock = stock
        self.known = {}

    def pipeline(self, point):
        """Its mean and variance, and the stock."""
        if point not in self.known:
            mean = variance = self.pipelines.busy[point]
            for other, asked in self.pipelines.requests[point].items():
                share = asked / self.pipelines.demand[other]
                expected, spread = moments(*self.pipeline(other))
                mean += share * expected
                variance += share * (1 - share) * expected + share**2 * spread
            self.known[point] = mean, variance, self.stock.get(point, 0)
        return self.known[point]

    def exposures(self, groups):
        """Each LRU position that fails in one of the groups: its failures, share of the demand, and pipeline."""
        for group in groups:
            for lru in self.model.lrus:
                if failures := self.model.failures(lru, group):
                    point = self.model.part_of[lru], group[1]
                    yield lru, failures, failures / self.pipelines.demand[point], self.pipeline(point)

    def supply(self, group):
        systems = self.model.groups[group]["count"]
        available = 1.0
        for lru, _, share, pipeline in self.exposures([group]):
            slots = self.model.quantity(lru)
            required = self.model.positions[lru].get("required", slots)
            if required == slots:
                available *= max(0, 1 - moments(*pipeline)[0] * share / systems / slots) ** slots
            elif required:
                available *= enough_slots_filled(pipeline, share / systems / slots, slots, required)
        return available

    def operational(self, group):
        model = self.model
        hours = model.of_type(group[0], "planned_hours", 0)
        for lru, failures, _, _ in self.exposures([group]):
            row = model.positions[lru]
            if row.get("required") in (None, model.quantity(lru)):
                hours += failures / model.groups[group]["count"] * row.get("replace_hours", 0)
        return self.supply(group) * (1 - hours / 8760)

    def availability(self, groups, measure=None):
        """The mean over the groups' systems."""
        of_group = getattr(self, measure or self.model.settings.get("availability_measure", "supply"))
        counts = {group: self.model.groups[group]["count"] for group in groups}
        return sum(of_group(group) * count for group, count in counts.items()) / sum(counts.values())

    def failures(self, groups):
        return sum(failures for _, failures, _, _ in self.exposures(groups))

    def backorders(self, groups):
        return sum(share * moments(*pipeline)[0] for _, _, share, pipeline in self.exposures(groups))

    def mean_wait_days(self, groups):
        return 365 * self.backorders(groups) / self.failures(groups)

    def fill_rate(self, groups):
        filled = sum(
            failures * sum(chances(mean, variance, stock)[:stock])
            for _, failures, _, (mean, variance, stock) in self.exposures(groups)
        )
        return filled / self.failures(groups)

    def groups_at(self, location):
        return [group for group in self.model.groups if group[1] == location]

    def groups_of(self, system):
        return [group for group in self.model.groups if group[0] == system]

    def meets_targets(self):
        model = self.model
        column = "target_availability"
        for group, row in model.groups.items():
            target = model.of_type(group[0], column, 0.95)
            groups = self.groups_of(group[0])
            if model.settings.get("target_scope") != "fleet":
                target = row.get(column, model.locations[group[1]].get(column, target))
                groups = [group]
            if self.availability(groups) < target:
                return False
        for location, row in model.locations.items():
            target = row.get("target_fill_rate", model.settings.get("target_fill_rate"))
            groups = self.groups_at(location)
            if target and self.failures(groups) and self.fill_rate(groups) < target:
                return False
        return True


@cache
def enough_slots_filled(pipeline, chance_per_slot, slots, required):
    """Backorders fall one after another, and each empties one more of a system's slots or does not."""
    stock = pipeline[2]
    by_empty_slots = [1.0] + [0.0] * slots
    enough = 0.0
    for units, chance in enumerate(chances(*pipeline)):
        if units > stock:
            for empty in reversed(range(slots)):
                hit = by_empty_slots[empty] * (slots - empty) * chance_per_slot
                by_empty_slots[empty] -= hit
                by_empty_slots[empty + 1] += hit
        enough += chance * sum(by_empty_slots[: slots - required + 1])
    return enough


def chances(mean, variance, stock):
    """P(X = 0), P(X = 1) and so on, to well beyond the stock and the mean."""
    if mean == 0:
        return [1.0]
    units = range(int(max(stock, mean) + 14 * math.sqrt(variance) + 30 * variance / mean))
    if variance <= mean * (1 + 1e-9):
        return [math.exp(x * math.log(mean) - mean - math.lgamma(x + 1)) for x in units]
    size = mean**2 / (variance - mean)
    success = mean / variance
    log_ways = 0.0
    found = []
    for x in units:
        found.append(math.exp(log_ways - math.lgamma(x + 1) + size * math.log(success) + x * math.log1p(-success)))
        log_ways += math.log(size + x)
    return found


@cache
def moments(mean, variance, stock):
    """Of max(X - stock, 0), straight from the distribution."""
    short = [(max(units - stock, 0), chance) for units, chance in enumerate(chances(mean, variance, stock))]
    expected = math.fsum(units * chance for units, chance in short)
    return expected, math.fsum((units - expected) ** 2 * chance for units, chance in short)
