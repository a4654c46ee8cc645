"""Regenerate the paper's tables and figures. See `python run_paper.py --help`."""

from experiments.harness.command.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
