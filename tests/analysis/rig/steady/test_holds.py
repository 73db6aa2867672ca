import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.rig.steady import dwells, find_holds
from tests.analysis.rig.known_logs import course, hold_levels, holds_of, simulate, wobbling


@given(
    steps=st.lists(st.floats(1.09, 2), min_size=1, max_size=5),
    rate=st.sampled_from([2, 5, 10, 50]),
    hold=st.floats(25, 90),
    ramp=st.floats(0.5, 20),
    noise=st.floats(0, 0.005),
    ripple=st.sampled_from([0, 0, 0.01, 0.03]),
    period=st.floats(0.6, 0.9) | st.floats(1.2, 2.6),
    lag=st.sampled_from([0, 0, 1.5]),
    seed=st.integers(0, 999),
)
def test_each_hold_becomes_one_point_at_its_level(steps, **rig):
    levels = list(500 * np.cumprod(steps))
    # Strong ripple hides the ends of a slow ramp, the more so when it is sampled twice a second.
    tolerance = 0.008 if rig["rate"] == 2 and rig["ripple"] == 0.03 else 0.003
    assert hold_levels(*simulate(levels, **rig), rig["rate"]) == pytest.approx(levels, rel=tolerance)


@given(st.floats(0.0008, 0.05), st.floats(0, 0.01), st.sampled_from([0, 0.03]), st.integers(0, 999))
def test_a_ramp_never_holds(growth_per_second, noise, ripple, seed):
    random, seconds = np.random.default_rng(seed), np.arange(0, 180, 0.2)
    true = 1000 * (1 + growth_per_second * seconds) * (1 + ripple * np.sin(5 * seconds))
    pressure, flow = (signal * (1 + noise * random.standard_normal(900)) for signal in (true, np.sqrt(true)))
    assert hold_levels(pressure, flow) == []


def test_a_vent_that_holds_its_pressure_while_the_flow_climbs_is_not_steady():
    assert hold_levels(np.full(600, 1000.0), np.linspace(100, 300, 600)) == []


def test_a_hold_must_last_min_hold():
    assert hold_levels(*simulate([1000, 2000], hold=7, ramp=2)) == []
    assert hold_levels(*simulate([1000, 2000], hold=12, ramp=2)) == pytest.approx([1000, 2000], rel=0.003)


def test_rows_are_samples_of_a_log_only_if_both_signals_dwell_and_one_also_moves():
    steps, climb, flat = np.repeat([1000.0, 2000, 3000], 20), 1000 * 1.02 ** np.arange(60), np.full(60, 1000.0)
    assert dwells(steps, np.sqrt(steps), 5) and dwells(flat, steps, 5)
    assert not dwells(steps, climb, 5) and not dwells(flat, flat, 5) and not dwells(steps[:4], steps[:4], 5)


@pytest.mark.parametrize(("seconds", "rows"), [(30, (110, 390)), (12, (110, 210)), (11, (100, 210))])
def test_a_hold_gives_up_a_tenth_of_min_hold_at_each_end_if_it_can_spare_that(seconds, rows):
    pressure = np.repeat([0.0, 1000, 0], [100, 10 * seconds, 100])
    assert find_holds(0.1, pressure, np.sqrt(pressure), 10).spans == [rows]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("reading", [0.0, np.nan])
def test_a_dead_signal_gives_no_hold(reading):
    assert holds_of(np.full(60, reading)).spans == []
    assert holds_of(course((60, 1000)), np.full(60, reading)).spans == []


@pytest.mark.parametrize(("wobble", "is_log"), [(0.012, True), (0.02, False)])
def test_the_samples_of_a_hold_stay_within_three_percent_of_each_other(wobble, is_log):
    pressure = wobbling(course((20, 1000), (20, 2000)), wobble)
    assert dwells(pressure, np.sqrt(pressure), 5) == is_log


@pytest.mark.parametrize(("held", "is_log"), [(30, True), (18, False)])
def test_a_log_dwells_in_a_fifth_of_its_rows(held, is_log):
    pressure = np.concatenate([course((held, 1000)), 1100 * 1.05 ** np.arange(100 - held)])
    assert dwells(pressure, np.sqrt(pressure), 5) == is_log


@pytest.mark.parametrize(("lower", "is_log"), [(880, True), (920, False)])
def test_a_log_moves_by_a_tenth_though_samples_are_missing(lower, is_log):
    pressure = course((20, lower), (20, 1000))
    pressure[::4] = np.nan
    assert dwells(pressure, np.sqrt(pressure), 5) == is_log


@pytest.mark.parametrize(("first_hold", "is_log"), [(40_000, True), (60_000, False)])
def test_only_the_first_fifty_thousand_rows_decide_whether_rows_dwell(first_hold, is_log):
    pressure = course((first_hold, 1000), (100, 2000))
    assert dwells(pressure, pressure, 5) == is_log
