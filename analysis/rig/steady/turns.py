"""Telling a short hold from the turn of a sweep, or the crest of a slow swing, which looks level for a while too."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.rig.steady.blocks import Blocks
from analysis.rig.steady.trends import Floats, Span, drift_error, magnitude, noise_between_blocks, trend

# On both sides of a turn the signal has left its level the same way, by a fraction between these.
_LEAST_DEPARTURE = 0.004
_MOST_DEPARTURE = 0.15  # more is a step, or a quick ramp
_DEPARTURE_ERRORS = 4  # standard errors, so that noise alone is no departure
_SPIKED_RATIO = 2.5  # one signal may have a spike if it departs this many times as far as the other
_SPIKE = 0.05  # of the level. Blocks that stand out by more are no part of a shape
# How far to look on each side, in lengths of the stretch. Only a very slow turn needs more than the first.
_REACHES = (0.5, 1, 2)
# A signal with under this share of the other's different values is coarse or slow, and gives any turn a flat top.
_COARSE_SHARE = 0.5
# A flat top has one more corner to fit the noise with, so it must fit better by this many variances of a value.
_FLAT_HANDICAP = 3
_CLEAR_SHAPE = 0.15  # of its height: with more noise, a shape that is seen from afar proves nothing
_GOOD_FIT = 2.5  # variances for each value: noise alone leaves one, and is known only roughly
_POINTED_TOP = 0.5  # of a window: a flat top that is shorter is no hold
# Beside a very slow turn, the sweep is still slow enough to pass as steady. Such a shoulder is short,
_SHOULDER_WINDOWS = 5
_SHOULDER_GAP_WINDOWS, _SHOULDER_STEP = 4, 0.06  # is near the turn in time and in level,
_SHOULDER_SLOPE_SHARE = 0.4  # and keeps this share of the slope that leads from the turn to it,
_SHOULDER_ERRORS = 1.5  # by these standard errors.
_STRAIGHT = 1.5  # Or it does so with half a window on each side, and one line still fits within this × its scatter
# For speed only: a shape is fitted to no more than about this many values.
_VALUES_TO_FIT = 40
_TINY = 1e-9  # in the place of a zero divisor


def turns(blocks: Blocks, stretches: list[Span]) -> list[Span]:
    """Return the stretches, in blocks, that are only the top or the bottom of a sweep or a swing.

    Policy: a stretch is a turn if a pointed or a round top fits it and its surroundings better, by least squares,
    than any flat top that is as long as the shortest hold.
    """
    found: set[Span] = set()
    for reach in _REACHES:
        departing = _departing(blocks, stretches, reach)
        for span, values in departing.items():
            if not _has_flat_top(values, blocks.window, is_from_afar=reach > _REACHES[0]):
                found.add(span)
        stretches = [span for span in stretches if span not in found]
    return sorted(found)


def with_shoulders(blocks: Blocks, turning: list[Span], stretches: list[Span]) -> list[Span]:
    """Return the turns, and the stretches beside them that are only more of the same sweep. All are in order."""
    if not turning:
        return []
    found = set(turning)
    for turn, beside in [*pairwise(stretches), *pairwise(reversed(stretches))]:
        if turn in found and beside not in found and _is_shoulder(blocks, beside, turn):
            found.add(beside)
    return sorted(found)


def _is_shoulder(blocks: Blocks, span: Span, turn: Span) -> bool:
    length, gap = span[1] - span[0], max(span[0] - turn[1], turn[0] - span[1])
    if length > _SHOULDER_WINDOWS * blocks.window or gap > _SHOULDER_GAP_WINDOWS * blocks.window:
        return False
    values = blocks.part(span)
    step = np.abs(values.mean(axis=1)) / magnitude(blocks.part(turn).mean(axis=1)) - 1
    if (np.abs(step) >= _SHOULDER_STEP).any():
        return False
    slope = step / ((sum(span) - sum(turn)) / 2)
    own_scatter = trend(values).scatter
    for margin in (0, blocks.window // 2):
        values = np.abs(blocks.part((max(span[0] - margin, 0), span[1] + margin)))
        count = values.shape[1]
        drift, scatter = trend(values)
        least = np.maximum(
            _SHOULDER_SLOPE_SHARE * np.abs(slope) * count, _SHOULDER_ERRORS * drift_error(scatter, count)
        )
        if ((np.sign(slope) * drift > least) & (scatter <= _STRAIGHT * own_scatter)).any():
            return True
    return False


def _departing(blocks: Blocks, stretches: list[Span], reach: float) -> dict[Span, Floats]:
    """Return the stretches that a signal leaves gently and the same way on both sides, each with that signal's shape.

    The shape is the fraction by which it is off its level, in the stretch and `reach` times its length on each side.
    """
    starts, stops = np.array(stretches, int).reshape(-1, 2).T
    margins = (reach * (stops - starts)).astype(int)
    inside = (starts >= margins) & (stops + margins < len(blocks.idle))
    starts, stops, margins = starts[inside], stops[inside], margins[inside]
    if not len(starts):
        return {}
    level = blocks.means(starts, stops)
    before = (blocks.means(starts - margins, starts) - level) / magnitude(level)
    after = (blocks.means(stops, stops + margins) - level) / magnitude(level)
    errors = blocks.noise[:, starts] / np.sqrt(margins)
    nearer, farther = np.minimum(np.abs(before), np.abs(after)), np.maximum(np.abs(before), np.abs(after))
    departs = (before * after > 0) & (nearer > np.maximum(_LEAST_DEPARTURE, _DEPARTURE_ERRORS * errors))
    gentle = farther < _MOST_DEPARTURE
    may_be_spiked = farther > _SPIKED_RATIO * farther[::-1]
    departs &= gentle & (gentle | may_be_spiked)[::-1]

    shapes = {}
    for index in np.flatnonzero(departs.any(axis=0)):
        start, stop, margin = int(starts[index]), int(stops[index]), int(margins[index])
        signal = int(np.argmax(np.where(departs[:, index], nearer[:, index], 0)))
        values = blocks.part((start - margin, stop + margin))
        if np.ptp(values / magnitude(level[:, [index]]), axis=1).max() > _SPIKE:
            values = _without_long_spikes(values, blocks.window)
            own_level = values[:, margin:-margin].mean(axis=1)
            sides = np.array([values[:, :margin].mean(axis=1), values[:, -margin:].mean(axis=1)])
            if (np.abs(sides - own_level) >= _MOST_DEPARTURE * magnitude(own_level)).any():
                continue
            level[:, index] = own_level
        distinct = [len(np.unique(row)) for row in values]
        if distinct[signal] < _COARSE_SHARE * distinct[1 - signal]:
            signal = 1 - signal
        shapes[start, stop] = values[signal] / level[signal, index] - 1
    return shapes


def _without_long_spikes(values: Floats, window: int) -> Floats:
    """Replace each block that is far from the median of a window on each side of it by that median."""
    padded = np.pad(values, ((0, 0), (window, window)), mode="reflect")
    medians = np.partition(sliding_window_view(padded, 2 * window + 1, axis=1), window)[..., window]
    return np.where(np.abs(values - medians) > _SPIKE * np.abs(medians), medians, values)


def _has_flat_top(values: Floats, window: int, is_from_afar: bool) -> bool:
    """Seen from afar, other holds may be in the picture, so only a turn that fits well counts."""
    if is_from_afar and noise_between_blocks(1 + values[np.newaxis])[0] > _CLEAR_SHAPE * np.ptp(values):
        return True
    group = max(len(values) // _VALUES_TO_FIT, 1)
    values = values[: len(values) // group * group].reshape(-1, group).mean(axis=1)
    places = np.arange(len(values), dtype=np.float64)
    after_corner = places - places[:, np.newaxis]  # a row for each place of a corner
    rise, fall = np.maximum(-after_corner, 0), np.maximum(after_corner, 0)
    top_windows = (after_corner + 1) * group / window  # by the top's first place and its last
    flat = (after_corner >= 0) & (top_windows >= 1)
    pointed = (after_corner == 0) | ((after_corner > 0) & (top_windows <= _POINTED_TOP))
    straight_sided = _misfits(values, rise, fall)
    flat_misfit, pointed_misfit = float(straight_sided[flat].min()), float(straight_sided[pointed].min())
    round_misfit = float(_misfits(values, rise**2, fall**2).diagonal().min())
    turn_misfit = min(pointed_misfit, round_misfit)
    variance = float(noise_between_blocks(1 + values[np.newaxis])[0]) ** 2
    if turn_misfit <= _GOOD_FIT * variance * len(values):
        return flat_misfit + _FLAT_HANDICAP * variance <= turn_misfit
    return is_from_afar or flat_misfit <= turn_misfit


def _misfits(values: Floats, rise: Floats, fall: Floats) -> Floats:
    """Return the least sum of squares that a + b × rise[i] + c × fall[j] leaves, for each row i and each row j ≥ i.

    Such rows are never both above zero in one place, so the normal equations give b and c apart, and then a.
    """
    count, total, squares = np.array([len(values), values.sum(), values @ values])
    for side, axis in ((rise, 1), (fall, 0)):
        norms = np.maximum((side**2).sum(axis=1), _TINY)  # a corner at an end leaves a row all zero
        sums, products = side.sum(axis=1), side @ values
        count = count - np.expand_dims(sums**2 / norms, axis)
        total = total - np.expand_dims(sums * products / norms, axis)
        squares = squares - np.expand_dims(products**2 / norms, axis)
    misfits: Floats = squares - total**2 / np.maximum(count, _TINY)
    return misfits
