"""The report's fonts. They come as packages, so that it prints alike on every machine."""

import unicodedata
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import typst
from fontTools.ttLib import TTFont

PACKAGES = ("manimgx_fonts", "manimgx_fonts_cjk")
_FIRST = ("Noto Sans", "Noto Sans CJK SC")


@cache
def fonts() -> typst.Fonts:
    """Found by the packages' metadata: importing them would run their code, and only their files are needed."""
    folders = [Path(str(distribution(package).locate_file(package))) for package in PACKAGES]
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=list(folders))


def families() -> list[str]:
    """In the order in which they are tried."""
    others = sorted((name for name in fonts().families() if "CJK" not in name), key=lambda name: "Emoji" in name)
    return list(dict.fromkeys((*_FIRST, *others)))


@cache
def _advances(family: str) -> dict[int, float]:
    """By code point, in ems."""
    path = next(font.path for font in fonts().fonts() if font.family == family and font.style == "normal")
    with TTFont(path, fontNumber=0, lazy=True) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {code: metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def _advance(character: str) -> float | None:
    """In the first font that has the character."""
    # Joiners, direction marks and variation selectors steer the layout, and need no shape.
    if character in "\n\r" or unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return 0.0
    code = ord(" " if character == "\t" else character)
    return next((known[code] for known in map(_advances, families()) if code in known), None)


def is_printable(character: str) -> bool:
    return _advance(character) is not None


def code_of(character: str) -> str:
    return f"U+{ord(character):04X}"


@cache
def letter_width(character: str) -> float:
    """In ems. A character that no font has is printed as its code in brackets."""
    advance = _advance(character)
    return sum(map(letter_width, f"[{code_of(character)}]")) if advance is None else advance
