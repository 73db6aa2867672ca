"""A meter that refreshes more slowly than the logger writes, so that the log repeats its last reading."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.rig.long_arrays import NewArray, interpolated, slices
from analysis.rig.steady import Floats, Mask, Span, find_holds

# Of the shortest hold. A reading that is repeated for less time cannot pass as a hold.
_SLOW_REFRESH = 0.7
# But from this share, its few readings of a rig that scatters by this fraction can have a mean that is 1 % off.
_ALIASING_REFRESH, _RIPPLE = 0.25, 0.015
_FEWEST_REPEATS = 3  # rows; with fewer, it is the logger that is slow
# A reading that changes only with the rig is a clean or a coarse one. A slow meter also changes while the rig is still.
_FEWEST_LATE_CHANGES = 2
_STILL = 0.015  # of the other signal's level, on top of its noise
_STILL_DEVIATIONS = 3
# Or it changes by the clock: this share of its intervals are within this fraction of the usual one,
_ON_TIME_SHARE, _ON_TIME = 0.7, 0.1
_MOVED = 0.05  # the other signal moves by this fraction in between,
_UNEVEN_JUMPS = 1.5  # and its jumps differ, unlike the counts of a coarse meter on a ramp.
_ENOUGH_READINGS = 5  # in a hold, as for any signal
_QUICK_LOOK_STRIDE = 101  # for speed only: a few pairs of rows show that most channels change all the time
_QUICK_CHANGES = 0.5


@dataclass(frozen=True)
class SlowMeter:
    """`refresh_s` is the usual time between its readings. In the `stale` holds, its reading is from before the hold.

    It gave too few readings for a good mean in the `thin` holds. Where it is `unmatched`, the other signal
    was steady and no hold was found.
    """

    refresh_s: float
    stale: list[Span]
    thin: list[Span]
    unmatched: list[Span]


def slow_meter(
    samples: Floats,
    other: Floats,
    spans: Sequence[Span],
    interval_s: float,
    min_hold_s: float,
    new_array: NewArray = np.empty,
) -> SlowMeter | None:
    """Return how slowly one of pressure and flow refreshes, or None if it is quick enough. Any units will do.

    `other` is the other of the two, and `spans` are the holds' rows. Policy: a hold is stale if the meter gave no new
    reading in it, and gave its last while the other signal was more than 1.5 % from its level in the hold.
    """
    quick_look = np.abs(samples[1::_QUICK_LOOK_STRIDE] - samples[:-1:_QUICK_LOOK_STRIDE]) > 0
    if quick_look.sum() > max(_QUICK_CHANGES * len(quick_look), _FEWEST_REPEATS**2):
        return None
    both_read = ~np.isnan(samples) & ~np.isnan(other)
    changes, places = _changes(samples, both_read)
    reach = max(round(min_hold_s / interval_s / 3), 2) if interval_s else 2
    # A reading that was interpolated from another clock takes a few rows to change, which are one refresh.
    begins = np.diff(places, prepend=np.int32(-1)) > 1
    if begins.any() and (places[reach:] - places[:-reach] > reach).all():
        changes, places = changes[begins], places[begins]
    if len(places) <= _FEWEST_LATE_CHANGES or np.median(np.diff(places), overwrite_input=True) < _FEWEST_REPEATS:
        return None
    refresh_s = float(np.median(np.diff(changes), overwrite_input=True)) * interval_s
    if refresh_s < _ALIASING_REFRESH * min_hold_s:
        return None
    rippling = {span for span in spans if _ripples(other[span[0] : span[1]])}
    if refresh_s < _SLOW_REFRESH * min_hold_s and not rippling:
        return None
    if not both_read.all():
        other = interpolated(other, both_read, new_array)
    late_changes = sum(_is_still(other[max(row - reach, 0) : row + reach]) for row in changes.tolist())
    if late_changes < _FEWEST_LATE_CHANGES and not _keeps_time(samples[changes - 1], other, changes, late_changes):
        return None

    stale, thin = [], []
    for start, stop in spans:
        earlier = int(np.searchsorted(changes, np.int32(stop)))
        last_change = int(changes[earlier - 1]) if earlier else 0
        held = other[start:stop]
        allowed = _STILL * abs(held.mean()) + _STILL_DEVIATIONS * held.std()
        if last_change <= start and abs(other[last_change] - held.mean()) > allowed:
            stale.append((start, stop))
        elif (start, stop) in rippling or (stop - start) * interval_s < _ENOUGH_READINGS * refresh_s:
            thin.append((start, stop))
    starts, stops = np.array(spans, int).reshape(-1, 2).T
    unmatched = [
        (start, stop)
        for start, stop in find_holds(interval_s, other, other, min_hold_s, new_array).spans
        if not ((starts < stop) & (stops > start)).any()
    ]
    return SlowMeter(refresh_s, stale, thin, unmatched)


def _keeps_time(readings: Floats, other: Floats, changes: NDArray[np.int32], late_changes: int) -> bool:
    """Return whether a meter changes at a fixed interval, by any amount, and waits for that while the rig moves."""
    intervals, jumps = np.diff(changes), np.abs(np.diff(readings))
    on_time = np.abs(intervals / np.median(intervals) - 1) < _ON_TIME
    early, late = other[changes[:-1] + intervals // 3], other[changes[1:] - intervals // 3]
    waits = np.count_nonzero(np.abs(late - early) > _MOVED * np.abs(late))
    is_regular = len(intervals) >= _ENOUGH_READINGS and on_time.mean() >= _ON_TIME_SHARE
    return bool(
        is_regular and waits + late_changes >= _FEWEST_LATE_CHANGES and jumps.max() > _UNEVEN_JUMPS * np.median(jumps)
    )


def _changes(samples: Floats, counted: Mask) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Return where the `counted` samples take a new value: as rows, and as places among those samples."""
    changes, places = [], []
    last_row, passed = np.zeros(0, np.intp), 0
    for part in slices(len(samples)):
        rows = np.concatenate([last_row, part.start + np.flatnonzero(counted[part])])
        new = np.flatnonzero(np.diff(samples[rows])) + 1
        changes.append(rows[new].astype(np.int32))
        places.append((passed + new).astype(np.int32))
        last_row = rows[-1:]
        passed += len(rows) - len(last_row)
    return np.concatenate(changes), np.concatenate(places)


def _ripples(held: Floats) -> bool:
    return bool(np.nanstd(held) > _RIPPLE * abs(np.nanmean(held)))


def _is_still(values: Floats) -> bool:
    noise = np.median(np.abs(np.diff(values)))
    is_ramp = abs(np.sign(np.diff(values)).sum()) == len(values) - 1
    return bool(not is_ramp and np.ptp(values) < _STILL * abs(values.mean()) + _STILL_DEVIATIONS * noise)
