"""Markdown to HTML. The files link to each other by path, as a repository shows them; here paths become addresses."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

from lora_web.folders import bundled

FRONT_PAGE = ""
_ROOT = bundled("docs").parent
_COMMENT = re.compile(r"^<!--.*-->$", re.MULTILINE)


class Link(NamedTuple):
    label: str
    address: str


@dataclass(frozen=True)
class Page:
    title: str
    html: str
    sections: list[Link]
    listed: list[Link]
    """The links that begin a table's row. Those of the front page are the manual's contents."""


@cache
def sources() -> dict[str, str]:
    """Each page's file, from the project's root, by the page's name."""
    docs = {path.stem: f"docs/{path.name}" for path in sorted(bundled("docs").glob("*.md"))}
    return {FRONT_PAGE: "README.md", "examples": "examples/README.md", **docs}


@cache
def images() -> dict[str, Path]:
    return {path.name: path for path in (bundled("docs") / "images").iterdir()}


@cache
def page_named(name: str) -> Page:
    source = sources()[name]
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(_COMMENT.sub("", (_ROOT / source).read_text(encoding="utf-8")))
    headings: list[tuple[str, Link]] = []
    listed = []
    anchors: Counter[str] = Counter()
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            words = _words(tokens[at + 1])
            token.attrs["id"] = _anchor(words, anchors)
            headings.append((token.tag, Link(words, f"#{token.attrs['id']}")))
        # The content security policy forbids the inline style that aligns a column.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrs["class"] = "num"
        if token.type in ("fence", "code_block", "table_open"):
            token.attrs["tabindex"] = "0"  # so that the keyboard can scroll it
        if token.children:
            token.children = _with_addresses(token.children, source)
            if tokens[at - 2].type == "tr_open" and token.children[0].type == "link_open":
                listed.append(Link(_words(token), str(token.children[0].attrs["href"])))
    html = markdown.renderer.render(tokens, markdown.options, {})
    return Page(headings[0][1].label, html, [link for tag, link in headings if tag == "h2"], listed)


def address_of(name: str) -> str:
    return reverse("help-page", args=[name]) if name else reverse("help")


def _words(inline: Token) -> str:
    return "".join(child.content for child in inline.children or ())


def _anchor(heading: str, taken: Counter[str]) -> str:
    """As GitHub makes it, so that one link serves both."""
    anchor = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    taken[anchor] += 1
    return anchor if taken[anchor] == 1 else f"{anchor}-{taken[anchor] - 1}"


def _with_addresses(inline: list[Token], source: str) -> list[Token]:
    """A link to a file that is no part of the manual, such as source code, leaves only its words."""
    is_unlinked = False
    for token in inline:
        if token.type == "image":
            token.attrs["src"] = reverse("help-image", args=[posixpath.basename(str(token.attrs["src"]))])
        elif token.type == "link_open":
            address = _address(str(token.attrs["href"]), source)
            token.attrs["href"] = address or ""
            token.hidden = is_unlinked = address is None
        elif token.type == "link_close":
            token.hidden = is_unlinked
    return inline


def _address(target: str, source: str) -> str | None:
    parts = urlsplit(target)
    if parts.scheme or not parts.path:
        return target
    path = posixpath.normpath(posixpath.join(posixpath.dirname(source), parts.path))
    name = next((name for name, file in sources().items() if file == path), None)
    return None if name is None else address_of(name) + (f"#{parts.fragment}" if parts.fragment else "")
