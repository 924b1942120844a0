"""What if? Two results side by side, also of different cases, with only what differs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

from lora_web.reports.charges import money_figures
from lora_web.reports.comparison import compare_plans
from lora_web.reports.formats import amount, availability, money, percent
from lora_web.reports.input_changes import Change, as_table, changes_between, first_in_words
from lora_web.reports.life_cycle import compared_spending_chart
from lora_web.reports.measures import has_types, lowest_name, measure_of, named_measure
from lora_web.reports.names import Names
from lora_web.reports.questions.answer import Answer, ListedRow
from lora_web.reports.questions.wording import tidy
from lora_web.reports.sections import Column, Table, Value
from lora_web.reports.summary import plan_figures
from lora_web.reports.verdict import ANALYSIS_TITLES, target_span, verdict
from solver import Case, Result
from solver.facade.questions import SEARCH_NOISE
from solver.facade.results import RESULT_FORMAT, Plan

Subject = tuple[bool, str]
"""Whether it is a resource, and its id."""
_NOTHING = Plan(total_cost=0.0, costs=None, decisions=[], resources=[])


@dataclass(frozen=True)
class Side:
    case: Case
    result: Result
    title: str

    @property
    def cost(self) -> float:
        return self.result["total_cost"] or 0.0


def incomparable(before: tuple[str, str], after: tuple[str, str]) -> str:
    """From each side's analysis and currency: why they cannot be compared, or nothing."""
    if (before[0] == "lru") != (after[0] == "lru"):
        return "An LRU definition can only be compared with another LRU definition."
    if before[1] != after[1]:
        return f"One is in {before[1]} and the other in {after[1]}, and nothing is converted. Use one currency."
    return ""


def what_if(before: Side, after: Side) -> Answer:
    """The comparison, led by what was changed to bring it about."""
    answer, changes = compare(before, after), changes_between(before.case, after.case)
    changes = [*_how_solved(before.result, after.result, has_same_inputs=not changes), *changes]
    if not changes:
        return replace(answer, finding=f"Both have the same inputs and analysis.\n{answer.finding}")
    table = as_table(changes, f"From {before.title} to {after.title}.")
    return replace(answer, changes=table, changes_in_words=f"{table.title}: {'; '.join(first_in_words(changes))}.")


def _how_solved(before: Result, after: Result, has_same_inputs: bool) -> Iterator[Change]:
    if before["analysis"] != after["analysis"]:
        yield Change("Run", "", "Analysis", ANALYSIS_TITLES[before["analysis"]], ANALYSIS_TITLES[after["analysis"]])
    # As for a point of a curve. Where the inputs differ, they tell of their own targets.
    if has_same_inputs and "targets" in before and "targets" in after:
        was, becomes = target_span(before["targets"]), target_span(after["targets"])
        if was != becomes:
            yield Change("Run", "", "Availability planned for", was or "none", becomes or "none")


def compare(before: Side, after: Side) -> Answer:
    yearly, saving = f"{after.case.setting('currency')} a year", tidy(before.cost - after.cost)
    share = f" ({percent(abs(saving) / before.cost)})" if before.cost else ""
    headline = f"{money(abs(saving))} {yearly} {'less' if saving > 0 else 'more'}{share}" if saving else "The same cost"
    finding = f"{after.title}: {headline[0].lower()}{headline[1:]} {'than' if saving else 'as'} {before.title}."
    rows = list(_lru_rows(before, after) if "lrus" in after.result else _plan_rows(before, after))
    columns = [Column("What"), Column("Id"), Column("Differs in"), Column(before.title), Column(after.title)]
    note = "Only what differs."
    if "lrus" not in after.result:
        columns.append(Column("Extra cost", "money", yearly))
        rest = tidy(-saving - sum(cast(float, row.cells[-1]) for row in rows))
        note = "Only what differs, the largest effect first."
        note += f" All else, on the same decisions, adds {money(rest)} {yearly}." if rest else ""
    figures = Table(
        "Side by side",
        [Column("Figure"), *(Column(title, "money") for title in (before.title, after.title, "Difference"))],
        list(_figures(before, after, yearly)),
    )
    notes = [f"{side.title}: {verdict(side.result).label}. {verdict(side.result).sentence}" for side in (before, after)]
    return Answer(
        "What differs?",
        headline,
        finding if rows else f"{finding}\nThe two take the same decisions.",
        notes,
        list(_cautions(before, after)),
        tables=[figures],
        chart=_spending(before, after),
        listing=Table("What differs", columns, [], note=note),
        rows=rows,
    )


def _life(side: Side) -> tuple[float, float] | None:
    if side.result.get("present_value") is None:
        return None
    return side.case.setting("years"), side.case.setting("discount_rate")


def _spending(*sides: Side) -> str:
    summaries = [
        money_figures(side.result)
        | {"title": side.title, "currency": side.case.setting("currency"), "years": life[0], "discount_rate": life[1]}
        for side in sides
        if "lrus" not in side.result and (life := _life(side))
    ]
    return compared_spending_chart(*summaries) if len(summaries) == len(sides) else ""


def _cautions(before: Side, after: Side) -> Iterator[str]:
    one, other = before.result, after.result
    if ("stock" in one) != ("stock" in other):
        yield "Only one of the two includes real spares, so their totals do not compare. Stock is not listed."
    elif "stock" in one and one.get("targets") != other.get("targets"):
        yield "The two were not held to the same targets. Weigh the cost against the availability."
    if _life(before) != _life(after) and "lrus" not in other:
        yield (
            "The two differ in their years or discount rate. That changes how the same spending is counted, so a "
            "lower cost a year or present value need not be a saving."
        )
    if "stock" in one and "stock" in other and measure_of(one) != measure_of(other):
        yield "The targets of one mean supply availability, and those of the other operational availability."
    unproven = any(result["status"] != "optimal" for result in (one, other))
    if unproven and 0 < abs(tidy(before.cost - after.cost)) <= SEARCH_NOISE * before.cost:
        yield f"A difference under {percent(SEARCH_NOISE)} between unproven plans may be the search's luck."
    elif unproven:
        yield "The plans are not both proven optimal, so small rows below may be the search's luck."


def _figures(before: Side, after: Side, yearly: str) -> Iterator[list[Value]]:
    def row(title: str, old: float, new: float) -> list[Value]:
        return [title, old, new, tidy(new - old)]

    yield row(f"Total cost, {yearly}", before.cost, after.cost)
    if "lrus" in after.result:
        yield row("Assets", before.result["assets"], after.result["assets"])
        yield row("LRUs", len(before.result["lrus"]), len(after.result["lrus"]))
        return
    old, new = (plan_figures(side.result["analysis"], side.result) for side in (before, after))
    for one, other in zip(old["costs"], new["costs"], strict=True):
        if one["cost"] or other["cost"]:
            yield row(max(one["title"], other["title"], key=len), one["cost"], other["cost"])
    currency, with_money = after.case.setting("currency"), old["has_money"] or new["has_money"]
    if with_money:
        yield row(f"Investment, {currency}", old["invested"], new["invested"])
        yield row(f"Running cost, {yearly}", old["running_cost"], new["running_cost"])
    if _life(before) == _life(after) is not None:
        yield row(f"Present value, {currency}", old["present_value"], new["present_value"])
    elif _life(before) != _life(after):
        yield [f"Present value, {currency}", old["present_value"], new["present_value"], None]
    yield row("Resource units", old["resource_units"], new["resource_units"])
    if "stock" in before.result and "stock" in after.result:
        yield row("Spares", old["spares"], new["spares"])
        yield row(
            f"{'Stock value' if with_money else 'Investment in spares'}, {currency}",
            old["investment"],
            new["investment"],
        )
    yield from _service(before, after)


def _service(before: Side, after: Side) -> Iterator[list[Value]]:
    """A row sets like beside like, whichever measure each side's targets mean."""
    is_named = any(named_measure(side.result) for side in (before, after))
    old, new = (_shares(side, is_named) for side in (before, after))
    for title in old | new:
        points = f"{100 * (new[title] - old[title]):z.2f} points" if title in old and title in new else ""
        yield [title, availability(old.get(title)), availability(new.get(title)), points.replace("-", "−") or None]
    if "mean_wait_days" in before.result and "mean_wait_days" in after.result:
        was, becomes = (side.result["mean_wait_days"]["fleet"] for side in (before, after))
        yield ["Mean wait, days", amount(was), amount(becomes), amount(tidy(becomes - was))]


def _shares(side: Side, is_named: bool) -> dict[str, float]:
    result = side.result
    if "availability" not in result:
        return {}
    reached = result["availability"]
    measure = f", {measure_of(result)}" * is_named
    shares = {f"Fleet availability{measure}": reached["fleet"]}
    if is_named and "measure" in reached:
        shares["Fleet availability, supply"] = reached["supply"]
        shares["Fleet availability, operational"] = reached["operational"]
    names = Names(side.case).system
    shares |= {f"{names[system]}{measure}": mean for system, mean in reached.get("by_system", {}).items()}
    shares[lowest_name(has_types(result)).capitalize() + measure] = reached["lowest"]
    return shares | ({"Fill rate": result["fill_rate"]["fleet"]} if "fill_rate" in result else {})


def _plan_rows(before: Side, after: Side) -> list[ListedRow]:
    plans = [side.result for side in (before, after)]
    if not all("stock" in plan for plan in plans):
        plans = [cast(Result, {**plan, "stock": [], "purchases": []}) for plan in plans]
    # Each side is put into words with its own case, as the other may have another network or product.
    old, new = (
        {(change.aspect == "resource", change.subject): change for change in compare_plans(side.case, plan, _NOTHING)}
        for side, plan in zip((before, after), plans, strict=True)
    )
    had, has = map(_choices, plans)
    rows = []
    for subject in old.keys() | new.keys():
        if aspect := next((name for name in had if had[name][subject] != has[name][subject]), None):
            changes = old.get(subject), new.get(subject)
            sides = zip((before, after), changes, strict=True)
            words = [change.before if change else _absent(side.case, subject) for side, change in sides]
            paid, pays = (change.saving if change else 0.0 for change in changes)
            name = (new.get(subject) or old[subject]).name
            rows.append(ListedRow([name, subject[1], aspect, *words, tidy(pays - paid)], aspect))
    return sorted(rows, key=lambda row: (-abs(cast(float, row.cells[-1])), row.cells[1], row.group))


def _absent(case: Case, subject: Subject) -> str:
    is_resource, code = subject
    if is_resource:
        return "none"
    return "Not removed." if case.part_id(code) == code else f"Pooled with {case.part_id(code)}, and counted there."


def _choices(plan: Result) -> dict[str, dict[Subject, set[Any]]]:
    choices: dict[str, dict[Subject, set[Any]]] = {name: defaultdict(set) for name in ("Decision", "Stock", "Resource")}
    for each in plan["decisions"]:
        choice = (
            each["mode"],
            each["location"],
            each["failed_at"],
            each["action"],
            each.get("option"),
            round(each["share"], 6),
        )
        choices["Decision"][False, each["component"]].add(choice)
    for stock in plan["stock"]:
        choices["Stock"][False, stock["component"]].add((stock["location"], stock["quantity"]))
    for placement in plan["resources"]:
        choices["Resource"][True, placement["resource"]].add((placement["location"], placement["count"]))
    return choices


def _lru_rows(before: Side, after: Side) -> Iterator[ListedRow]:
    old, new = ({row["component"]: row["replacements"] for row in side.result["lrus"]} for side in (before, after))
    for code in sorted(old.keys() ^ new.keys()):
        name = (after if code in new else before).case.by_id["components"][code].get("name", code)
        words = [
            f"An LRU, swapped {amount(side[code])} times a year" if code in side else "No LRU" for side in (old, new)
        ]
        yield ListedRow([name, code, "Decision", *words], "Decision")


def as_data(comparison: Answer) -> dict[str, Any]:
    """A comparison for a JSON file. `extra_cost` is the second side's cost minus the first's."""
    names = ("name", "id", "aspect", "before", "after", "extra_cost")
    _, before, after, extra = comparison.tables[0].rows[0]
    differences = [dict(zip(names, row.cells, strict=False)) for row in comparison.rows]
    changes = [Change._make(row)._asdict() for row in comparison.changes.rows] if comparison.changes else []
    costs = {"before": before, "after": after, "extra_cost": extra}
    return {"format": RESULT_FORMAT, "changes": changes, **costs, "differences": differences}
