from itertools import pairwise

import numpy as np
import pytest

from analysis.rig.steady import find_holds
from tests.analysis.rig.known_logs import course, hold_levels, holds_of, simulate, wobbling


def test_a_slow_ramp_between_two_holds_belongs_to_neither():
    assert hold_levels(*simulate([1000, 1200], hold=120, ramp=300)) == pytest.approx([1000, 1200], rel=0.003)


@pytest.mark.parametrize(("after", "points"), [(1000, [1000]), (1012, [1000, 1012])])
def test_a_hold_goes_on_after_a_brief_upset_only_if_both_signals_return_to_their_level(after, points):
    pressure = np.repeat([1000.0, 1200, after], [300, 10, 300])
    spans = find_holds(0.2, pressure, np.full(610, 300.0), 10).spans
    assert [np.median(pressure[a:b]) for a, b in spans] == points
    assert spans[0][0] <= 10 and spans[-1][1] >= 600


@pytest.mark.parametrize(("ripple", "holds"), [(0.04, 1), (0.048, 0)])
def test_ripple_breaks_a_hold_beyond_five_percent(ripple, holds):
    # Ten readings of ±r about a fitted line have a standard deviation of 1.10 r.
    pressure = 1000 * (1 + ripple * (-1) ** np.arange(120))
    assert len(find_holds(1, pressure, np.full(120, 300.0), 10).spans) == holds


@pytest.mark.parametrize(("drift_in_ten_seconds", "holds"), [(0.008, 1), (0.012, 0)])
def test_a_clean_signal_may_drift_by_one_percent_in_min_hold(drift_in_ten_seconds, holds):
    pressure = 1000 * (1 + drift_in_ten_seconds * np.arange(15) / 10)
    assert len(holds_of(pressure).spans) == holds


@pytest.mark.parametrize(("drift_in_ten_seconds", "holds"), [(0.018, 1), (0.03, 0)])
def test_noise_excuses_one_standard_error_of_a_short_holds_drift(drift_in_ten_seconds, holds):
    # The noise is 1.1 %, and so the standard error of the drift is about 1.2 %.
    pressure = wobbling(1200 * (1 + drift_in_ten_seconds * np.arange(11) / 10), 0.01)
    assert len(holds_of(pressure).spans) == holds


@pytest.mark.parametrize(
    ("usual", "rough", "holds"),
    [
        (0, 0.0018, 1),  # a clean signal may scatter by 0.25 %
        (0, 0.0032, 2),
        (0.01, 0.022, 1),  # with a noise of 1.1 %, it may scatter by 3 %
        (0.01, 0.035, 2),
    ],
)
def test_a_spell_that_scatters_far_more_than_the_usual_noise_breaks_a_hold(usual, rough, holds):
    wobble = course((100, usual), (30, rough), (100, usual))
    assert len(holds_of(wobbling(course((230, 1200)), wobble)).spans) == holds


@pytest.mark.parametrize(("drift", "holds"), [(0.036, 1), (0.05, 0)])
def test_noise_excuses_three_standard_errors_of_a_long_holds_drift(drift, holds):
    # The noise is 2.2 %, and so over 120 samples the standard error is 0.7 % and the limit 4.1 %.
    pressure = wobbling(1200 * course((120, 1 - drift / 2, 1 + drift / 2)), 0.02)
    assert len(holds_of(pressure).spans) == holds


@pytest.mark.parametrize(
    ("wobble", "off_level", "trimmed"),
    [
        (0, 0.0015, False),  # on a clean signal the band is 0.2 %
        (0, 0.003, True),
        (0.005, 0.011, False),  # three times the noise of 0.55 %, about a median that is one of the samples
        (0.005, 0.025, True),
    ],
)
def test_the_start_of_a_hold_is_trimmed_while_it_is_off_the_level(wobble, off_level, trimmed):
    hold = wobbling(course((300, 1200)), wobble)
    pressure = np.concatenate([course((2, hold.max() * (1 + off_level))), hold])
    assert holds_of(pressure).spans == [(3 if trimmed else 1, 301)]


def test_a_drift_that_is_allowed_does_not_shorten_a_hold():
    [(start, stop)] = holds_of(course((120, 1000, 1018))).spans
    assert stop - start >= 116


@pytest.mark.parametrize(("upset_seconds", "holds"), [(4, 1), (7, 2)])
def test_a_hold_goes_on_after_an_upset_of_up_to_half_of_min_hold(upset_seconds, holds):
    assert len(holds_of(course((60, 1000), (upset_seconds, 1200), (60, 1000))).spans) == holds


@pytest.mark.parametrize(
    ("wobble", "change", "holds"),
    [(0, 0.004, 1), (0, 0.007, 2), (0.005, 0.009, 1), (0.005, 0.012, 2)],
)
def test_after_an_upset_a_hold_must_be_within_half_a_percent_plus_the_noise(wobble, change, holds):
    pressure = wobbling(course((60, 1200), (4, 2000), (60, 1200 * (1 + change))), wobble)
    assert len(holds_of(pressure).spans) == holds


@pytest.mark.parametrize(
    ("seconds", "drift", "scatter_around", "holds"),
    [
        (40, 0.015, 0.005, 0),
        (60, 0.015, 0.005, 1),  # from five times min_hold, a stretch is judged by itself
        (40, 0.007, 0.005, 1),  # the ramp is less than 1 % over the stretch
        (40, 0.015, 0.012, 1),  # one line fits the surroundings half as well as the stretch
    ],
)
def test_a_short_stretch_on_one_line_with_its_surroundings_is_a_piece_of_a_ramp(seconds, drift, scatter_around, holds):
    wobble = course((seconds, scatter_around), (seconds, 0.005), (seconds, scatter_around))
    pressure = wobbling(course((3 * seconds, 1200, 1200 * (1 + 3 * drift))), wobble)
    flow = course((seconds, 0), (seconds, 300), (seconds, 0))
    assert len(holds_of(pressure, flow).spans) == holds


@pytest.mark.parametrize("order", [1, -1], ids=["pressure", "flow"])
def test_short_holds_are_found_at_both_ends_of_a_ramp_that_no_window_shows(order):
    signals = [course((20, 1200), (100, 1200, 1248), (20, 1248)), course((140, 300))]
    levels = [signals[0][start:stop].mean() for start, stop in holds_of(*signals[::order]).spans]
    assert levels == pytest.approx([1200, 1248], rel=0.002)


def two_noisy_holds(drift_of_second):
    """Return a long hold and a shorter one 4 % higher, with too much noise for any window to show the step."""
    second = 1248 * course((2400, 1, 1 + drift_of_second))
    return holds_of(wobbling(np.concatenate([course((17_600, 1200)), second]), 0.022))


def test_a_stretch_is_cut_where_its_level_changes():
    assert two_noisy_holds(0).spans == [pytest.approx((0, 17_600), abs=3), pytest.approx((17_600, 20_000), abs=3)]


@pytest.mark.parametrize(("drift", "holds"), [(0.002, 2), (0.0035, 1)])
def test_a_piece_that_keeps_the_slope_of_the_whole_is_a_hold_if_it_hardly_drifts(drift, holds):
    assert len(two_noisy_holds(drift).spans) == holds


@pytest.mark.parametrize(("first", "second", "step", "wobble"), [(10, 12, 0.02, 0), (12, 10, 0.03, 0.005)])
def test_holds_that_a_small_step_parts_neither_overlap_nor_fall_short_of_min_hold(first, second, step, wobble):
    spans = holds_of(wobbling(course((first, 1200), (second, 1200 * (1 + step))), wobble)).spans
    assert spans and all(stop - start >= 10 for start, stop in spans)
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(spans))


def test_a_return_to_the_level_for_less_than_min_hold_does_not_prolong_a_hold():
    assert holds_of(course((60, 1200), (2, 1500), (8, 1200), (3, 1206))).spans == [(1, 59)]
