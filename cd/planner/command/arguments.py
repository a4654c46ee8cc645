"""The parsed flags, as the settings of a planner and its output."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from cd.planner.options import ReadOptions
from cd.planner.output.folder import OutputFolder


def source_name(arguments: Namespace) -> str:
    return os.path.basename(os.path.abspath(arguments.file))


def plan_settings(arguments: Namespace) -> dict[str, Any]:
    """The keywords of ``DemandPlanner.plan``."""
    own = {"quantiles": arguments.quantiles, "open_orders": arguments.open_orders}
    return shared_settings(arguments) | own


def shared_settings(arguments: Namespace) -> dict[str, Any]:
    names = ["horizon", "future", "stock", "lead_time", "review_period", "service_level"]
    names += ["holding_cost", "shortage_cost", "order_gain"]
    return {name: getattr(arguments, name) for name in names}


def reading_settings(arguments: Namespace) -> dict[str, Any]:
    return {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}


def output_folder(arguments: Namespace, names: Sequence[str]) -> OutputFolder:
    paths = [value for value in vars(arguments).values() if isinstance(value, Path)]
    return OutputFolder(arguments.out, names, inputs=paths)
