"""How sure is the plan?"""

from typing import NamedTuple

from lora_web.reports.formats import availability, counted, percent, reaches
from lora_web.reports.life_cycle import life_in_words
from lora_web.reports.measures import lowest_name
from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.tornado import tornado_chart
from lora_web.reports.questions.wording import NEARBY_SEARCH, Found, Words, cautions, has_target, tidy
from lora_web.reports.sections import Column, Table, Value
from solver import Case
from solver.facade.questions import FACTORS
from solver.facade.results import annuity

TITLE = "How sure is the plan?"
_FLIPS_LISTED = 5


class _Miss(NamedTuple):
    reached: float
    target: float
    where: str
    figure: str = "availability"

    def in_words(self, variation: Found) -> str:
        what = "a fill rate of " * (self.figure == "fill_rate")
        return (
            f"With {variation_name(variation).lower()}, the stock bought gives {what}{availability(self.reached)} "
            f"{self.where} and misses the target of {availability(self.target)}"
        )


def describe(case: Case, found: Found) -> Answer:
    words, variations, spread = Words(case), found["variations"], percent(found["spread"])
    if not variations:
        return Answer(TITLE, "Not answered", "No estimate had been varied yet.", cautions=cautions(found))
    swings: dict[str, list[float | None]] = {}
    recounted = [each for each in variations if FACTORS[each["factor"]].only_recounts]
    for each in (each for each in variations if each not in recounted):
        change = None if each["adapted_cost"] is None else tidy(each["adapted_cost"] - found["base_cost"])
        swings.setdefault(each["factor"], [None, None])[each["value"] > 1] = change
    ranked = sorted(swings, key=lambda factor: -sum(abs(change or 0) for change in swings[factor]))
    estimates = sorted(
        (each for each in variations if each not in recounted), key=lambda each: ranked.index(each["factor"])
    )
    variations = [*estimates, *recounted]
    chart = tornado_chart([(FACTORS[factor].title, *swings[factor]) for factor in ranked], spread, words.yearly)
    if found["steps_done"] < found["steps"]:
        method = "Only the variations below were tried."
    else:
        method = f"Each estimate was put {spread} lower and higher, one at a time. The cost moves most with "
        method += f"{FACTORS[ranked[0]].title.lower()}."
    headline = _loss_in_words(words, found)
    finding = f"{method}\n{headline}."
    figures: list[tuple[Column, Value]] = []
    if missed := [(miss, each) for each in variations for miss in _misses(words, found, each)]:
        missed.sort(key=lambda pair: pair[0].reached - pair[0].target)
        miss, worst = missed[0]
        loss = headline
        headline = miss.in_words(worst)
        # A fill rate swings more widely than an availability, and would hide its miss.
        also = next((f" {other.in_words(each)}." for other, each in missed if other.figure != miss.figure), "")
        missing = len({variation_name(each) for _, each in missed})
        finding = (
            f"{headline}.{also} A target is missed in {missing} of {counted(len(variations), 'variation')}.\n"
            f"{_remedy(words, found, worst)}{loss}. That compares plans whose spares are chosen again.\n{method}"
        )
        figures = [
            (Column(f"With the stock bought and {variation_name(worst).lower()}", "availability"), miss.reached),
            (Column("Target", "availability"), miss.target),
            (Column("Variations that miss a target", "count", f"of {len(variations)}"), missing),
        ]
    warnings = cautions(found)
    if any(_sites_unknown(found, each) for each in variations):
        warnings.append(
            "The stock bought may miss a target: sites have different ones, and this older answer holds only the "
            "lowest site's availability. Ask again to have each site judged."
        )
    if found["saving_anyway"]:
        warnings.append(
            f"Even with the estimates as entered, the search found a plan that costs "
            f"{words.cost(found['saving_anyway'])} less. That is no effect of an estimate, so it is left out of the "
            "costs, losses and flips here. It may hide flips that involve the same resources."
        )
    tables = [_costs(words, found, estimates), *_lives(words, found, recounted), *_flips(words, variations)]
    return Answer(TITLE, headline, finding, _notes(words, found), warnings, figures, chart=chart, tables=tables)


def _misses(words: Words, found: Found, variation: Found) -> list[_Miss]:
    """With the stock as bought, the worst first."""
    targets = found["targets"]
    if "kept_availability" not in variation or not has_target(found):
        return []
    if "kept_against_targets" in variation:
        judged = [
            _Miss(each["reached"], each["value"], _where(words, each["system"], each["location"]), each["figure"])
            for each in variation["kept_against_targets"]
        ]
    elif targets["fleet"] is not None:
        judged = [_Miss(variation["kept_availability"], targets["fleet"], "over the fleet")]
    elif "kept_by_location" in variation:
        judged = [
            _Miss(variation["kept_by_location"][site], target, f"at {words.names.location[site]}")
            for site, target in targets["by_location"].items()
        ]
    else:  # Release 1 stored the lowest site's figure alone.
        judged = [_Miss(variation["kept_availability"], min(targets["by_location"].values()), "at the lowest site")]
    missed = (each for each in judged if not reaches(each.reached, each.target))
    return sorted(missed, key=lambda miss: miss.reached - miss.target)


def _where(words: Words, system: str | None, location: str | None) -> str:
    return f"{'over' if location is None else 'for' if system else 'at'} {words.names.scope(system, location)}"


def _sites_unknown(found: Found, variation: Found) -> bool:
    """The lowest site's figure cannot settle it where targets differ."""
    targets = set(found["targets"]["by_location"].values())
    return len(targets) > 1 and "kept_availability" in variation and "kept_by_location" not in variation


def _remedy(words: Words, found: Found, variation: Found) -> str:
    if variation["kept_cost"] is None:
        return ""
    extra = tidy(variation["kept_cost"] - found["base_cost"])
    return (
        f"The same decisions, with spares that reach the target again, would then cost {words.cost(abs(extra))} "
        f"{'less' if extra < 0 else 'more'} than with the estimates as entered.\n"
    )


def _against_target(words: Words, found: Found, variation: Found) -> str:
    if not (misses := _misses(words, found, variation)):
        return "not known" if _sites_unknown(found, variation) else "no" if "kept_availability" in variation else ""
    phrases = []
    for figure in ("availability", "fill_rate"):
        if own := [miss for miss in misses if miss.figure == figure]:
            by_type = figure == "availability" and words.case.fleet.has_types
            several = f"{len(own):,} targets" if by_type else f"at {counted(len(own), 'site')}"
            name = f"{figure.replace('_', ' ')}: " * bool(found["targets"].get("fill_rate"))
            phrases.append(name + (several if len(own) > 1 else own[0].where))
    return "\n".join(phrases)


def _loss_in_words(words: Words, found: Found) -> str:
    if broken := [each for each in found["variations"] if each["loss"] is None]:
        return f"The plan’s decisions cannot be kept with {variation_name(broken[0]).lower()}"
    worst = max(found["variations"], key=lambda each: each["loss"])
    if not worst["loss"]:
        return "No variation that was tried gave a clearly cheaper plan than keeping these decisions"
    share = percent(worst["loss"] / worst["adapted_cost"]) if worst["adapted_cost"] else "all"
    cause = variation_name(worst).lower()
    return f"The largest loss from keeping the plan is {words.cost(worst['loss'])} ({share}), with {cause}"


def variation_name(variation: Found) -> str:
    return f"{FACTORS[variation['factor']].title} {_signed(variation['value'] - 1)}"


def _signed(change: float) -> str:
    return f"{'+' * (change > 0)}{percent(change)}"


def _costs(words: Words, found: Found, variations: list[Found]) -> Table:
    titles = ("With decisions adapted", "Change in cost", "Keeping the decisions", "Loss from keeping them")
    columns = [Column("Estimate")]
    if with_stock := found["analysis"] != "lora":
        by_site = words.case.setting("target_scope") == "site"
        whose = lowest_name(words.case.fleet.has_types) if by_site else "fleet"
        operational = words.case.setting("availability_measure") == "operational"
        title = f"{'Operational availability' if operational else 'Availability'} with the stock bought"
        columns.append(Column(title, "availability", whose))
    if with_fill_rate := has_target(found) and bool(found["targets"].get("fill_rate")):
        columns.append(Column("Fill rate with it", "availability", "fleet"))
    columns += [Column("Target missed")] * has_target(found)
    columns += map(words.money_column, titles)
    rows = []
    for each in variations:
        best, kept = each["adapted_cost"], each["kept_cost"]
        loss = _loss_cell(found, each)
        row: list[Value] = [variation_name(each), *[each.get("kept_availability")] * with_stock]
        row += [each.get("kept_fill_rate")] * with_fill_rate
        row += [_against_target(words, found, each)] * has_target(found)
        rows.append([*row, "no plan" if best is None else best, best and tidy(best - found["base_cost"]), kept, loss])
    restocked = ", stocked in the same way" * has_target(found)
    note = f"Changes are against {words.cost(found['base_cost'])}: the plan’s decisions with the estimates as entered"
    note += f"{restocked}."
    return Table("If an estimate is wrong", columns, rows, note=note)


def _lives(words: Words, found: Found, variations: list[Found]) -> list[Table]:
    """No change in cost is given: a longer life lowers the cost a year and raises the present value."""
    if not variations:
        return []
    entered = {name: words.case.setting(name) for name in ("years", "discount_rate")}

    def row(name: str, life: dict[str, float], cost: float | None, loss: Value) -> list[Value]:
        years, rate = life["years"], life["discount_rate"]
        return [name, life_in_words(round(years, 6), rate), cost, cost and cost * annuity(years, rate), loss]

    rows = [row("As entered", entered, found["base_cost"], None)]
    for each in variations:
        life = entered | {each["factor"]: entered[each["factor"]] * each["value"]}
        rows.append(row(variation_name(each), life, each["kept_cost"], _loss_cell(found, each)))
    columns = [Column("Assumption"), Column("Life"), words.money_column("Keeping the decisions")]
    columns += [
        Column("Present value", "money", words.case.setting("currency")),
        words.money_column("Loss from keeping them"),
    ]
    note = (
        "These change how the spending is counted, so a difference between rows is no gain or loss. Only the last "
        "column tells whether other decisions would be better."
    )
    return [Table("If the years or the discount rate differ", columns, rows, note=note)]


def _loss_cell(found: Found, variation: Found) -> Value:
    if variation["kept_cost"] is None:
        return "cannot be kept"
    return "none found" if variation["loss"] == 0 and has_target(found) else variation["loss"]


def _flips(words: Words, variations: list[Found]) -> list[Table]:
    rows: list[list[Value]] = []
    for each in variations:
        largest = sorted(each["flips"], key=lambda flip: -(flip["saving"] or float("inf")))[:_FLIPS_LISTED]
        for flip in (flip for flip in each["flips"] if flip in largest):
            change = "\n".join(filter(None, (words.units(flip["units"]), words.redecided(flip))))
            at = _flips_at(flip, each["value"])
            rows.append([FACTORS[each["factor"]].title, at, change, flip["saving"] or "unavoidable"])
    unlisted = sum(len(each["flips"]) for each in variations) - len(rows)
    note = "A row is one change that stands on its own. It flips where it starts to cost less than the plan."
    note += f" The downloaded result has {counted(unlisted, 'smaller flip')} more." if unlisted else ""
    saving = words.money_column("Saving at the end of the range")
    columns = [Column("Estimate"), Column("Flips at"), Column("What becomes better"), saving]
    return [Table("Decisions that flip", columns, rows, note=note)] if rows else []


def _flips_at(flip: Found, end: float) -> str:
    low, high = sorted((0.0, end - 1))
    first, last = (round(min(max(flip["value"] - 1 + side * flip["doubt"], low), high), 2) + 0.0 for side in (-1, 1))
    if last - first > 0.025:
        return f"between {_signed(first)} and {_signed(last)}"
    change = round(flip["value"] - 1, 2)
    return f"about {_signed(change)}" if change else "a rise below 1%" if end > 1 else "a fall below 1%"


def _notes(words: Words, found: Found) -> list[str]:
    kept = "Keeping the decisions means the same actions at the same places, with as many units of each resource as "
    kept += "the work then needs" + (", and spares chosen again for the target." if has_target(found) else ".")
    notes = [
        kept,
        "Prices include discard and holding costs, and repair costs include outsourcing. Fleet size scales the systems "
        "at every location, fractions included, and adds no location.",
        "Flips lead from the plan to the best plan at each end of the range. Another change may pay in between.",
    ]
    if any(each["factor"] == "labour_rates" for each in found["variations"]):
        notes.append("Repair costs leave out the repair hours, whose cost varies with the labour rates.")
    if words.case.setting("years"):
        notes.append("Resource costs include their prices and development costs.")
    if has_target(found):
        noise = f"A loss below {words.cost(found['noise'])} cannot be told from that search's noise, and is not shown."
        unlisted = "A loss without a flip could not be traced to one change that stands out from that noise."
        return [*notes, f"{NEARBY_SEARCH} {noise} The true loss may be larger. {unlisted}"]
    proven = all(each["proven"] for each in found["variations"])
    return [*notes, "Each variation is a new solve, " + ("proven optimal within the gap." if proven else "not proven.")]
