"""The runs that a command line asks for: one, or with -m one for each combination of values."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.errors import HydraException

from cd.errors import InputError
from experiments.harness.settings import overrides
from experiments.harness.settings.config import ALL_GROUPS, PATH_KEYS, Request, options
from experiments.harness.settings.hydra_settings import Invocation, with_job
from experiments.harness.settings.paths import unquoted

_MOST_JOBS = 1000
_COMMA_OUTSIDE_BRACES = re.compile(r",(?![^{]*\})")


@dataclass(frozen=True)
class Job:
    arguments: list[str]  # the command line that runs it alone
    swept: list[str]  # those of them that set it apart from the other jobs
    request: Request


def expand(invocation: Invocation, extra_dir: Path | None) -> list[Job]:
    """In Hydra's order: the last setting changes fastest."""
    choices = [
        _choices(argument, extra_dir) if invocation.multirun else [argument]
        for argument in invocation.arguments
    ]
    combinations = list(itertools.islice(itertools.product(*choices), _MOST_JOBS + 1))
    if len(combinations) > _MOST_JOBS:
        raise InputError(f"The sweep has over {_MOST_JOBS:,} jobs. Split it, or take fewer values.")
    jobs = []
    for number, chosen in enumerate(combinations):
        swept = [one for one, among in zip(chosen, choices, strict=True) if len(among) > 1]
        named = [one for one in chosen if one in swept or _key(one) not in PATH_KEYS]
        arguments = [with_job(argument, number, named) for argument in chosen]
        jobs.append(Job(arguments, swept, Request.parse(arguments, extra_dir)))
    return jobs


def _key(argument: str) -> str:
    return argument.partition("=")[0].lstrip("+")


def _choices(argument: str, extra_dir: Path | None) -> list[str]:
    left, equals, value = argument.partition("=")
    key = _key(argument)
    if not equals or key == "out":
        return [argument]
    try:
        override = overrides.parse(argument)
    except HydraException as error:
        if key not in PATH_KEYS:
            raise InputError(f"Cannot read {argument}: {error}") from error
        paths = [value] if unquoted(value) != value else _COMMA_OUTSIDE_BRACES.split(value)
        return [f"{left}={path}" for path in paths]
    if not override.is_sweep_override():
        return [argument]
    if override.is_interval_sweep():
        raise InputError(f"{argument}: an interval has no steps. Use range(START,STOP,STEP).")
    pattern: Any = override.value()
    if hasattr(pattern, "filter"):
        if key not in ALL_GROUPS:
            raise InputError(f"{argument}: glob() picks among {', '.join(ALL_GROUPS)}. Use a,b.")
        values = pattern.filter(list(options(key, extra_dir)))
    else:
        values = list(itertools.islice(override.sweep_string_iterator(), _MOST_JOBS + 1))
    if not values:
        raise InputError(f"{argument} gives no value. Widen it; --help lists the names.")
    return [f"{left}={one}" for one in values]
