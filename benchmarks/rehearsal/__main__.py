"""Rehearse a run on the complete data: python -m benchmarks.rehearsal --data DIR --work DIR

Every experiment runs at scale=paper on stand-ins of the full shape, which pass for the paper's own
sample, with the baselines made cheap. The results and the report are thrown away: only costs and
faults are kept. Run it again to resume, or to retry the experiments that had a fault.
"""

from __future__ import annotations

import argparse
import io
import shutil
import traceback
from collections.abc import Sequence
from pathlib import Path
from unittest import mock

from joblib import cpu_count
from rich.console import Console
from rich.progress import Progress

from benchmarks.rehearsal import stand_ins
from benchmarks.rehearsal.cheap import CheapFitter
from benchmarks.rehearsal.journal import Journal, Meter
from cd.errors import InputError
from experiments.harness.command import pipeline
from experiments.harness.fits.engines import Engine
from experiments.harness.report import compendium, record, terminal
from experiments.harness.report.writer import ReportWriter
from experiments.harness.results import ERROR_FILE, RESULT_FILE, Result, result_folder
from experiments.harness.running import runner
from experiments.harness.settings.config import Request

_FREE_TO_CHANGE = ("experiment=", "protocol=", "engine", "report.")  # when resuming
_REPORT = "the report"


def _step(experiment: str, protocol: str) -> str:
    return f"{experiment} ({protocol})"


def _faults(outcome: runner.Outcome, out: Path) -> tuple[list[str], int]:
    """What went wrong, and the number of failed fits."""
    folder = out / result_folder(outcome.experiment, outcome.protocol)
    if outcome.error:
        return [(folder / ERROR_FILE).read_text("utf-8")], 0
    result = Result.from_json((folder / RESULT_FILE).read_bytes())
    faults = [f"skipped: {outcome.reason}"] * bool(outcome.reason)
    faults += [f"{label} failed on every series" for label in result.broken_methods]
    faults += [f"repeat {name}: {r.error}" for name, r in result.repeats.items() if r.error]
    return faults, result.failed_fits


def rehearse(request: Request, journal: Journal, work: Path, scratch: Path) -> None:
    request.paths |= {"out": str(scratch / "out"), "data.dir": str(work / "data")}
    configs, folders = pipeline.configure(request)
    config, out = next(iter(configs.values())), scratch / "out"
    unseen = Console(file=io.StringIO(), markup=False)  # It would show verdicts.
    library = stand_ins.AsIfComplete(folders, config.scale.simulated, scratch / "cache")
    run = runner.Runner(request, configs, library, unseen)
    report, meter = ReportWriter(request, [], configs, unseen), Meter()

    def note_last_step(_waiting: Sequence[object] = ()) -> None:
        for outcome in run.outcomes[-1:]:
            entry = meter.lap(*_faults(outcome, out))
            journal.add(_step(outcome.experiment, outcome.protocol), entry)

    def fitter(engine: Engine, _cache_dir: Path, progress: Progress) -> CheapFitter:
        return CheapFitter(engine, work / "cache", progress, journal.bill, journal.save)

    with mock.patch.object(runner, "Fitter", fitter):
        run.run((), note_last_step)
    note_last_step()
    faults = []
    try:
        review = report.write(run.outcomes)
        pdf_note = compendium.build_pdf(out, enabled=config.report.pdf)
        faults += [pdf_note] * pdf_note.startswith("pdflatex")
        record.write(review, scratch / "record")
        terminal.summarise(unseen, review, request, run.outcomes, pdf_note)
    except Exception:
        faults.append(traceback.format_exc())
    journal.add(_REPORT, meter.lap(faults))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds m5/ and m5_catalog/")
    parser.add_argument("--work", type=Path, required=True, help="for the stand-ins and the costs")
    parser.add_argument("overrides", nargs="*", help="as for run_paper.py")
    options = parser.parse_args(arguments)
    work, scratch = options.work, options.work / "unfinished-rehearsal"
    try:
        request = Request.parse(["scale=paper", *options.overrides])
        if request.paths:
            raise InputError(f"{next(iter(request.paths))} is set by --data and --work: drop it.")
        settings = [o for o in options.overrides if not o.startswith(_FREE_TO_CHANGE)]
        journal = Journal.open(work / "costs.json", settings)
        workers = request.compose(request.protocols[0]).engine.workers or cpu_count()
        stand_ins.build(options.data, work / "data")
        waiting = [
            name
            for name in request.experiments
            if not all(journal.is_done(_step(name, protocol)) for protocol in request.protocols)
        ]
        if waiting or not journal.is_done(_REPORT):
            request.experiments = waiting or request.experiments
            shutil.rmtree(scratch, ignore_errors=True)
            rehearse(request, journal, work, scratch)
    except InputError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Run it again to resume.\n")
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    print(journal.summary(workers))
    return int(not all(map(journal.is_done, journal.entries)))


if __name__ == "__main__":
    raise SystemExit(main())
