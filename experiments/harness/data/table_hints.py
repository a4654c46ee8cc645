"""The planner's reader advises flags. Here the same advice is given as Hydra overrides."""

from __future__ import annotations

import json
import re
import shlex
from collections.abc import Sequence
from dataclasses import fields

from cd.errors import InputError
from cd.planner.options import CHOICES, LISTS, PAIRS, SIDE_OPTIONS, SIDES, SWITCHES, ReadOptions
from cd.planner.unsettled import UnsettledError

_OF_OTHER_FILES = {f"{side}_{name}" for side in SIDES for name in SIDE_OPTIONS}
OPTIONS = (*(f.name for f in fields(ReadOptions) if f.name not in _OF_OTHER_FILES), "country")
# Quoted, or with a capital or a digit, and so not the sentence's next word.
_VALUE = r"""(?:'[^']*'|"[^"]*"|[a-z-]*[A-Z0-9][\w=+-]*)"""
_FLAG = re.compile(rf"--(?P<name>[a-z]+(?:-[a-z]+)*)(?P<values>(?: {_VALUE})*)(?P<word> [a-z]+\b)?")
_BARE = re.compile(r"[A-Za-z0-9_+-]+")


def as_overrides(message: str) -> str:
    def replaced(flag: re.Match[str]) -> str:
        name = "country" if flag["name"] == "holidays" else flag["name"].replace("-", "_")
        if name not in OPTIONS:
            return flag[0]
        values = [value.strip("'\"") for value in re.findall(_VALUE, flag["values"])]
        word = flag["word"] or ""
        if not values and word.strip() in CHOICES.get(name, ()):
            values, word = [word.strip()], ""
        return _override(name, ["true"] if name in SWITCHES else values) + word

    return _FLAG.sub(replaced, message)


def refusal(error: InputError) -> str:
    """The message, ending in the overrides that would read the table, if the reader found some."""
    if not (isinstance(error, UnsettledError) and error.lifted):
        return as_overrides(str(error))
    overrides = (
        _override(name, list(value) if isinstance(value, list | tuple) else [str(value)])
        for name, value in error.choices.items()
    )
    return f"{as_overrides(error.problem)}\nIf the choices are right, add:\n  {' '.join(overrides)}"


def _override(name: str, values: Sequence[str]) -> str:
    """As it is typed in a shell. Without values, the key alone."""
    key = f"data.table_options.{name}"
    if not values:
        return key
    text = ",".join(v if _BARE.fullmatch(v) else json.dumps(v, ensure_ascii=False) for v in values)
    is_list = len(values) > 1 and name in (*LISTS, *PAIRS)
    return shlex.quote(f"{key}=[{text}]" if is_list else f"{key}={text}")
