"""Settings that name a file or a folder: taken as typed, but for their ``${...}``."""

from __future__ import annotations

import re
from collections.abc import Sequence

from omegaconf import DictConfig, OmegaConf

from cd.errors import InputError
from experiments.harness.settings import overrides

_REFERENCE = re.compile(r"(?<!\\)\$\{([\w.]+)\}")


def unquoted(value: str) -> str:
    is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
    return value[1:-1] if is_quoted else value


def interpolation(
    key: str, path: str, config: DictConfig, experiments: Sequence[str], notes: set[str]
) -> str:
    """The path as OmegaConf must read it. ``notes`` gains a line for each ${word} left as text."""

    def translate(match: re.Match[str]) -> str:
        name = match[1]
        if name == "experiment":
            return "all" if set(experiments) == set(config.experiments) else "+".join(experiments)
        if "." not in name and name not in config:
            notes.add(f"{key}: no setting is called {name}, so {match[0]} stays in the path.")
            return "\\" + match[0]
        name = overrides.targets(name, config, experiments, adds=False)[0]
        if OmegaConf.is_config(OmegaConf.select(config, name)):
            raise InputError(
                f"{key}={path}: {match[0]} is not a single value. "
                "Name one, such as ${scale.name} or ${method.cd.lambda_sparse}."
            )
        return f"${{{name}}}"

    return _REFERENCE.sub(translate, path)
