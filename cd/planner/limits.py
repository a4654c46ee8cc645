"""Size limits. Each is checked before the work or the memory that it guards is spent."""

import os
from contextlib import suppress
from pathlib import Path

from cd.errors import InputError

FILE_BYTES = 6_000_000_000
WORKBOOK_BYTES = 1_500_000_000  # unpacked
ROWS = 100_000_000
COLUMNS = 20_000
LINE_BYTES = 2_000_000
SERIES = 500_000
CELLS = 100_000_000  # series x days, or series x weeks
FORECAST_ROWS = 20_000_000
HORIZON_DAYS = 735
KNOWN_COLUMNS = 32
EVENT_NAMES = 200
YEARS = (1950, 2099)
PARTITION = "Plan it store by store with --partition-by COLUMN."


def memory_bytes() -> int:
    """The least of the machine's memory and the caps on this process, where they can be told."""
    sizes = [1 << 50]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError):
        import resource

        sizes.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(size for size in sizes if size > 0)


def enforce_columns(count: int, source: str) -> None:
    enforce(count, COLUMNS, f"Columns in {source}", "Export a row for each item and date.")


def enforce(count: int, limit: int, what: str, mend: str) -> None:
    if count > limit:
        raise InputError(f"{what}: {count:,}, and the limit is {limit:,}. {mend}")


QUANTILES = 99
