"""Finding a word in any letter case and any alphabet.

SQLite ignores the case of ASCII letters only, and PostgreSQL that of the letters which its locale knows. So a regular
expression spells out the ways to write each letter, which both read alike.
"""

import functools
import re
import unicodedata

from django.db.models import Q

# No letter beyond this has a case.
_CASED_CODE_POINTS = range(0x1F000)
# These have other spellings than their capitals: the Turkish forms of i, and ß.
_NOT_PLAIN = re.compile(r"[^\x00-\x7f]|i|ss+")


def contains(field: str, word: str) -> Q:
    folded = _fold(word)
    plain = max(_NOT_PLAIN.split(folded), key=len)
    # LIKE is far quicker, so it goes first with the longest part that it can judge.
    condition = Q((f"{field}__icontains", plain))
    if plain != folded:
        condition &= Q((f"{field}__regex", "".join(map(_pattern, re.findall("ss|.", folded, re.DOTALL)))))
    # Folding takes a ligature apart, but it must still find itself.
    return condition if word.isascii() else condition | Q((f"{field}__icontains", word))


def _fold(text: str) -> str:
    folded = unicodedata.normalize("NFC", text).casefold()
    undotted = folded.replace("i\N{COMBINING DOT ABOVE}", "i").replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    return unicodedata.normalize("NFC", undotted)


def _pattern(letter: str) -> str:
    """For one folded letter, or for ss. Text from a Mac may have an accent apart from its letter."""
    whole = {letter, *_spellings().get(letter, ())}
    forms = {re.escape(form) for each in whole for form in (each, unicodedata.normalize("NFD", each))}
    if letter == "ss":
        forms.add("[sS][sS]")
    return f"(?:{'|'.join(sorted(forms))})"


@functools.cache
def _spellings() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for letter in map(chr, _CASED_CODE_POINTS):
        if letter.lower() != letter.upper():
            found.setdefault(_fold(letter), []).append(letter)
    return found
