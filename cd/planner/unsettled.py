"""A refusal that options would lift, and the command that has them all."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from cd.errors import InputError
from cd.planner.options import LISTS, PAIRS, ReadOptions, flag

Result = TypeVar("Result")
_MOST_ATTEMPTS = 8


class UnsettledError(InputError):
    """``choices`` are the likeliest values of the fields of ReadOptions that are needed."""

    def __init__(self, problem: object, choices: Mapping[str, Any], lifted: bool = False) -> None:
        super().__init__(str(problem), dict(choices), lifted)
        self.problem, self.choices = str(problem), dict(choices)
        self.lifted = lifted  # The table was read with the choices.

    def __str__(self) -> str:
        return self.with_command([])

    def with_command(self, typed: Sequence[str]) -> str:
        """The message, ending in the words that the user ``typed`` and the flags to add."""
        if not self.lifted:
            return self.problem
        words = list(typed)
        for name, value in self.choices.items():
            words += _words(name, value)
        line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
        return f"{self.problem}\nIf the choices are right, this reads it:\n  {line}"


def _words(name: str, value: Any) -> list[str]:
    if isinstance(value, bool):
        return [flag(name)] if value else []
    values = list(value) if isinstance(value, list | tuple) else [str(value)]
    if any(text.startswith("-") for text in values):  # Or it would be taken for a flag.
        return [f"{flag(name)}={text}" for text in values]
    if name in PAIRS:
        return [word for text in values for word in (flag(name), text)]
    return [flag(name), *values] if values else []


def _merged(options: ReadOptions, choices: Mapping[str, Any]) -> ReadOptions:
    """As on the command line, where a flag that takes several values adds to them."""
    more = replace(ReadOptions(), **{n: v for n, v in choices.items() if n in (*LISTS, *PAIRS)})
    added: dict[str, Any] = {
        name: tuple(dict.fromkeys((*getattr(options, name), *getattr(more, name))))
        for name in choices
        if name in (*LISTS, *PAIRS)
    }
    return replace(options, **{**choices, **added})


def in_one_message(read: Callable[[ReadOptions], Result], options: ReadOptions) -> Result:
    """On a refusal, reads on with the likeliest choices, to find all else that is needed."""
    problems: list[str] = []
    choices: dict[str, Any] = {}
    for _ in range(_MOST_ATTEMPTS):
        try:
            result = read(_merged(options, choices))
        except UnsettledError as error:
            problems.append(error.problem)
            before = dict(choices)
            for name, value in error.choices.items():
                earlier = choices.get(name, ()) if name in PAIRS else ()
                choices[name] = tuple(dict.fromkeys((*earlier, *value))) if earlier else value
            if choices == before:
                break
        except InputError as error:
            if not problems:
                raise
            problems.append(f"With that settled: {error}")
            break
        else:
            if not problems:
                return result
            raise UnsettledError("\n".join(problems), choices, lifted=True)
    raise InputError("\n".join(dict.fromkeys(problems)))
