import numpy as np
import pytest

from analysis.rig.steady import find_holds
from tests.analysis.rig.known_logs import course, hold_levels, holds_of, simulate, stepped, wobbling


def test_a_hunting_controller_makes_one_point_a_hold():
    swing = np.sin(0.1 * np.arange(1200))
    pressure = stepped([0, 20, 30, 40, 0], 120) * (1 + 0.02 * swing)
    flow = stepped([0, 224, 274, 316, 0], 120) * (1 + 0.01 * swing)
    assert hold_levels(pressure, flow, 2) == pytest.approx([20, 30, 40], rel=0.003)
    assert len(find_holds(0.5, pressure, flow, 10).hunting) == 3


def test_short_holds_that_climb_and_long_ones_that_alternate_are_no_hunting_controller():
    for levels, hold in (([1000, 1030, 1060, 1090, 1120], 20), ([1000, 1040, 1000, 1040, 1000], 60)):
        assert hold_levels(*simulate(levels, hold=hold, ramp=1, noise=0.001)) == pytest.approx(levels, rel=0.002)


@pytest.mark.parametrize(("drift", "holds", "doubted"), [(0.007, 1, 0), (0.008, 1, 1), (0.019, 1, 1), (0.021, 0, 0)])
@pytest.mark.parametrize("order", [1, -1], ids=["pressure", "flow"])
def test_a_drift_of_either_signal_is_doubted_from_three_quarters_of_a_percent_and_dropped_from_two(
    order, drift, holds, doubted
):
    signals = [1000 * np.linspace(1 - drift / 2, 1 + drift / 2, 600), np.full(600, 1000.0)]
    result = find_holds(0.2, *signals[::order], 10)
    assert (len(result.spans), len(result.drifting), result.lagging) == (holds, doubted, [])


def test_a_hold_too_low_to_tell_from_idle_is_named():
    holds = find_holds(0.5, stepped([0, 2.5, 1000, 0], 60), stepped([0, 20, 1900, 0], 60), 10)
    assert len(holds.spans) == 1 and holds.faint == [pytest.approx((120, 240), abs=4)]


def crests(levels, seconds=20):
    return np.repeat(np.array(levels, float), seconds)


def test_crests_and_troughs_become_one_hold_in_its_place_among_the_others():
    holds = holds_of(np.concatenate([crests([1000, 1030, 1000, 1030]), course((60, 2000))]))
    assert (holds.spans, holds.hunting, holds.drifting) == ([(1, 79), (81, 139)], [(1, 79)], [])


@pytest.mark.parametrize(
    ("levels", "hunts"),
    [
        ([1000, 1050] * 4, True),  # a swing may be 6 %
        ([1000, 1020] * 4 + [1100] + [1020, 1000] * 4, False),
        ([1000, 1020, 1000], False),  # it turns twice at least
        ([1000, 1020, 1000, 1020], True),
        ([1000, 1020, 1040, 1020] * 3 + [1000, 1020, 1000], True),  # and at half of its steps: here 7 of 14
        ([1000, 1015, 1030, 1045, 1030, 1015] * 2 + [1000], False),  # 3 of 12
        ([1000, 1030, 1005, 1035, 1010, 1040, 1015], True),  # it drifts by less than 3 %: here 2 %
        ([1000, 1030, 1012, 1042, 1024, 1054, 1036], False),  # 4 %
        ([1000, 1050, 1100, 1050, 1100, 1050, 1000, 1050, 1000, 1050, 1100, 1050, 1000], False),  # a scatter of 3.5 %
    ],
)
@pytest.mark.parametrize("order", [1, -1], ids=["pressure", "flow"])
def test_hunting_is_small_swings_that_keep_turning_about_one_level(order, levels, hunts):
    signals = [crests(levels), crests([300] * len(levels))]
    holds = holds_of(*signals[::order])
    assert (holds.hunting == [(1, 20 * len(levels) - 1)]) == hunts


@pytest.mark.parametrize(("seconds", "holds"), [(25, 1), (35, 4)])
def test_a_crest_is_shorter_than_three_times_min_hold(seconds, holds):
    assert len(holds_of(crests([1000, 1030, 1000, 1030], seconds)).spans) == holds


@pytest.mark.parametrize(("swing_seconds", "holds"), [(22, 2), (40, 5)])
def test_a_trough_follows_its_crest_within_three_times_min_hold(swing_seconds, holds):
    swing = wobbling(course((swing_seconds, 1215)), 0.02)
    low, high = course((28, 1200)), course((28, 1230))
    calm = course((200, 1400))  # shows that the swings' scatter is not the log's usual noise
    assert len(holds_of(np.concatenate([low, swing, high, swing, low, swing, high, calm])).spans) == holds


@pytest.mark.parametrize(("drift", "doubted"), [(0.012, False), (0.017, True)])
def test_a_noisy_hold_is_doubted_only_if_it_drifts_by_five_standard_errors(drift, doubted):
    # The noise is 0.88 %, and so the standard error between thirds of 40 samples is 0.3 %.
    holds = holds_of(wobbling(1200 * course((120, 1, 1 + drift)), 0.008))
    assert (len(holds.spans), bool(holds.drifting)) == (1, doubted)


def approach(rise_before, rise_in_hold):
    """Return a signal that rises by one fraction over 10 s, and after a step by another over a hold of 20 s."""
    return 1200 * course((10, 0.8, 0.8 * (1 + rise_before)), (20, 1, 1 + rise_in_hold))


@pytest.mark.parametrize(
    ("other_before", "other_in_hold", "lags"),
    [(0.2, 0.2, True), (0.45, 0, False), (0, 0.45, False)],
)
@pytest.mark.parametrize("order", [1, -1], ids=["pressure", "flow"])
def test_a_signal_lags_only_if_the_other_moves_less_than_three_tenths_as_much(order, other_before, other_in_hold, lags):
    signals = [approach(0.05, 0.015), approach(other_before * 0.05, other_in_hold * 0.015)]
    holds = holds_of(*signals[::order])
    assert (len(holds.lagging), len(holds.drifting), len(holds.spans)) == ((1, 0, 0) if lags else (0, 1, 1))


@pytest.mark.parametrize(("slowing", "lags"), [(1.1, False), (2, True)])
def test_a_signal_lags_only_if_it_moved_half_as_fast_again_before_the_hold(slowing, lags):
    holds = holds_of(approach(slowing * 0.015 / 2, 0.015))
    assert ((11, 29) in holds.lagging, (11, 29) in holds.drifting) == (lags, not lags)


@pytest.mark.filterwarnings("error")
def test_a_hold_that_opens_the_log_is_never_said_to_lag():
    holds = holds_of(course((20, 1200, 1218)))
    assert (len(holds.drifting), holds.lagging) == (1, [])


def test_a_signal_whose_noise_explains_its_drift_is_never_said_to_lag():
    holds = holds_of(wobbling(approach(0.15, 0.035), 0.015), approach(0, 0.009) / 2 * course((10, 0.5), (20, 1)))
    assert (len(holds.drifting), holds.lagging) == (1, [])


def faint_holds(pressure, flow, true_idle=0.0, idle_seconds=60):
    """Return the faint holds of a log that idles, takes the given low course, and then holds both signals at 10,000."""
    signals = [np.concatenate([course((idle_seconds, true_idle)), low, course((30, 1e4))]) for low in (pressure, flow)]
    return holds_of(*signals).faint


@pytest.mark.parametrize(
    ("pressure", "flow", "true_idle", "faint"),
    [
        (50, 50, 10, True),  # four times the true idle
        (30, 50, 10, False),
        (1.3, 50, 0, True),  # 0.01 % of the highest pressure
        (0.7, 50, 0, False),
        (50, 25, 0, True),  # 0.2 % of the highest flow
        (50, 15, 0, False),
    ],
)
def test_a_faint_hold_stands_well_above_the_true_idle(pressure, flow, true_idle, faint):
    holds = faint_holds(course((60, pressure)), course((60, flow)), true_idle)
    assert holds == ([(61, 119)] if faint else [])


@pytest.mark.parametrize(("idle_seconds", "faint"), [(14, 1), (7, 0)])
def test_the_true_idle_is_the_lowest_tenth_of_the_idle_time(idle_seconds, faint):
    low = course((100 - idle_seconds, 50))
    assert len(faint_holds(low, low, idle_seconds=idle_seconds)) == faint


@pytest.mark.parametrize(
    ("low", "faint"),
    [
        pytest.param(course((9, 50)), 0, id="too short"),
        pytest.param(course((20, 25, 50), (60, 50), (20, 50, 100)), 1, id="between ramps"),
        pytest.param(course((35, 25, 50), (30, 50), (35, 50, 100)), 0, id="mostly ramps"),
        pytest.param(course((100, 50, 51.5)), 1, id="its middle half drifts by 1.5 %"),
        pytest.param(course((100, 50, 53)), 0, id="by 3 %"),
        pytest.param(wobbling(course((100, 50, 55)), 0.02), 1, id="by 5 %, with a scatter of 2 %"),
        pytest.param(wobbling(course((100, 50, 58)), 0.02), 0, id="by 8 %, with a scatter of 2 %"),
        pytest.param(wobbling(course((100, 50)), 0.04), 1, id="it scatters by 4 %"),
        pytest.param(wobbling(course((100, 50)), 0.06), 0, id="by 6 %"),
    ],
)
def test_a_faint_hold_is_steady_in_its_middle_half(low, faint):
    assert len(faint_holds(low, course((len(low), 50)))) == faint
