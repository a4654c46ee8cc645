"""Writing the report and the manifest: as results land, and when the run ends."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from cd.errors import InputError
from cd.runtime.files import WriteError, write_files
from experiments.harness.report import compendium, page
from experiments.harness.report.marked import document
from experiments.harness.report.review import Review
from experiments.harness.results import load_results
from experiments.harness.running import manifest
from experiments.harness.running.runner import Outcome
from experiments.harness.running.schedule import Step
from experiments.harness.settings.config import Request
from experiments.harness.verify import verdicts
from experiments.harness.verify.causes import load_proposals
from experiments.harness.verify.claims import load_claims

_SHARE_OF_THE_RUN = 0.05  # the most that refreshing may take


class ReportWriter:
    def __init__(
        self,
        request: Request,
        arguments: Sequence[str],
        configs: Mapping[str, DictConfig],
        console: Console,
    ) -> None:
        self._arguments, self._configs, self._console = arguments, configs, console
        self._out = Path(next(iter(configs.values())).out).expanduser()
        self._total = len(request.experiments) * len(configs)
        self._started = self._refreshed = time.perf_counter()
        self._cost, self._shown, self._said = 0.0, 0, ""
        self.claims = load_claims(request.extra_dir)
        self._proposals = load_proposals(request.extra_dir)
        self._options = next(iter(configs.values())).report
        # Read now, so that a wrong file stops the run before hours of fitting.
        path = self._options.paper and Path(self._options.paper).expanduser()
        self._paper = document.open_paper(path, self._out) if path else None

    def refresh(self, outcomes: Sequence[Outcome], waiting: Sequence[Step]) -> None:
        """Show new results before the next step, unless they can wait until it ends."""
        wait = time.perf_counter() - self._refreshed + waiting[0].seconds
        if len(outcomes) > self._shown and self._cost <= _SHARE_OF_THE_RUN * wait:
            started = time.perf_counter()
            self._write_unfinished(outcomes, "The run has not ended; reload this page for more.")
            self._refreshed = time.perf_counter()
            self._cost, self._shown = self._refreshed - started, len(outcomes)

    def stopped(self, outcomes: Sequence[Outcome]) -> None:
        if outcomes:
            self._write_unfinished(outcomes, "The run was interrupted; run it again to resume.")

    def _write_unfinished(self, outcomes: Sequence[Outcome], state: str) -> None:
        count = f"{len(outcomes)} of its {self._total} results are in"
        try:
            self.write(outcomes, f"{state} {count}, and any others here are from earlier runs.")
            compendium.build_pdf(self._out, enabled=False)  # Only removes an outdated one.
            message = f"Report so far, refreshed as results land: {self._out / page.PATH}"
        except WriteError:
            raise
        except InputError as error:  # A later step may replace the result that cannot be read.
            message = f"The report waits: {error}"
        if message != self._said:
            self._console.print(message, style="bold")
        self._said = message

    def write(self, outcomes: Sequence[Outcome], unfinished: str = "") -> Review:
        """With no outcomes, the report is rebuilt from what is stored."""
        out, results = self._out, load_results(self._out)
        if outcomes:
            ran = [results[o.experiment, o.protocol] for o in outcomes if not o.error]
            data = {key: files for one in ran for key, files in one.provenance["data"].items()}
            timings = [asdict(o) | {"seconds": round(o.seconds, 1)} for o in outcomes]
            seconds = time.perf_counter() - self._started
            content = manifest.build(self._arguments, self._settings, data, timings, seconds)
            write_files({out / manifest.PATH: manifest.to_json(content)})
        elif not results:
            raise InputError(f"{out / 'results'} holds no results. Run first, or set out=FOLDER.")
        review = Review.of(self.claims, results, manifest.load(out), out, self._proposals)
        write_files(
            {
                out / "results/claims.csv": verdicts.to_csv(review.checks),
                out / page.PATH: page.render(review, unfinished),
                out / compendium.PATH: compendium.render(review),
            }
        )
        return review

    def mark_paper(self, review: Review) -> None:
        if self._paper:
            warnings, written = document.write(self._paper, review, pdf=self._options.pdf)
            for warning in warnings:
                self._console.print(warning, style="yellow")
            self._console.print(written, style="bold")

    @cached_property
    def _settings(self) -> dict[str, Any]:
        return {name: OmegaConf.to_container(c, resolve=True) for name, c in self._configs.items()}
