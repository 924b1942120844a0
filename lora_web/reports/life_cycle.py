"""Investment, running cost and present value, in words and as a chart. All of it comes from a plan's summary."""

import math
from typing import NamedTuple

from lora_web.reports import svg
from lora_web.reports.charts import LEFT, RIGHT, WIDTH, Axis, Frame, round_ticks
from lora_web.reports.formats import as_entered, counted, money
from lora_web.reports.tables.definition import Summary
from lora_web.reports.tables.spending import YearRow, spending_by_year

_SPENT = "#a9c8e2"
_LEGEND_WIDTH = 230


def life_in_words(years: float, rate: float) -> str:
    return f"{as_entered(years)} year{'s' * (years != 1)}" + (f" at {100 * rate:.10g}%" if rate else ", not discounted")


def invested(summary: Summary) -> float:
    """A plan of release 1 invested in its stock alone."""
    return float(summary.get("invested", summary["investment"]))


def investment_title(summary: Summary) -> str:
    return "Investment" if summary.get("has_money") else "Investment in spares"


def money_in_words(summary: Summary) -> list[str]:
    currency = summary["currency"]
    sentences = [
        f"The investment is {money(summary['invested'])} {currency}, spent at the start. The running cost is "
        f"{money(summary['running_cost'])} {currency} a year."
    ]
    if summary["present_value"] is None:
        sentences.append("The case gives no years, so there is no present value.")
    else:
        sentences.append(
            f"Their present value is {money(summary['present_value'])} {currency}, over "
            f"{life_in_words(summary['years'], summary['discount_rate'])}. The cost a year is the running cost plus "
            "the investment spread over those years."
        )
    if not summary["has_spares"]:
        sentences.append("This analysis buys no spares. Any estimate of them is part of the running cost.")
    if summary["has_inventory"]:
        sentences.append(
            f"The spares owned today, worth {money(summary['owned_value'])} {currency}, are no investment."
        )
    if summary["transfer_units"]:
        sentences.append(
            f"Moving {counted(summary['transfer_units'], 'spare')} into place costs {money(summary['transfer_cost'])} "
            f"{currency} once, which is in none of these totals."
        )
    return sentences


class _Series(NamedTuple):
    title: str
    colour: str
    amounts: list[float]
    """At the start, and in each year."""
    tips: list[str]


def spending_chart(summary: Summary) -> str:
    """A bar for each year's spending, and within it what that is worth today."""
    rows = spending_by_year(summary)
    tips = [_tip(row) for row in rows]
    series = [
        _Series("Spent", _SPENT, [row.spent for row in rows], tips),
        _Series("Its present value", svg.ACCENT, [row.present_value for row in rows], tips),
    ]
    return _bars_by_year(series, summary["currency"], summary["years"], side_by_side=False)


def compared_spending_chart(before: Summary, after: Summary) -> str:
    """Each year's spending of two plans, named by their `title`."""
    series = []
    for summary, colour in ((before, _SPENT), (after, svg.ACCENT)):
        rows = spending_by_year(summary)
        tips = [f"{summary['title']}. {_tip(row)}" for row in rows]
        series.append(_Series(summary["title"], colour, [row.spent for row in rows], tips))
    return _bars_by_year(series, after["currency"], max(before["years"], after["years"]), side_by_side=True)


def _tip(row: YearRow) -> str:
    return f"{row.when}: {money(row.spent)}, present value {money(row.present_value)}"


def _bars_by_year(series: list[_Series], currency: str, years: float, *, side_by_side: bool) -> str:
    count = math.ceil(years) + 1
    frame = Frame(
        Axis("Year", (-0.5, count - 0.5), str, has_labels=False),
        Axis(f"Spending, {currency}", round_ticks(0, max(max(each.amounts) for each in series), 4), money),
        height=280,
    )
    room = min(64.0, 0.72 * (WIDTH - LEFT - RIGHT) / count)
    width = room / len(series) if side_by_side else room
    marks = []
    for place, each in enumerate(series):
        for number, (amount, tip) in enumerate(zip(each.amounts, each.tips, strict=True)):
            (middle, floor), top = frame.at(number, 0), frame.at(number, amount)[1]
            x = middle - room / 2 + place * width * side_by_side
            bar = {"x": x, "y": top, "width": width, "height": floor - top, "fill": each.colour}
            marks.append(svg.element("rect", svg.tooltip(tip), **bar))
        x = WIDTH - RIGHT - _LEGEND_WIDTH * (len(series) - place)
        marks.append(svg.element("rect", x=x, y=3, width=13, height=13, rx=2, fill=each.colour))
        marks.append(svg.fitted_text(x + 19, 14, each.title, _LEGEND_WIDTH - 30))
    for number in range(0, count, 1 if count <= 31 else 5 if count <= 101 else 10):
        x, floor = frame.at(number, 0)
        marks.append(svg.text(x, floor + 18, f"{min(number, years):g}" if number else "Start", text_anchor="middle"))
    return frame.draw("The investment at the start, and the running cost of each year", *marks)
