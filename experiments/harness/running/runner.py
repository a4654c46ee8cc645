"""Running the requested experiments. One that fails does not stop the others."""

from __future__ import annotations

import shlex
import time
import traceback
from collections.abc import Callable, Collection, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from cd.errors import InputError
from cd.runtime.code_digest import code_digest
from cd.runtime.files import WriteError, write_files
from experiments.harness import style
from experiments.harness.data.datasets import Library
from experiments.harness.data.samples import Unsuitable
from experiments.harness.findings import Findings
from experiments.harness.fits.engines import make_engine
from experiments.harness.fits.fitting import Fitter
from experiments.harness.results import ERROR_FILE, EVERY_VALUE, RESULT_FILE, Result, result_folder
from experiments.harness.running import manifest
from experiments.harness.running.discovery import experiment_module
from experiments.harness.running.inputs import NO_EFFECT, settings_digests, settings_read
from experiments.harness.running.output_cache import OutputCache
from experiments.harness.running.progress import RunProgress
from experiments.harness.running.repeats import repeat
from experiments.harness.running.schedule import Step, plan
from experiments.harness.settings.config import Request
from experiments.harness.study import Study
from experiments.harness.verify.variants import changed_settings, reshaped


@dataclass(frozen=True)
class Outcome:
    experiment: str
    protocol: str
    status: str  # computed, cached, skipped or failed
    seconds: float
    error: str = ""
    reason: str = ""  # for a skip


class Runner:
    def __init__(
        self, request: Request, configs: dict[str, DictConfig], library: Library, console: Console
    ) -> None:
        self._request, self._configs, self._library = request, configs, library
        self._console = console
        self.outcomes: list[Outcome] = []
        self._first = next(iter(configs.values()))
        self._out = Path(self._first.out).expanduser()
        self._cache = OutputCache(library.cache_dir, library)
        self._overrides = [o for o in request.overrides if not o.lstrip("+~").startswith(NO_EFFECT)]
        self._reshaped = reshaped(self._first, self._overrides)
        self._digests = {
            protocol: settings_digests(config, request.experiments, self._reshaped)
            for protocol, config in configs.items()
        }
        # Digests are remembered. Taken now, they describe the code that runs, not a later edit.
        code_digest(__name__)
        for name in request.experiments:
            with suppress(SyntaxError, InputError):  # Running it will report that.
                code_digest(self._module(name))

    def _module(self, name: str) -> str:
        return experiment_module(name, self._first.experiments[name].about)

    def run(
        self, headlines: Collection[str], before_step: Callable[[Sequence[Step]], None]
    ) -> None:
        """Fills ``outcomes``. ``before_step`` gets the steps still to compute, the next first."""
        with closing(make_engine(self._first.engine)) as engine:
            names, protocols = self._request.experiments, list(self._configs)
            steps = plan(self._first, names, protocols, headlines, engine.workers)
            progress = RunProgress(self._console, len(steps))
            with progress.bars:
                # What is cached goes first, so that the time left counts only real work.
                waiting = [step for step in steps if not self._advance(step, None, progress)]
                progress.expect(waiting)
                fitter = Fitter(engine, self._library.cache_dir, progress.bars)
                for position, step in enumerate(waiting):
                    before_step(waiting[position:])
                    progress.start(step)
                    self._advance(step, fitter, progress)

    def _advance(self, step: Step, fitter: Fitter | None, progress: RunProgress) -> bool:
        if outcome := self._attempt(step.experiment, step.protocol, fitter):
            self.outcomes.append(outcome)
            line = f"{outcome.status:>8}  {step}  {outcome.seconds:.1f} s"
            reason = f": {outcome.reason}" * bool(outcome.reason)
            progress.finish(line + reason, failed=bool(outcome.error))
        return outcome is not None

    def _attempt(self, name: str, protocol: str, fitter: Fitter | None) -> Outcome | None:
        """Without a fitter only the cache is asked, and None says that it had no answer."""
        started = time.perf_counter()
        error_file = self._out / result_folder(name, protocol) / ERROR_FILE
        same_for_all = self._first.experiments[name].about.get("same_for_all_protocols")
        source = next(iter(self._configs)) if same_for_all else protocol
        key = f"{name}-{self._digests[source][name]}"
        try:
            cached = self._cache.load(key)
            files = cached or (fitter and self._compute(name, source, fitter, key))
            if not files:
                return None
        except WriteError:
            raise  # Every later experiment would meet the same disk.
        except Exception as error:
            is_input = isinstance(error, InputError)
            message = str(error) if is_input else f"{type(error).__name__}: {error}"
            details = traceback.format_exc()
            write_files({error_file: f"{' '.join(message.split())}\n\n{details}".encode()})
            if self._first.debug:
                self._console.print(details)
            hint = "" if is_input else f" (details in {error_file})"
            return Outcome(name, protocol, "failed", time.perf_counter() - started, message + hint)
        moved = {path.replace(f"/{source}/", f"/{protocol}/", 1): f for path, f in files.items()}
        reason = self._publish(name, protocol, moved).skip_reason
        error_file.unlink(missing_ok=True)
        status = "skipped" if reason else "cached" if cached else "computed"
        return Outcome(name, protocol, status, time.perf_counter() - started, reason=reason)

    def _compute(self, name: str, protocol: str, fitter: Fitter, key: str) -> dict[str, bytes]:
        started, config = time.perf_counter(), self._configs[protocol]
        about: Any = OmegaConf.to_container(config.experiments[name].about)
        module = self._module(name)
        result = Result(name, protocol, about=about)
        findings = Findings(result, config.scale.bootstrap)
        declared = settings_read(config, name)
        as_in_paper = config.scale.name == "paper" and self._reshaped.isdisjoint(declared)
        study = Study(name, config, self._library, fitter, findings, as_in_paper)
        try:
            with style.styled():
                run = import_module(module).run
                run(study, findings)
                result.changed = changed_settings(study, self._request.extra_dir)
                result.repeats = repeat(run, study)
        except Unsuitable as reason:
            result = Result(name, protocol, about=about, skipped={EVERY_VALUE: str(reason)})
            findings = Findings(result, config.scale.bootstrap)
            findings.say(f"Skipped: {reason}.")
        if undeclared := sorted(study.used_experiments.difference(declared)):
            self._console.print(
                f"{name} is not cached, since it reads settings that it does not declare. "
                f"Add {', '.join(undeclared)} to about.reads in {name}.yaml.",
                style="yellow",
            )
            if not self._reshaped.isdisjoint(undeclared):
                _disown_samples(result)
        if "table" in study.used_data and not result.skip_reason:
            about["title"] = about["title"].replace("M5", study.data_name)
        result.provenance = {
            "scale": config.scale.name,
            "overrides": self._overrides_for(name),
            "data": {data: self._library.files(data) for data in sorted(study.used_data)},
            "shapes": study.used_data,
            "commit": manifest.commit(),
            "seconds": round(time.perf_counter() - started, 1),
        }
        files = findings.files() | {f"{result.folder}/{RESULT_FILE}": result.to_json()}
        repeat_failed = any(r.error or r.failed_fits for r in result.repeats.values())
        if not (result.failed_fits or repeat_failed or undeclared):
            self._cache.store(key, files, {module, __name__, *study.used_modules}, study.used_data)
        return files

    def _overrides_for(self, name: str) -> list[str]:
        """Those that still apply when this experiment runs alone."""
        settings = self._first.experiments[name]

        def applies(override: str) -> bool:
            group, _, rest = override.partition("=")[0].partition(".")
            return group != "experiment" or rest.partition(".")[0] in settings

        return [override for override in self._overrides if applies(override)]

    def _publish(self, name: str, protocol: str, files: dict[str, bytes]) -> Result:
        """Paths are added here, not cached, since the same data may lie somewhere else."""
        path = f"{result_folder(name, protocol)}/{RESULT_FILE}"
        result = replace(Result.from_json(files[path]), protocol=protocol)
        groups = {"scale": result.provenance["scale"]} | self._request.groups
        paths = {k: v for k, v in self._request.paths.items() if k.startswith("data.")}
        settings = [f"{k}={v}" for k, v in (groups | paths).items() if k != "engine"]
        words = [
            f"experiment={name}",
            f"protocol={protocol}",
            *settings,
            *self._overrides_for(name),
        ]
        if self._request.extra_dir:
            words.append(f"--config-dir={self._request.extra_dir}")
        result.provenance["command"] = shlex.join(["python", "run_paper.py", *words])
        result.provenance["subset"] = self._first.data.get("subset")
        files = files | {path: result.to_json()}
        write_files({self._out / relative: content for relative, content in files.items()})
        return result


def _disown_samples(result: Result) -> None:
    """For an experiment found, only as it ran, to draw a sample that is no longer the paper's."""
    for values in (result.values, *(one.values for one in result.repeats.values())):
        for name, value in values.items():
            if value.basis.data:
                values[name] = replace(value, basis=replace(value.basis, is_papers=False))
