"""`cd-plan`. Only the standard library is loaded until the arguments are known to be good."""

from __future__ import annotations

import gc
import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import cache
from types import ModuleType

from cd.errors import InputError
from cd.planner.command.flags import make_parser
from cd.planner.command.settings import with_settings
from cd.planner.unsettled import UnsettledError
from cd.runtime import terminal
from cd.runtime.files import is_full


@cache
def _commands() -> ModuleType:
    """Libraries leave no garbage, and looking for it is a tenth of a small plan's time."""
    gc.disable()
    try:
        from cd.planner.command import commands
    finally:
        gc.freeze()
        gc.enable()
    return commands


def _run(arguments: Namespace) -> int:
    command = getattr(_commands(), arguments.command)
    from cd.planner.command.inputs import apply_roles, with_all_that_is_needed

    apply_roles(arguments)
    try:
        return int(command(arguments))
    except UnsettledError as error:
        raise with_all_that_is_needed(error, arguments) from None


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack an id's letters.
    typed = list(sys.argv[1:] if argv is None else argv)
    try:
        arguments = make_parser().parse_args(typed)
    finally:
        terminal.flush()
    try:
        return _run(with_settings(arguments, typed))
    except UnsettledError as error:
        print(f"cd-plan: {error.with_command(['cd-plan', *typed])}", file=sys.stderr)
        return 2
    except InputError as error:
        print(f"cd-plan: {error}", file=sys.stderr)
        return 2
    except OSError as error:  # From a library's own files, such as numba's compiled code.
        if not (is_full(error) or "No usable temporary directory" in str(error)):
            raise
        print(
            f"cd-plan: {error}. Free some space on that disk or in the temporary folder, "
            "or set TMPDIR to another folder.",
            file=sys.stderr,
        )
        return 2
    except MemoryError:
        print("cd-plan: out of memory. Split the file, or use --start.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("cd-plan: interrupted.", file=sys.stderr)
        return 130
