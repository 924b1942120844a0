"""Tiny named cases, and seeded random ones that use every column."""

import random
from itertools import pairwise

import solver


def solve(document, analysis="lora", **options):
    return solver.solve(solver.load_case(document), solver.Options(analysis=analysis, **{"gap": 1e-9} | options))


def flows(result):
    return {
        (row["component"], row["location"], row["failed_at"], row["action"]): row["flow"] for row in result["decisions"]
    }


def units(result):
    return {(row["resource"], row["location"]): row["count"] for row in result["resources"]}


def ship_and_depot(component=None, settings=None, **tables):
    """One pump that fails ten times a year on one ship."""
    pump = {"id": "pump", "failure_rate": 10, "price": 1000, "repair_cost": 100, "move_cost": 10} | (component or {})
    return {
        "settings": settings or {},
        "locations": [{"id": "depot"}, {"id": "ship", "parent": "depot", "systems": 1}],
        "components": [{name: value for name, value in pump.items() if value is not None}],
    } | tables


def four_echelons(stock=(0, 6, 5, 5), **settings):
    """16 failures a year, repaired at the top, and a quarter of a year for each step. Stock is from the site up."""
    names = ("site", "base", "depot", "top")
    locations = [{"id": name, "parent": above, "supply_days": 91.25} for name, above in pairwise(names)]
    locations[0]["systems"] = 16
    rules = [{"location": name, "min": units, "max": units} for name, units in zip(names, stock, strict=True) if units]
    return {
        "settings": {"target_availability": 0.9995} | settings,
        "locations": [*locations, {"id": "top"}],
        "components": [{"id": "unit", "failure_rate": 1, "price": 1000, "repair_cost": 10, "repair_days": 91.25}],
        "action_rules": [
            {"action": "discard", "allowed": False},
            *({"location": name, "action": "repair", "allowed": False} for name in names[:-1]),
        ],
        "stock_rules": rules,
    }


def two_ship_radar():
    """Basten, van der Heijden, Schutten and Kutanoglu (2015), section 4."""
    return {
        "locations": [{"id": "depot"}, *({"id": ship, "parent": "depot", "systems": 1} for ship in ("ship1", "ship2"))],
        "components": [{"id": name, "failure_rate": 1, "price": 15000, "repair_cost": 6000} for name in "AB"],
        "resources": [{"id": "r1", "annual_cost": 10000}, {"id": "r2", "annual_cost": 25000}],
        "requirements": [{"component": "A", "resource": "r1"}, {"component": "B", "resource": "r2"}],
    }


def random_case(seed, components=4, sites=2, depots=1, resources=2, capacities=False, alike=False, even=False):
    """`alike` makes the sites twins; `even` keeps all systems and outcomes to one pattern per echelon."""
    draw = random.Random(seed)

    def maybe(chance, **values):
        return values if draw.random() < chance else {}

    def site_figures():
        usual = {"systems": draw.randint(1, 3), "usage": draw.uniform(0.3, 2), "supply_days": draw.randint(2, 30)}
        return usual | maybe(0.5, repair_cost_factor=draw.uniform(0.5, 2), return_days=draw.randint(1, 10))

    locations = [{"id": "top", "echelon": "central"} | maybe(0.25, external=True, repair_cost_factor=3)]
    for number in range(depots):
        depot = {"id": f"D{number}", "parent": "top", "echelon": "depot", "supply_days": 10}
        locations.append(depot | ({} if alike or even else maybe(0.3, systems=1, move_cost_factor=2)))
    shared, parents = site_figures(), [row["id"] for row in locations[1:] or locations]
    for number in range(sites):
        parent = parents[number % len(parents)] if alike or even or draw.random() < 0.8 else "top"
        locations.append(
            {"id": f"S{number}", "parent": parent, "echelon": "site"} | (shared if alike else site_figures())
        )

    parts, modes, requirements, rules = [], [], [], []
    places = sorted({row["echelon"] for row in locations}) + ([] if alike else [row["id"] for row in locations])
    for number in range(components):
        name, price = f"C{number}", draw.uniform(300, 6000)
        part = {"id": name, "failure_rate": draw.uniform(0.1, 1.5), "price": price, "move_cost": draw.uniform(0, 80)}
        part |= maybe(0.9, repair_cost=price * draw.uniform(0.05, 0.5), repair_days=draw.randint(3, 40))
        part |= maybe(0.25, outsource_cost=price * draw.uniform(0.4, 0.9), outsource_days=45)
        part |= maybe(0.3, unsuccessful=0.2) | maybe(0.3, no_fault_found=0.15) | maybe(0.2, quantity=2)
        part |= {"purchase_days": draw.randint(30, 200)} | maybe(0.3, discard_cost=price * 1.2)
        if number and draw.random() < 0.6:
            part |= {"parent": draw.choice(parts)["id"], "failure_rate": draw.uniform(0.05, 0.5)}
            if any(row["component"] == part["parent"] for row in modes):
                part |= maybe(0.5, parent_mode="deep")
        parts.append(part)
        if has_modes := draw.random() < 0.2:
            modes += [
                {"component": name, "mode": mode, "share": share} for mode, share in (("deep", 0.7), ("light", 0.3))
            ]
            rules.append({"component": name, "mode": "light", "action": "repair", "cost": 40, "days": 1})
        for resource in draw.sample(range(resources), draw.randint(0, min(2, resources))):
            need = {"component": name, "resource": f"R{resource}", "hours": draw.randint(1, 9)}
            requirements.append(
                need | maybe(0.2, action=draw.choice(("discard", "move"))) | maybe(has_modes / 2, mode="deep")
            )
        if draw.random() < 0.4:
            action = draw.choice(("repair", "repair", "discard", "move"))
            rules.append({"component": name, "location": draw.choice(places), "action": action, "allowed": False})
    if draw.random() < 0.5:
        for place, chance in (("site", 0.3), ("central", 0.05)):
            rules.append(
                {"location": place, "action": "repair", "unsuccessful": chance} | maybe(0.5, unsuccessful_cost=30)
            )
    rules += [{"action": "repair", "no_fault_found_cost": 20}] * (draw.random() < 0.3)

    tools = [{"id": f"R{number}", "annual_cost": draw.uniform(100, 4000)} for number in range(resources)]
    tool_rules = []
    for tool in tools:
        tool |= maybe(0.7 * capacities, capacity_hours=draw.uniform(5, 40))
        change = draw.choice(
            ({"allowed": False}, {"installed": 1}, {"annual_cost": 50}, {"allowed": False, "installed": 1})
        )
        tool_rules += [{"resource": tool["id"], "location": draw.choice(places)} | change] * (draw.random() < 0.4)
    policy = draw.choice(("retry", "retry", "discard_here", "discard_anywhere"))
    return {
        "settings": {"after_failed_repair": policy} | maybe(0.6, spares_safety_factor=draw.choice((2, 10))),
        "locations": locations,
        "components": parts,
        "failure_modes": modes,
        "resources": tools,
        "requirements": requirements,
        "action_rules": rules,
        "resource_rules": tool_rules,
        "demand": [{"component": "C0", "location": "S0", "failures": 2.5}] * (not alike and draw.random() < 0.2),
    }
