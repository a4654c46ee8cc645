"""The command line. Heavy imports wait until there is work, so --help is quick."""

from __future__ import annotations

import argparse
import codecs
import gc
import io
import os
import sys
import textwrap
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from cd import __version__
from cd.errors import InputError
from cd.runtime import terminal
from experiments.harness.command import exit_codes, jobs
from experiments.harness.settings import hydra_settings
from experiments.harness.settings.config import about, options

_SETTINGS = """\
settings, in Hydra's override grammar:
  experiment=NAME | 'experiment=[A,B]'   default: all; '~experiment=NAME' leaves one out
  protocol=published|stated              default: both
  scale=paper|quick|smoke                default: paper on real data, quick on simulated data
  data.dir=DIR                           holds m5/ and favorita/; default: ./data, else simulated
  data.m5=DIR  data.favorita=DIR         one data set
  data.table=FILE                        your own table of sales, in M5's place
  data.download=true                     fetch M5 (48 MB)
  data.subset=recorded                   the recorded run's series; says if the values agree
  data.promotions=FILE                   a table with promotions, for replication
  out=DIR  cache.dir=DIR                 default: . and .cache
  'out=runs/${now:%F}/h${horizon}'       paths interpolate; hydra.run.dir=DIR is out=DIR
  engine=local|dask  engine.workers=N
  experiment.KEY=V  protocol.SWITCH=V  method.ID.KEY=V
  verify.strict=true                     exit 3 if a headline claim differs under `published`
  report.only=true                       rebuild the report from stored results
  report.paper=FILE                      mark the paper's LaTeX source with the verdicts
  -m KEY=a,b 'KEY=range(1,4)'            a sweep: out/0, out/1, ... and out/multirun.csv
"""
_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # At Python's 700, collecting is a sixth of the start-up.
_CFG_CHOICES = ("job", "hydra", "all")
_PLAIN_SIGNS = {"−": "-", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "±": "+/-", "×": "x"}


def _parser() -> argparse.ArgumentParser:
    titles = {n: about(p)["title"] for n, p in options("experiment").items()}
    listing = "\n".join(f"  {name:<31}{title}" for name, title in titles.items())
    methods = textwrap.fill(
        ", ".join(options("method")), 90, initial_indent="  ", subsequent_indent="  "
    )
    parser = argparse.ArgumentParser(
        description="Regenerate the paper's tables and figures, and check its printed numbers.",
        epilog=f"{_SETTINGS}\nexperiments:\n{listing}\n\nmethods:\n{methods}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE", help="settings, as below")
    parser.set_defaults(multirun=False)
    add("-m", "--multirun", action="store_true", help="run once for each combination of values")
    add("-r", "--run", action="store_false", dest="multirun", help=argparse.SUPPRESS)
    add("-c", "--cfg", nargs="?", metavar="job", help="print the configuration and stop")
    add("--resolve", action="store_true", help="with --cfg job: fill in each ${...}")
    add("-p", "--package", metavar="KEY", help="with --cfg: print this part alone")
    add("-cd", "--config-dir", type=Path, metavar="DIR", help="a folder with more configs")
    add("--version", action="version", version=f"run-paper {__version__}")
    return parser


def _parse(words: Sequence[str]) -> argparse.Namespace:
    hydra_settings.refuse_flags(words)
    spelt_out = []
    for word, following in zip(words, [*words[1:], ""], strict=False):
        # On its own, --cfg is --cfg job --resolve, and must not swallow the setting after it.
        is_bare = word in ("-c", "--cf", "--cfg") and following not in _CFG_CHOICES
        spelt_out += ["--cfg=job", "--resolve"] if is_bare else [word]
    arguments = _parser().parse_intermixed_args(spelt_out)
    if arguments.cfg not in (None, "job"):
        raise InputError(f"--cfg {arguments.cfg}: only the job has a configuration. Use --cfg job.")
    if (arguments.resolve or arguments.package) and not arguments.cfg:
        raise InputError("--resolve and --package change what --cfg prints. Add --cfg job.")
    return arguments


def _spell(error: UnicodeError) -> tuple[str, int]:
    """ASCII for a character that the output's encoding lacks: "-" for a minus, "omega" for ω."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    is_greek = name.startswith("GREEK") and " WITH " not in name
    escaped = character.encode("ascii", "backslashreplace").decode()
    spelt = name.split()[-1].lower() if is_greek else _PLAIN_SIGNS.get(character, escaped)
    return spelt, error.start + 1


def _print_in_any_encoding() -> None:
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _run(arguments: argparse.Namespace) -> int:
    invocation = hydra_settings.Invocation.parse(arguments.overrides, arguments.multirun)
    wanted = jobs.expand(invocation, arguments.config_dir)
    from experiments.harness.command import multirun, pipeline

    if invocation.multirun:
        placed, folder = multirun.place(wanted, invocation.subdir)
        if not arguments.cfg:
            return multirun.run(placed, folder)
        wanted = list(placed.values())
    if arguments.cfg:
        for job in wanted:
            pipeline.show(job.request, arguments.resolve, arguments.package)
        return 0
    return pipeline.run(wanted[0].request, wanted[0].arguments)


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices here are small, and sums in one thread come out the same on any core count.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _print_in_any_encoding()
    try:
        return _run(_parse(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return exit_codes.BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted. Finished fits are cached: run again to resume.", file=sys.stderr)
        return exit_codes.INTERRUPTED
    finally:
        terminal.flush()
