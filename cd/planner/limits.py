"""Size limits. Each is checked before the work or the memory that it guards is spent."""

from cd.errors import InputError

FILE_BYTES = 6_000_000_000
WORKBOOK_BYTES = 1_500_000_000  # unpacked
ROWS = 100_000_000
SERIES = 500_000
CELLS = 100_000_000  # series x days, or series x weeks
FORECAST_ROWS = 20_000_000
HORIZON_DAYS = 735
KNOWN_COLUMNS = 32
EVENT_NAMES = 200
YEARS = (1950, 2099)
PARTITION = "Plan it store by store with --partition-by COLUMN."


def enforce(count: int, limit: int, what: str, mend: str) -> None:
    if count > limit:
        raise InputError(f"{what}: {count:,}, and the limit is {limit:,}. {mend}")


QUANTILES = 99
