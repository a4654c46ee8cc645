"""The reviewer's page: one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import math
from pathlib import Path

import jinja2

from experiments.harness.report import data_used, exhibits
from experiments.harness.report.review import KINDS, Review, caveat
from experiments.harness.running import agreement
from experiments.harness.verify import verdicts
from experiments.harness.verify.weakness import WEAKNESSES

PATH = "results/report.html"
# The keys of Review.breakdowns, in words.
_WORTHS = {
    verdicts.REPRODUCED: "reproduced, and could have failed",
    verdicts.DIFFERS: "differ",
    **WEAKNESSES,
    "variant": "come from changed settings",
    verdicts.INCONCLUSIVE: "inconclusive",
    verdicts.NOT_CHECKED: "not checked",
}


def _distance(check: verdicts.Check) -> str:
    if not math.isfinite(check.distance):
        return check.gap
    return f"{check.gap}, {check.distance:,.{int(check.distance < 0.1)}%}"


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
    environment.filters["distance"] = _distance
    environment.tests["nan"] = math.isnan
    environment.globals |= {
        "verdicts": verdicts,
        "kinds": KINDS,
        "caveat": caveat,
        "new_in": exhibits.new_in,
        "data_used": data_used,
    }
    environment.globals |= {"weaknesses": WEAKNESSES, "worths": _WORTHS}
    return environment


def render(review: Review, unfinished: str = "") -> bytes:
    """``unfinished`` is a warning that the run has not ended."""
    template = templates(autoescape=True).get_template("page.html.jinja")
    against_record = agreement.sentences(review.results)
    return template.render(
        review=review, unfinished=unfinished, against_record=against_record
    ).encode()
