import re
from itertools import pairwise

import numpy as np
import pytest

from analysis.rig.health import doubtful_stretches, frozen_channel, timeline, zero_offset
from analysis.rig.steady import Holds, find_holds
from tests.analysis.rig.known_logs import course, hold_levels, simulate, stepped


def faults(pressure, flow):
    holds = find_holds(0.2, pressure, flow, 10)
    warnings = frozen_channel("pressure", pressure, holds.spans, np.arange(len(flow)) / 5, True)
    return " ".join(warnings + zero_offset("pressure", pressure, holds))


def test_a_sound_log_has_no_fault():
    assert faults(*simulate([1000, 2000, 3000])) == ""


def test_a_clipped_a_stuck_and_an_offset_channel_are_named():
    pressure, flow = simulate([1000, 2000, 3000])
    assert "clipped" in faults(np.minimum(pressure, 2800), flow)
    assert "clipped" in faults(np.minimum(pressure, 3000), flow)
    assert "stuck" in faults(np.where((pressure > 1900) & (pressure < 2100), 2000, pressure), flow)
    assert "stuck" in faults(np.full(len(flow), 1500.0), flow)
    assert "zero offset" in faults(pressure + 20, flow) and "+2.0 %" in faults(pressure + 20, flow)


def test_a_vacuum_is_clipped_at_its_deepest_reading_though_samples_are_missing():
    pressure, flow = simulate([1000, 2000, 3000])
    pressure[::7] = np.nan
    assert faults(-pressure, flow) == ""
    assert "clipped, in 1 hold" in faults(-np.minimum(pressure, 2800), flow)


def test_a_sensor_that_is_stuck_through_the_only_hold_is_named():
    pressure, flow = simulate([1000])
    assert "in 1 hold" in faults(np.where(pressure > 900, 1000, pressure), flow)


def test_a_coarse_sensor_that_repeats_in_every_hold_is_sound():
    pressure, flow = simulate([1000, 2000, 3000], noise=0.001)
    assert faults(np.round(pressure, -2), flow) == ""


def frozen(*holds, noisy=True):
    """Return the warnings for a channel at 1 Hz that has these holds, one after another."""
    edges = np.cumsum([0, *map(len, holds)]).tolist()
    samples = np.concatenate(holds)
    return " ".join(frozen_channel("flow", samples, list(pairwise(edges)), np.arange(len(samples)), noisy))


def repeating(level, repeats):
    """Return a hold of 101 readings that ends with `repeats` repeats of a reading in the middle of its range."""
    return np.concatenate([level + np.linspace(-1, 2, 100 - repeats), np.full(repeats + 1, level)])


def topped(level, readings, at_top, together):
    """Return a hold that has `at_top` readings at `level`, of which `together` are in a row, and the others below."""
    hold = level - np.linspace(1, 2, readings)
    hold[:together] = level
    hold[together + 1 :: 2][: at_top - together] = level
    return hold


@pytest.mark.parametrize("noisy", [True, False])
def test_stillness_alone_is_a_fault_only_in_a_noisy_log(noisy):
    low, middle, high = course((30, 100)), course((30, 200)), course((30, 300))
    assert ("from start to end" in frozen(low, low, noisy=noisy)) == noisy
    assert ("stuck, in 2 holds, first at 30 s" in frozen(low, middle, middle, high, noisy=noisy)) == noisy
    assert ("clipped, in 2 holds" in frozen(low, high, high, noisy=noisy)) == noisy


@pytest.mark.parametrize(("repeats", "stuck"), [(40, True), (60, False)])
def test_a_still_hold_is_stuck_unless_half_of_the_readings_repeat_in_every_hold(repeats, stuck):
    assert ("stuck" in frozen(course((30, 100)), repeating(200, repeats))) == stuck


@pytest.mark.parametrize(
    ("readings", "at_top", "clipped"),
    [(100, 18, True), (100, 12, False), (15, 4, True), (15, 3, False)],
)
def test_a_clipped_hold_has_fifteen_percent_of_its_readings_and_four_at_the_extreme(readings, at_top, clipped):
    assert ("clipped" in frozen(repeating(100, 0), topped(200, readings, at_top, together=at_top))) == clipped


@pytest.mark.parametrize(
    ("elsewhere", "repeats", "clipped"),
    [(0, 2, False), (0, 4, True), (10, 20, False), (10, 26, True)],
)
def test_a_clipped_hold_repeats_twice_as_often_as_another_plus_three_percent(elsewhere, repeats, clipped):
    top = topped(200, 101, at_top=30, together=repeats + 1)
    assert ("clipped" in frozen(repeating(100, elsewhere), top)) == clipped


def test_missing_samples_do_not_hide_a_stuck_hold():
    stuck = course((30, 100))
    stuck[::3] = np.nan
    assert "stuck, in 1 hold" in frozen(stuck, repeating(200, 0))


def test_a_clipped_hold_is_not_also_called_stuck():
    warnings = frozen(repeating(100, 0), course((30, 200)))
    assert "clipped" in warnings and "stuck" not in warnings


@pytest.mark.parametrize(("at_top", "clipped"), [(30, True), (80, False)])
def test_the_only_hold_of_a_quiet_log_is_clipped_unless_it_is_coarse(at_top, clipped):
    assert ("clipped" in frozen(topped(200, 100, at_top, together=at_top), noisy=False)) == clipped


@pytest.mark.parametrize("sign", [1, -1], ids=["pressure", "vacuum"])
@pytest.mark.parametrize(("offset", "named"), [(4.7, False), (5.3, True), (-5.3, True), (-20, True)])
def test_an_offset_of_either_sign_is_named_from_half_a_percent_of_the_lowest_hold(sign, offset, named):
    pressure, flow = simulate([1000, 2000, 3000])
    assert ("zero offset" in faults(sign * (pressure + offset), flow)) == named


def test_a_lagging_sensor_makes_no_point_and_no_zero_offset():
    pressure, flow = stepped([0, 20, 30, 30, 30, 40, 0], 60, tau=15), stepped([0, 224, 274, 274, 274, 316, 0], 60)
    holds = find_holds(0.5, pressure, flow, 10)
    assert hold_levels(pressure, flow, 2) == pytest.approx([30], rel=0.003) and holds.lagging
    assert zero_offset("pressure", pressure, holds) == []


def has_offset(before, after=(), is_flow=False):
    """Return whether a channel with a hold at 1,000 has a zero offset, given its idle readings before and after."""
    samples = np.concatenate([before, course((30, 1000)), after])
    hold = (len(before), len(before) + 30)
    idle = np.ones(len(samples), bool)
    idle[slice(*hold)] = False
    return bool(zero_offset("pressure", samples, Holds([hold], idle), is_flow))


@pytest.mark.parametrize(("offset", "named"), [(25, False), (35, True)])
def test_an_offset_is_beyond_four_standard_errors_of_a_noisy_zero(offset, named):
    # The median of 100 readings of ±40 has a standard error of 7.4.
    assert has_offset(offset + 40 * (-1) ** np.arange(100)) == named


@pytest.mark.parametrize(("readings", "named"), [(4, False), (5, True)])
def test_an_offset_needs_five_idle_readings(readings, named):
    assert has_offset(course((readings, 20), (10, np.nan))) == named


@pytest.mark.parametrize(
    ("idle", "is_flow", "named"),
    [(400, False, True), (600, False, False), (-600, False, True), (600, True, True)],
)
def test_a_pressure_from_half_of_the_lowest_hold_is_a_closed_vents_and_no_offset(idle, is_flow, named):
    assert has_offset(course((30, idle)), is_flow=is_flow) == named


@pytest.mark.parametrize(
    ("after", "named"),
    [
        pytest.param(course((100, 140, 60)), True, id="its middle half spans 0.4 of its median"),
        pytest.param(course((100, 170, 30)), False, id="0.7 of its median"),
        pytest.param(course((100, 180, 20)) + 10 * (-1) ** np.arange(100), True, id="four usual steps"),
        pytest.param(course((100, 180, 20)) + 6 * (-1) ** np.arange(100), False, id="seven usual steps"),
    ],
)
def test_a_reading_that_is_still_decaying_is_no_offset(after, named):
    assert has_offset([], after) == named


@pytest.mark.parametrize(("before", "named"), [(0, False), (20, True)])
def test_a_slow_sensors_zero_is_read_before_the_first_hold(before, named):
    assert has_offset(course((10, before), (2, np.nan)), course((100, 400, 20))) == named


def test_each_kind_of_doubtful_stretch_is_counted_and_placed():
    holds = Holds(
        spans=[],
        idle=np.zeros(100, bool),
        hunting=[(10, 20)],
        drifting=[(20, 30), (40, 50)],
        lagging=[(60, 70)],
        faint=[(80, 90)],
    )
    warnings = doubtful_stretches(holds, 2 * np.arange(100))
    assert [re.findall(r"\d+", warning) for warning in warnings] == [
        ["1", "120"],
        ["2", "40", "80"],
        ["1", "20"],
        ["1", "160"],
    ]


def test_the_clock_is_repaired_and_its_faults_named():
    assert "1 gap; the longest is 61 s" in timeline(np.r_[0:50, 110:150].astype(float)).warnings[0]
    back = timeline(np.r_[0:50, 10:50].astype(float))
    assert "runs back" in back.warnings[0] and list(back.seconds) == list(range(90))
    coarse = timeline(np.repeat(np.arange(40.0), 4))
    assert coarse.seconds == pytest.approx(np.arange(160) / 4) and coarse.warnings == []


def test_a_clock_starts_at_zero_and_a_row_without_a_time_stands_between_its_neighbors():
    seconds = 1000 + np.arange(50) / 5
    seconds[20] = np.nan
    result = timeline(seconds)
    assert result.seconds == pytest.approx(np.arange(50) / 5) and result.interval == pytest.approx(0.2)
    assert [warning[:5] for warning in result.warnings] == ["1 row"]


@pytest.mark.parametrize(("silence", "gaps"), [(1.25, 0), (1.3, 1)])
def test_a_gap_is_longer_than_five_intervals_and_is_no_part_of_the_usual_one(silence, gaps):
    result = timeline(np.cumsum([0, *[0.25] * 20, silence, *[0.25] * 20]))
    assert (len(result.warnings), result.interval) == (gaps, pytest.approx(0.25 if gaps else 11.25 / 41))


def test_rows_that_share_a_tick_count_toward_the_interval():
    assert timeline(np.repeat(np.arange(40.0), 4)).interval == pytest.approx(0.25, rel=0.02)


def test_rows_that_share_a_tick_are_not_spread_into_a_gap():
    seconds = np.repeat([0.0, 1, 2, 3, 60, 61], 2)
    assert timeline(seconds).seconds[6:9].tolist() == [3, 3.5, 60]


@pytest.mark.filterwarnings("error")
def test_a_clock_that_never_moves_has_no_interval():
    assert timeline(np.zeros(20)).interval == 0


@pytest.mark.parametrize(("steps", "interval"), [([0.1, 0.9], 0.5), ([0, 0, 1], 1 / 3)])
def test_a_long_log_with_a_pattern_in_its_steps_has_only_its_true_gap(steps, interval):
    result = timeline(np.cumsum([0, *np.resize(steps, 120_000), 0, 60]))
    assert result.interval == pytest.approx(interval, rel=1e-4)
    assert [" 1 gap;" in warning for warning in result.warnings] == [True]
