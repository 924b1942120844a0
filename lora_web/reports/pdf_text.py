"""Fitting text into the PDF. Typst lets a word that is too wide run over its neighbours. Widths are in ems."""

import re
import unicodedata

from lora_web.reports.fonts import letter_width

BOLD = 1.12
"""How much wider bold type is, at most."""
_MAY_BREAK = "\u200b"
# No line breaks at a space before a closing sign or after an opening one, so only these spaces are relied on.
_BETWEEN_WORDS = re.compile(r"((?<=[\w.,;:)%]) (?=[\w(])|\n)")
_AFTER_RIGHT_TO_LEFT = re.compile(r"(?<=[\u0590-\u08ff])(?=[,;:.] )")


def width(text: str) -> float:
    return sum(map(letter_width, text))


def widest_word(text: str) -> float:
    return max(map(width, _BETWEEN_WORDS.split(text)))


def cut(text: str, room: float) -> str:
    """As one line."""
    first, *rest = _pieces(" ".join(text.split()), room)
    return first + "…" * bool(rest)


def wrappable(text: str, room: float) -> str:
    """Lets wide words break, and keeps a figure from joining a name that is written right to left."""
    if width(text) > room:
        text = "".join(_MAY_BREAK.join(_pieces(word, room)) for word in _BETWEEN_WORDS.split(text))
    return _AFTER_RIGHT_TO_LEFT.sub("\u200e", text)


def _pieces(word: str, room: float) -> list[str]:
    pieces, used = [""], 0.0
    for letter in _with_accents(word):
        if used + width(letter) > room and pieces[-1]:
            pieces.append("")
            used = 0.0
        pieces[-1] += letter
        used += width(letter)
    return pieces


def _with_accents(word: str) -> list[str]:
    letters: list[str] = []
    for character in word:
        if letters and unicodedata.category(character).startswith("M"):
            letters[-1] += character
        else:
            letters.append(character)
    return letters
