"""The order of a run, its time left, and the report while it lasts."""

import pytest
from omegaconf import OmegaConf

from experiments.harness.report import writer
from experiments.harness.running.runner import Runner
from experiments.harness.running.schedule import Step, TimeLeft, in_words, plan
from experiments.harness.settings.config import Request
from experiments.harness.verify.claims import load_claims


def test_quick_headlines_come_first_and_slow_baselines_last():
    request = Request.parse([])
    headlines = {claim.experiment for claim in load_claims() if claim.headline}
    steps = plan(request.compose("stated"), request.experiments, request.protocols, headlines, 2)
    order = list(dict.fromkeys(step.experiment for step in steps))
    assert len(steps) == 2 * len(request.experiments)
    assert set(order[: len(headlines)]) == headlines
    assert (order[0], order[len(headlines) - 1]) == ("scale_validation", "reliability")
    assert set(order[-2:]) == {"patchtst", "structural_baselines"}


def test_the_time_left_follows_the_machines_pace():
    now = [0.0]
    left = TimeLeft([Step("a", "stated", 100)] * 10, clock=lambda: now[0])
    assert left.seconds() == 1000
    now[0] += 150
    assert left.seconds() == 900
    assert left.seconds(current_at_least=40) == 940
    now[0] -= 150
    for _ in range(5):
        now[0] += 300
        left.finish_step()
    assert left.seconds() == pytest.approx(5 * 300, rel=0.1)


@pytest.mark.parametrize(("expected", "took"), [(300, 3), (3, 300)])
def test_one_odd_step_does_not_set_the_pace(expected, took):
    now = [0.0]
    left = TimeLeft(
        [Step("a", "stated", expected), Step("b", "stated", 3000)], clock=lambda: now[0]
    )
    now[0] += took
    left.finish_step()
    assert left.seconds() == pytest.approx(3000, rel=0.1)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(59, "under a minute"), (200, "about 3 min"), (3590, "about 1 h 00 min"), (7100, "about 2 h")],
)
def test_time_in_words(seconds, words):
    assert in_words(seconds).startswith(words)


@pytest.mark.slow
def test_the_report_is_there_while_the_run_lasts_and_after_ctrl_c(workspace, monkeypatch, capsys):
    report, compute, seen = workspace.out / "results/report.html", Runner._compute, []

    def interrupt_the_second(self, name, *rest):
        if name == "probe":
            return compute(self, name, *rest)
        seen.append((report.read_text("utf-8"), workspace.claims().verdict["probe.probe"]))
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Runner, "_compute", interrupt_the_second)
        assert workspace.call("experiment=[broken,probe]", "engine.workers=1") == 130
    ((page, verdict),) = seen
    assert "has not ended" in page
    assert "1 of its 2 results" in page
    assert verdict != "not_checked"
    assert "was interrupted" in report.read_text("utf-8")
    assert "[1/2, " in capsys.readouterr().out

    # A damaged result that the run is about to replace holds up the report, and not the run.
    (workspace.out / "results/stated/probe").mkdir(parents=True)
    (workspace.out / "results/stated/probe/result.json").write_text("{")
    assert workspace.call("protocol=[published,stated]") == 0
    assert "The report waits" in capsys.readouterr().out
    assert 'id="unfinished"' not in report.read_text("utf-8")


def test_refreshing_takes_a_small_share_of_the_run_but_precedes_a_long_step(monkeypatch):
    now, refreshes = [0.0], []

    def write_for_a_second(self, outcomes, state):
        now[0] += 1
        refreshes.append(len(outcomes))

    monkeypatch.setattr(writer.time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(writer.ReportWriter, "_write_unfinished", write_for_a_second)
    configs = {"stated": OmegaConf.create({"out": ".", "report": {"paper": None}})}
    report = writer.ReportWriter(Request(["a"], ["stated"]), [], configs, None)
    for done in range(1, 51):
        now[0] += 2
        report.refresh([None] * done, [Step("a", "stated", 2)])
    assert refreshes == [1, 10, 19, 28, 37, 46]
    report.refresh([None] * 50, [Step("a", "stated", 600)])
    assert refreshes[-1] == 50
