"""Line charts as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lora_web.reports import svg
from lora_web.reports.formats import availability, money

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 1160, 110, 60, 32, 48


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]
    """The first and the last are its ends."""
    label: Callable[[float], str]
    has_labels: bool = True
    """Otherwise the marks bring their own."""

    def share(self, value: float) -> float:
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


@dataclass(frozen=True)
class Frame:
    across: Axis
    up: Axis
    height: int

    def at(self, x: float, y: float) -> tuple[float, float]:
        inner_width, inner_height = WIDTH - LEFT - RIGHT, self.height - TOP - BOTTOM
        return LEFT + self.across.share(x) * inner_width, TOP + (1 - self.up.share(y)) * inner_height

    def line(self, points: Sequence[tuple[float, float]]) -> str:
        corners = " ".join("{:.1f},{:.1f}".format(*self.at(*point)) for point in points)
        return svg.element("polyline", points=corners, fill="none", stroke=svg.ACCENT, stroke_width=2)

    def draw(self, description: str, *marks: str) -> str:
        floor = self.height - BOTTOM
        parts = [
            svg.fitted_text(8, 14, self.up.title, WIDTH / 2),
            svg.fitted_text(WIDTH - RIGHT, self.height - 6, self.across.title, WIDTH / 2, text_anchor="end"),
        ]
        for tick in self.up.ticks:
            y = self.at(self.across.ticks[0], tick)[1]
            parts.append(svg.element("line", x1=LEFT, x2=WIDTH - RIGHT, y1=y, y2=y, stroke=svg.LINE))
            parts.append(svg.text(LEFT - 8, y + 4, self.up.label(tick), text_anchor="end"))
        for tick in self.across.ticks if self.across.has_labels else ():
            x = self.at(tick, self.up.ticks[0])[0]
            parts.append(svg.element("line", x1=x, x2=x, y1=floor, y2=floor + 5, stroke=svg.MUTED))
            parts.append(svg.text(x, floor + 20, self.across.label(tick), text_anchor="middle"))
        return svg.picture(WIDTH, self.height, description, *parts, *marks)


def round_ticks(low: float, high: float, wanted: int = 5) -> list[float]:
    """Evenly spaced round figures that enclose the range."""
    if high - low <= 1e-6 * abs(high):
        margin = 0.01 * abs(high) or 1
        low, high = max(0.0, low - margin), high + margin
    rough = (high - low) / wanted
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    return [number * step for number in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def progress_chart(history: Sequence[Sequence[float]], elapsed: float, currency: str) -> str:
    """The best cost as a staircase over time, from [seconds, cost] at each change."""
    costs, end = [cost for _, cost in history], max(elapsed, history[-1][0], 1)
    frame = Frame(
        Axis("Seconds", round_ticks(0, end, 8), lambda seconds: f"{seconds:,g}"),
        Axis(f"Best cost, {currency} a year", round_ticks(min(costs), max(costs), 4), money),
        height=280,
    )
    ends = [*(seconds for seconds, _ in history[1:]), end]
    stairs = [(x, cost) for (start, cost), until in zip(history, ends, strict=True) for x in (start, until)]
    x, y = frame.at(end, costs[-1])
    description = f"The best cost went from {money(costs[0])} to {money(costs[-1])} {currency} a year"
    return frame.draw(description, frame.line(stairs), svg.element("circle", cx=x, cy=y, r=4, fill=svg.ACCENT))


def bar_chart(description: str, bars: Sequence[tuple[str, float, str]], label: Callable[[float], str] = money) -> str:
    """Each bar is a name, a value of at least 0 and a colour."""
    start, step, longest = 330, 26, max(value for _, value, _ in bars) or 1
    for_figures = max(LEFT, 8 * (1 + len(label(longest))))
    parts = []
    for number, (name, value, colour) in enumerate(bars):
        top, width = number * step + 4, (WIDTH - start - for_figures) * value / longest
        parts.append(svg.fitted_text(start - 10, top + 14, name, start - 10, 13, svg.INK, text_anchor="end"))
        parts.append(svg.element("rect", x=start, y=top, width=max(width, 0.5), height=18, rx=2, fill=colour))
        parts.append(svg.text(start + width + 8, top + 14, label(value), 13))
    return svg.picture(WIDTH, len(bars) * step + 4, description, *parts)


@dataclass(frozen=True)
class CurvePoint:
    cost: float
    availability: float
    link: str = ""
    chosen: bool = False


def curve_chart(
    points: Sequence[CurvePoint],
    measure: str,
    unit: str,
    budget: float | None = None,
    across: str = "Cost",
    current: CurvePoint | None = None,
) -> str:
    """Availability against money; a point with a link can be opened. The `current` plan need not be on the curve."""
    drawn = [*points, *filter(None, [current])]
    costs, levels = [point.cost for point in drawn], [point.availability for point in drawn]
    frame = Frame(
        Axis(f"{across}, {unit}", round_ticks(min(costs), max(costs), 7), money),
        Axis(measure, round_ticks(min(*levels, 0.99), 1), lambda share: f"{100 * share:.4g}%"),
        height=380,
    )
    marks = [frame.line([(point.cost, point.availability) for point in points])]
    if budget is not None and 0 <= frame.across.share(budget) <= 1:
        x, floor = frame.at(budget, frame.up.ticks[0])
        marks.append(svg.element("line", x1=x, x2=x, y1=TOP - 6, y2=floor, stroke=svg.INK, stroke_dasharray="4 4"))
        marks.append(svg.text(x, TOP - 11, "Budget", fill=svg.INK, text_anchor="middle"))
    if current:
        x, y = frame.at(current.cost, current.availability)
        tip = svg.tooltip(f"Current plan: {availability(current.availability)} for {money(current.cost)} {unit}")
        marks.append(svg.element("circle", tip, cx=x, cy=y, r=11, fill="none", stroke=svg.INK, stroke_width=2))
        # The curve rises to the right, which leaves this side of it free.
        marks.append(svg.text(x - 8, y - 15, "Current plan", fill=svg.INK, text_anchor="end"))
    for point in points:
        x, y = frame.at(point.cost, point.availability)
        words = f"{availability(point.availability)} for {money(point.cost)} {unit}"
        look = {"r": 8, "fill": svg.ACCENT} if point.chosen else {"r": 5, "fill": svg.PAPER}
        dot = svg.element("circle", svg.tooltip(words), cx=x, cy=y, stroke=svg.ACCENT, stroke_width=2, **look)
        marks.append(svg.element("a", dot, href=point.link, aria_label=words) if point.link else dot)
    return frame.draw(f"{measure} against {across.lower()}", *marks)
