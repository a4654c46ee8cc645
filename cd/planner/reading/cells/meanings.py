"""The ideas in a header, a status or a unit, found word by word."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from cd.data.steps import YEAR_DAYS
from cd.planner.reading.cells.lexicon import WORDS
from cd.planner.reading.cells.numbers import CURRENCY
from cd.planner.reading.cells.vocabulary import plain

Ideas = frozenset[str]

UNKNOWN = "?"  # the idea of any word that the lexicon lacks
DAYS = {
    "workday": 7 / 5,
    "hour": 1 / 24,
    "week": 7.0,
    "month": YEAR_DAYS / 12,
    "year": YEAR_DAYS,
    "day": 1.0,
}
_IDEAS = {
    plain(word): frozenset(key.split()) for key, some in WORDS.items() for word in some.split()
}
# Words agree with their nouns: anulado, anulada, anuladas.
_STEMS = {stem: meant for word, meant in _IDEAS.items() if len(stem := word.rstrip("aeos")) > 5}
_SIGNS = {CURRENCY: "money", "%": "percent", r"\?": "flag"}
_BREAKS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[](.*)[)\]]\s*$")
_JOINTS = frozenset(("in", "is", "on", "en", "di", "of", "de", "id", "no", "nr", "po", "ek", "lt"))
_ENDINGS = frozenset(("s", "e", "n", "es", "en", "er", "已"))
_AT_THE_END = {"in": "received", "d": "day"}  # 'Stock in', 'Lead time (d)'
_LONGEST_PHRASE = 5


@lru_cache(maxsize=1 << 14)
def ideas(text: str) -> Ideas:
    """'Qty on hand', 'ONHANDQTY' and 现存数量 all have the ideas 'hand' and 'qty'."""
    text = unicodedata.normalize("NFKC", text[:100])
    if found := _BRACKETS.search(text):
        # 'Case qty' is the size of a case, but 'Qty (case)' is counted in cases.
        unit = {"cases"} if ideas(found[1]) - {"box"} == {"pack"} else ideas(found[1])
        return ideas(text[: found.start()]) | unit
    unmarked = "".join(letter for letter in text if unicodedata.category(letter)[0] != "M")
    words = list(filter(None, map(plain, _BREAKS.split(unmarked))))
    meant = {idea for sign, idea in _SIGNS.items() if re.search(sign, text)}
    meant |= {_AT_THE_END[word] for word in words[-1:] if word in _AT_THE_END}
    while words:
        lengths = range(min(len(words), _LONGEST_PHRASE), 0, -1)
        length = next((n for n in lengths if "".join(words[:n]) in _IDEAS), 1)
        word, words = "".join(words[:length]), words[length:]
        meant |= _within(word) if (parts := _compound(word)) is None else parts
    return frozenset(meant)


def unbracketed(text: str) -> str:
    return _BRACKETS.sub("", unicodedata.normalize("NFKC", text))


def days_in(meant: Ideas) -> float | None:
    """The length of the period that is named, in calendar days."""
    return next((days for period, days in DAYS.items() if period in meant), None)


def _is_long(word: str, letters: int) -> bool:
    """A Chinese character or a kana counts for three letters."""
    return len(word) * (3 if word[0] >= "\u3040" else 1) >= letters


@lru_cache(maxsize=1 << 14)
def _compound(word: str, first: bool = True) -> Ideas | None:
    """The ideas of a word that is made of known ones alone, as 'Mindestbestellmenge' is."""
    if first and word in _IDEAS:
        return _IDEAS[word]
    for stop in range(len(word), 0, -1):
        head, tail = word[:stop], word[stop:]
        known = head in _IDEAS and (_is_long(head, 3) or head in _JOINTS)
        if known or (head in _ENDINGS and not (first and head.isascii())):
            rest = _compound(tail, False) if tail else frozenset()
            if rest is not None:
                return rest | _IDEAS.get(head, frozenset()) if known else rest
    return None


@lru_cache(maxsize=1 << 14)
def _within(word: str) -> Ideas:
    if word.isdigit() or not _is_long(word, 4):
        return frozenset({UNKNOWN})
    begun = [meant for known, meant in _IDEAS.items() if known.startswith(word) and word.isascii()]
    abbreviated = frozenset.intersection(*begun) if begun else None  # 'Deliv. date'
    if found := _STEMS.get(word.rstrip("aeos")) or abbreviated:
        return found
    inside = (meant for known, meant in _IDEAS.items() if known in word and _is_long(known, 6))
    return frozenset({UNKNOWN}).union(*inside)
