"""What sets two plans of one case apart, as plain data."""

from collections.abc import Collection
from typing import Any, cast

from solver.result import Plan
from solver.studies.question import Json

LISTED_COMPONENTS = 5


def extra_costs(before: Plan, after: Plan) -> dict[str, float]:
    """What the second plan spends more on `actions`, `resources` and `spares`."""
    old, new = (cast(dict[str, float], plan["costs"]) for plan in (before, after))
    extra = {name: new[name] - old[name] for name in old}
    resources, spares = extra.pop("resources"), extra.pop("holding")
    return {"actions": sum(extra.values()), "resources": resources, "spares": spares}


def unit_changes(before: Plan, after: Plan) -> list[Json]:
    """The resources and locations whose number of units differs, with the `extra` cost."""
    old, new = ({(row["resource"], row["location"]): row for row in plan["resources"]} for plan in (before, after))
    changes = []
    for key in old | new:
        (had, paid), (has, pays) = (
            (side[key]["count"], side[key]["cost"]) if key in side else (0, 0.0) for side in (old, new)
        )
        if had != has:
            changes.append({"resource": key[0], "location": key[1], "before": had, "after": has, "extra": pays - paid})
    return changes


def redecided(before: Plan, after: Plan) -> list[str]:
    """The components that take another action somewhere, as opposed to merely being removed more or less often."""
    old, new = _actions(before), _actions(after)
    return list(dict.fromkeys(node[0] for node in old if node in new and old[node] != new[node]))


def decisions_of(before: Plan, after: Plan, components: Collection[str]) -> Json:
    """Both plans' decisions for the first few of these components."""
    listed = list(components)[:LISTED_COMPONENTS]
    old, new = ([row for row in plan["decisions"] if row["component"] in listed] for plan in (before, after))
    return {"components": listed, "component_count": len(components), "before": old, "after": new}


def _actions(plan: Plan) -> dict[tuple[Any, ...], set[tuple[str, str | None]]]:
    actions: dict[tuple[Any, ...], set[tuple[str, str | None]]] = {}
    for row in plan["decisions"]:
        actions.setdefault((row["component"], row["mode"], row["location"], row["failed_at"]), set()).add(
            (row["action"], row.get("option"))
        )
    return actions
