"""Investment, running cost and present value, in words and as a chart. All of it comes from a plan's summary."""

from lora_web.reports import svg
from lora_web.reports.charts import LEFT, RIGHT, WIDTH, Axis, Frame, round_ticks
from lora_web.reports.formats import as_entered, counted, money
from lora_web.reports.tables.definition import Summary
from lora_web.reports.tables.spending import spending_by_year

_SPENT = "#a9c8e2"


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


def spending_chart(summary: Summary) -> str:
    """A bar for each year's spending, and within it what that is worth today."""
    rows = spending_by_year(summary)
    frame = Frame(
        Axis("Year", (-0.5, len(rows) - 0.5), str, has_labels=False),
        Axis(f"Spending, {summary['currency']}", round_ticks(0, max(row.spent for row in rows), 4), money),
        height=280,
    )
    width = min(64.0, 0.72 * (WIDTH - LEFT - RIGHT) / len(rows))
    labelled = 1 if len(rows) <= 31 else 5 if len(rows) <= 101 else 10
    marks = []
    for number, row in enumerate(rows):
        x, floor = frame.at(number, 0)
        tip = svg.tooltip(f"{row.when}: {money(row.spent)}, present value {money(row.present_value)}")
        for value, colour in ((row.spent, _SPENT), (row.present_value, svg.ACCENT)):
            top = frame.at(number, value)[1]
            marks.append(svg.element("rect", tip, x=x - width / 2, y=top, width=width, height=floor - top, fill=colour))
        if number % labelled == 0:
            label = f"{min(number, summary['years']):g}" if number else "Start"
            marks.append(svg.text(x, floor + 18, label, text_anchor="middle"))
    for x, colour, words in ((WIDTH - 290, _SPENT, "Spent"), (WIDTH - 190, svg.ACCENT, "Its present value")):
        marks += [svg.element("rect", x=x, y=3, width=13, height=13, rx=2, fill=colour), svg.text(x + 19, 14, words)]
    return frame.draw("The investment at the start, and the running cost of each year", *marks)
