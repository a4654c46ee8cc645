"""Finding a table's columns by their names."""

from __future__ import annotations

from collections.abc import Sequence

from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.names import header_cores, mentions, tokens
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.known import known_kind
from cd.planner.unsettled import UnsettledError

Tiers = Sequence[frozenset[str]]


class Picker:
    """Hands out a table's columns: those the user named, then those with a usual name."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self._cores = header_cores(table.columns)
        self.key = {name: words.plain(core) for name, core in self._cores.items()}
        self.assumed: list[str] = []  # Choices that the names did not settle.
        self.doubts: list[str] = []  # Those that the values did not settle either.
        taken = set(map(self.find, (*options.named_columns(), *options.ignore_cols)))
        self.free = [name for name in table.columns if name not in taken]

    def words_in(self, name: str) -> frozenset[str]:
        return tokens(self._cores[name])

    def says(self, name: str, vocabulary: frozenset[str]) -> bool:
        return mentions(self._cores[name], vocabulary)

    def find(self, wanted: str) -> str | None:
        if wanted in self.table.columns:
            return wanted
        keys = {*map(words.plain, header_cores([wanted]).values()), words.plain(wanted)} - {""}
        return next((name for name, key in self.key.items() if key in keys), None)

    def present(self, wanted: Sequence[str | None]) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.find(name) for name in wanted if name))))

    def all_in(self, vocabulary: frozenset[str]) -> list[str]:
        return [
            name for name in self.free if self.key[name] in vocabulary and self.has_values(name)
        ]

    def has_values(self, name: str) -> bool:
        return any(self.table.columns[name].texts(20))

    def best(self, tiers: Tiers, flag: str | None = None) -> str | None:
        """The best-named free column. With a flag to settle it, a tie is an error."""
        for tier in tiers:
            names = self.all_in(tier)
            if flag and len(names) > 1:
                raise self.tie(names, flag)
            if names:
                return names[0]
        return None

    def tie(self, names: list[str], flag: str) -> InputError:
        return UnsettledError(
            f"{self.table.source}: columns {listed(names)} could be the same thing. "
            f"Choose one with {flag}.",
            {flag[2:].replace("-", "_"): names[0]},
        )

    def missing(self, what: str, mend: str) -> InputError:
        names = listed(self.table.columns, 15)
        return InputError(f"{self.table.source} has no {what}. Its columns are {names}. {mend}")

    def dated(self) -> list[str]:
        """The columns of dates, the likeliest to be the date of the sale first."""
        usual = frozenset().union(*words.DATE, words.PERIODS)
        names = [
            name
            for name in self.free
            if clues.holds_dates(
                self.table.columns[name], self.key[name] in usual or "date" in self.key[name]
            )
        ]
        return sorted(names, key=self._date_rank)

    def _date_rank(self, name: str) -> tuple[int, bool]:
        tier = next((at for at, tier in enumerate(words.DATE) if self.key[name] in tier), 5)
        named = self.words_in(name) | {self.key[name]}
        sold = bool(named & clues.WHEN_SOLD) or self.key[name].startswith("order")
        if tier < 2:
            return tier, not sold
        if named & clues.OTHER_TIME or self.key[name].startswith(("ship", "deliver")):
            return 9, False
        return (2 if sold else 1 + tier), False

    def date(self) -> str:
        if named := self.present([self.options.time_col]):
            return named[0]
        dated = self.dated()
        if not dated:
            if name := self.best(words.DATE):
                return name
            raise self.missing(
                "column of dates",
                "The first row must name the columns. Choose the date with --time-col, or its "
                "parts with --time-col YEAR+MONTH, or head each date's column like 2024-01-31.",
            )
        first, *others = dated
        rank = self._date_rank(first)
        if rank[0] == 9 or (others and (rank[0] > 2 or rank == self._date_rank(others[0]))):
            rivals = f", not {listed(others, 3)}" if others else ""
            self.assumed.append(f"{quoted(first)} is the date of the sale{rivals} (--time-col)")
        return first

    def drivers(self, sales: Floats | None = None) -> dict[str, str]:
        options = self.options
        found = dict.fromkeys(self.all_in(words.PROMOTION), "promotion")
        found |= dict.fromkeys(self.all_in(words.EVENT), "event")
        for named, meanings in (
            (options.price_col, {"price": words.PRICE}),
            (options.closed_col, {"closed": words.CLOSED, "open": words.OPEN}),
            (options.stockout_col, {"stockout": words.STOCKOUT, "in_stock": words.IN_STOCK}),
        ):
            if named and (name := self.find(named)):
                spelled = [k for k, ts in meanings.items() if any(self.key[name] in t for t in ts)]
                found[name] = (spelled or list(meanings))[0]
            elif usual := [(n, k) for k, tiers in meanings.items() if (n := self.best(tiers))]:
                found |= usual[:1]
        found |= dict.fromkeys(self.present(options.event_cols), "event")
        for name in self.present(options.known_cols):
            if name in found:
                continue
            kind = known_kind(self.table, name, options.decimal, sales)
            if kind == "measure" and self._is_the_price(name, found):
                found, kind = {n: k for n, k in found.items() if k != "price"}, "price"
            found[name] = kind
        limits.enforce(len(found), limits.KNOWN_COLUMNS, "Known-future columns", "Merge some.")
        return found

    def _is_the_price(self, name: str, found: dict[str, str]) -> bool:
        """There is one price. Any other that the user names is a measure."""
        named_before = any(kind == "price" and n not in self.free for n, kind in found.items())
        if named_before or not any(self.key[name] in tier for tier in words.PRICE):
            return False
        return not (read_numbers(self.table, name, self.options.decimal, Notes()) < 0).any()
