"""A summary of a run that is fit to commit: no sales data, and no path of this machine."""

from __future__ import annotations

import copy
from pathlib import Path
from typing import Any

from cd.runtime.files import write_files
from experiments.harness.report.page import templates
from experiments.harness.report.review import Review
from experiments.harness.running import manifest
from experiments.harness.settings.config import PATH_KEYS
from experiments.harness.verify import verdicts

_HIDDEN = "DIR"
_PRIVATE_KEYS = (*PATH_KEYS, "engine.address")


def write(review: Review, folder: Path) -> None:
    """An experiment's YAML chooses what is shown, by listing labels under ``about.record``."""
    pictures = {
        f"{figure['label']}_{result.protocol}.png": png
        for section in review.sections
        for result in section.distinct_results()
        for figure in result.figures
        if figure["label"] in result.about.get("record", ())
        and (png := review.preview(result, figure["label"]))
    }
    public = _without_paths(review.manifest)
    summary = templates(autoescape=False).get_template("record.md.jinja")
    write_files(
        {
            folder / "README.md": summary.render(review=review, manifest=public).encode(),
            folder / "claims.csv": verdicts.to_csv(review.checks),
            folder / "manifest.json": manifest.to_json(public),
            **{folder / name: png for name, png in pictures.items()},
        }
    )


def _without_paths(content: dict[str, Any]) -> dict[str, Any]:
    public = copy.deepcopy(content)
    keys = [argument.partition("=")[0] for argument in public["arguments"]]
    public["arguments"] = [
        f"{key}={_HIDDEN}" if key.lstrip("+") in _PRIVATE_KEYS else argument
        for key, argument in zip(keys, public["arguments"], strict=True)
    ]
    for timing in public["timings"]:
        timing.pop("error")
    for config in public["config"].values():
        for key in _PRIVATE_KEYS:
            group, _, name = key.rpartition(".")
            node = config[group] if group else config
            if node.get(name):
                node[name] = _HIDDEN
    return public
