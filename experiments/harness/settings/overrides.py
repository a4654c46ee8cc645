"""Applying Hydra overrides to a composed config, with errors that list what is valid."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, ListConfig, OmegaConf, open_dict

from cd.errors import InputError

GROUPS = ("data", "engine", "scale")  # a run takes one option of each


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    names = sorted(map(str, valid))
    close = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Valid: {', '.join(names)}.")


def parse(text: str) -> Override:
    return OverridesParser.create().parse_override(text)


def needs_multirun(text: str) -> InputError:
    return InputError(f"{text}: add -m to run once per value, or write a list as KEY=[a,b].")


def apply(text: str, config: DictConfig, experiments: Sequence[str]) -> None:
    override = parse(text)
    if override.is_sweep_override():
        raise needs_multirun(text)
    key, adds = override.key_or_group, override.is_add() or override.is_force_add()
    if override.package is not None:
        raise InputError(f"{text}: groups cannot be moved with @. Use {key}=NAME or {key}.KEY=V.")
    for target in targets(key, config, experiments, adds):
        if override.is_delete():
            _delete(text, config, target, override.value())
            continue
        if not adds:
            _check_type(key, _current(config, target), override.value())
        OmegaConf.update(config, target, override.value(), force_add=adds)


def targets(key: str, config: DictConfig, experiments: Sequence[str], adds: bool) -> list[str]:
    """experiment.KEY reaches each selected experiment that has the key."""
    if not key.startswith("experiment."):
        return [key]
    setting = key.removeprefix("experiment.")
    selected = {name: config.experiments[name] for name in experiments}
    having = [n for n, node in selected.items() if adds or setting.partition(".")[0] in node]
    if not having:
        valid = {f"experiment.{k!s}" for node in selected.values() for k in node if k != "about"}
        raise unknown("key", key, valid)
    return [f"experiments.{name}.{setting}" for name in having]


def check_needed(text: str, config: Any, needed: Mapping[str, Any], walked: str = "") -> None:
    """Refuse an override that took away a key of ``needed``, or put a value in a block's place."""
    for name, default in needed.items():
        key = walked + name
        if name not in list(config):
            raise InputError(f"{text}: every run needs {key}. Leave it as it is, or change it.")
        if isinstance(default, dict):
            if not isinstance(config[name], DictConfig):
                raise InputError(f"{text}: it must be set key by key, as {key}.KEY=VALUE.")
            check_needed(text, config[name], default, f"{key}.")


def _delete(text: str, config: DictConfig, key: str, only_if: Any) -> None:
    current = _current(config, key)
    if only_if is not None and only_if != current:
        raise InputError(f"{text}: its value is {current}. Write ~KEY to delete any value.")
    parent, _, name = key.rpartition(".")
    node = OmegaConf.select(config, parent) if parent else config
    with open_dict(config):
        del node[int(name) if isinstance(node, ListConfig) else name]


def _current(config: DictConfig, key: str) -> Any:
    node: Any = config
    walked = ""
    for part in key.split("."):
        if isinstance(node, ListConfig) and part.isdigit() and int(part) < len(node):
            node = node[int(part)]
        elif isinstance(node, DictConfig) and part in node:
            node = node[part]
        else:
            siblings = [f"{walked}{k!s}" for k in node] if isinstance(node, DictConfig) else []
            top = () if walked else ("experiment", *GROUPS)
            raise unknown("key", walked + part, {*siblings, *top} or [walked[:-1]])
        walked += f"{part}."
    return node


def _check_type(key: str, current: Any, new: Any) -> None:
    if current is None or (isinstance(new, str) and "${" in new):
        return
    expectations: list[tuple[Any, tuple[type, ...], str]] = [
        (bool, (bool,), "true or false"),
        (int, (int,), "a whole number"),
        (float, (int, float), "a number"),
        (ListConfig, (list,), "a list such as [a,b]"),
        (DictConfig, (dict,), f"set key by key, as {key}.KEY=VALUE"),
    ]
    for kind, accepted, expected in expectations:
        if isinstance(current, kind):
            if type(new) not in accepted:
                raise InputError(f"{key}={new}: it must be {expected} (now: {current}).")
            return
