"""One invocation from start to end: configure, find data, run, verify, report."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from cd.errors import InputError
from cd.files import write_files
from experiments.harness import datasets, exit_codes, manifest, verdicts
from experiments.harness.claims import load_claims
from experiments.harness.config import Request, unknown
from experiments.harness.report import compendium, page, record, terminal
from experiments.harness.report.review import Review
from experiments.harness.results import load_results
from experiments.harness.runner import Outcome, Runner


def configure(request: Request) -> tuple[dict[str, DictConfig], dict[str, Path | None]]:
    """The configuration of each protocol, and where each data set is."""
    first, *others = request.protocols
    config = request.compose(first)
    folders = {} if config.report.only else datasets.locate(config.data)
    if "scale" not in request.groups and not any(map(datasets.is_real, folders.values())):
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
        print("---\n" + (OmegaConf.to_yaml(settings) if is_block else f"{settings}\n"), end="")


def run(request: Request, arguments: Sequence[str]) -> int:
    started = time.perf_counter()
    console = terminal.make_console()
    configs, folders = configure(request)
    config = next(iter(configs.values()))
    for note in sorted(request.notes):
        console.print(note, style="yellow")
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
        return exit_codes.EXPERIMENT_FAILED
    if config.verify.strict and (differing := review.differing_headlines(request.experiments)):
        console.print(f"verify.strict: these headline claims differ: {', '.join(differing)}")
        return exit_codes.CLAIM_DIFFERS
    return 0


def _require_writable(folder: Path) -> None:
    """Fail now, not after hours of fitting."""
    probe = folder / f".write-test-{time.time_ns()}"
    write_files({probe: b"test"})
    probe.unlink()
