"""The repair network as SVG, with what each location does and holds. Failed units flow from left to right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from lora_web.reports import svg
from lora_web.reports.formats import amount, availability, counted, listed
from lora_web.reports.tables.locations import LocationRow

CARD_WIDTH, CARD_HEIGHT, GAP_ACROSS, GAP_DOWN, PADDING = 250, 136, 44, 16, 14
_INNER = CARD_WIDTH - 2 * PADDING
# More end locations of one echelon under one parent than this share a card.
MOST_APART = 3
Link = Callable[[Sequence[LocationRow]], str]


@dataclass
class _Card:
    members: list[LocationRow]
    below: list["_Card"] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0

    def total(self, name: str) -> float:
        return float(sum(getattr(member, name) for member in self.members))


def network_picture(locations: Sequence[LocationRow], link: Link | None = None) -> str:
    """The locations come in the network's order. `link` gives the address that a card opens."""
    cards = _cards(locations)
    deepest = max(location.depth for location in locations)
    ends = [card for card in cards if not card.below]
    for row, card in enumerate(ends):
        card.y = 1.0 + row * (CARD_HEIGHT + GAP_DOWN)
    for card in reversed(cards):
        card.x = 1.0 + (deepest - card.members[0].depth) * (CARD_WIDTH + GAP_ACROSS)
        if card.below:
            card.y = (card.below[0].y + card.below[-1].y) / 2
    parts = [_edge(child, card) for card in cards for child in card.below]
    for card in cards:
        drawn = _draw(card)
        parts.append(svg.element("a", drawn, href=link(card.members)) if link else drawn)
    width = (deepest + 1) * (CARD_WIDTH + GAP_ACROSS) - GAP_ACROSS + 2
    return svg.picture(width, len(ends) * (CARD_HEIGHT + GAP_DOWN) - GAP_DOWN + 2, "The repair network", *parts)


def count_ends(locations: Sequence[LocationRow]) -> int:
    """How many cards high the picture is."""
    return sum(not card.below for card in _cards(locations))


def _cards(locations: Sequence[LocationRow]) -> list[_Card]:
    parents = {location.parent for location in locations}
    siblings: dict[tuple[str, str], list[LocationRow]] = {}
    for location in locations:
        if location.location not in parents:
            siblings.setdefault((location.parent, location.echelon), []).append(location)
    cards: dict[str, _Card] = {}
    for location in locations:
        alike = [] if location.location in parents else siblings[location.parent, location.echelon]
        members = alike if len(alike) > MOST_APART else [location]
        if members[0] is location:
            cards[location.location] = _Card(members)
            if location.parent:
                cards[location.parent].below.append(cards[location.location])
    return list(cards.values())


def _edge(child: _Card, parent: _Card) -> str:
    start, bend = child.x + CARD_WIDTH, child.x + CARD_WIDTH + GAP_ACROSS / 2
    y1, y2 = child.y + CARD_HEIGHT / 2, parent.y + CARD_HEIGHT / 2
    path = f"M{start},{y1} H{bend} V{y2} H{parent.x - 2} m-7,-5 l7,5 l-7,5"
    dashes = {} if child.total("move") else {"stroke_dasharray": "3 4"}
    return svg.element("path", d=path, fill="none", stroke=svg.ACTION_COLOURS["move"], stroke_width=1.5, **dashes)


def _draw(card: _Card) -> str:
    first, size = card.members[0], len(card.members)
    title = first.name if size == 1 else f"{size:,} × {first.echelon}"
    holds = [counted(int(card.total(f"{noun}s")), noun) for noun in ("resource", "spare") if card.total(f"{noun}s")]
    parts = [
        svg.tooltip(listed([member.name for member in card.members], most=20)),
        svg.element("rect", width=CARD_WIDTH, height=CARD_HEIGHT, rx=8, fill=svg.PAPER, stroke="#b9c4d0"),
        svg.fitted_text(PADDING, 24, title, _INNER, size=14, fill=svg.INK, font_weight=600),
        svg.fitted_text(PADDING, 42, _subtitle(card), _INNER),
        *_actions(card),
        svg.text(PADDING, CARD_HEIGHT - 13, " · ".join(holds) or "Holds nothing", fill=svg.INK if holds else svg.MUTED),
    ]
    return svg.element("g", *parts, transform=f"translate({card.x},{card.y})")


def _subtitle(card: _Card) -> str:
    if not card.total("systems"):
        return card.members[0].echelon
    systems = counted(int(card.total("systems")), "system")
    if reached := [member.availability for member in card.members if member.availability is not None]:
        return f"{systems} · {'lowest' if len(reached) > 1 else 'available'} {availability(min(reached))}"
    return f"{svg.clipped(card.members[0].echelon, 20)} · {systems}" if len(card.members) == 1 else f"{systems} in all"


def _actions(card: _Card) -> list[str]:
    flows = {action: card.total(action) for action in svg.ACTION_COLOURS if card.total(action)}
    if not flows:
        return [svg.text(PADDING, 80, "No failed units come here")]
    x = float(PADDING)
    parts = []
    for number, (action, flow) in enumerate(flows.items()):
        colour, width = svg.ACTION_COLOURS[action], _INNER * flow / sum(flows.values())
        left, baseline = PADDING + number % 2 * (_INNER // 2), 80 + number // 2 * 18
        parts.append(svg.element("rect", x=x, y=53, width=width, height=8, fill=colour))
        parts.append(svg.element("circle", cx=left + 4, cy=baseline - 4, r=4, fill=colour))
        parts.append(svg.text(left + 12, baseline, f"{action} {amount(flow)}", fill=svg.INK, data_room=_INNER / 2 - 14))
        x += width
    return parts
