"""The settings in which a run departs from the paper's own, and the values that they touch."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omegaconf import DictConfig, OmegaConf

from experiments.harness.results import Value
from experiments.harness.settings.config import CONFIG_DIR, options

if TYPE_CHECKING:
    from experiments.harness.study import Study

# Another sample of the same method is no variant: the rule allows for it.
_SAMPLING = (
    *("about", "sample_size", "seed", "seeds", "replicates", "added_methods", "controls"),
    *("batches", "batch_size", "comparison_size", "slow_sample_size", "trials"),
    *("pairs", "favorita_pairs", "hobbies_from", "stratified_size"),
)
_LISTS_OF_METHODS = ("methods", "baselines")
_ABSENT = object()


def changed_settings(study: Study, extra_dir: Path | None) -> list[str]:
    """As KEY=VALUE, each setting that is not as shipped and that the finished study could feel."""
    ours: Any = OmegaConf.to_container(study.config)
    methods, data = study.used_methods, study.used_data

    def shipped(group: str, name: str) -> Any:
        return _raw((options(group, extra_dir) | options(group)).get(name))

    found: dict[str, Any] = {}
    for name in methods:
        settings = _differences(ours["method"][name], shipped("method", name))
        found |= {f"method.{name}.{k}": v for k, v in settings if not k.startswith("about.")}
    for name in {study.name, *study.used_experiments}:
        settings = _differences(ours["experiments"][name], shipped("experiment", name))
        found |= {f"experiment.{k}": v for k, v in settings if k.split(".")[0] not in _SAMPLING}
    if methods or data:
        general = _raw(CONFIG_DIR / "config.yaml")
        found |= dict(_differences(*(_part(c, "horizon", "inventory") for c in (ours, general))))
    if methods:
        protocol = ours["protocol"]
        for switch, option in _differences(protocol, shipped("protocol", protocol["name"])):
            if _is_felt(switch, ours["method"], methods, data):
                found[f"protocol.{switch}"] = option
    if any(key.startswith("m5") for key in data):
        channels = (_part(c, "m5_channels") for c in (ours["data"], shipped("data", "default")))
        found |= {f"data.{key}": value for key, value in _differences(*channels)}
    found |= {f"data.{key}": "altered" for key in study.altered_data}
    return [f"{key}={_as_typed(value)}" for key, value in sorted(found.items())]


def reshaped(config: DictConfig, overrides: Sequence[str]) -> frozenset[str]:
    """The experiments whose samples may no longer be the paper's."""
    raw: Any = OmegaConf.to_container(config.experiments)
    found: set[str] = set()
    for override in overrides:
        group, *inner = override.lstrip("+~").partition("=")[0].split(".")
        if group == "experiments" and inner:
            found.add(inner[0])
        elif group in ("experiments", "experiment", "horizon"):
            return frozenset(raw)
    # One that takes a setting from a reshaped experiment is reshaped too.
    while more := {
        name
        for name in set(raw) - found
        if any(re.search(rf"\$\{{experiments\.{re.escape(n)}\b", str(raw[name])) for n in found)
    }:
        found |= more
    return frozenset(found)


def touching(changed: Sequence[str], value: Value) -> list[str]:
    """A value of one method is untouched by another's settings, and by who else takes part."""

    def touches(setting: str) -> bool:
        group, name, *_ = [*setting.partition("=")[0].split("."), ""]
        if group == "method":
            return name == value.method
        return not (group == "experiment" and name in _LISTS_OF_METHODS)

    return [setting for setting in changed if not value.method or touches(setting)]


def _is_felt(
    switch: str, every: dict[str, Any], used: Collection[str], data: Collection[str]
) -> bool:
    if switch.startswith("favorita_"):
        return "favorita" in data
    takers = {name for name, method in every.items() if f"${{protocol.{switch}}}" in str(method)}
    return not takers or not takers.isdisjoint(used)


def _raw(path: Path | None) -> Any:
    return OmegaConf.to_container(OmegaConf.load(path)) if path else {}


def _part(settings: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: settings[key] for key in keys if key in settings}


def _differences(ours: dict[str, Any], usual: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key in ours | usual:
        new, old = ours.get(key, _ABSENT), usual.get(key, _ABSENT)
        if isinstance(new, dict) and isinstance(old, dict):
            yield from ((f"{key}.{inner}", value) for inner, value in _differences(new, old))
        elif new != old:
            yield key, new


def _as_typed(value: Any) -> str:
    if value is _ABSENT:
        return "removed"
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace('"', "")
