"""One invocation from start to end: configure, find data, run, verify, report."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from cd.errors import InputError
from cd.files import write_files
from experiments.harness import datasets, manifest, verdicts
from experiments.harness.claims import load_claims
from experiments.harness.config import Request
from experiments.harness.report import compendium, page, record, terminal
from experiments.harness.report.review import Review
from experiments.harness.results import load_results
from experiments.harness.runner import Outcome, Runner

EXIT_EXPERIMENT_FAILED, EXIT_CLAIM_DIFFERS = 1, 3


def _configure(request: Request) -> tuple[dict[str, DictConfig], dict[str, Path | None]]:
    first, *others = request.protocols
    config = request.compose(first)
    folders = {} if config.report.only else datasets.locate(config.data)
    if "scale" not in request.groups and not any(map(datasets.is_real, folders.values())):
        request.groups["scale"] = "quick"
        config = request.compose(first)
    return {first: config} | {name: request.compose(name) for name in others}, folders


def show(request: Request) -> int:
    for config in _configure(request)[0].values():
        settings: Any = OmegaConf.to_container(config, resolve=True)
        settings["experiments"] = {n: settings["experiments"][n] for n in request.experiments}
        print("---\n" + OmegaConf.to_yaml(settings), end="")
    return 0


def run(request: Request, arguments: Sequence[str]) -> int:
    started = time.perf_counter()
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    console.width = console.width if console.is_terminal else 150
    configs, folders = _configure(request)
    config = next(iter(configs.values()))
    out, claims = Path(config.out).expanduser(), load_claims(request.extra_dir)
    outcomes: list[Outcome] = []
    if not config.report.only:
        cache_dir = Path(config.cache.dir).expanduser()
        for folder in (out / "results", cache_dir):
            _require_writable(folder)
        terminal.announce(console, folders, config.scale.name)
        library = datasets.Library(folders, config.scale.simulated, cache_dir)
        if config.data.table:  # A file that cannot be read stops the run here, once.
            for note in library.sales_table(config.data).notes:
                console.print(f"  {note}")
        outcomes = Runner(request, configs, library, console).run()
    results = load_results(out)
    if outcomes:
        ran = [results[o.experiment, o.protocol] for o in outcomes if not o.error]
        data = {key: files for result in ran for key, files in result.provenance["data"].items()}
        timings = [asdict(outcome) | {"seconds": round(outcome.seconds, 1)} for outcome in outcomes]
        content = manifest.build(arguments, configs, data, timings, time.perf_counter() - started)
        write_files({out / manifest.PATH: manifest.to_json(content)})
    elif not results:
        raise InputError(f"{out / 'results'} holds no results. Run first, or set out=FOLDER.")
    review = Review.of(claims, results, manifest.load(out), out)
    write_files(
        {
            out / "results/claims.csv": verdicts.to_csv(review.checks),
            out / page.PATH: page.render(review),
            out / compendium.PATH: compendium.render(review),
        }
    )
    pdf_note = compendium.build_pdf(out, enabled=config.report.pdf)
    if config.report.record:
        record.write(review, Path(config.report.record).expanduser())
    terminal.summarise(console, review, request, outcomes, pdf_note)
    if any(o.error or results[o.experiment, o.protocol].broken_methods for o in outcomes):
        return EXIT_EXPERIMENT_FAILED
    if config.verify.strict and (differing := review.differing_headlines(request.experiments)):
        console.print(f"verify.strict: these headline claims differ: {', '.join(differing)}")
        return EXIT_CLAIM_DIFFERS
    return 0


def _require_writable(folder: Path) -> None:
    """Fail now, not after hours of fitting."""
    probe = folder / f".write-test-{time.time_ns()}"
    write_files({probe: b"test"})
    probe.unlink()
