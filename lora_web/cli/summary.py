"""A result in a screenful of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lora_web.cli.answers import answer_as_text
from lora_web.cli.inputs import printable
from lora_web.reports.formats import amount, availability, counted, duration, money
from lora_web.reports.life_cycle import life_in_words
from lora_web.reports.measures import availability_name
from lora_web.reports.plan_tables import service_levels
from lora_web.reports.questions import answer_for
from lora_web.reports.service import ServiceLevel, ServiceLevels
from lora_web.reports.summary import cost_rows, plan_figures
from lora_web.reports.verdict import verdict
from solver import Case, Result
from solver.facade.inputs import ACTIONS

_MOST_LOCATIONS = 25
_STOPS = {"time_limit": "The time limit ended the search.", "user": "You stopped the search."}


def summarise(case: Case, result: Result) -> str:
    lines = [f"{case.setting('name') or 'Case'}: {result['analysis']} analysis, {duration(result['seconds'])}", ""]
    if "lrus" in result:
        return "\n".join([*map(printable, lines), answer_as_text(answer_for("lru", case, result))])
    lines += _no_plan(result) if result["total_cost"] is None else _plan(case, result)
    return "\n".join(printable(line).rstrip() for line in lines)


def _no_plan(result: Result) -> Iterator[str]:
    if stop := result["stopped_by"]:
        yield f"No plan was found. {_STOPS[stop]} One may exist: allow more time."
    else:
        yield "No plan was found." if result["analysis"] not in ("lora", "lru") else "No plan exists."
    for obstacle in result["obstacles"]:
        yield f"- {obstacle['message']}"
        yield from (f"    {cause}" for cause in obstacle["causes"])


def _plan(case: Case, result: Result) -> Iterator[str]:
    figures = plan_figures(result["analysis"], result)
    currency = case.setting("currency")
    found = verdict(result)
    yield f"Cost a year: {money(figures['total_cost'])} {currency}"
    yield f"{found.label}. {found.sentence}"
    if result["lower_bound"] is not None:
        yield f"Proven lower bound: {money(result['lower_bound'])} {currency}"
    levels = service_levels(case, result) if "availability" in result else None
    if levels:
        yield from _service(levels)
    if figures["spares"]:
        worth = "worth" if figures["has_money"] else "bought for"
        yield f"Spares: {amount(figures['spares'])}, {worth} {money(figures['investment'])} {currency}"
    if figures["has_money"]:
        yield from _money(case, figures)
    yield ""
    if levels and levels.types:
        yield from _against_targets("Availability of", [*levels.sites, *levels.types])
    if levels and levels.summary.get("has_fill_target"):
        yield from _against_targets("Fill rate at", levels.fill_rates)
    costs = [(title, money(cost)) for title, cost, _ in cost_rows(figures["costs"], "availability" in result)]
    yield from _table([("Cost of", f"{currency} a year"), *costs])
    yield ""
    yield from _locations(case, result)


def _money(case: Case, figures: Mapping[str, Any]) -> Iterator[str]:
    currency = case.setting("currency")
    parts = ", ".join(
        f"{name} {money(spent)}" for name, spent in figures["outlays"].items() if spent and name != "total"
    )
    yield f"Investment: {money(figures['invested'])} {currency}" + (f" ({parts})" if parts else "")
    yield f"Running cost: {money(figures['running_cost'])} {currency} a year"
    if figures["present_value"] is not None:
        life = life_in_words(case.setting("years"), case.setting("discount_rate"))
        yield f"Present value: {money(figures['present_value'])} {currency}, over {life}"
    if figures["transfer_units"]:
        moved = counted(figures["transfer_units"], "owned spare")
        yield f"Transfers: {moved} to move, for {money(figures['transfer_cost'])} {currency} once, beside the totals"


def _service(levels: ServiceLevels) -> Iterator[str]:
    summary = levels.summary
    name = availability_name(summary.get("named_measure", "")).capitalize()
    fleet, lowest = availability(summary["fleet_availability"]), availability(summary["lowest_availability"])
    yield f"{name}: {fleet} over the fleet, {lowest} at its lowest"
    if summary.get("named_measure"):
        other = availability_name(summary["other_measure"]).capitalize()
        yield f"{other}: {availability(summary['other_availability'])} over the fleet"
    if "has_fill_rate" in summary:
        wait = amount(summary["mean_wait_days"])
        yield f"Fill rate: {availability(summary['fill_rate'])}, with a mean wait of {wait} days"


def _against_targets(heading: str, levels: Sequence[ServiceLevel]) -> Iterator[str]:
    rows = [(level.name[:60], availability(level.calculated), availability(level.target)) for level in levels]
    yield from _table([(heading, "Calculated", "Target"), *rows[:_MOST_LOCATIONS]])
    if (more := len(rows) - _MOST_LOCATIONS) > 0:
        yield f"and {more:,} more"
    yield ""


def _locations(case: Case, result: Result) -> Iterator[str]:
    flows: defaultdict[tuple[str, str], float] = defaultdict(float)
    for decision in result["decisions"]:
        flows[decision["location"], decision["action"]] += decision["flow"]
    resources, spares = Counter[str](), Counter[str]()
    for placement in result["resources"]:
        resources[placement["location"]] += placement["count"]
    for stock in result.get("stock", ()):
        spares[stock["location"]] += stock["quantity"]
    holdings = {"Resources": resources} | ({"Spares": spares} if "stock" in result else {})
    rows = [["Location", *map(str.capitalize, ACTIONS), *holdings]]
    for location, row in list(case.by_id["locations"].items())[:_MOST_LOCATIONS]:
        counts = [flows[location, action] for action in ACTIONS]
        counts += [held[location] for held in holdings.values()]
        indent = "  " * int(case.network.depth[case.network.index[location]])
        rows.append([indent + row.get("name", location)[:40], *(amount(count) if count else "-" for count in counts)])
    yield "Units a year that get each action, and the units held:"
    yield from _table(rows)
    if (more := len(case.network) - _MOST_LOCATIONS) > 0:
        yield f"and {more:,} more locations"


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *figures in rows:
        yield "  ".join([label.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])
