"""What a run prints before and after its work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from experiments.harness.data import datasets
from experiments.harness.report import data_used, page
from experiments.harness.report.conclusions import causes_in_words, tally, unsettled
from experiments.harness.report.review import Review, Row
from experiments.harness.running.runner import Outcome
from experiments.harness.settings.config import Request
from experiments.harness.verify.verdicts import NOT_CHECKED, VERDICTS

_MOST_ROWS = 60
_STYLES = dict(zip(VERDICTS, ("green", "red", "yellow", "dim"), strict=True))


def make_console() -> Console:
    made = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    made.width = made.width if made.is_terminal else 150
    return made


def announce(console: Console, folders: Mapping[str, Path | None], scale: str) -> None:
    for key, how in datasets.HOW_TO_GET.items():
        if key == "m5" and "table" in folders:
            console.print(f"table: {folders['table']} takes M5's place; it checks no claim.")
        elif datasets.is_real(folders[key]):
            console.print(f"{key}: {folders[key]}")
        else:
            message = f"{key}: SIMULATED data, so its claims are not_checked. For real data, {how}."
            console.print(message, style="yellow")
    console.print(f"scale: {scale}")


def summarise(
    console: Console, review: Review, request: Request, outcomes: Sequence[Outcome], pdf_note: str
) -> None:
    sections = [s for s in review.sections if s.name in request.experiments]
    rows = [row for section in sections for row in section.rows]
    if len(rows) > _MOST_ROWS:
        checked = [row for row in rows if any(c.verdict != NOT_CHECKED for c in row.checks)]
        rows = checked if len(sections) == 1 else [row for row in checked if row.claim.headline]
    if rows:
        console.print(_side_by_side(rows, review.protocols), soft_wrap=False)
    console.print(data_used.in_words([result for s in sections for result in s.results]))
    for protocol in review.protocols:
        checks = [c for s in sections for r in s.rows for c in r.checks if c.protocol == protocol]
        left_open = unsettled(checks, review.results) * (protocol == review.leading_protocol)
        for sentence in filter(None, (tally(checks, protocol), causes_in_words(checks), left_open)):
            console.print(sentence)
        if changed := sorted({setting for c in checks for setting in c.variant}):
            console.print(
                f"{protocol}: a variant of the paper's run: {' '.join(changed)}", style="yellow"
            )
        if verdicts := [c.verdict for c in checks]:
            console.print(f"{protocol}: " + ", ".join(f"{verdicts.count(v)} {v}" for v in VERDICTS))
    for result in (result for section in sections for result in section.distinct_results()):
        where = f"{result.experiment} ({result.protocol}{', simulated data' * result.simulated})"
        for sentence in result.sentences if len(sections) == 1 else []:
            console.print(f"{where}: {sentence}")
        for count in (count for count in result.fits if count["failed"]):
            failed = f"{count['label']} failed on {count['failed']:,} of {count['series']:,} series"
            console.print(f"{where}: {failed}: {next(iter(count['reasons']))}", style="yellow")
    for outcome in (outcome for outcome in outcomes if outcome.error):
        console.print(
            f"FAILED {outcome.experiment} ({outcome.protocol}): {outcome.error}", style="red"
        )
    if outcomes:
        finished = sum(not outcome.error for outcome in outcomes)
        console.print(f"{finished} of {len(outcomes)} experiment runs finished.")
    console.print(f"Tables: {review.out / 'tables'}  Figures: {review.out / 'figures'}  {pdf_note}")
    console.print(f"Report: {review.out / page.PATH}", style="bold")


def _side_by_side(rows: Sequence[Row], protocols: Sequence[str]) -> Table:
    table = Table("claim", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("printed", justify="right", no_wrap=True)
    for protocol in protocols:
        table.add_column(protocol, justify="right", no_wrap=True)
        table.add_column("verdict", no_wrap=True)
    for row in rows:
        cells = [Text(row.claim.says), Text(row.claim.printed)]
        for check in row.checks:
            measured = check.show(check.measured) + " (sim.)" * check.simulated
            verdict = check.verdict + " (variant)" * bool(check.variant)
            cells += [Text(measured), Text(verdict, _STYLES[check.verdict])]
        table.add_row(*cells)
    return table
