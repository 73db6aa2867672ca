"""The places between holds where the rig stayed near one level, but was never steady enough for a point.

A gap is a span of blocks in which the rig runs and no stretch was found. Most gaps are ramps, and need no word.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.rig.steady.blocks import Blocks
from analysis.rig.steady.trends import Floats, Mask, Span, noise_between_blocks, true_spans

# A window is near one level if this share of its blocks, which leaves room for a spike,
_CALM_SHARE = 0.7
_NEAR_RANGE = 0.25  # lies within this fraction of its level.

# A signal turns back, or jumps, if it moves by this many of its noise's standard deviations,
_MOVE_DEVIATIONS = 7
_LEAST_MOVE, _CERTAIN_MOVE = 0.015, 0.08  # kept between these fractions of its level.
_CHATTER_TURNS = 6  # a gap with so many turns chatters, however widely

# The pressure pauses where it moves this many times more slowly than it does both earlier and later in the gap.
_PAUSE_SLOWING = 3

# A quick ripple passes as noise, which hides its turns. The pressure lingers if a window spreads by this fraction,
_LEAST_RIPPLE = 0.03
_LINGERING_SHARE = 0.2  # and its level moves by less than this share of that from window to window.

# A window belongs to the hold next to it if it is at the same level, or overshoots just before or after it.
_SAME_LEVEL = 0.015
_OVERSHOOT = 0.15
_OVERSHOOT_WINDOWS = 1
_SETTLED_WINDOWS = 1.5  # a shorter hold may itself be a crest of the swing, and excuses no overshoot

# Places that differ by more than this may be two test points, and each is named.
_ONE_LEVEL = 0.1

# For speed only: a gap of less than two windows is a plain ramp if the slope in its middle explains it this well.
_RAMP_MISFIT = 0.4


def restless_stretches(blocks: Blocks, stretches: list[Span], pausing: list[Span]) -> list[Span]:
    """Return where the rig swings, chatters or pauses outside the `stretches`. All are in blocks, and in order.

    They include `pausing`, the doubtful places that `pauses` found.

    Policy: these make no point, but the technician is told, so that a hold is never lost in silence.
    """
    free = ~blocks.idle
    for start, stop in stretches + pausing:
        free[start:stop] = False
    ending_at = {stop: (start, stop) for start, stop in stretches + pausing}
    starting_at = {start: (start, stop) for start, stop in stretches + pausing}
    restless = list(pausing)
    for start, stop in _without_plain_ramps(blocks, true_spans(free)):
        levels, spreads = _calm_parts(blocks.part((start, stop)), blocks.window)
        stays = _stays(blocks, (start, stop), levels, spreads)
        from_start = np.arange(len(stays))
        for hold, distances in ((ending_at.get(start), from_start), (starting_at.get(stop), from_start[::-1])):
            if hold:
                held = blocks.part(hold).mean(axis=1, keepdims=True)
                is_settled = hold[1] - hold[0] >= _SETTLED_WINDOWS * blocks.window
                may_overshoot = is_settled & (distances <= _OVERSHOOT_WINDOWS * blocks.window)
                allowed = np.where(may_overshoot, _OVERSHOOT, _SAME_LEVEL)
                stays &= (np.abs(levels - held) > allowed * np.abs(held)).any(axis=0)
        restless += [
            (start + first, start + last) for first, last in _one_for_each_level(stays, levels[0], blocks.window)
        ]
    return sorted(restless)


def _one_for_each_level(stays: Mask, levels: Floats, window: int) -> list[Span]:
    """Return the blocks that the windows in `stays` cover, in one span for as long as they are about one level."""
    spans: list[Span] = []
    for first in np.flatnonzero(stays).tolist():
        if spans and abs(levels[first] - levels[spans[-1][0]]) <= _ONE_LEVEL * abs(levels[first]):
            spans[-1] = (spans[-1][0], first + window)
        else:
            spans.append((first, first + window))
    return spans


def _without_plain_ramps(blocks: Blocks, gaps: list[Span]) -> list[Span]:
    """Return the gaps that are long enough for a hold, and may be more than a ramp."""
    starts, stops = np.array(gaps, int).reshape(-1, 2).T
    long_enough = stops - starts >= blocks.window
    starts, stops = starts[long_enough], stops[long_enough]
    pressure, windows = blocks.values[0], (stops - starts) / blocks.window
    rise = pressure[np.minimum(stops, len(pressure) - 1)] - pressure[np.maximum(starts - 1, 0)]
    drift = blocks.window_trends.drift[0, (starts + stops - blocks.window) // 2]
    explained = drift * np.abs(pressure[(starts + stops) // 2]) * windows
    doubtful = (windows >= 2) | (np.abs(explained - rise) >= _RAMP_MISFIT * np.abs(rise))
    return list(zip(starts[doubtful].tolist(), stops[doubtful].tolist(), strict=True))


def _calm_parts(values: Floats, window: int) -> tuple[Floats, Floats]:
    """Return each window's median, and the narrowest range that holds `_CALM_SHARE` of its blocks."""
    ordered = np.sort(sliding_window_view(values, window, axis=1))
    calm = round(_CALM_SHARE * window)
    return ordered[..., window // 2], (ordered[..., calm - 1 :] - ordered[..., : window - calm + 1]).min(axis=2)


def _stays(blocks: Blocks, gap: Span, levels: Floats, spreads: Floats) -> Mask:
    """Return the windows of a gap in which a signal turns back, or the pressure pauses."""
    values, window = blocks.part(gap), blocks.window
    noise = noise_between_blocks(values)[:, np.newaxis]
    moves = np.clip(_MOVE_DEVIATIONS * noise, _LEAST_MOVE, _CERTAIN_MOVE) * np.abs(levels)
    near = spreads <= _NEAR_RANGE * np.abs(levels)
    turning = _crests(values, moves, window) | _crests(-values, moves, window)
    if len(true_spans(turning)) < _CHATTER_TURNS:
        turning &= near.all(axis=0)

    # An end of the log counts as a jump, since the log may begin or end in a hold.
    start, stop = gap
    before = blocks.values[0, start - 1] if start else np.inf
    after = blocks.values[0, stop] if stop < len(blocks.idle) else np.inf
    steps = np.abs(np.diff(values[0], prepend=before, append=after))
    earlier = np.maximum.accumulate(steps)[:-window]
    later = np.maximum.accumulate(steps[::-1])[::-1][window:]
    own_step = spreads[0] / (round(_CALM_SHARE * window) - 1)
    pausing = near[0] & (np.minimum(earlier, later) > np.maximum(_PAUSE_SLOWING * own_step, moves[0]))
    stays: Mask = turning | pausing | (near.all(axis=0) & _lingers(levels[0], spreads[0], window))
    return stays


def _lingers(levels: Floats, spreads: Floats, window: int) -> Mask:
    """Return the windows in which the pressure ripples, and is at the same level a window earlier and later."""
    lingers = np.zeros(len(levels), bool)
    if len(levels) > 2 * window:
        middle = slice(window, -window)
        moved = np.maximum(
            np.abs(levels[2 * window :] - levels[middle]), np.abs(levels[: -2 * window] - levels[middle])
        )
        ripples = spreads[middle] > _LEAST_RIPPLE * np.abs(levels[middle])
        lingers[middle] = ripples & (moved < _LINGERING_SHARE * spreads[middle])
    return lingers


def _crests(values: Floats, moves: Floats, window: int) -> Mask:
    """Return the windows in whose middle a signal has a crest, `moves` above something earlier and something later."""
    lowest_before = np.minimum.accumulate(values, axis=1)
    lowest_after = np.minimum.accumulate(values[:, ::-1], axis=1)[:, ::-1]
    heights = values - np.maximum(lowest_before, lowest_after)
    is_top = (values >= np.roll(values, 1, axis=1)) & (values >= np.roll(values, -1, axis=1))
    middles = slice(window // 2, window // 2 + moves.shape[1])
    return np.asarray((is_top[:, middles] & (heights[:, middles] > moves)).any(axis=0))
