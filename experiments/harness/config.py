"""Composing the Hydra configs from the command line, with errors that list what is valid."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import DictConfig, ListConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from cd.errors import InputError
from experiments.harness.switches import SWITCHES

CONFIG_DIR = Path(__file__).resolve().parents[2] / "configs"
SCALES = ("paper", "quick", "smoke")
# Taken as typed: Hydra's grammar rejects spaces, "=" and non-ASCII text in a bare value.
PATH_KEYS = (
    *("out", "cache.dir", "report.record"),
    *("data.dir", "data.m5", "data.m5_catalog", "data.favorita", "data.table"),
)
_GROUPS = ("data", "engine", "scale")
_MOUNTED = {"method": "method", "experiment": "experiments", "protocol": "protocols"}


def _by_scale(paper: Any, quick: Any, smoke: Any, *, _root_: DictConfig) -> Any:
    return (paper, quick, smoke)[SCALES.index(_root_.scale.name)]


OmegaConf.register_new_resolver("by_scale", _by_scale, replace=True)


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    names = sorted(map(str, valid))
    close = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Valid: {', '.join(names)}.")


def options(group: str, extra_dir: Path | None = None) -> dict[str, Path]:
    folders = [CONFIG_DIR, *([extra_dir] if extra_dir else [])]
    found = {path.stem: path for folder in folders for path in (folder / group).glob("*.yaml")}
    return dict(sorted(found.items()))


def read_yaml(path: Path) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        return yaml.load(path.read_bytes(), loader)
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML; mend it here: {error}") from error


def about(path: Path) -> dict[str, Any]:
    """The block that describes an experiment."""
    content = read_yaml(path)
    block = content.get("about") if isinstance(content, dict) else None
    if not isinstance(block, dict) or "title" not in block:
        raise InputError(f"{path} has no title. Start it with: about: {{title: What it shows}}")
    return block


@dataclass
class Request:
    """A command line, sorted into what to run and how."""

    experiments: list[str]
    protocols: list[str]
    extra_dir: Path | None = None
    groups: dict[str, str] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)
    overrides: list[str] = field(default_factory=list)

    @classmethod
    def parse(cls, arguments: Sequence[str], extra_dir: Path | None = None) -> Request:
        if extra_dir and not extra_dir.is_dir():
            raise InputError(f"--config-dir {extra_dir} is not a folder. Check the path.")
        everything = {
            group: list(options(group, extra_dir)) for group in ("experiment", "protocol")
        }
        request = cls(everything["experiment"], ["published", "stated"], extra_dir)
        for argument in arguments:
            key, equals, value = argument.partition("=")
            if not equals and not key.startswith("~"):
                raise InputError(f"{argument!r} is not KEY=VALUE. Try experiment=NAME, or --help.")
            if key in everything:
                names = [name.strip(" '\"") for name in value.strip("[]").split(",")]
                chosen = everything[key] if names == ["all"] else list(dict.fromkeys(names))
                for name in set(chosen) - set(everything[key]):
                    raise unknown(key, name, everything[key])
                setattr(request, f"{key}s", chosen)
            elif key in _GROUPS:
                if value not in options(key, extra_dir):
                    raise unknown(key, value, options(key, extra_dir))
                request.groups[key] = value
            elif key in PATH_KEYS:
                if not value or (value == "null" and key in ("out", "cache.dir")):
                    raise InputError(f"{argument} names no folder. Give one.")
                is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
                request.paths[key] = value[1:-1] if is_quoted else value
            else:
                request.overrides.append(argument)
        for path in options("experiment", extra_dir).values():
            about(path)
        return request

    def compose(self, protocol: str) -> DictConfig:
        selection = [f"{group}={name}" for group, name in self.groups.items()]
        if self.extra_dir:
            selection.append(f"hydra.searchpath=['file://{self.extra_dir.resolve().as_posix()}']")
        try:
            with initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
                composed = compose("config", [f"protocol={protocol}", *selection])
            content: Any = OmegaConf.to_container(composed)
            config = DictConfig(content | self._mounted)
            OmegaConf.set_struct(config, True)
            for text in self.overrides:
                self._apply(text, config)
            for key, value in self.paths.items():
                escaped = value.replace("${", r"\${")
                OmegaConf.update(config, key, None if value == "null" else escaped)
            OmegaConf.to_container(config, resolve=True)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            raise InputError(f"Cannot build the configuration: {error}") from error
        for switch, valid in SWITCHES.items():
            if (option := config.protocol.get(switch)) not in valid:
                raise unknown(f"protocol.{switch}", str(option), map(str, valid))
        return config

    @cached_property
    def _mounted(self) -> dict[str, Any]:
        """Every file of these groups at once: as Hydra defaults they would take seconds."""
        return {
            package: {
                name: OmegaConf.to_container(OmegaConf.load(path))
                for name, path in options(group, self.extra_dir).items()
            }
            for group, package in _MOUNTED.items()
        }

    def _apply(self, text: str, config: DictConfig) -> None:
        override = OverridesParser.create().parse_override(text)
        if override.is_sweep_override():
            raise InputError(f"{text}: write a list as KEY=[a,b]. For a sweep, run once per value.")
        key, adds = override.key_or_group, override.is_add() or override.is_force_add()
        for target in self._targets(key, config, adds):
            if override.is_delete():
                _current(config, target)
                parent, _, name = target.rpartition(".")
                with open_dict(config):
                    del (OmegaConf.select(config, parent) if parent else config)[name]
                continue
            if not adds:
                _check_type(key, _current(config, target), override.value())
            OmegaConf.update(config, target, override.value(), force_add=adds)

    def _targets(self, key: str, config: DictConfig, adds: bool) -> list[str]:
        """experiment.KEY reaches each selected experiment that has the key."""
        if not key.startswith("experiment."):
            return [key]
        setting = key.removeprefix("experiment.")
        selected = {name: config.experiments[name] for name in self.experiments}
        having = [n for n, node in selected.items() if adds or setting.partition(".")[0] in node]
        if not having:
            valid = {
                f"experiment.{k!s}" for node in selected.values() for k in node if k != "about"
            }
            raise unknown("key", key, valid)
        return [f"experiments.{name}.{setting}" for name in having]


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
            top = () if walked else ("experiment", *_GROUPS)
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
