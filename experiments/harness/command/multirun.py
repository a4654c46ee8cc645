"""Running a sweep: a folder for each job, one cache for all, and their values side by side."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path

from cd.errors import InputError
from cd.runtime.files import WriteError, write_files
from experiments.harness.command import exit_codes, pipeline
from experiments.harness.command.jobs import Job
from experiments.harness.report import sweep_table, terminal
from experiments.harness.results import load_results
from experiments.harness.settings.config import Request
from experiments.harness.settings.hydra_settings import with_job

_STATUS = {
    0: "finished",
    exit_codes.EXPERIMENT_FAILED: "failed",
    exit_codes.BAD_INPUT: "failed",
    exit_codes.CLAIM_DIFFERS: "a headline claim differs",
}


def place(jobs: Sequence[Job], subdir: str | None) -> tuple[dict[Path, Job], Path]:
    """The jobs by their own folders, and the folder that holds them all.

    Every job is configured here, so that a bad value in the last stops the sweep before the first.
    """
    outs = [_out(job.request) for job in jobs]
    # An ``out`` that interpolates what is swept already tells the jobs apart.
    is_apart = subdir is None and len(set(outs)) == len(jobs) > 1
    placed: dict[Path, Job] = {}
    for number, (job, out) in enumerate(zip(jobs, outs, strict=True)):
        if not is_apart:
            name = with_job(subdir or "${hydra.job.num}", number, job.swept)
            arguments = [a for a in job.arguments if not a.lstrip("+").startswith("out=")]
            arguments.append(f"out={job.request.paths['out']}/{name}")
            job = Job(arguments, job.swept, Request.parse(arguments, job.request.extra_dir))
            out = _out(job.request) if subdir else out / name
        if out in placed:
            raise InputError(
                f"Two jobs would write to {out}. Put ${{hydra.job.num}} in hydra.sweep.subdir."
            )
        placed[out] = job
    return placed, Path(os.path.commonpath(outs))


def _out(request: Request) -> Path:
    config = next(iter(pipeline.configure(request)[0].values()))
    for key in ("record", "paper"):
        if config.report[key]:
            raise InputError(f"report.{key} is for one run. Leave it out, or leave out -m.")
    return Path(config.out).expanduser().absolute()


def run(jobs: Mapping[Path, Job], folder: Path) -> int:
    """A job that fails does not stop the others. The table is written again after each."""
    console = terminal.make_console()
    columns: list[sweep_table.Column] = []
    codes = set()
    for number, (out, job) in enumerate(jobs.items()):
        label = " ".join([f"#{number}", *job.swept])
        console.print(f"Job {label} ({number + 1} of {len(jobs)})", style="bold")
        try:
            code = pipeline.run(job.request, job.arguments)
            stored = load_results(out)
        except WriteError:
            raise  # Every later job would meet the same disk.
        except InputError as error:
            console.print(f"FAILED {shlex.join(job.swept)}: {error}", style="red")
            code, stored = exit_codes.BAD_INPUT, {}
        results = {
            (name, protocol): result
            for (name, protocol), result in stored.items()
            if name in job.request.experiments and protocol in job.request.protocols
        }
        codes.add(code)
        where = Path(os.path.relpath(out, folder)).as_posix()
        columns.append(sweep_table.Column(label, where, _STATUS[code], results))
        write_files({folder / sweep_table.PATH: sweep_table.to_csv(columns)})
    sweep_table.summarise(console, columns, folder)
    return min(codes - {0}, default=0)
