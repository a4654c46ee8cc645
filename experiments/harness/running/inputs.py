"""The settings that an experiment's result depends on, known before it runs."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

import joblib
from omegaconf import DictConfig, ListConfig, OmegaConf

from cd.errors import InputError
from experiments.harness.settings.config import unknown

# Settings that say where and how a run happens, and cannot change a result.
NO_EFFECT = ("engine", "verify", "report", "debug", "cache", "out")


def settings_read(config: DictConfig, name: str) -> list[str]:
    """The experiment itself, and those that its ``about.reads`` lists."""
    others = config.experiments[name].about.get("reads", [])
    if not isinstance(others, list | ListConfig):
        raise InputError(f"{name}.yaml: about.reads is {others}. Give a list, such as [{others}].")
    for other in map(str, others):
        if other not in config.experiments:
            raise unknown(f"experiment in about.reads of {name}.yaml:", other, config.experiments)
    return [name, *others]


def settings_digests(
    config: DictConfig, names: Iterable[str], reshaped: Collection[str]
) -> dict[str, str]:
    """For each experiment: the settings that it reads, and those that all share."""
    settings: Any = OmegaConf.to_container(config, resolve=True)
    experiments = settings.pop("experiments")
    # Data counts by its content, which the output cache checks, and not by its folder.
    data = settings["data"]
    settings["data"] = [
        bool(data["table"]),
        *map(data.get, ("m5_channels", "table_options", "subset")),
    ]
    shared = joblib.hash({k: v for k, v in settings.items() if k not in NO_EFFECT})

    def digest(name: str) -> str:
        read = [(experiments[one], one in reshaped) for one in settings_read(config, name)]
        return str(joblib.hash((shared, read)))

    return {name: digest(name) for name in names}
