"""Short holds on the way up or down, which `finding.py` cannot tell from the ramps and steps beside them.

Where holds are short, most windows have a corner in them. The log's noise then seems high, and a staircase looks like
one noisy ramp. So here the noise is measured from block to block, which corners hardly affect.

A pause is a window in which the pressure moves clearly less than it does from the window before to the window after.
Drift, scatter and noise are fractions of the signal's level.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.rig.long_arrays import slices
from analysis.rig.steady.blocks import Blocks
from analysis.rig.steady.trends import Floats, Mask, Span, drift_error, magnitude, noise_between_blocks, true_spans

_NOISE_REACH_WINDOWS = 5  # on each side of a gap: enough blocks to know the noise within about 15 %
_LEAST_NOISE = 0.0005  # so that a clean signal's small wobbles are no pauses

# In a pause the pressure drifts by less than this share of what its surroundings do,
_PAUSE_DRIFT_SHARE = 0.5
_PAUSE_ERRORS = 3.8  # and less by this many standard errors, which noise does in one window of 10,000.
_LEAST_DEPARTURE = 0.003  # It has moved by this much on both sides, or the window is the end of a longer hold.
_MOST_DRIFT = 0.01  # as in any steady window,
_DRIFT_ERRORS = 2.5  # with these standard errors on top
_SAME_LEVEL = 0.01  # a pause so near the level of the hold beside it belongs to that hold
_DROP = 0.15  # A fall by this much on one side is the start or the end of the test. The other side then judges alone.

# On a long ramp, a pause also shows as a delay of the whole ramp after it, which noise hides less.
_DELAY_REACHES = (2, 3)  # in windows, on each side
_DELAY_ERRORS = 4.2  # standard errors, on top of
_DELAY_OWN_ERRORS = 2  # these in the pause's own drift
_DELAY_MISFIT = 1.6  # times the noise: with more, it is not one ramp that was delayed

# A pause is a hold if it is beyond doubt, and both signals are well within the limits of a steady window.
_HOLD_ERRORS = 6
_HOLD_DRIFT = 0.005  # plus one standard error
_HOLD_SCATTER = 0.001
_HOLD_SCATTER_NOISES = 1.5
_MOST_HOLD_NOISE = 0.008  # the mean of one window is then within 1 %


def pauses(blocks: Blocks, stretches: list[Span]) -> tuple[list[Span], list[Span]]:
    """Return the pauses outside the `stretches` that are holds, and those that only may be. All are in blocks.

    Policy: see the thresholds above. Each pause is one window long.
    """
    window = blocks.window
    free = ~blocks.idle
    for start, stop in stretches:
        free[start:stop] = False
    ending_at = {stop: (start, stop) for start, stop in stretches}
    starting_at = {start: (start, stop) for start, stop in stretches}
    holds, doubtful = [], []
    for start, stop in _gaps_to_search(blocks, true_spans(free)):
        beside = [hold for hold in (ending_at.get(start), starting_at.get(stop)) if hold]
        reach = _NOISE_REACH_WINDOWS * window
        around = slice(max(start - reach, 0), stop + reach)
        noise = np.maximum(noise_between_blocks(blocks.values[:, around][:, ~blocks.idle[around]]), _LEAST_NOISE)
        # A hold beside the gap may have taken the first blocks of the pause.
        firsts = np.arange(max(start - window // 2, window), min(stop - window // 2, len(blocks.running) - window))
        for first, errors in _best_windows(blocks, firsts, noise[0], beside):
            span = (first, first + window)
            if errors >= _HOLD_ERRORS and start <= first <= stop - window and _is_steady(blocks, first, noise):
                holds.append(span)
            else:
                doubtful.append(span)
    return holds, doubtful


def _gaps_to_search(blocks: Blocks, gaps: list[Span]) -> list[Span]:
    """For speed only: leave out the gaps in which every window drifts as a ramp does."""
    window, last = blocks.window, len(blocks.running) - 1
    is_level = blocks.running.copy()
    for part in slices(len(is_level)):
        allowed = _MOST_DRIFT + _DRIFT_ERRORS * drift_error(blocks.noise[0, part], window)
        is_level[part] &= np.abs(blocks.window_trends.drift[0, part]) <= allowed
    level_so_far = np.cumsum(is_level, dtype=np.int32)
    starts, stops = np.array(gaps, int).reshape(-1, 2).T
    first, final = np.clip(starts - window // 4 - 1, 0, last), np.clip(stops - window + window // 4, 0, last)
    return [gaps[index] for index in np.flatnonzero(level_so_far[final] > level_so_far[first])]


def _best_windows(
    blocks: Blocks, firsts: NDArray[np.intp], noise: Floats, beside: list[Span]
) -> list[tuple[int, float]]:
    """Return the first block of each pause among some windows, and by how many standard errors it is one."""
    if not len(firsts):
        return []
    window, pressure = blocks.window, blocks.values[0]
    means = sliding_window_view(pressure[firsts[0] - window : firsts[-1] + 2 * window], window).mean(axis=1)
    before, level, after = means[: -2 * window], means[window:-window], means[2 * window :]
    rise_before, rise_after = np.array([level - before, after - level]) / magnitude(level)
    starts_test, ends_test = rise_before * np.sign(level) > _DROP, rise_after * np.sign(level) < -_DROP
    is_top = (rise_before * rise_after < 0) & (starts_test != ends_test)
    gentler = np.where(ends_test, rise_before, rise_after)
    direction = np.sign(np.where(is_top, gentler, after - before))
    rise_before, rise_after = direction * np.where(is_top, gentler, [rise_before, rise_after])
    drift, scatter = (values[0, firsts] for values in blocks.window_trends)
    around = (rise_before + rise_after) / 2
    error = drift_error(noise, window)
    errors = (around - direction * drift) / error
    is_pause = (
        blocks.running[firsts]
        & (errors >= _DELAY_OWN_ERRORS)
        & (direction * drift < _PAUSE_DRIFT_SHARE * around)
        & (np.abs(drift) <= _MOST_DRIFT + _DRIFT_ERRORS * error)
        & (np.minimum(rise_before, rise_after) >= _LEAST_DEPARTURE)
    )
    for hold in beside:
        is_pause &= np.abs(level - blocks.part(hold)[0].mean()) > _SAME_LEVEL * np.abs(level)
    faint = np.flatnonzero(is_pause & (errors < _PAUSE_ERRORS))
    is_pause[faint] = _delays_the_ramp(blocks, firsts[faint], noise)

    best: list[int] = []
    candidates = np.flatnonzero(is_pause)
    for index in candidates[np.argsort(np.hypot(drift / np.sqrt(12), scatter)[candidates])]:  # least deviation first
        if all(_is_another_pause(index, other, level, window) for other in best):
            best.append(index)
    return [(int(firsts[index]), float(errors[index])) for index in sorted(best)]


def _delays_the_ramp(blocks: Blocks, firsts: NDArray[np.intp], noise: Floats) -> Mask:
    """Return around which windows the pressure is one straight ramp, but for a stop in the window."""
    window, pressure = blocks.window, blocks.values[0]
    delays = np.zeros(len(firsts), bool)
    for reach in (windows * window for windows in _DELAY_REACHES):
        inside = (firsts >= reach) & (firsts + window + reach <= len(pressure))
        if not inside.any():
            continue
        places = np.arange(-reach, window + reach)
        values = pressure[firsts[inside, np.newaxis] + places]
        values = values / magnitude(values.mean(axis=1, keepdims=True))
        terms = np.column_stack([np.clip(places, -0.5, window - 0.5), places, places**2, np.ones(len(places))])
        inverse = np.linalg.inv(terms.T @ terms)
        factors = values @ terms @ inverse
        scatter = np.sqrt(((values - factors @ terms.T) ** 2).sum(axis=1) / (len(places) - len(inverse)))
        slowing = -factors[:, 0] * np.sign(factors[:, 1])
        is_clear = slowing >= _DELAY_ERRORS * np.maximum(scatter, _LEAST_NOISE) * np.sqrt(inverse[0, 0])
        delays[inside] |= is_clear & (scatter <= _DELAY_MISFIT * noise)
    return delays


def _is_another_pause(index: int, other: int, level: Floats, window: int) -> bool:
    return bool(abs(index - other) >= window and abs(level[index] - level[other]) > _SAME_LEVEL * abs(level[index]))


def _is_steady(blocks: Blocks, first: int, noise: Floats) -> bool:
    drift, scatter = (values[:, first] for values in blocks.window_trends)
    is_level = np.abs(drift) <= _HOLD_DRIFT + drift_error(noise, blocks.window)
    is_calm = scatter <= _HOLD_SCATTER + _HOLD_SCATTER_NOISES * noise
    return bool((is_level & is_calm & (noise <= _MOST_HOLD_NOISE)).all())
