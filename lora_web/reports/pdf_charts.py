"""A chart for the PDF. Its words are lifted out and set by Typst, whose SVG reader garbles text of mixed scripts."""

import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree import ElementTree

from lora_web.reports import svg

_TRANSLATION = re.compile(r"translate\(([-\d.]+)[, ]+([-\d.]+)\)")
_DEFAULTS = {"font-size": "12", "font-weight": "400", "fill": svg.INK, "text-anchor": "start", "data-room": "1e6"}


def split_chart(source: str) -> dict[str, Any]:
    root = ElementTree.fromstring(source)
    labels = list(_lift(root, 0.0, 0.0, _DEFAULTS))
    root.set("font-family", "Noto Sans")
    width, height = map(float, root.attrib["viewBox"].split()[2:])
    return {"svg": ElementTree.tostring(root, encoding="unicode"), "width": width, "height": height, "labels": labels}


def _lift(parent: ElementTree.Element, x: float, y: float, inherited: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """Text that is turned or scaled stays in the picture."""
    for child in list(parent):
        shift = _TRANSLATION.fullmatch(child.get("transform", "translate(0,0)"))
        if shift is None:
            continue
        left, top, look = x + float(shift[1]), y + float(shift[2]), {**inherited, **child.attrib}
        if not child.tag.endswith("}text"):
            yield from _lift(child, left, top, look)
            continue
        parent.remove(child)
        yield {
            "text": " ".join("".join(child.itertext()).split()),
            "x": left + float(child.get("x", 0)),
            "y": top + float(child.get("y", 0)),
            "size": float(look["font-size"]),
            "room": float(look["data-room"]),
            "weight": int(look["font-weight"].replace("bold", "700")),
            "fill": look["fill"] if look["fill"].startswith("#") else svg.INK,
            "anchor": {"start": 0, "middle": 0.5, "end": 1}[look["text-anchor"]],
        }
