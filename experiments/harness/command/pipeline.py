"""One invocation from start to end: configure, find data, run, verify, report."""

from __future__ import annotations

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from cd.errors import InputError
from cd.runtime.files import write_files
from cd.runtime.terminal import say
from experiments.harness.command import exit_codes
from experiments.harness.data import datasets, subset
from experiments.harness.report import compendium, record, terminal
from experiments.harness.report.writer import ReportWriter
from experiments.harness.running import agreement
from experiments.harness.running.runner import Outcome, Runner
from experiments.harness.settings.config import Request, unknown


def configure(request: Request) -> tuple[dict[str, DictConfig], dict[str, Path | None]]:
    """The configuration of each protocol, and where each data set is."""
    first, *others = request.protocols
    config = request.compose(first)
    folders = {} if config.report.only else datasets.locate(config.data)
    if "scale" not in request.groups and not datasets.has_real_data(config.data, folders):
        request.groups["scale"] = "quick"
        config = request.compose(first)
    configs = {first: config} | {name: request.compose(name) for name in others}
    for key, path in request.paths.items():
        if len({OmegaConf.select(each, key) for each in configs.values()}) > 1:
            raise InputError(
                f"{key}={path} differs between the protocols, which share it in one run. "
                f"Add protocol={first}, or -m protocol={','.join(configs)}."
            )
    return configs, folders


def show(request: Request, resolve: bool, package: str | None) -> None:
    for config in configure(request)[0].values():
        settings: Any = OmegaConf.to_container(config, resolve=resolve)
        selected = {name: settings["experiments"][name] for name in request.experiments}
        if package is None or package == "_global_":
            settings["experiments"] = selected
        else:
            only, *others = selected.values()
            settings["experiment"] = selected if others else only
            for part in package.split("."):
                if not isinstance(settings, dict) or part not in settings:
                    raise unknown("--package", part, settings if isinstance(settings, dict) else [])
                settings = settings[part]
        is_block = isinstance(settings, dict | list)
        say("---\n" + (OmegaConf.to_yaml(settings) if is_block else f"{settings}\n"), end="")


def run(request: Request, arguments: Sequence[str]) -> int:
    console = terminal.make_console()
    configs, folders = configure(request)
    config = next(iter(configs.values()))
    for note in sorted(request.notes):
        console.print(note, style="yellow")
    out = Path(config.out).expanduser()
    report = ReportWriter(request, arguments, configs, console)
    outcomes: list[Outcome] = []
    if not config.report.only:
        cache_dir = Path(config.cache.dir).expanduser()
        for folder in (out / "results", cache_dir):
            _require_writable(folder)
        terminal.announce(console, folders, config.scale.name)
        library = _library(config, folders, cache_dir, console)
        runner = Runner(request, configs, library, console)
        outcomes = runner.outcomes
        headlines = {claim.experiment for claim in report.claims if claim.headline}
        try:
            runner.run(headlines, lambda waiting: report.refresh(outcomes, waiting))
        except KeyboardInterrupt:
            report.stopped(outcomes)
            raise
    review = report.write(outcomes)
    pdf_note = compendium.build_pdf(out, enabled=config.report.pdf)
    if config.report.record:
        record.write(review, Path(config.report.record).expanduser())
    terminal.summarise(console, review, request, outcomes, pdf_note)
    chosen = (result for result in review.results if result.experiment in request.experiments)
    for sentence in agreement.sentences(chosen):
        console.print(sentence)
    report.mark_paper(review)
    results = {(result.experiment, result.protocol): result for result in review.results}
    if any(o.error or results[o.experiment, o.protocol].broken_methods for o in outcomes):
        return exit_codes.EXPERIMENT_FAILED
    if config.verify.strict and (differing := review.differing_headlines(request.experiments)):
        console.print(f"verify.strict: these headline claims differ: {', '.join(differing)}")
        return exit_codes.CLAIM_DIFFERS
    return 0


def _library(
    config: DictConfig, folders: dict[str, Path | None], cache_dir: Path, console: Console
) -> datasets.Library:
    """Data that cannot serve the run stops it here, once."""
    if folders[datasets.PROMOTIONS] and not config.data.table:
        console.print(f"promotions: {folders[datasets.PROMOTIONS]}, for replication")
    kept = subset.Subset(folders)
    if config.data.get("subset"):
        console.print("subset: the series and days of the recorded run")
        kept = subset.cut(folders, cache_dir)
    for warning in kept.warnings:
        console.print(warning, style="yellow")
    library = datasets.Library(kept.folders, config.scale.simulated, cache_dir, kept.same_sales)
    if config.data.table:
        for reading in library.sales_table(config.data).notes:
            console.print(f"  {reading}")
    return library


def _require_writable(folder: Path) -> None:
    """Fail now, not after hours of fitting."""
    probe = folder / f".write-test-{time.time_ns()}"
    write_files({probe: b"test"})
    probe.unlink()
