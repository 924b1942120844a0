"""Why this decision, for a component."""

from typing import Any

from lora_web.reports.formats import availability, listed
from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.wording import Found, Words, cautions, extra_cells, has_target
from lora_web.reports.routes import using
from lora_web.reports.sections import Column, Table
from solver import Case

_ORDER = ("chosen", "cheaper", "level", "dearer", "none_found", "closed")
_ROUNDING = 1 + 1e-6
_SPARES = {
    "lora": "Spares are not calculated; a spares safety factor, if the case has one, is charged as in the plan.",
    "evaluate": "The stock stays as it is, so a route may change the availability.",
}
_RESTOCKED = (
    "Spares are chosen again for the same target, by a search that is not proven optimal. Where that search's noise "
    "would hide the difference, the spares' figure is estimated from what the last bit of availability costs."
)


def describe(case: Case, found: Found) -> Answer:
    words, component = Words(case), found["component"]
    title, now = (
        f"Why this decision for {words.names.component[component]}?",
        words.route(component, found["decisions"]),
    )
    if not found["decisions"]:
        finding = f"{now} The plan takes no decision for it, so there is no other route to price."
        return Answer(title, "No decision is taken for it", finding)
    routes = sorted(found["routes"], key=lambda route: (_ORDER.index(route["verdict"]), route.get("extra", 0)))
    rows = [(_name(words, route), *extra_cells(route), _remarks(words, found, route)) for route in routes]
    columns = [Column("Route"), *words.extra_columns("Extra cost"), Column("Remarks")]
    table = Table("Each route", columns, rows, note="A route holds only for the units that can reach its place.")
    notes = [
        "Held fixed: every decision that the plan takes for the other components. Chosen afresh: what happens to "
        "failed repairs and to subcomponents that the route newly removes. Resources are added where the route lacks "
        "them, at their full cost, and dropped where nothing needs them any more.",
        _RESTOCKED if has_target(found) else _SPARES[found["analysis"]],
        "Other components might share a new resource. To let everything adapt, pin the route and solve again.",
    ]
    if len(positions := words.case.parts.positions[words.case.parts.index[component]]) > 1:
        notes.insert(0, f"The decision, and a pin, hold for the part in all its positions: {listed(positions, 8)}.")
    actions: list[dict[str, Any]] = [
        {"pin": route["pin"], "reason": f"{words.names.component[component]}: {_name(words, route)}"}
        if any(route.get("pin", {}).values())
        else {}
        for route in routes
    ]
    priced = [route for route in routes if "extra" in route]
    headline = _headline(words, priced, found["steps_done"] == found["steps"])
    sentences = _ways_not_taken(words, routes)
    # Where the next best route is another option, one sentence says both.
    if not priced or _name(words, priced[0]) not in sentences:
        sentences = {"": f"{headline}."} | sentences
    finding = "\n".join([f"The plan: {now}", *sentences.values(), *_price_of_simplicity(words, found, priced)])
    if any("options" in route.get("pin", {}) for route in routes):
        notes.append(
            "A route's option holds at its place. Its pin goes further: it takes the other options for this action "
            "out of the copy's requirements, at every location and for repeated repairs too."
        )
    return Answer(title, headline, finding, notes, cautions(found), tables=[table], row_actions=actions)


def _headline(words: Words, priced: list[Found], complete: bool) -> str:
    if not priced:
        return "No other route gave a plan" if complete else "No other route was priced"
    best, name = priced[0], _name(words, priced[0])
    if best["verdict"] == "level":
        return f"Too close to call: {name} costs about the same"
    if best["verdict"] == "cheaper":
        return f"A cheaper route: {name} saves {words.cost(-best['extra'])}"
    return f"The next best route{'' if complete else ' so far'}: {name} costs {words.cost(best['extra'])} more"


def _price_of_simplicity(words: Words, found: Found, priced: list[Found]) -> list[str]:
    given_up = found.get("given_up", 0.0)
    if given_up <= 0 or not priced or priced[0]["verdict"] != "cheaper":
        return []
    gave = f"the plan gave up {words.cost(given_up)} so that sister locations work alike"
    if -priced[0]["extra"] > given_up * _ROUNDING:
        return [f"Part of that may be the price of simplicity: {gave}."]
    return [f"That is the price of simplicity, not a flaw: {gave}."]


def _ways_not_taken(words: Words, routes: list[Found]) -> dict[str, str]:
    """By name, the other options for what the plan does, where it does it."""
    sentences = {}
    taken = [(route["mode"], route["action"], route["at"]) for route in routes if route["verdict"] == "chosen"]
    for route in routes:
        if "extra" in route and (route["mode"], route["action"], route["at"]) in taken:
            side = "more" if route["extra"] > 0 else "less"
            price = "about the same" if route["verdict"] == "level" else f"{words.cost(abs(route['extra']))} {side}"
            sentences[_name(words, route)] = f"The way not taken, {_name(words, route)}, costs {price}."
    return sentences


def _name(words: Words, route: Found) -> str:
    mode = f" (failure mode {route['mode']})" if route["mode"] else ""
    return f"{route['action']} at {words.names.places(route['at'])}{using(route.get('option'))}{mode}"


def _remarks(words: Words, found: Found, route: Found) -> str:
    if route["verdict"] == "chosen":
        return "The plan does this."
    if route["verdict"] == "none_found":
        return "With the other decisions held, no plan was found that keeps every rule and any target."
    if route["verdict"] == "closed":
        return f"Not possible. {route['cause']}"
    lines = ["Too close to call." * (route["verdict"] == "level"), words.units(route["units"], "Lacks", "Frees")]
    if found["analysis"] == "evaluate":
        measure = "operational " * (words.case.setting("availability_measure") == "operational")
        lines.append(f"Fleet {measure}availability {availability(route['availability'])}.")
    if route["estimated"]:
        lines.append("Spares estimated.")
    if route["left_open"]:
        lines.append(f"A pin must leave {listed(route['left_open'])} open for failed repairs, so it may not hold.")
    return "\n".join(filter(None, lines))
