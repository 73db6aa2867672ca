import numpy as np
import pytest

from analysis.rig.steady import find_holds
from analysis.rig.steady.blocks import make_blocks
from tests.analysis.rig.known_logs import course, hold_levels, holds_of, simulate, wobbling


def blocks_of(pressure):
    return make_blocks(pressure, np.full(len(pressure), 300.0), interval_s=1, min_hold_s=10)


def test_idle_noise_is_no_hold():
    assert hold_levels(*simulate([])) == []


@pytest.mark.parametrize(
    ("pressure", "flow", "idle"),
    [
        (50, 1.45, True),
        (50, 1.55, False),
        (0.095, 50, True),
        (0.105, 50, False),
        (1.45, 3.9, True),
        (1.55, 3.9, False),
        (1.45, 4.1, False),
    ],
)
def test_a_rig_is_idle_below_its_shares_of_the_highest_pressure_and_flow(pressure, flow, idle):
    holds = find_holds(0.2, np.repeat([pressure, 100.0], 150), np.repeat([flow, 100.0], 150), 10)
    assert (holds.idle[:150].tolist(), len(holds.spans)) == ([idle] * 150, 1 if idle else 2)


@pytest.mark.parametrize(("rows", "holds"), [(4, 0), (5, 1)])
def test_a_hold_has_five_samples_however_slow_the_logger(rows, holds):
    assert len(find_holds(10, np.full(rows, 1000.0), np.full(rows, 300.0), 10).spans) == holds


def test_missing_samples_neither_break_a_hold_nor_move_it():
    pressure, flow = simulate([1000, 2000])
    pressure[150:200:2] = flow[170:180] = np.nan
    assert hold_levels(pressure, flow) == pytest.approx([1000, 2000], rel=0.002)


def test_a_glitch_neither_breaks_a_hold_nor_enters_its_mean():
    pressure, flow = simulate([1000])
    pressure[180] = 9000
    assert hold_levels(pressure, flow) == pytest.approx([1000], rel=0.002)


def test_a_block_with_missing_samples_is_the_mean_of_the_others():
    pressure = np.full(300, 1000.0)
    pressure[::5] = np.nan
    assert find_holds(0.2, pressure, np.full(300, 300.0), 10).spans == [(5, 295)]


def test_a_spike_does_not_cost_a_short_hold():
    pressure = course((7, 1000), (1, 1500), (7, 1000))
    assert holds_of(pressure).spans == [(1, 14)]


@pytest.mark.parametrize(
    ("wobble", "spike", "removed"),
    [
        (0, 0.008, False),  # on a clean signal the limit is 1 %
        (0, 0.012, True),
        (0.005, 0.05, False),  # six usual steps of 1 %
        (0.005, 0.07, True),
        (0.04, 0.17, False),  # six usual steps would be 48 %, but the limit is never above 20 %
        (0.04, 0.25, True),
    ],
)
def test_a_spike_stands_out_from_its_neighbors_by_six_usual_steps(wobble, spike, removed):
    pressure = wobbling(course((60, 1000)), wobble)
    neighbor = pressure[29]
    pressure[30] = neighbor * (1 + spike)
    assert blocks_of(pressure).values[0, 30] == (neighbor if removed else pressure[30])


def test_steps_ramps_and_the_ends_of_a_log_are_not_spikes():
    pressure = course((1, 500), (30, 1000), (30, 2000), (5, 2500, 4000))
    assert blocks_of(pressure).values[0].tolist() == pressure.tolist()


@pytest.mark.parametrize(("upper", "shares_noise"), [(1400, True), (1500, False)])
def test_noise_is_measured_apart_in_each_half_octave_of_level(upper, shares_noise):
    # 1,024 to 1,448 is one band.
    pressure = np.concatenate([wobbling(course((200, 1050)), 0.01), wobbling(course((40, upper)), 0.002)])
    noise = blocks_of(pressure).noise[0]
    assert noise[-1] == pytest.approx(0.011 if shares_noise else 0.0022, rel=0.02)


@pytest.mark.parametrize(("calm_seconds", "noise"), [(300, 0.011), (450, 0.0022)])
def test_the_noise_is_that_of_the_calmest_two_fifths_of_the_windows(calm_seconds, noise):
    wobble = course((calm_seconds, 0.002), (1000 - calm_seconds, 0.01))
    assert blocks_of(wobbling(course((1000, 1200)), wobble)).noise[0] == pytest.approx(noise, rel=0.02)


@pytest.mark.parametrize(("windows", "noise"), [(8, 0.0022), (12, 0.011)])
def test_a_level_with_fewer_than_ten_windows_takes_the_noise_of_the_whole_log(windows, noise):
    long_hold, short_hold = wobbling(course((200, 1200)), 0.002), wobbling(course((windows + 9, 2400)), 0.01)
    pressure = np.concatenate([long_hold, np.zeros(20), short_hold])
    assert blocks_of(pressure).noise[0, -1] == pytest.approx(noise, rel=0.02)


def test_noise_counts_up_to_two_and_a_half_percent():
    assert blocks_of(wobbling(course((60, 1200)), 0.04)).noise[0] == pytest.approx(0.025)


def test_a_silence_of_one_sensor_is_bridged():
    assert holds_of(course((8, 1000), (8, np.nan), (8, 1000))).spans == [(1, 23)]
