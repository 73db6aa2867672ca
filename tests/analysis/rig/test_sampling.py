"""Telling a log's samples from a table's points."""

import numpy as np
import pytest

from analysis.rig.sampling import is_log_without_clock, is_sampled


def two_holds(rows):
    return np.where(np.arange(rows) < rows / 2, 100.0, 200.0)


def rising(rows):
    return 100 * 1.1 ** np.arange(rows)


@pytest.mark.parametrize(
    ("signal", "devices", "is_log"),
    [(two_holds(30), 1, True), (two_holds(29), 1, False), (two_holds(30), 2, False), (rising(30), 1, False)],
)
def test_without_a_clock_a_log_has_many_rows_that_dwell(signal, devices, is_log):
    assert is_log_without_clock(signal, signal, devices) == is_log


@pytest.mark.parametrize(
    ("steps_s", "signal", "is_log"),
    [
        pytest.param([60, 90], rising(30), True, id="many rows"),
        pytest.param([60, 90], rising(29), False, id="one row fewer"),
        pytest.param([4.9], rising(10), True, id="too quick for a hold"),
        pytest.param([5], rising(10), False, id="time for half a hold"),
        pytest.param([1], rising(9), False, id="too few rows"),
        pytest.param([30], two_holds(12), True, id="regular and dwelling"),
        pytest.param([30, 33], two_holds(12), False, id="irregular"),
        pytest.param([0], two_holds(40), False, id="one time for all"),
    ],
)
def test_rows_with_a_time_and_a_serial_number(steps_s, signal, is_log):
    seconds = np.cumsum(np.resize(steps_s, len(signal)))
    assert is_sampled(seconds, signal, signal, devices=1, min_hold_s=10) == is_log
