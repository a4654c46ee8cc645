"""The reviewer's page: one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import math
from pathlib import Path

import jinja2

from experiments.harness import verdicts
from experiments.harness.report.review import KINDS, Review

PATH = "results/report.html"


def templates(autoescape: bool) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=autoescape,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.tests["nan"] = math.isnan
    environment.globals |= {"verdicts": verdicts, "kinds": KINDS}
    return environment


def render(review: Review, unfinished: str = "") -> bytes:
    """``unfinished`` is a warning that the run has not ended."""
    template = templates(autoescape=True).get_template("page.html.jinja")
    return template.render(review=review, unfinished=unfinished).encode()
