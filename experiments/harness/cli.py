"""The command line. Heavy imports wait until there is work, so --help is quick."""

from __future__ import annotations

import argparse
import os
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from cd.errors import InputError
from experiments.harness.config import Request, about, options

EXIT_BAD_INPUT, EXIT_INTERRUPTED = 2, 130

_SETTINGS = """\
settings (any Hydra override works):
  experiment=NAME | 'experiment=[A,B]'   default: all
  protocol=published|stated              default: both
  scale=paper|quick|smoke                default: paper on real data, quick on simulated data
  data.dir=DIR                           holds m5/ and favorita/; default: ./data, else simulated
  data.m5=DIR  data.favorita=DIR         one data set
  data.table=FILE                        your own table of sales, in M5's place
  data.download=true                     fetch M5 (48 MB)
  out=DIR  cache.dir=DIR                 default: . and .cache
  engine=local|dask  engine.workers=N
  experiment.KEY=V  protocol.SWITCH=V  method.ID.KEY=V
  verify.strict=true                     exit 3 if a headline claim differs under `published`
  report.only=true                       rebuild the report from stored results
"""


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
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="settings, as below")
    parser.add_argument("--cfg", action="store_true", help="print the configuration and stop")
    parser.add_argument("--config-dir", type=Path, metavar="DIR", help="a folder with more configs")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices here are small, and sums in one thread come out the same on any core count.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        arguments = _parser().parse_intermixed_args(argv)
        request = Request.parse(arguments.overrides, arguments.config_dir)
        from experiments.harness import pipeline

        return (
            pipeline.show(request) if arguments.cfg else pipeline.run(request, arguments.overrides)
        )
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return EXIT_BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted. Finished fits are cached: run again to resume.", file=sys.stderr)
        return EXIT_INTERRUPTED
