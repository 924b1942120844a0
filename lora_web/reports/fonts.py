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
def _covered() -> frozenset[int]:
    codes: set[int] = set()
    for path in {font.path for font in fonts().fonts() if font.style == "normal"}:
        with TTFont(path, fontNumber=0, lazy=True) as font:
            codes.update(font.getBestCmap())
    return frozenset(codes)


def is_printable(character: str) -> bool:
    if " " <= character <= "~" or character in "\n\t\r–−×’·…":
        return True
    # Joiners, direction marks and variation selectors steer the layout, and need no shape.
    if unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return True
    return ord(character) in _covered()
