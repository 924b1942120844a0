"""The code page of a text that does not name it: the one in which its letters are those of a language.

A parts list has too few words for the statistics of a general detector, which therefore has only the last word.
"""

import re

_SURE = 0.8
_OTHER_SCRIPTS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950")
# The standards of East Asia put their everyday characters in a range of their own. A tie goes to the first.
_EVERYDAY = {
    "cp949": ((b"\xb0\xa1", b"\xc8\xfe"),),
    "gb18030": ((b"\xb0\xa1", b"\xd7\xf9"),),
    "cp950": ((b"\xa4\x40", b"\xc6\x7e"),),
    "cp932": ((b"\x82\x9f", b"\x83\x96"), (b"\x88\x9f", b"\x98\x72"), (b"\x81\x5b", b"\x81\x5b")),
}
_USUAL_KOREAN_FINALS = (0, 1, 4, 8, 16, 17, 19, 21)
_FREQUENT_LETTERS = {
    "cp1251": "оеаинтсрвлкмдпуяыьзбі",
    "cp1253": "αάοόιίεέτσςνηήυύρπκμλ",
    "cp1255": "יוהלארתבמשנעםדקפח",
    "cp1256": "اليمونرتبةعدسفهكقح",
    "cp874": "านรอกเงมยลวดทสตะปบคแ่้ัีิ์ื็ู",
}
_POLISH = "ąćęłńóśźż"
_SIGNS = "°±²³µ×÷€£¥§©®™½¼¾ºªØø\u2018’“”„«»–—…•·¿¡\xa0"
_ALPHABETS = (
    ("cp1252", "äöüßé"),
    ("cp1252", "àâçéèêëîïôùûœ"),
    ("cp1252", "áéíñóúü"),
    ("cp1252", "àèéìòù"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1252", "åäöæøé"),
    ("cp1250", _POLISH),
    ("cp1250", "áäčďéěíĺľňóôřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp1250", "čćđšž"),
    ("cp1254", "çğ\u0131\u0130öşüâ"),
    ("cp850", "äöüßéàâçèêñáíóú"),
    ("mac-roman", "äöüßéàâçèêñáíóú"),
)


def likely_code_page(content: bytes) -> str:
    sample = b"\n".join([line for line in content[:1_000_000].splitlines() if not line.isascii()][:500])
    texts = {name: sample.decode(name, errors="replace") for name in (*_OTHER_SCRIPTS, *dict(_ALPHABETS))}
    scores = {name: _east_asian(texts[name], name) for name in _EVERYDAY}
    if max(scores.values()) >= _SURE:
        return max(scores, key=scores.__getitem__)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 2:
        # These bytes are letters in Central Europe, and unused or rare signs in the West.
        if re.search(rb"[\xa3\xa5\xb3\xb9\xbe\xbf][a-z]", sample) and _latin(texts["cp1250"], _POLISH) == 1:
            return "cp1250"
        name, alphabet = max(_ALPHABETS, key=lambda known: _latin(texts[known[0]], known[1]))
        return name if _latin(texts[name], alphabet) >= _SURE else "cp1252"
    scores = {name: _alphabetic(texts[name], letters) for name, letters in _FREQUENT_LETTERS.items()}
    if max(scores.values()) >= _SURE:
        return max(scores, key=scores.__getitem__)
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=list(_OTHER_SCRIPTS)).best()
    return best.encoding if best else "cp1252"


def _east_asian(text: str, name: str) -> float:
    """The share of everyday characters. One that stands alone in a Latin word is an accent that was misread."""
    if "\ufffd" in text:
        return 0.0
    letters = [found for found in re.finditer(r"[^\x00-\x7f]", text) if found[0].isalpha() or found[0] >= "\ue000"]
    letters = [found for found in letters if not "\uff00" < found[0] < "\uff66"]
    good = 0.0
    for found in letters:
        code = found[0].encode(name, errors="replace")
        is_alone = all(text[at : at + 1].isascii() for at in (found.start() - 1, found.end()))
        is_everyday = any(low <= code <= high for low, high in _EVERYDAY[name]) and len(code) == 2
        if not is_everyday or is_alone or (name in ("cp949", "gb18030") and code[1] < 0xA1):
            continue
        good += name != "cp949" or (ord(found[0]) - 0xAC00) % 28 in _USUAL_KOREAN_FINALS
    return good / max(1, len(letters))


def _alphabetic(text: str, frequent: str) -> float:
    """The share of frequent letters, in words whose capitals make sense."""
    words = re.findall(r"[^\x00-\x7f]+", text)
    sound = (word for word in words if word[1:] in (word[1:].lower(), word[1:].upper()) and "\ufffd" not in word)
    return sum(letter in frequent for word in sound for letter in word.lower()) / max(1, sum(map(len, words)))


def _latin(text: str, alphabet: str) -> float:
    """The share of the alphabet's letters among those beyond ASCII. A sign fits anywhere but inside a word."""
    found = list(re.finditer(r"[^\x00-\x7f]", text))
    good = 0
    for each in found:
        before, letter, after = text[each.start() - 1 : each.start()], each[0], text[each.end() : each.end() + 1]
        is_sign = letter in _SIGNS and letter.lower() not in alphabet
        is_inside = before.isalpha() and after.isalpha() and letter not in "’–—·×\xa0"
        is_stray_capital = letter.isupper() and before.islower()
        good += (
            not is_inside if is_sign else (letter in alphabet or letter.lower() in alphabet) and not is_stray_capital
        )
    return good / max(1, len(found))
