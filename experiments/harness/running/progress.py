"""What a run prints while it works."""

from __future__ import annotations

from collections.abc import Sequence

from rich import progress as bars
from rich.console import Console
from rich.text import Text

from experiments.harness.running.schedule import Step, TimeLeft, in_words


class _TimeColumn(bars.TimeRemainingColumn):
    """A fit's bar has a steady rate to go by. The whole run's has not: its steps differ in size."""

    def __init__(self, whole_run: RunProgress) -> None:
        super().__init__()
        self._whole_run = whole_run

    def render(self, task: bars.Task) -> Text:
        if task.fields.get("is_whole_run"):
            return Text(self._whole_run.time_left(), style="progress.remaining")
        return super().render(task)


class RunProgress:
    """A bar for the whole run, to which each fit adds its own."""

    def __init__(self, console: Console, total: int) -> None:
        self._time_left = TimeLeft([])
        self.bars = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
            _TimeColumn(self),
            console=console,
            transient=True,
        )
        self._task = self.bars.add_task("reading the cache", total=total, is_whole_run=True)
        self._total, self._done = total, 0
        self._is_computing = False

    def expect(self, steps: Sequence[Step]) -> None:
        """These are not cached, and will be computed in this order."""
        self._time_left, self._is_computing = TimeLeft(steps), True
        if steps:
            self.bars.console.print(f"{len(steps)} to compute, {self.time_left()}")

    def time_left(self) -> str:
        if not self._is_computing:
            return ""
        fits = [task.time_remaining or 0 for task in self.bars.tasks if task.id != self._task]
        return in_words(self._time_left.seconds(max(fits, default=0)))

    def start(self, step: Step) -> None:
        self.bars.update(self._task, description=str(step))

    def finish(self, line: str, failed: bool) -> None:
        self._done += 1
        self.bars.advance(self._task)
        if self._is_computing:
            self._time_left.finish_step()
            if self._done < self._total:
                line += f"  [{self._done}/{self._total}, {self.time_left()}]"
        self.bars.console.print(line, style="red" if failed else None)
