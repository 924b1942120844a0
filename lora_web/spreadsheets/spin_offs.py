"""Rows of other tables that a parts list implies: failure modes, rules for what cannot be repaired, system types."""

from typing import Any

from lora_web.spreadsheets.entries import Entry, Origin, Tables
from lora_web.spreadsheets.failure_modes import MODES
from lora_web.spreadsheets.guesses import Notes
from lora_web.spreadsheets.products import NEW_TYPE

_REASON = "The parts list marks it as not repairable."


def spin_off(tables: Tables, notes: Notes) -> None:
    components = [entry for entry in tables.get("components", ()) if "id" in entry.values]
    _add_modes(tables, [entry for entry in components if MODES in entry.values])
    _add_rules(tables, [entry for entry in components if "repairable" in entry.values], notes)
    types = {entry.values.get("id", "").casefold() for entry in tables.get("system_types", ())}
    for entry in components:
        if entry.values.get(NEW_TYPE) and entry.values["system"].casefold() not in types:
            types.add(entry.values["system"].casefold())
            tables.setdefault("system_types", []).append(_row({"id": entry.values["system"]}, entry, "system"))
    for entry in tables.get("components", ()):
        for name in (MODES, NEW_TYPE, "repairable"):
            entry.values.pop(name, None)


def _row(values: dict[str, Any], source: Entry, name: str) -> Entry:
    place = source.filled_from.get(name) or source.place("mode" if name == MODES else name)
    return Entry(values, Origin(source.origin.scope, {}), place.row, dict.fromkeys(values, place))


def _add_modes(tables: Tables, components: list[Entry]) -> None:
    if not components:
        return
    replaced = {entry.values["id"] for entry in components}
    rows = [row for row in tables.get("failure_modes", ()) if row.values.get("component") not in replaced]
    tables["failure_modes"] = rows + [
        _row({"component": entry.values["id"], "mode": mode, "share": share}, entry, MODES)
        for entry in components
        for mode, share in entry.values[MODES]
    ]


def _add_rules(tables: Tables, components: list[Entry], notes: Notes) -> None:
    """They replace the rules that an earlier list gave these components."""
    if not components:
        return
    named = {entry.values["id"] for entry in components}
    rules = tables.get("action_rules", ())
    rules = [
        rule for rule in rules if rule.values.get("reason") != _REASON or rule.values.get("component") not in named
    ]
    scrapped = [entry for entry in components if not entry.values["repairable"]]
    tables["action_rules"] = rules + [
        _row(
            {"component": entry.values["id"], "action": action, "allowed": False, "reason": _REASON},
            entry,
            "repairable",
        )
        for entry in scrapped
        for action in ("repair", "outsource")
    ]
    if scrapped:
        message = f"Action rules exclude repair and outsourcing for the components marked so: {len(scrapped):,}."
        notes.warn("Not repairable", scrapped[0].place("repairable"), message)
