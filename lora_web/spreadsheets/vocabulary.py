"""The words of `vocabulary.toml`, and a header in those words."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from solver.facade.inputs import SETTINGS, TABLES

_DATA = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
_SHORTEST_MISSPELLING = 5
_LONGEST_WORD = 40
_SHORT_ENDINGS = ("no", "nr", "id")
_LINKS = ("", "s", "n", "en")
"""What may stand between the parts of a German or Dutch compound."""


def _entries(text: str) -> tuple[str, ...]:
    return tuple(" ".join(entry.split()) for entry in text.split(","))


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(_entries(_DATA["lists"][name]))


def other_headers(table: str, field: str) -> tuple[str, ...]:
    text = _DATA["headers"].get(table, {}).get(field)
    return _entries(text) if text else ()


CLUES = {field: frozenset(_entries(text)) for field, text in _DATA["clues"].items()}


def words(text: str) -> list[str]:
    """Without case, accents, punctuation or the many spellings of "number"."""
    text = text.casefold().replace("'d", "d")
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("n°", "no "))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = re.sub(r"(\d+k?) ?\+", r"@\1", text).replace("/", " per ").replace("#", " no ").replace("@", " at ")
    found = re.findall(r"[^\W_]+|[%$€£¥₹₩]", text)
    return ["no" if word in ("number", "num", "nr", "nbr") else word for word in found]


def squeezed(text: str) -> str:
    return "".join(words(text))


@cache
def _lexicon() -> dict[str, tuple[str, ...]]:
    """Every known word, with its English."""
    texts = [text for fields in _DATA["headers"].values() for text in fields.values()]
    texts += [*_DATA["clues"].values(), _DATA["lists"]["harmless"], _DATA["lists"]["qualifiers"], "billion"]
    texts += (f"{column.name} {column.label}" for table in (SETTINGS, *TABLES.values()) for column in table.columns)
    lexicon: dict[str, tuple[str, ...]] = {word: (word,) for text in texts for word in words(text)}
    for english, others in _DATA["words"].items():
        lexicon |= dict.fromkeys((english, *_entries(others)), tuple(english.split()))
    return lexicon


def _compound(word: str) -> tuple[str, ...]:
    """The English of a word or of its parts; nothing unless all are known."""
    lexicon = _lexicon()
    if word in lexicon:
        return lexicon[word]
    for cut in range(len(word) - 2, 2, -1) if len(word) <= _LONGEST_WORD else ():
        for link in _LINKS if word[:cut] in lexicon else ():
            rest = word[cut + len(link) :]
            if word.startswith(link, cut) and (len(rest) > 2 or rest in _SHORT_ENDINGS) and (tail := _compound(rest)):
                return lexicon[word[:cut]] + tail
    return ()


def _shortenings(word: str) -> list[str]:
    return [word, *(word[:at] + word[at + 1 :] for at in range(1, len(word)))]


@cache
def _by_shortening() -> dict[str, str]:
    known = [word for word in _lexicon() if len(word) >= _SHORTEST_MISSPELLING]
    return {short: word for word in reversed(known) for short in _shortenings(word)}


def _corrected(word: str) -> tuple[str, ...]:
    """Two words that differ by one slip of the finger are equal once each has lost at most one letter."""
    if not _SHORTEST_MISSPELLING <= len(word) <= _LONGEST_WORD or not word.isalpha():
        return ()
    meant = next(filter(None, map(_by_shortening().get, _shortenings(word))), None)
    return _lexicon()[meant] if meant else ()


@lru_cache(maxsize=20_000)
def terms(text: str, misspelt: bool = False) -> tuple[str, ...]:
    """The words in English and in full, as far as they are known."""
    found = words(text)
    english: list[str] = []
    for at, word in enumerate(found):
        # The d of "prix d'achat" means "of"; the d of "Lead time (d)" does not.
        is_unit = word == "d" and at == len(found) - 1
        english += (word,) if is_unit else _compound(word) or (misspelt and _corrected(word)) or (word,)
    return tuple(english)
