"""What a header says, once the dressing of the tool that exported it is taken off."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from cd.planner.reading.cells.vocabulary import plain

_QUALIFIED = re.compile(r"([^\[\]]*)(?<! )\[([^\[\]]+)\]|([^.]+)\.([^. ][^.]*)")
_DRESSING = re.compile(
    r"(?i)^(?:sum of|summe von|somme de|suma de|soma de|somma di|som van) "
    r"|^(?:order|invoice|pos order)[ _]lines?(?:_ids)?/|^lines/"
    r"|^(?:auftragspositionen|lignes de (?:la )?commande|líneas del pedido)/"
)


def header_keys(names: Iterable[str]) -> dict[str, str]:
    """Each name in ``plain`` spelling: 'Sales[Qty]' and 'Sum of Qty' are both 'qty'."""
    return {name: plain(core) for name, core in header_cores(names).items()}


def header_cores(names: Iterable[str]) -> dict[str, str]:
    return _cores(tuple(names))


@lru_cache(maxsize=16)
def _cores(names: tuple[str, ...]) -> dict[str, str]:
    inner = {name: _QUALIFIED.fullmatch(name) for name in names}
    # In 'Qty[pcs]' the brackets hold a unit, but not if nearly every name is like that.
    tables = [found[3] for found in inner.values() if found and found[3]]
    if 2 * len(set(tables)) > len(tables):  # 'order.date, item.name' are plain names with dots.
        inner = {name: found if found and found[2] else None for name, found in inner.items()}
    qualified = 4 * sum(map(bool, inner.values())) >= 3 * len(inner)
    return {
        name: _DRESSING.sub("", (found[2] or found[4]) if found and qualified else name)
        for name, found in inner.items()
    }


@lru_cache(maxsize=1 << 16)
def tokens(name: str) -> frozenset[str]:
    """'OrderDate' and 'order_date' both hold 'order' and 'date'."""
    return frozenset(_parts(name))


def _parts(name: str) -> list[str]:
    parts = re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", name)
    return list(filter(None, map(plain, parts)))


def mentions(text: str, words: frozenset[str]) -> bool:
    """True if one of the words is in the text: alone, as two words, or in a script without gaps."""
    if _phrases(text) & words:
        return True
    spelled = plain(text)
    return not spelled.isascii() and any(word in spelled for word in _unspaced(words))


@lru_cache(maxsize=1 << 16)
def _phrases(text: str) -> frozenset[str]:
    parts = _parts(text)
    return frozenset((plain(text), *parts, *(a + b for a, b in pairwise(parts))))


@lru_cache(maxsize=64)
def _unspaced(words: frozenset[str]) -> list[str]:
    """Thai, Korean, Chinese and Japanese."""
    return [word for word in words if len(word) > 1 and word[0] >= "\u0e00"]


def numbered_run(names: Iterable[str]) -> tuple[str, dict[str, int]]:
    """The stem and the numbers of the first long run like 'W0', 'W1', ... or 'd_1', 'd_2', ..."""
    runs: dict[str, dict[str, int]] = {}
    for name in names:
        if found := re.fullmatch(r"(\D{0,12}?)(\d{1,4})([周週月日天]?)", name):
            runs.setdefault(plain(found[1] + found[3]), {})[name] = int(found[2])
    for stem, run in runs.items():
        numbers = list(run.values())
        if len(run) >= 4 and numbers == list(range(numbers[0], numbers[0] + len(run))):
            return stem, run
    return "", {}
