"""The model once more, as plainly as it can be written and with no code of the solver: slow, for tiny cases."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import product

from ortools.linear_solver import pywraplp

from tests.solver.reference_product import Product
from tests.solver.reference_service import Pipelines, Service

ACTIONS = ("discard", "repair", "move", "outsource")


class Reference(Product):
    """A node is (part, mode, location, failed_at). An action that is done by an option is (action, option)."""

    def __init__(self, document):
        super().__init__(document)
        self.resources = {row["id"]: row for row in self.tables["resources"]}
        self.actions = cache(self._actions)
        self.development = cache(self._development)
        self.inventory = Counter()
        self.owned = Counter()
        for row in self.tables["inventory"]:
            self.inventory[self.part_of[row["component"]], row["location"]] += row["quantity"]
            self.owned[self.part_of[row["component"]]] += row["quantity"]
        self.sources = defaultdict(float)
        for lru, group in product(self.lrus, self.groups):
            part = self.part_of[lru]
            for mode, share in self.modes(part).items():
                if failures := self.failures(lru, group):
                    self.sources[part, mode, group[1], None] += failures * share

    def holding(self, part):
        row = self.parts[part]
        return row.get("holding_cost", self.settings.get("holding_rate", 0.2) * row["price"])

    def per_year(self, outlay):
        """The level payment at each year's end that is worth the outlay."""
        if "years" not in self.settings:
            return 0.0
        years, rate = self.settings["years"], self.settings.get("discount_rate", 0)
        return outlay * rate / (1 - (1 + rate) ** -years) if rate else outlay / years

    def new_spare_cost(self, part):
        return self.holding(part) + self.per_year(self.parts[part]["price"])

    def stock_cost(self, stock):
        bought = self.beyond_owned(stock)
        return sum(
            self.owned[part] * self.holding(part) + max(0, bought[part]) * self.new_spare_cost(part)
            for part in self.parts
        )

    def beyond_owned(self, stock):
        beyond = {part: -self.owned[part] for part in self.parts}
        for (part, _), units in stock.items():
            beyond[part] += units
        return beyond

    def ruled(self, table, location, **subject):
        places = (None, self.locations[location].get("echelon"), location)
        rows = [
            row
            for row in self.tables[table]
            if row.get("location") in places and all(row.get(name, value) == value for name, value in subject.items())
        ]
        rows.sort(key=lambda row: (sum(name in row for name in subject), places.index(row.get("location"))))
        return {name: value for row in rows for name, value in row.items()}

    def _actions(self, node):
        """{action: (cost, days, {next node: units}, {resource: hours})}"""
        component, mode, location, failed_at = node
        part, site, offered = self.parts[component], self.locations[location], {}
        policy = self.settings.get("after_failed_repair", "retry")
        after_failure = {"discard_here": ["discard"], "discard_anywhere": ["discard", "move"], "retry": ACTIONS}[policy]
        labour = part.get("repair_hours", 0) * site.get("labour_rate", self.settings.get("labour_rate", 0))
        material = part.get("repair_cost", 0 if "repair_hours" in part else math.nan)
        freight = part.get("weight", 0) * site.get("transport_rate", 0)
        for action in after_failure if failed_at else ACTIONS:
            rule = self.ruled("action_rules", location, component=component, mode=mode, action=action)
            cost, days = {
                "discard": (part.get("discard_cost", part["price"]), part.get("purchase_days", 0)),
                "repair": (
                    material * site.get("repair_cost_factor", 1) + labour,
                    part.get("repair_days", 0),
                ),
                "move": (
                    part.get("move_cost", 0) * site.get("move_cost_factor", 1) + freight,
                    site.get("supply_days", 0),
                ),
                "outsource": (part.get("outsource_cost", math.nan), part.get("outsource_days", 0)),
            }[action]
            cost, days, onward = rule.get("cost", cost), rule.get("days", days), {}
            if math.isnan(cost) or not rule.get("allowed", True) or (action == "move" and "parent" not in site):
                continue
            if action == "move":
                onward = {(component, mode, site["parent"], failed_at): 1.0}
            if action == "repair":
                if (repair := self._repair(node, rule, cost)) is None:
                    continue
                cost, onward = repair
            rows = {
                (row.get("option"), row["resource"]): row.get("hours", 0)
                for row in sorted(self.tables["requirements"], key=lambda row: "mode" in row)
                if (row["component"], row.get("action", "repair"), row.get("mode", mode)) == (component, action, mode)
                and not site.get("external")
            }
            for option in sorted({label for label, _ in rows if label}) or [None]:
                needs = defaultdict(float)
                for (label, resource), hours in rows.items():
                    if label in (None, option):
                        needs[resource] += hours
                offered[(action, option) if option else action] = cost, days, onward, dict(needs)
        return offered

    def _repair(self, node, rule, cost):
        component, mode, location, failed_at = node
        part = self.parts[component]
        fails = rule.get("unsuccessful", part.get("unsuccessful", 0))
        no_fault = rule.get("no_fault_found", part.get("no_fault_found", 0))
        if failed_at:
            earlier = self.ruled("action_rules", failed_at, component=component, mode=mode, action="repair")
            if fails >= (before := earlier.get("unsuccessful", part.get("unsuccessful", 0))):
                return None
            fails, no_fault = fails / before, 0
        succeeds, fails = (1 - no_fault) * (1 - fails), (1 - no_fault) * fails
        onward = {(component, mode, location, location): fails}
        for child, units in self.removed_by_repair(component, mode).items():
            for child_mode, share in self.modes(child).items():
                onward[child, child_mode, location, None] = succeeds * units * share
        mean = succeeds * cost + fails * rule.get("unsuccessful_cost", cost)
        return mean + no_fault * rule.get("no_fault_found_cost", cost), {k: v for k, v in onward.items() if v > 0}

    def resource_cost(self, used):
        """Of the (resource, location) pairs, none with a capacity."""
        total = sum(map(self.development, {resource for resource, _ in used}))
        for resource, location in used:
            rule = self.ruled("resource_rules", location, resource=resource)
            if not rule.get("installed"):
                price = self.unit_price(self.resources[resource] | rule)
                total += price if rule.get("allowed", True) else math.inf
        return total

    def unit_price(self, rule):
        return rule.get("annual_cost", 0) + self.per_year(rule.get("price", 0))

    def _development(self, resource):
        rules = (self.ruled("resource_rules", location, resource=resource) for location in self.locations)
        if any(rule.get("installed") for rule in rules):
            return 0.0
        return self.per_year(self.resources[resource].get("development_cost", 0))

    def unit_cost(self, node, action):
        cost, days = self.actions(node)[action][:2]
        return cost + self.settings.get("spares_safety_factor", 0) * days / 365 * self.new_spare_cost(node[0])

    def cheapest_over_placements(self):
        places, best = list(product(self.resources, self.locations)), math.inf
        for switches in product((False, True), repeat=len(places)):
            standing = {place for place, is_on in zip(places, switches, strict=True) if is_on}
            if (fixed := self.resource_cost(standing)) < best:
                best = min(best, fixed + self._cheapest_with(standing))
        return best

    def _cheapest_with(self, standing):
        @cache
        def value(node):
            costs = [
                self.unit_cost(node, action) + sum(units * value(after) for after, units in onward.items())
                for action, (_, _, onward, needs) in self.actions(node).items()
                if all((resource, node[2]) in standing for resource in needs)
            ]
            return min(costs, default=math.inf)

        return sum(flow * value(node) for node, flow in self.sources.items())

    def every_policy(self, key=lambda node: node):
        """Each way to decide, as {(node, action): flow}. Nodes with the same key take the same action."""

        def extend(waiting, chosen, flows):
            if not waiting:
                yield flows
                return
            (node, flow), *rest = waiting
            for action, (_, _, onward, _) in self.actions(node).items():
                if chosen.get(key(node), action) == action:
                    further = [(after, flow * units) for after, units in onward.items()]
                    added = {(node, action): flows.get((node, action), 0) + flow}
                    yield from extend(rest + further, chosen | {key(node): action}, flows | added)

        return extend(list(self.sources.items()), {}, {})

    def used(self, flows):
        return {(resource, node[2]) for node, action in flows for resource in self.actions(node)[action][3]}

    def action_cost(self, flows):
        return sum(flow * self.unit_cost(*decision) for decision, flow in flows.items())

    def cheapest_uniform(self):
        echelon = {location: row["echelon"] for location, row in self.locations.items()} | {None: None}
        own = [location for location, row in self.locations.items() if not row.get("external")]
        installed = {
            place
            for place in product(self.resources, own)
            if self.ruled("resource_rules", place[1], resource=place[0]).get("installed")
        }
        best = math.inf
        for flows in self.every_policy(lambda node: (*node[:2], echelon[node[2]], echelon[node[3]])):
            held = {(resource, echelon[location]) for resource, location in self.used(flows) | installed}
            standing = {
                (resource, site) for resource in self.resources for site in own if (resource, echelon[site]) in held
            }
            best = min(best, self.action_cost(flows) + self.resource_cost(standing))
        return best

    def cheapest_with_capacities(self):
        """Flows may split here, so there are no policies to list: the model is given to another solver as it stands."""
        program = pywraplp.Solver.CreateSolver("SCIP")
        arriving = defaultdict(list, {node: [flow] for node, flow in self.sources.items()})
        flows = {}
        nodes = list(self.sources)
        for node in nodes:
            for action, (_, _, onward, _) in self.actions(node).items():
                flows[node, action] = program.NumVar(0, math.inf, "")
                for after, units in onward.items():
                    arriving[after].append(units * flows[node, action])
                    nodes += [after] * (after not in nodes)
        for node in nodes:
            program.Add(program.Sum([flows[node, each] for each in self.actions(node)]) == program.Sum(arriving[node]))
        cost = self.action_cost(flows)
        developed = {resource: program.BoolVar("") for resource in self.resources}
        cost += sum(self.development(resource) * switch for resource, switch in developed.items())
        for resource, location in self.used(flows):
            rule = self.resources[resource] | self.ruled("resource_rules", location, resource=resource)
            bought = program.IntVar(0, 1000 * rule.get("allowed", True), "")
            units = bought + rule.get("installed", 0)
            cost += self.unit_price(rule) * bought
            program.Add(bought <= 1000 * developed[resource])
            uses = [
                (flow, needs[resource])
                for (node, action), flow in flows.items()
                if node[2] == location and resource in (needs := self.actions(node)[action][3])
            ]
            for flow, _ in uses:
                program.Add(flow <= 20 * sum(self.sources.values()) * units)
            if "capacity_hours" in rule:
                program.Add(sum(flow * hours for flow, hours in uses) <= rule["capacity_hours"] * units)
        program.Minimize(cost)
        exact = pywraplp.MPSolverParameters()
        exact.SetDoubleParam(exact.RELATIVE_MIP_GAP, 0)
        return program.Objective().Value() if program.Solve(exact) == program.OPTIMAL else math.inf

    def service(self, plan):
        """Of a result's decisions and stock."""
        stock = {(row["component"], row["location"]): row["quantity"] for row in plan["stock"]}
        return Service(Pipelines(self, flows_of(plan)), stock)

    def stock_limits(self, part, locations):
        """The least and the most that all of these locations may hold."""
        rules = [
            self.ruled("stock_rules", location, component=part)
            if self.locations[location].get("can_stock", True)
            else {"max": 0}
            for location in locations
        ]
        return max(rule.get("min", 0) for rule in rules), min(rule.get("max", math.inf) for rule in rules)

    def cheapest_with_spares(self, ceiling):
        """Over all decisions and all stocks, as far as they cost no more than `ceiling`. Keeps `best_plan`."""
        best = math.inf
        lists = defaultdict(list)
        for location, row in self.locations.items():
            lists[row.get("stock_list", (location,))].append(location)
        shelves = [
            ([(part, at) for at in members], part, *self.stock_limits(part, members))
            for part, members in product(self.parts, lists.values())
        ]

        def search(open_shelves, stock):
            nonlocal best
            cost = without_spares + self.stock_cost(stock)
            budget = min(best, ceiling) - cost
            if budget < 0:
                return
            if Service(pipelines, stock).meets_targets():
                best = cost
                self.best_plan = flows, stock
                return
            # More stock never hurts, so give up where spending the whole budget on each open shelf does not do.
            unused = {part: max(0, -units) for part, units in self.beyond_owned(stock).items()}
            plenty = {
                point: min(most, least + int(unused[part] + budget / self.new_spare_cost(part)) // len(points))
                for points, part, least, most in open_shelves
                for point in points
            }
            if open_shelves and Service(pipelines, stock | plenty).meets_targets():
                (points, _, least, _), *others = open_shelves
                for units in range(least, plenty[points[0]] + 1):
                    search(others, stock | dict.fromkeys(points, units))

        least_stock = {point: least for points, _, least, _ in shelves for point in points}
        least_holding = self.stock_cost(least_stock)
        for flows in self.every_policy():
            without_spares = self.action_cost(flows) + self.resource_cost(self.used(flows))
            if without_spares + least_holding <= min(best, ceiling):
                pipelines = Pipelines(self, flows)
                search([shelf for shelf in shelves if pipelines.demand.keys() & shelf[0]], least_stock)
        return best


def flows_of(plan):
    keys = ("component", "mode", "location", "failed_at")
    return {
        (tuple(map(row.get, keys)), (row["action"], row["option"]) if row["option"] else row["action"]): row["flow"]
        for row in plan["decisions"]
    }
