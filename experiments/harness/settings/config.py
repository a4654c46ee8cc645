"""Composing the Hydra configs from the command line, with errors that list what is valid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from cd.errors import InputError
from experiments.harness.settings import overrides, paths
from experiments.harness.settings.overrides import GROUPS, unknown
from experiments.harness.settings.switches import SWITCHES

CONFIG_DIR = Path(__file__).resolve().parents[3] / "configs"
SCALES = ("paper", "quick", "smoke")
# Taken as typed: Hydra's grammar rejects spaces, "=" and non-ASCII text in a bare value.
PATH_KEYS = (
    *("out", "cache.dir", "report.record", "report.paper"),
    *("data.dir", "data.m5", "data.m5_catalog", "data.favorita", "data.table", "data.promotions"),
)
_LISTED = ("experiment", "protocol")  # a run takes several options of each
ALL_GROUPS = (*_LISTED, *GROUPS)
_MOUNTED = {"method": "method", "experiment": "experiments", "protocol": "protocols"}


def _by_scale(paper: Any, quick: Any, smoke: Any, *, _root_: DictConfig) -> Any:
    return (paper, quick, smoke)[SCALES.index(_root_.scale.name)]


OmegaConf.register_new_resolver("by_scale", _by_scale, replace=True)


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


@cache
def _parsed(path: Path, content: bytes) -> Any:
    """Remembered, since each job of a sweep reads every file. ``content`` keeps it current."""
    return OmegaConf.to_container(OmegaConf.load(path))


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
    notes: set[str] = field(default_factory=set)  # for the user, gathered while composing

    @classmethod
    def parse(cls, arguments: Sequence[str], extra_dir: Path | None = None) -> Request:
        if extra_dir and not extra_dir.is_dir():
            raise InputError(f"--config-dir {extra_dir} is not a folder. Check the path.")
        request = cls(list(options("experiment", extra_dir)), ["published", "stated"], extra_dir)
        named: set[str] = set()
        for argument in arguments:
            left, equals, value = argument.partition("=")
            key, removes = left.lstrip("+~"), left.startswith("~")
            if not equals and not removes:
                raise InputError(f"{argument!r} is not KEY=VALUE. Try experiment=NAME, or --help.")
            if key in _LISTED and equals:
                request._select(argument, adds=left.startswith("+") and key in named)
                named.add(key)
            elif key in ALL_GROUPS:
                request._choose(argument)
            elif key in PATH_KEYS and not removes:
                if not paths.unquoted(value) or (value == "null" and key in ("out", "cache.dir")):
                    raise InputError(f"{argument} names no folder. Give one.")
                request.paths[key] = paths.unquoted(value)
            else:
                request._refuse_other_groups(argument, key, value)
                request.overrides.append(argument)
        for path in options("experiment", extra_dir).values():
            about(path)
        return request

    def _select(self, argument: str, adds: bool) -> None:
        left, _, value = argument.partition("=")
        group = left.lstrip("+~")
        if "(" in value:
            raise overrides.needs_multirun(argument)
        valid, before = list(options(group, self.extra_dir)), getattr(self, f"{group}s")
        names = [name.strip(" '\"") for name in value.strip("[]").split(",")]
        names = valid if names == ["all"] else names
        for name in set(names) - set(valid):
            raise unknown(group, name, valid)
        if left.startswith("~"):
            names = [name for name in before if name not in names]
        if not names:
            raise InputError(f"{argument} leaves no {group} to run. Keep at least one.")
        setattr(self, f"{group}s", list(dict.fromkeys(before * adds + names)))

    def _choose(self, argument: str) -> None:
        left, _, value = argument.partition("=")
        group = left.lstrip("+~")
        valid = options(group, self.extra_dir)
        if left.startswith("~"):
            raise InputError(
                f"{argument}: every run needs its {group}. Leave it as it is, "
                f"or choose with {group}=NAME among: {', '.join(valid)}."
            )
        if "," in value or "(" in value:
            raise overrides.needs_multirun(argument)
        if (name := paths.unquoted(value)) not in valid:
            raise unknown(group, name, valid)
        self.groups[group] = name

    def _refuse_other_groups(self, argument: str, key: str, value: str) -> None:
        """As plain overrides these would set a key that nothing reads."""
        if key == "method" and not value.startswith("{"):
            raise InputError(
                f"{argument}: choose methods with 'experiment.methods=[A,B]' (in some experiments, "
                "added_methods), and change one with method.ID.KEY=VALUE."
            )
        if "/" in key or (key and value in options(key, self.extra_dir)):
            raise InputError(
                f"{argument}: the groups to choose from are {', '.join(ALL_GROUPS)}. "
                "Give other settings as KEY=VALUE."
            )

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
            needed = content | {package: {} for package in _MOUNTED.values()}
            needed["experiments"] = {name: {"about": {}} for name in self.experiments}
            needed["inventory"] = {}  # Its keys have defaults.
            for text in self.overrides:
                overrides.apply(text, config, self.experiments)
                overrides.check_needed(text, config, needed)
            for key, path in self.paths.items():
                text = paths.interpolation(key, path, config, self.experiments, self.notes)
                OmegaConf.update(config, key, None if path == "null" else text)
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
                name: _parsed(path, path.read_bytes())
                for name, path in options(group, self.extra_dir).items()
            }
            for group, package in _MOUNTED.items()
        }
