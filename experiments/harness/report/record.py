"""A summary of a run that is fit to commit: no file of sales, and no path of this machine."""

from __future__ import annotations

import copy
import io
import re
import shlex
from pathlib import Path
from typing import Any

from markupsafe import Markup
from PIL import Image

from cd.runtime.files import write_files
from experiments.harness.report import exhibits
from experiments.harness.report.page import templates
from experiments.harness.report.review import Review
from experiments.harness.running import agreement, manifest
from experiments.harness.settings.config import PATH_KEYS
from experiments.harness.verify import verdicts

_HIDDEN = "DIR"
_PRIVATE_KEYS = (*PATH_KEYS, "engine.address")
_PAGES = {"README.md": "record", "figures.md": "record_figures", "tables.md": "record_tables"}
_COLOURS = 128
_MARKUP = re.compile(r"[\\`*|]|\](?=[(\[])|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", "$": "&#36;", "\n": " "})


def write(review: Review, folder: Path) -> None:
    """An experiment's YAML chooses what the first page shows: the labels in ``about.record``."""
    leading = [result for result in review.results if result.protocol == review.leading_protocol]
    figures = exhibits.of_the_paper(leading, "figures")
    shown = [(result, figure) for _, result, figure in figures] + [
        (result, figure)
        for section in review.sections
        for result in section.distinct_results()
        for figure in result.figures
        if figure["label"] in result.about.get("record", ())
    ]
    files = {
        f"{figure['label']}_{result.protocol}.png": _small(png)
        for result, figure in shown
        if (png := review.preview(result, figure["label"]))
    }
    public = _without_paths(review.manifest)
    environment = templates(autoescape=False).overlay(finalize=_as_markdown)
    for name, template in _PAGES.items():
        text = environment.get_template(f"{template}.md.jinja").render(
            review=review,
            manifest=public,
            command=_command(public["arguments"]),
            figures=figures,
            tables=exhibits.of_the_paper(leading, "tables"),
        )
        files[name] = (re.sub(r"\n{3,}", "\n\n", text).rstrip() + "\n").encode()
    files |= {
        "claims.csv": verdicts.to_csv(review.checks),
        "manifest.json": manifest.to_json(public),
    }
    paths = {folder / name: content for name, content in files.items()}
    write_files(paths | agreement.record_files(review.results, folder))


def _as_markdown(value: object) -> str:
    """Text stays text, for GitHub and for MkDocs."""
    if isinstance(value, Markup):
        return value
    return _MARKUP.sub(r"\\\g<0>", str(value)).translate(_ENTITIES)


def _small(png: bytes) -> bytes:
    content = io.BytesIO()
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(content, "png", optimize=True)
    return content.getvalue()


def _command(arguments: list[str]) -> str:
    """As anybody can type it: with no folders, but for a table, which changes what is run."""
    kept = [one for one in arguments if not one.endswith(f"={_HIDDEN}") or "data.table" in one]
    return shlex.join(["python", "run_paper.py", *kept])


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
