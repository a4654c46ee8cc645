"""Hydra's own settings and flags: those that have a meaning here, and what replaces the rest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from cd.errors import InputError
from experiments.harness.settings.paths import unquoted

_SWEEP_DIR = "multirun/${now:%Y-%m-%d}/${now:%H-%M-%S}"
_NOW = re.compile(r"(?<!\\)\$\{now:([^}]*)\}")
_HYDRAS = re.compile(r"(?<!\\)\$\{hydra[.:]([^}]*)\}")
_OWN_CONFIGS = "Put your YAML files in DIR/experiment, DIR/method, ... and pass --config-dir DIR."
_KEYS_INSTEAD = {
    "launcher": "Jobs run in turn, each on all workers: use engine.workers=N or engine=dask.",
    "sweeper": "Sweep with -m KEY=a,b or -m 'KEY=range(1,5)'.",
    "searchpath": _OWN_CONFIGS,
    "verbose": "Use debug=true.",
    "output_subdir": "The configuration is saved in results/manifest.json.",
    "job.chdir": "The working folder never changes: use out=DIR.",
}
_FLAGS_INSTEAD = {
    **dict.fromkeys(("--config-path", "-cp", "--config-name", "-cn"), _OWN_CONFIGS),
    **dict.fromkeys(("--info", "-i"), "Use --cfg job for the settings, and --help for the groups."),
    **dict.fromkeys(("--hydra-help", "--shell-completion", "-sc"), "--help lists the settings."),
    "--experimental-rerun": "Run the same command again: it resumes from the cache.",
}


def refuse_flags(words: Sequence[str]) -> None:
    for flag in (word.partition("=")[0] for word in words):
        if flag in _FLAGS_INSTEAD:
            raise InputError(f"Hydra's {flag} is not supported. {_FLAGS_INSTEAD[flag]}")


@dataclass(frozen=True)
class Invocation:
    """A command line with Hydra's own settings turned into the project's."""

    arguments: list[str]
    multirun: bool
    subdir: str | None  # of each job in a sweep

    @classmethod
    def parse(cls, arguments: Sequence[str], multirun: bool) -> Invocation:
        plain, subdir, asked = [], None, set()
        for argument in arguments:
            key, _, value = argument.partition("=")
            key = key.lstrip("+")
            if not re.match(r"~?hydra($|[./])", key):
                plain.append(argument)
            elif key in ("hydra.run.dir", "hydra.sweep.dir"):
                plain.append(f"out={value}")
            elif key == "hydra.sweep.subdir" and value:
                subdir = unquoted(value)
            elif key == "hydra.mode" and value in ("RUN", "MULTIRUN"):
                multirun |= value == "MULTIRUN"
            elif (key, value.lower()) != ("hydra.job.chdir", "false"):
                raise _unsupported(key)
            asked.add(key)
        if multirun and "hydra.run.dir" in asked and "hydra.sweep.dir" not in asked:
            raise InputError("hydra.run.dir is for one run. With -m, use hydra.sweep.dir=DIR.")
        if not multirun and asked & {"hydra.sweep.dir", "hydra.sweep.subdir"}:
            raise InputError("hydra.sweep.* is for a sweep. Add -m, or use out=DIR for one run.")
        if {"hydra.run.dir", "hydra.sweep.dir"} <= asked:
            raise InputError("Give hydra.sweep.dir alone: hydra.run.dir is for one run.")
        if multirun and not any(a.lstrip("+").startswith("out=") for a in plain):
            plain.append(f"out={_SWEEP_DIR}")
        now = datetime.now()  # Read once, so that all jobs and protocols agree on it.

        def dated(text: str) -> str:
            return _NOW.sub(lambda match: now.strftime(match[1]), text)

        return cls(list(map(dated, plain)), multirun, subdir and dated(subdir))


def with_job(text: str, number: int, settings: Sequence[str]) -> str:
    """Fill in ``${hydra.job.num}`` and its kin."""
    values: Mapping[str, str] = {
        "job.num": str(number),
        "job.id": str(number),
        "job.name": "run_paper",
        "job.override_dirname": re.sub(r'[\\/:*?"<>|$]', "_", ",".join(sorted(settings))),
        "runtime.cwd": Path.cwd().as_posix(),
    }

    def fill(match: re.Match[str]) -> str:
        if match[1] not in values:
            known = ", ".join(f"${{hydra.{name}}}" for name in values)
            raise InputError(f"{match[0]} is not supported. Use any setting's key, or {known}.")
        return values[match[1]]

    return _HYDRAS.sub(fill, text)


def _unsupported(key: str) -> InputError:
    setting = key.lstrip("~").removeprefix("hydra")[1:]
    instead = next(
        (text for start, text in _KEYS_INSTEAD.items() if setting.startswith(start)),
        "Of Hydra's own settings, use hydra.run.dir=DIR, hydra.sweep.dir=DIR, "
        "hydra.sweep.subdir=NAME or hydra.mode=MULTIRUN.",
    )
    return InputError(f"{key} is not supported. {instead}")
