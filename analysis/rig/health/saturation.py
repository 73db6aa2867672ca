"""A channel that is at the end of its range, but whose last digits still move."""

from collections.abc import Sequence

import numpy as np

from analysis.rig.steady import Average, Floats, Holds, Mask, Span
from analysis.rig.steady.trends import noise_between_blocks

_AT_TOP = 0.003  # of the highest hold: a hold that is nearer is at the same reading
_OTHER_MOVES = 0.02  # between two holds at that reading; no vent's curve is so flat or so steep
# Beside a hold, one signal stays within the first fraction of its level while the other is below its own by the second,
_STAYS_AT_TOP, _OTHER_ON_ITS_WAY = 0.005, 0.01
_OTHER_DEVIATIONS = 3  # and by this many standard deviations more.
_HOLDS_TO_TRACE = 20  # for speed only: a long log comes back to its top again and again
# The end of a range cuts off the rig's noise. What is left is under this share of the noise in a lower hold.
_QUIET_SHARE = 0.35
_HOLDS_TO_COMPARE = 2  # the next lower ones, whose noise is most like that at the top
_FEWEST_SAMPLES = 15  # fewer do not show the noise well enough
_LEAST_SCATTER = 1e-9  # less is the rounding error of a constant
# A wide-open vent's flow goes with about the root of its pressure. A pallet that is still lifting has a higher power.
_OPEN_POWERS = (0.42, 0.6)
_CURVE_WINDOWS = 20  # on each side of a hold, in which the curve below it is traced
_CURVE_PRESSURES = (0.2, 0.97)  # of the hold's: the part of the curve that says where the hold should be
_CURVE_SPREAD = 0.08  # between its lower and its upper pressures, or it has no slope to go by
_CURVE_MISFIT = 0.007  # of the flow, in half of its blocks; with more, it is no one curve
_OFF_CURVE = 0.03  # a clipped signal is this far below the curve,
_STILL_SHARE = 0.5  # and has no more than this share of the noise that it has on the curve. A pallet that lifts has all


def saturated_holds(own: Sequence[Average], other: Sequence[Average], holds: Holds, is_flow: bool = False) -> Mask:
    """Return in which holds one of gauge pressure and flow may be saturated. Any units will do.

    `own` and `other` are the two signals in each hold. Policy: a signal is saturated at its highest level if the other
    goes on to another hold without it, if it both arrives there before the other and leaves after it, if it
    alone is much quieter there than in a lower hold, or if it stands still there, short of a wide-open vent's curve.
    """
    means, other_means = np.array([[hold.mean for hold in signal] for signal in (own, other)])
    saturated = np.zeros(len(means), bool)
    noise, other_noise = np.array([[hold.scatter * abs(hold.mean) for hold in signal] for signal in (own, other)])
    has_samples = np.array([hold.samples >= _FEWEST_SAMPLES and hold.scatter > _LEAST_SCATTER for hold in own])
    for levels in (means, -means):  # a range has two ends
        if levels.max() <= 0:
            continue
        at_top = levels >= (1 - _AT_TOP) * levels.max()
        other_moves = np.abs(np.diff(other_means)) > _OTHER_MOVES * np.abs(other_means[1:])
        for index in np.flatnonzero(at_top[:-1] & at_top[1:] & other_moves):
            if not holds.idle[holds.spans[index][1] : holds.spans[index + 1][0]].any():  # or it may be another vent
                saturated[index : index + 2] = True
        for index in np.flatnonzero(at_top)[:_HOLDS_TO_TRACE]:
            saturated[index] |= _is_cut_off(holds, holds.spans[index], int(is_flow))
            if other[index].scatter > _LEAST_SCATTER:
                saturated[index] |= _falls_short(holds, holds.spans[index], int(is_flow))
        lower = np.flatnonzero((levels > 0) & ~at_top & (noise > 0))
        for index in lower[np.argsort(levels[lower])[-_HOLDS_TO_COMPARE:]]:
            # A pallet that stops fluttering at full lift makes both signals quieter.
            calming = np.minimum(other_noise / other_noise[index], 1) if other_noise[index] else 1
            saturated |= at_top & has_samples & (noise < _QUIET_SHARE * calming * noise[index])
    return saturated


def _is_cut_off(holds: Holds, span: Span, signal: int) -> bool:
    """Return whether a signal stays at a hold's level, on both sides of it, while the other is on its way up or down.

    A slow sensor is late on both sides, and so does that on only one.
    """
    blocks = holds.blocks
    if blocks is None:
        return False
    start, stop = (row // blocks.rows_per_block for row in span)
    held = blocks.part((start, stop))
    level = held.mean(axis=1, keepdims=True)
    lower_by = _OTHER_ON_ITS_WAY + _OTHER_DEVIATIONS * held[1 - signal].std() / abs(level[1 - signal, 0])
    for side in ((max(start - blocks.window, 0), start), (stop, stop + blocks.window)):
        off = blocks.part(side) / level - 1
        if not ((np.abs(off[signal]) <= _STAYS_AT_TOP) & (off[1 - signal] < -lower_by)).any():
            return False
    return True


def _falls_short(holds: Holds, span: Span, signal: int) -> bool:
    """Return whether a signal is stiller in a hold than on the curve below it, and lower than that curve says."""
    blocks = holds.blocks
    if blocks is None:
        return False
    start, stop = (row // blocks.rows_per_block for row in span)
    reach = _CURVE_WINDOWS * blocks.window
    first = max(start - reach, 0)
    idle_so_far = np.cumsum(blocks.idle[first : stop + reach])
    same_vent = (idle_so_far == idle_so_far[start - first]) & ~blocks.idle[first : stop + reach]
    held = blocks.part((start, stop))
    shares = blocks.part((first, stop + reach))[:, same_vent] / np.median(held, axis=1, keepdims=True)
    lowest, highest = _CURVE_PRESSURES
    below = (shares[0] > lowest) & (shares[1] > 0) & (shares[signal] < highest) & (shares[1 - signal] < 1)
    if np.count_nonzero(below) < 2 * blocks.window:
        return False
    is_stiller = noise_between_blocks(held)[signal] <= _STILL_SHARE * noise_between_blocks(shares[:, below])[signal]
    if not (is_stiller or _flickers(held[signal, 1:-1], blocks.rows_per_block)):
        return False
    curve = _open_curve(*np.log(shares[:, below]))
    if curve is None:
        return False
    power, flow_above = curve
    return (flow_above if signal else -flow_above / power) > _OFF_CURVE


def _flickers(means: Floats, rows_per_block: int) -> bool:
    """Return whether blocks have so few different means as a reading has that only flickers between two counts."""
    different = len(np.unique(means.astype(np.float32)))  # without the rounding errors of their sums
    return different <= min(rows_per_block + 1, len(means) // 2)


def _open_curve(log_pressure: Floats, log_flow: Floats) -> tuple[float, float] | None:
    """Return the slope and the intercept of a line through logarithms, or None if it is not a wide-open vent's.

    It goes through the medians of the lowest and the highest third, which ramps and spikes hardly move.
    """
    order, third = np.argsort(log_pressure), len(log_pressure) // 3
    both = np.array([log_pressure, log_flow])
    run, rise = np.median(both[:, order[-third:]], axis=1) - np.median(both[:, order[:third]], axis=1)
    if run < _CURVE_SPREAD or not _OPEN_POWERS[0] <= rise / run <= _OPEN_POWERS[1]:
        return None
    offsets = log_flow - rise / run * log_pressure
    intercept = float(np.median(offsets))
    return (float(rise / run), intercept) if np.median(np.abs(offsets - intercept)) <= _CURVE_MISFIT else None
