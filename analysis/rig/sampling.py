"""Whether the rows of a file are the samples of a log, or a test point each."""

import numpy as np

from analysis.rig.steady import Floats, dwells

MANY_ROWS = 30  # for each device: more than any table of points has, on average
_SEVERAL_ROWS = 10  # for each device: fewer are too few for a log
_DWELL_ROWS_WITHOUT_CLOCK = 10  # at one level; nobody repeats a test point so often
_DWELL_ROWS_WITH_CLOCK = 5  # fewer are enough where a regular clock already points to a logger
_LONGEST_HOLD_S = 3600
_OTHER_LEVEL = 0.02  # of a reading: a steady stretch drifts less
_TICK_TOLERANCE = 0.05  # of the usual interval: a logger keeps time this well, and a person does not
_REGULAR_SHARE = 0.9  # of the intervals; the rest may be pauses


def is_log_without_clock(pressure: Floats, flow: Floats, devices: int) -> bool:
    """Return whether rows without a time look like samples all the same. The signals may be in any unit.

    Policy: there are many rows for each device, and both signals dwell at a level.
    """
    return len(pressure) >= MANY_ROWS * devices and dwells(pressure, flow, _DWELL_ROWS_WITHOUT_CLOCK)


def is_sampled(seconds: Floats, pressure: Floats, flow: Floats, devices: int, min_hold_s: float) -> bool:
    """Return whether rows that each have a time and a serial number are samples. The signals may be in any unit.

    Policy: they are if each device has many rows. With only several, they must come too quickly to be a hold each,
    or come at a logger's regular interval and dwell at a level.
    """
    rows = len(seconds)
    ticks = (seconds[1:] > seconds[:-1]) | (seconds[1:] < seconds[:-1])
    if not ticks.any() or rows < _SEVERAL_ROWS * devices:
        return False
    if rows >= MANY_ROWS * devices:
        return True
    steps = np.abs(np.diff(seconds))[ticks]
    usual_step = np.median(steps)
    if usual_step < min_hold_s / 2:
        return True
    on_time = np.abs(steps / usual_step - 1) < _TICK_TOLERANCE
    is_regular = len(steps) == rows - 1 and bool(on_time.mean() >= _REGULAR_SHARE)
    return is_regular and dwells(pressure, flow, _DWELL_ROWS_WITH_CLOCK)


def are_falling_durations(seconds: Floats, pressure: Floats, flow: Floats, min_hold_s: float) -> bool:
    """Return whether times that only fall are the lengths of holds, and not the clock of a log with its newest first.

    Policy: there are few rows, each time could be the length of a hold, and most rows differ from the one before.
    """
    if not 1 < len(seconds) < MANY_ROWS:
        return False
    steps = np.diff(seconds)
    only_fall = (steps < 0).any() and not (steps > 0).any()
    could_be_holds = only_fall and min_hold_s <= np.nanmin(seconds) and np.nanmax(seconds) <= _LONGEST_HOLD_S
    moves = np.abs(np.diff(pressure)) > _OTHER_LEVEL * np.abs(pressure[1:])
    moves |= np.abs(np.diff(flow)) > _OTHER_LEVEL * np.abs(flow[1:])
    return bool(could_be_holds and moves.mean() > 0.5)
