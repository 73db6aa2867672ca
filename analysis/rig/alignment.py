"""A channel's readings at the times of another clock."""

import numpy as np

from analysis.rig.steady import Floats

_LONGEST_GAP = 3  # usual intervals. Across a longer one, nothing is known of the channel


def at_times(seconds: Floats, values: Floats, wanted_s: Floats) -> Floats:
    """Return the `values`, read at `seconds`, at the times `wanted_s`. The values may be in any unit.

    Policy: linear interpolation between the two nearest readings. The result is NaN beside a reading that is NaN,
    inside a gap of more than three usual intervals, and more than one interval outside the readings. Readings that
    share a time are spread evenly up to the next one, as are the wanted times.
    """
    timed = np.isfinite(seconds)
    seconds, values = _spread(seconds)[timed], values[timed]
    wanted_s = _spread(wanted_s)
    if len(seconds) < 2:
        return np.full(len(wanted_s), values[0] if len(values) else np.nan)
    order = np.argsort(seconds, kind="stable")
    seconds, values = seconds[order], values[order]
    steps = np.diff(seconds)
    interval = np.median(steps)
    result: Floats = np.interp(wanted_s, seconds, values)
    before = np.clip(np.searchsorted(seconds, wanted_s) - 1, 0, len(steps) - 1)
    in_gap = (steps[before] > _LONGEST_GAP * interval) & (wanted_s > seconds[before]) & (wanted_s < seconds[before + 1])
    covered = (wanted_s >= seconds[0] - interval) & (wanted_s <= seconds[-1] + interval)
    result[in_gap | ~covered] = np.nan
    return result


def _spread(seconds: Floats) -> Floats:
    """Give each row of a clock that ticks more slowly than its rows come a time of its own."""
    rows = np.flatnonzero(np.isfinite(seconds))
    ticks = np.flatnonzero(np.diff(seconds[rows], prepend=np.inf))
    if len(ticks) in (1, len(rows)):
        return seconds
    tick_s = np.median(np.diff(seconds[rows[ticks]]))
    counts = np.diff(ticks, append=len(rows))
    spread = seconds.copy()
    spread[rows] += tick_s * (np.arange(len(rows)) - np.repeat(ticks, counts)) / np.repeat(counts, counts)
    return spread
