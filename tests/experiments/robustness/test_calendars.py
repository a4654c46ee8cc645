import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.errors import InputError
from cd.panel import Calendar, Panel
from experiments.robustness import calendars


def panel_of(event, snap=None, n_series=3):
    channels = {"event": event, "snap": event if snap is None else snap}
    return Panel.from_arrays(np.ones((n_series, len(event))), Calendar.shared(channels, n_series))


def events(panel, channel="event"):
    return panel.calendar.channel(channel)


days = st.lists(st.integers(0, 1), min_size=1, max_size=40)


@given(days, st.floats(0, 1), st.floats(0, 1))
def test_removal_is_exact_nested_and_independent_of_the_other_series(event, one, other):
    panel, (less, more) = panel_of(event), sorted((one, other))
    some, fewer = (events(calendars.remove_events(share)(panel)) for share in (less, more))
    assert (some.sum(axis=1) == sum(event) - int(less * sum(event))).all()
    assert (fewer <= some).all()
    assert (some <= event).all()
    assert (events(calendars.remove_events(less)(panel.take([2]))) == some[2]).all()


def test_flips_are_the_authors_draws():
    event, snap = np.arange(50) % 7 == 0, np.arange(50) % 3 == 0
    flipped = calendars.flip_days(0.3)(panel_of(event, snap))
    for row in range(3):
        draws = np.random.RandomState(42 + row).rand(100) < 0.3
        assert (events(flipped)[row] == event ^ draws[:50]).all()
        assert (events(flipped, "snap")[row] == snap ^ draws[50:]).all()


@pytest.mark.parametrize(
    ("alter", "expected"),
    [
        (calendars.shift_events(1, ["event"]), [0, 1, 1, 0, 0]),
        (calendars.shift_events(-1, ["event"]), [1, 0, 0, 1, 0]),
        (calendars.shift_events(1, ["event"], wrap=True), [1, 1, 1, 0, 0]),
        (calendars.shift_events(9, ["event"]), [0, 0, 0, 0, 0]),
        (calendars.keep_first_days(["event"]), [1, 0, 0, 0, 1]),
    ],
)
def test_only_the_named_channel_of_a_copy_moves(alter, expected):
    before = [1, 1, 0, 0, 1]
    panel = panel_of(before)
    after = alter(panel)
    assert (events(after) == expected).all()
    assert (events(after, "snap") == before).all()
    assert (events(panel) == before).all()


def test_a_shuffle_keeps_the_count_and_stays_shared():
    panel = panel_of(np.arange(100) < 20)
    first, again, other = (events(calendars.shuffle_days(seed)(panel)) for seed in (1, 1, 2))
    assert (first.sum(axis=1) == 20).all()
    assert (first == first[0]).all()
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda: calendars.remove_events(1.5),
        lambda: calendars.flip_days(float("nan")),
        lambda: calendars.shuffle_days(-1),
        lambda: calendars.shift_events(0.5),
        lambda: calendars.shift_events(1, ["easter"])(panel_of([1, 0])),
    ],
)
def test_bad_settings_are_input_errors(spoil):
    with pytest.raises(InputError):
        spoil()
