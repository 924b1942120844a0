"""Where a PDF's text lands, read from its drawing instructions."""

import io
import re
from typing import NamedTuple

import numpy as np
from pypdf import PdfReader

MARGIN = 18 * 72 / 25.4
# Of the type's size: the height of a small letter, in which nothing else may stand.
_BODY = 0.55
_BLANK = {" ", " \u200b", "\u200b"}


class Page(NamedTuple):
    width: float
    height: float
    boxes: np.ndarray
    """Left, bottom, right and top of each run of text."""
    text: str
    """Without white space."""

    def count_outside(self):
        left, bottom, right, top = self.boxes.T
        # A hyphen or a comma may hang into the margin.
        sides = (left < MARGIN - 4) | (right > self.width - MARGIN + 4)
        return int(np.sum(sides | (bottom < MARGIN / 2) | (top > self.height - MARGIN)))

    def count_overprinted(self):
        low, high = self.boxes[:, :2], self.boxes[:, 2:]
        shared = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
        return int(np.triu((shared > 1).all(axis=2), 1).sum())


def read_pages(content):
    return [_read(page) for page in PdfReader(io.BytesIO(content)).pages]


def _read(page):
    """One pass of our own, as pypdf's extraction gives no widths and takes several times as long."""
    fonts = {name: _glyphs(font.get_object()) for name, font in page["/Resources"]["/Font"].items()}
    matrices, boxes, letters = [np.eye(3)], [], []
    for operands, operator in page.get_contents().operations:
        if operator == b"q":
            matrices.append(matrices[-1])
        elif operator == b"Q":
            matrices.pop()
        elif operator == b"cm":
            matrices[-1] = _matrix(operands) @ matrices[-1]
        elif operator == b"Tm":
            placing = _matrix(operands) @ matrices[-1]
        elif operator == b"Tf":
            font, size = fonts[operands[0]], float(operands[1])
        elif operator in (b"Tj", b"TJ"):
            inked = list(_inked(operands[0] if operator == b"TJ" else operands, font))
            if inked:
                letters += [letter for letter, _, _ in inked]
                corners = np.array([[inked[0][1] * size, 0, 1], [inked[-1][2] * size, _BODY * size, 1]]) @ placing
                boxes.append([*corners.min(axis=0)[:2], *corners.max(axis=0)[:2]])
    return Page(float(page.mediabox.width), float(page.mediabox.height), np.array(boxes), "".join(letters))


def _matrix(operands):
    a, b, c, d, x, y = map(float, operands)
    return np.array([[a, b, 0], [c, d, 0], [x, y, 1]])


def _inked(pieces, font):
    """Each visible glyph's letters, start and end, in ems."""
    at = 0
    for piece in pieces:
        if isinstance(piece, int | float):
            at -= piece / 1000
            continue
        for glyph in np.frombuffer(piece.original_bytes, ">u2").tolist():
            letters, width = font.get(glyph, ("", 0))
            if width and letters not in _BLANK:
                yield letters.replace("\u200b", ""), at, at + width
            at += width


def _glyphs(font):
    """By number, the letters and the width. Typst writes widths as first glyph, last glyph and thousandths."""
    pairs = re.findall(r"<(\w{4})> <(\w+)>", font["/ToUnicode"].get_data().decode().split("endcodespacerange")[1])
    letters = {int(glyph, 16): bytes.fromhex(code).decode("utf-16-be") for glyph, code in pairs}
    ranges = zip(*[iter(font["/DescendantFonts"][0].get_object()["/W"])] * 3, strict=True)
    return {
        glyph: (letters.get(glyph, "?"), float(width) / 1000)
        for first, last, width in ranges
        for glyph in range(first, last + 1)
    }
