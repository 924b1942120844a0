"""Writing SVG that stands on its own: presentation attributes only, and all text escaped."""

from html import escape
from itertools import accumulate

INK, MUTED, LINE, ACCENT, PAPER = "#17222e", "#566474", "#d5dce4", "#12588f", "#ffffff"
ACTION_COLOURS = {"repair": "#17795e", "discard": "#b4462a", "move": "#7b8898", "outsource": "#7451b3"}
FONT = "system-ui, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"


def element(tag: str, *children: str, **attributes: object) -> str:
    """Children are markup; an underscore in an attribute's name becomes a hyphen."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{escape(f"{value:.1f}" if isinstance(value, float) else str(value))}"'
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{''.join(children)}</{tag}>"


def text(x: float, y: float, words: str, size: int = 12, fill: str = MUTED, **attributes: object) -> str:
    return element("text", escape(words), x=x, y=y, font_size=size, fill=fill, **attributes)


def fitted_text(
    x: float, y: float, words: str, room: float, size: int = 12, fill: str = MUTED, **attributes: object
) -> str:
    """Cut to about the room, as the reader's font is not known. The PDF knows its own, and shrinks what is too wide."""
    fitting = sum(end * size <= room for end in accumulate(map(_rough_width, words)))
    return text(x, y, clipped(words, fitting), size, fill, data_room=room, **attributes)


def _rough_width(letter: str) -> float:
    """In ems."""
    if letter in "MWmw@%ЖШЩЮжшщю" or (letter >= "\u0900" and letter not in "–−’"):
        return 1.05
    return 0.36 if letter in "fijlrtI .,:;-()'’·" else 0.74 if letter.isupper() else 0.62


def tooltip(words: str) -> str:
    return element("title", escape(words))


def picture(width: float, height: float, description: str, *children: str) -> str:
    size = {"width": round(width), "height": round(height), "viewBox": f"0 0 {width:.0f} {height:.0f}"}
    # A group, not an image, so that links inside it stay within reach of a screen reader.
    named = {"xmlns": "http://www.w3.org/2000/svg", "role": "group", "aria_label": description, "font_family": FONT}
    return element("svg", *children, **size, **named)


def clipped(words: str, length: int) -> str:
    return words if len(words) <= length else f"{words[: length - 1]}…"
