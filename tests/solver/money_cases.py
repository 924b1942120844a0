"""Cases with money columns: the one that docs/money.md works by hand, and seeded ones."""

import random

MONEY_FEATURES = ("labour", "transport", "years", "development", "options", "inventory")


def by_hand():
    """The stock is fixed, so that every figure can be followed."""
    return {
        "settings": {"years": 2, "discount_rate": 0.25, "labour_rate": 50, "holding_rate": 0.1, "currency": "EUR"},
        "locations": [
            {"id": "depot"},
            {"id": "ship", "parent": "depot", "systems": 1, "supply_days": 5, "transport_rate": 2},
        ],
        "components": [
            {"id": "pump", "part_number": "P-7", "failure_rate": 10, "price": 3600, "purchase_days": 60}
            | {"repair_cost": 100, "repair_hours": 4, "repair_days": 10, "weight": 25}
        ],
        "resources": [
            {"id": "bench", "annual_cost": 3000},
            {"id": "tester", "annual_cost": 200, "price": 2880},
            {"id": "program", "development_cost": 720},
        ],
        "requirements": [
            {"component": "pump", "resource": "bench", "option": "manual"},
            {"component": "pump", "resource": "tester", "option": "automatic"},
            {"component": "pump", "resource": "program", "option": "automatic"},
        ],
        "action_rules": [{"location": "ship", "action": "repair", "allowed": False}],
        "stock_rules": [{"location": "depot", "min": 1, "max": 1}, {"location": "ship", "min": 2, "max": 2}],
        "inventory": [{"component": "pump", "location": "depot", "quantity": 2}],
    }


def with_money(document, seed, features=MONEY_FEATURES, alike=False):
    """`alike` gives all locations of an echelon the same figures."""
    draw = random.Random(f"money {seed}")
    settings, locations, resources = (document[table] for table in ("settings", "locations", "resources"))
    parts = {row.get("part_number", row["id"]).strip().lower(): row for row in document["components"]}.values()

    def give_locations(column, low, high):
        values = {}
        for row in locations:
            value = draw.uniform(low, high) if draw.random() < 0.7 else None
            if value := values.setdefault(row["echelon"] if alike else row["id"], value):
                row[column] = value

    if "labour" in features:
        settings["labour_rate"] = 60
        give_locations("labour_rate", 20, 150)
        for row in parts:
            row |= {"repair_hours": draw.uniform(1, 12)} if draw.random() < 0.7 else {}
    if "transport" in features:
        give_locations("transport_rate", 0.5, 6)
        for row in parts:
            row["weight"] = draw.uniform(1, 60)
    if "options" in features:
        resources.append({"id": "universal", "annual_cost": draw.uniform(200, 3000)})
        if any("capacity_hours" in row for row in resources):
            resources[-1]["capacity_hours"] = draw.uniform(5, 40)
        for row in draw.sample(list(parts), 2):
            about = {"component": row["id"], "action": draw.choice(("repair",) * 5 + ("discard", "move"))}
            for option, resource in (("cheap", draw.choice(resources[:-1])), ("universal", resources[-1])):
                need = {"resource": resource["id"], "option": option, "hours": draw.randint(1, 9)}
                document["requirements"].append(about | need)
    if {"years", "development"} & set(features):
        settings |= {"years": draw.choice((3, 7.5, 20)), "discount_rate": draw.choice((0, 0.04, 0.12))}
        settings["holding_rate"] = 0.08
        for row in resources:
            if draw.random() < 0.7:
                row["price"] = draw.uniform(2, 5) * row["annual_cost"]
                row["annual_cost"] *= 0.3
            if "development" in features and draw.random() < 0.7:
                row["development_cost"] = draw.uniform(500, 12000)
        for rule in document.get("resource_rules", ()):
            rule |= {"price": 400} if "annual_cost" in rule else {}
    if "inventory" in features:
        document["inventory"] = [
            {"component": row["id"], "location": location["id"], "quantity": draw.randint(1, 2)}
            for row in parts
            for location in locations
            if draw.random() < 0.35
        ]
    return document
