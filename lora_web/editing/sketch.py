"""The network as it is entered, as SVG, from the top down."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lora_web.editing.steps import Values
from lora_web.reports import svg
from lora_web.reports.formats import counted, listed

WIDTH, HEIGHT, GAP_ACROSS, GAP_DOWN = 144, 46, 12, 30
# More locations of one echelon side by side than this share a card.
MOST_APART = 3
_DETAIL_LENGTH = 19


@dataclass
class _Card:
    members: list[Values]
    depth: int
    below: list["_Card"] = field(default_factory=list)
    x: float = 0.0

    @property
    def y(self) -> float:
        return 1.0 + self.depth * (HEIGHT + GAP_DOWN)


def sketch(locations: Sequence[Values], fleet: Sequence[Values] = ()) -> str:
    if not locations:
        return ""
    types = defaultdict[str, Counter[str]](Counter)
    for group in fleet:
        types[group["location"]][group["system"]] += group["count"]
    cards, ends = _cards(locations), 0
    for card in cards:
        if not card.below:
            card.x, ends = 1.0 + ends * (WIDTH + GAP_ACROSS), ends + 1
    for card in reversed(cards):
        if card.below:
            card.x = (card.below[0].x + card.below[-1].x) / 2
    parts = [_edge(card, child) for card in cards for child in card.below] + [_draw(card, types) for card in cards]
    size = ends * (WIDTH + GAP_ACROSS) - GAP_ACROSS + 6, max(card.y for card in cards) + HEIGHT + 6
    return svg.picture(*size, "The repair network", *parts)


def _cards(locations: Sequence[Values]) -> list[_Card]:
    """In depth-first order."""
    children: dict[str | None, list[Values]] = {}
    for location in locations:
        children.setdefault(location.get("parent"), []).append(location)
    cards, waiting = [], [_Card([{"id": None}], -1)]
    while waiting:
        card = waiting.pop()
        cards.append(card)
        alike: dict[tuple[str | None, bool], list[Values]] = {}
        for child in (child for member in card.members for child in children.get(member["id"], ())):
            alike.setdefault((child.get("echelon"), child["id"] in children), []).append(child)
        for group in alike.values():
            shared = [group] if len(group) > MOST_APART else [[member] for member in group]
            card.below += [_Card(members, card.depth + 1) for members in shared]
        waiting += reversed(card.below)
    return cards[1:]


def _edge(parent: _Card, child: _Card) -> str:
    path = f"M{parent.x + WIDTH / 2},{parent.y + HEIGHT} v{GAP_DOWN / 2} H{child.x + WIDTH / 2} V{child.y}"
    return svg.element("path", d=path, fill="none", stroke=svg.ACTION_COLOURS["move"], stroke_width=1.5)


def _draw(card: _Card, types: Mapping[str, Counter[str]]) -> str:
    names = [member.get("name") or member["id"] for member in card.members]
    echelon, systems = card.members[0].get("echelon"), sum(member.get("systems") or 0 for member in card.members)
    by_type = sum((types[member["id"]] for member in card.members), Counter[str]())
    systems += by_type.total()
    mix = ", ".join(f"{number:,} × {system}" for system, number in by_type.items())
    several = len(names) > 1
    title = f"{len(names):,} × {echelon or 'location'}" if several else names[0]
    detail = f"{counted(systems, 'system')}{' in all' if several else ''}" if systems else echelon or "no systems"
    detail = mix if mix and not several and len(mix) <= _DETAIL_LENGTH else detail
    box = {"width": WIDTH, "height": HEIGHT, "rx": 7, "fill": "#eef6fc" if systems else svg.PAPER, "stroke": "#9fb0c2"}
    parts = [
        svg.tooltip(": ".join(filter(None, (listed(names, most=20), mix)))),
        svg.element("rect", x=4, y=4, **box) if several else "",
        svg.element("rect", **box),
        svg.text(WIDTH / 2, 20, svg.clipped(title, 16), size=13, fill=svg.INK, font_weight=600, text_anchor="middle"),
        svg.text(WIDTH / 2, 36, svg.clipped(detail, _DETAIL_LENGTH), text_anchor="middle"),
    ]
    return svg.element("g", *parts, transform=f"translate({card.x},{card.y})")
