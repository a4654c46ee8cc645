"""Stock ledgers, and logs with several kinds of row. Demand is the issues, less their returns.

The direction comes from a column's words or codes, from the quantities' sign, or from the
shape of a ledger: many small issues, and a few large receipts that balance them.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.conditions import conditions
from cd.planner.reading.cells.movement_words import Movement
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.kinds import FEWEST_ROWS, Kinds, kind_columns, large_receipts
from cd.planner.reading.columns.roles import Roles
from cd.planner.unsettled import UnsettledError

_SOLD = (Movement.ISSUE, Movement.BOOKING)
_NOT_DEMAND = (Movement.RECEIPT, Movement.OTHER)


@dataclass(eq=False)
class Ledger:
    """Sorts the rows in ``demand``. It changes ``sales``, so that issues are positive."""

    table: Table
    roles: Roles
    sales: Floats
    demand: Mask  # the rows that count, so far
    options: ReadOptions
    notes: Notes
    columns: list[str] = field(default_factory=list)  # those that gave a direction
    left_out: list[str] = field(default_factory=list)  # as values of --where
    sign: str = "net"

    def sort(self) -> None:
        given = conditions(self.table, self.options.where)
        asked, chosen = {one.column for one in given}, {one.column for one in given if one.wanted}
        candidates = kind_columns(self.table, self.roles, self.options)
        known = [kinds for kinds in candidates if kinds.speaks]
        self.columns = [kinds.name for kinds in known]
        if self.roles.receipts:
            self.demand &= np.nan_to_num(self.sales) != 0
        for kinds in (kinds for kinds in known if kinds.name not in chosen):
            self._leave_out(kinds, kinds.rows(*_NOT_DEMAND))
        returns = np.any([np.zeros_like(self.demand), *(k.rows(Movement.RETURN) for k in known)], 0)
        signed = self._settle_sign(returns, [k for k in candidates if k.name not in chosen])
        if (returns := returns & self.demand).any() and not (self.sales[returns] < 0).any():
            self.sales[returns] *= -1
            self.notes.add("read", f"the refunds in {listed(self.columns)} as returns")
        settled = any(kinds.has(Movement.RECEIPT) for kinds in known)
        if settled and returns.any():  # A credit note in an account book names no item.
            series = clues.joint_codes(self.table, self.roles.keys)
            self.demand &= np.isin(series, series[self.demand & ~returns])
        for kinds in (kinds for kinds in known if settled and kinds.name not in asked):
            self._check_transfers(kinds)
        if signed or self.roles.receipts or len(self.table) < FEWEST_ROWS:
            return
        for kinds in (kinds for kinds in candidates if kinds.name not in asked):
            if kinds.speaks and kinds.has(Movement.RECEIPT):
                self._doubt_unknown(kinds)
            elif not settled:
                settled = self._sort_by_shape(kinds)

    def _leave_out(self, kinds: Kinds, rows: Mask) -> None:
        if not (rows := rows & self.demand).any():
            return
        self.demand &= ~rows
        labels = kinds.labels(rows)
        self.left_out += [f"{kinds.name}!={label}" for label in labels]
        units = counted(np.nansum(np.abs(self.sales[rows])), "unit")
        self.notes.add(
            "dropped",
            f"{counted(int(rows.sum()), 'row')} ({units}) with {listed(labels, 8)} in "
            f"{quoted(kinds.name)}. Demand is {listed(kinds.labels(self.demand), 8)} (--where "
            "chooses).",
        )

    def _settle_sign(self, returns: Mask, candidates: list[Kinds]) -> bool:
        """True if the sign tells issues from receipts."""
        self.sign = self.options.sales_sign or self._sign_shown(self.demand & ~returns)
        if self.sign == "net":
            self._check_returns(self.demand & ~returns)
            return False
        if self.sign == "negative":
            self.sales *= -1
            self.sales += 0.0  # No negative zeros.
        inward, labelled = self.sales < 0, False
        for kinds in (kinds for kinds in candidates if kinds.headed or kinds.speaks):
            # A transfer has both signs, and a receipt the other one.
            mixed = kinds.share_by_label(inward, self.demand) > 0.2
            mixed &= ~kinds.rows(*_SOLD, Movement.RETURN)
            if (self.demand & ~mixed & ~inward).any() and (kinds.speaks or kinds.directed):
                self._leave_out(kinds, mixed)
                self.columns, labelled = [*self.columns, kinds.name], True
        inward &= self.demand & ~returns
        reversed_only = -self.sales[inward].sum() < 0.2 * np.nansum(self.sales[self.demand])
        if labelled and reversed_only:
            inward[:] = False
        self.demand &= ~inward
        if self.sign == "negative" or inward.any():
            receipts = f", and {counted(int(inward.sum()), 'other row')} as receipts"
            self.notes.add(
                "read" if self.options.sales_sign else "assumed",
                f"a stock ledger, with the {self.sign} values of {quoted(self.roles.target)} as "
                f"demand{receipts if inward.any() else ''} (--sales-sign chooses)",
            )
        return True

    def _sign_shown(self, rows: Mask) -> str:
        minus, plus = (np.abs(self.sales[rows & (self.sales * sign > 0)]) for sign in (-1, 1))
        if not len(minus) or (len(plus) and len(minus) + len(plus) < FEWEST_ROWS):
            return "net"
        share = len(minus) / (len(minus) + len(plus))
        if share > 0.65 or (share > 0.5 and plus.mean() > 1.2 * minus.mean()):
            return "negative"
        # Returns are fewer than sales. A single large one is the correction of a slip.
        if share < 0.35 and (len(minus) < 4 or minus.sum() < 0.6 * plus.sum()):
            return "net"
        large = minus.mean() > 2.5 * plus.mean()
        raise UnsettledError(
            f"{self.table.source} looks like a stock ledger: {quoted(self.roles.target)} has "
            f"{counted(len(minus), 'negative value')} ({counted(minus.sum(), 'unit')}) and "
            f"{len(plus):,} positive ({plus.sum():,.10g}). Say which are the sales with "
            "--sales-sign negative or positive, or pass --sales-sign net if the negative ones "
            "are returns.",
            {"sales_sign": "positive" if large and share < 0.35 else "negative"},
        )

    def _check_returns(self, rows: Mask) -> None:
        minus, plus = (abs(self.sales[rows & (self.sales * sign > 0)].sum()) for sign in (-1, 1))
        if rows.sum() >= FEWEST_ROWS and minus > (plus if self.options.sales_sign else plus / 4):
            self.notes.add(
                "check",
                f"negative values of {quoted(self.roles.target)} ({counted(minus, 'unit')}, "
                f"against {plus:,.10g} sold) are taken as returns. If this is a stock ledger and "
                "they are its issues, pass --sales-sign negative.",
            )

    def _check_transfers(self, kinds: Kinds) -> None:
        """A depot's demand may be its transfers to the stores."""
        rows = kinds.rows(Movement.OTHER)
        moved, sold = (np.nansum(self.sales[some]) for some in (rows, self.demand))
        if moved > sold > 0:
            self.notes.add(
                "check",
                f"{listed(kinds.labels(rows))} in {quoted(kinds.name)} move more than the demand "
                "does, and are left out. If they are demand too, name every kind that is with "
                "--where COLUMN=VALUE.",
            )

    def _doubt_unknown(self, kinds: Kinds) -> None:
        """In a ledger, a kind of row that is not known may be a receipt."""
        volume = np.nan_to_num(np.abs(self.sales)) * self.demand
        unknown, sold = kinds.rows(Movement.UNKNOWN) & (volume > 0), kinds.rows(*_SOLD)
        # Beside receipts alone, a single other kind is the issues.
        if volume[unknown].sum() > 0.2 * volume.sum() and len(kinds.labels(volume > 0)) > 1:
            commonest = kinds.codes == np.bincount(kinds.codes[unknown]).argmax()
            raise self._unclear(kinds, sold if (sold & self.demand).any() else commonest)
        if unknown.any():
            self.notes.add(
                "check",
                f"{listed(kinds.labels(unknown))} in {quoted(kinds.name)} count as demand "
                f"({counted(volume[unknown].sum(), 'unit')}). If they are none, leave them out "
                f"with --where {quoted(f'{kinds.name}!={kinds.labels(unknown)[0]}')}.",
            )
        orders = [label for label in kinds.labels(sold & self.demand) if "order" in label.lower()]
        if orders and len(orders) < len(kinds.labels(sold & self.demand)):
            self.notes.add(
                "check",
                f"{listed(orders)} in {quoted(kinds.name)} counts beside other sales. If those "
                f"fulfil it, pass --where {quoted(f'{kinds.name}!={orders[0]}')}.",
            )

    def _sort_by_shape(self, kinds: Kinds) -> bool:
        """For labels whose words say nothing. True if they turn out to be directions."""
        rows = self.demand & (self.sales > 0)
        series = clues.joint_codes(self.table, self.roles.keys)
        if not _cuts_across(kinds.codes[rows], series[rows]):
            return False
        receipts = large_receipts(kinds, self.sales, series, rows)
        commonest = kinds.codes == np.bincount(kinds.codes[rows]).argmax()
        named = kinds.directed or kinds.of_transactions
        if receipts is not None and named and (commonest | receipts)[rows].all():
            self.notes.add(
                "assumed" if kinds.directed else "check",
                f"a stock ledger: {listed(kinds.labels(receipts))} in {quoted(kinds.name)} marks "
                "receipts, as those rows are few and large (--ignore-cols counts them as sales)",
            )
            self._leave_out(kinds, receipts)
            self.columns.append(kinds.name)
            return True
        unknown = kinds.rows(Movement.UNKNOWN) & rows
        if unknown.any() and (receipts is not None or (kinds.directed and not kinds.speaks)):
            raise self._unclear(kinds, commonest)
        if kinds.headed and unknown.any():
            self.notes.add(
                "check" if kinds.of_transactions else "assumed",
                f"every kind of row in {quoted(kinds.name)} is a sale: "
                f"{listed(kinds.labels(rows))}. If some are not, choose with --where COLUMN=VALUE.",
            )
        return False

    def _unclear(self, kinds: Kinds, likeliest: Mask) -> UnsettledError:
        sizes = pd.Series(np.abs(self.sales)).groupby(kinds.codes).agg(["size", "mean"])
        texts = kinds.column.texts()
        shown = "; ".join(
            f"{quoted(texts[code])}: {counted(count, 'row')} of {mean:,.3g} on average"
            for code, count, mean in sizes.nlargest(8, "size").itertuples()
        )
        labels = kinds.labels((likeliest | kinds.rows(Movement.RETURN)) & self.demand)
        return UnsettledError(
            f"{self.table.source} looks like a stock ledger, and it is not clear which values of "
            f"{quoted(kinds.name)} are demand ({shown}). Name each with --where COLUMN=VALUE, or "
            f"pass --ignore-cols {quoted(kinds.name)} if all rows are sales.",
            {"where": tuple(f"{kinds.name}={label}" for label in labels)},
        )


def _cuts_across(labels: Codes, series: Codes) -> bool:
    """A direction differs within an item, where a property of the item does not."""
    return bool(len(labels)) and clues.follows(labels, series) not in (None, 1)
