"""Seeded cases with common parts, system types, redundancy and the targets of a contract."""

import random

from tests.solver.cases import random_case
from tests.solver.reference_product import OF_A_POSITION

FEATURES = ("pooling", "types", "fleet scope", "redundancy", "non-essential", "operational", "fill rate", "stock list")


def random_fleet(seed, copies=4, **shape):
    """A `random_case` whose parts stand in further positions, mostly with two system types."""
    document = random_case(seed, **shape)
    draw = random.Random(f"fleet {seed}")
    document["settings"] |= {"pool_parts": True, "planned_hours": draw.choice((0, 90))}
    document["settings"]["availability_measure"] = draw.choice(("supply", "operational"))
    _add_positions(document, draw, copies)
    lrus = [row for row in document["components"] if "parent" not in row]
    for row in lrus:
        row["replace_hours"] = draw.uniform(0, 12)
        if draw.random() < 0.5:
            row["quantity"] = draw.randint(1, 4)
            row["required"] = draw.randint(0, row["quantity"])
    if draw.random() < 0.7:
        _add_types(document, draw, lrus)
    draw.shuffle(document["components"])
    return document


def _add_positions(document, draw, copies):
    """A part goes only into parts of a lower number, so none contains itself."""
    rows = document["components"]
    originals = list(rows)
    number = {row["id"]: position for position, row in enumerate(rows)}
    with_modes = {number[row["component"]] for row in document["failure_modes"]}
    for row in rows:
        row["part_number"] = f"PN-{number[row['id']]}"
    for copy in range(copies):
        original = draw.choice(originals)
        name = f"{draw.choice('AZ')}{copy}"
        number[name] = number[original["id"]]
        row = {"id": name, "part_number": f" pn-{number[name]}", "quantity": draw.randint(1, 2)}
        holders = [other["id"] for other in rows if number[other["id"]] < number[name]]
        if holders and draw.random() < 0.6:
            row["parent"] = draw.choice(holders)
            if number[row["parent"]] in with_modes and draw.random() < 0.5:
                row["parent_mode"] = draw.choice(("deep", "light"))
        if draw.random() < 0.5:
            row["failure_rate"] = draw.uniform(0.05, 0.6)
        # Either position may carry the part's figures, and the rows that are about it.
        for column in sorted(original.keys() - OF_A_POSITION - {"part_number"}):
            if draw.random() < 0.3:
                row[column] = original.pop(column) if draw.random() < 0.5 else original[column]
        for table in ("failure_modes", "requirements", "action_rules"):
            for about in [about for about in document[table] if about.get("component") == original["id"]]:
                if draw.random() < 0.3:
                    document[table].append(about | {"component": name})
                elif draw.random() < 0.3:
                    about["component"] = name
        rows.append(row)
    parents = {row.get("parent") for row in rows}
    for row in originals:
        if row["id"] in parents and draw.random() < 0.3:
            del row["failure_rate"]


def _add_types(document, draw, lrus):
    document["system_types"] = [{"id": "long", "planned_hours": 200}, {"id": "short"}]
    document["fleet"] = []
    for location in document["locations"]:
        if location.pop("systems", 0):
            both = location["id"] == "S0" or draw.random() < 0.5
            for system in draw.sample(("long", "short"), 1 + both):
                usage = {"usage": draw.uniform(0.4, 1.5)} if draw.random() < 0.5 else {}
                group = {"system": system, "location": location["id"], "count": draw.randint(1, 4)}
                document["fleet"].append(group | usage)
    for row in lrus:
        if draw.random() < 0.5:
            row["system"] = draw.choice(("long", "short"))
    if not document["demand"]:
        document["demand"] = [{"component": draw.choice(lrus)["id"], "location": "S0", "failures": 1.7}]


def tiny_fleet(seed, *features):
    """Two parts, a depot and two sites: few enough plans to try them all."""
    draw = random.Random(f"{seed} {features}")
    parts = []
    for name in "AB":
        price = draw.uniform(3000, 9000)
        part = {"id": name, "part_number": name, "failure_rate": draw.uniform(0.3, 1), "price": price, "move_cost": 50}
        part |= {"repair_cost": price * draw.uniform(0.1, 0.4), "repair_days": draw.randint(10, 50)}
        parts.append(part | {"purchase_days": draw.randint(60, 200)})
    sites = [
        {"id": name, "parent": "depot", "systems": draw.randint(1, 2), "supply_days": draw.randint(3, 30)}
        for name in ("north", "south")
    ]
    settings = {"target_availability": draw.choice((0.9, 0.95))}
    document = {
        "settings": settings,
        "locations": [{"id": "depot"}, *sites],
        "components": parts,
        "resources": [{"id": "bench", "annual_cost": draw.uniform(300, 3000)}],
        "requirements": [{"component": name, "resource": "bench"} for name in draw.choice(("A", "B", "AB"))],
    }
    if "pooling" in features:
        settings["pool_parts"] = True
        inside = {"parent": "A", "failure_rate": parts[0]["failure_rate"] * 0.7}
        parts.append({"id": "B2", "part_number": "B"} | (inside if draw.random() < 0.7 else {}))
    if "types" in features or "fleet scope" in features:
        settings["target_scope"] = "fleet" if "fleet scope" in features else "site"
        document["system_types"] = [{"id": "long", "target_availability": 0.93}, {"id": "short"}]
        document["fleet"] = [{"system": "long", "location": row["id"], "count": row.pop("systems")} for row in sites]
        document["fleet"].append({"system": "short", "location": "north", "count": 1, "usage": 0.7})
        parts[1]["system"] = draw.choice(("long", "short"))
        if "fleet scope" not in features:
            draw.choice((*sites, *document["fleet"]))["target_availability"] = draw.choice((0.85, 0.97))
    if "redundancy" in features:
        parts[0] |= {"quantity": draw.randint(2, 3), "required": draw.randint(1, 2)}
    if "non-essential" in features:
        parts[1]["required"] = 0
    if "operational" in features:
        settings |= {"availability_measure": "operational", "planned_hours": draw.randint(0, 100)}
        parts[0]["replace_hours"] = draw.randint(5, 25)
    if "fill rate" in features:
        draw.choice((settings, *sites))["target_fill_rate"] = draw.choice((0.7, 0.9))
    if "stock list" in features:
        for row in sites:
            row["stock_list"] = "class"
        limit = draw.choice(({}, {"min": 1}, {"max": 1}))
        document["stock_rules"] = [{"component": "B", "location": "south"} | limit] if limit else []
    return document
