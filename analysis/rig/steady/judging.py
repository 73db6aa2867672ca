"""Judging steady stretches: which hunt, which still drift or lag, and which were too low to tell from idle.

Spans are in blocks. Drift, scatter and noise are fractions of the signal's level.
"""

import numpy as np

from analysis.rig.steady.blocks import Blocks
from analysis.rig.steady.finding import MOST_SCATTER, RIPPLE_OVER_NOISE, STRETCH_DRIFT
from analysis.rig.steady.trends import Floats, Span, magnitude, noise_between_blocks, trend, true_spans

# A controller that hunts swings slowly about one level, and each crest and trough looks like a short hold.
_LARGEST_SWING = 0.06  # from a crest to the next trough; a test's own steps are mostly larger
_LONGEST_CREST_WINDOWS = 3  # a longer stretch was held on purpose
_LONGEST_SWING_WINDOWS = 3  # between a crest and a trough; after a longer time they are separate holds
_FEWEST_TURNS = 2  # up, down and up again: one turn is only a test that went up and came back
_TURNING_SHARE = 0.5  # of the steps; a staircase that turns now and then is not hunting
_HUNTING_DRIFT = 0.03  # over all the swings; with more, there is no one level to report
_HUNTING_SCATTER = 0.03  # half of the largest swing; with more, something else happened between the crests

# A stretch that drifts by more than this has not settled, though it is steady enough to use.
_SETTLED_DRIFT = 0.0075
_SETTLED_DRIFT_ERRORS = 5  # standard errors, so that noise alone gives no warning even among thousands of holds
# A short stretch that bows by as much, and as surely, may be the crest of a swing that a ramp cut short.
# A slow sensor nears its reading ever more slowly. It lags if it moved this much faster just before the stretch,
_LAG_SLOWING = 1.5
_LAG_OTHER_SHARE = 0.3  # while the other signal moved less than this share as much. A real change of pressure gives ½.

# The true idle level is this quantile of the idle blocks. It is low because faint holds may fill most of them.
_TRUE_IDLE_QUANTILE = 0.1
_ABOVE_TRUE_IDLE = 4  # a faint hold is this many times higher, and so is not a zero error that has wandered
# Of the log's highest reading. Anything lower is within a sensor's resolution.
_FAINTEST_PRESSURE = 1e-4
_FAINTEST_FLOW = 2e-3
_FAINT_RAMP_SHARE = 0.25  # of a faint span, at each end: its ramps count as idle too, and are left out to judge it
_FAINT_STEP_DRIFT = 0.01  # a window of a faint span is level if it drifts and scatters less,
_FAINT_STEP = 0.05  # and has a step in it if it drifts more than this
_FAINT_DRIFT_SCATTERS = 2  # on top of STRETCH_DRIFT, as the log's noise is not measured where it is idle


def join_hunting(blocks: Blocks, stretches: list[Span]) -> tuple[list[Span], list[Span]]:
    """Return the ordinary stretches, and one span for each series of crests and troughs about one level.

    Policy: a hunting controller gives one point, the mean of its swings, and not a high and a low point for each.
    """
    if not stretches:
        return [], []
    starts, stops = np.array(stretches).T
    levels = blocks.means(starts, stops)
    short = stops - starts < _LONGEST_CREST_WINDOWS * blocks.window
    # These have one entry for each step from a stretch to the next.
    small = (np.abs(np.diff(levels)) <= _LARGEST_SWING * np.abs(levels[:, 1:])).all(axis=0)
    quick = starts[1:] - stops[:-1] <= _LONGEST_SWING_WINDOWS * blocks.window
    swings = small & quick & short[:-1] & short[1:]

    hunting = []
    joined: set[Span] = set()
    for first, last in true_spans(swings):
        span = (stretches[first][0], stretches[last][1])
        if _goes_up_and_down(levels[:, first : last + 1]) and _stays_about_one_level(blocks.part(span)):
            hunting.append(span)
            joined.update(stretches[first : last + 1])
    return [stretch for stretch in stretches if stretch not in joined], hunting


def _goes_up_and_down(levels: Floats) -> bool:
    """Return whether the levels of stretches keep turning back, in the signal that varies more."""
    signal = np.argmax(np.ptp(levels, axis=1) / np.abs(levels[:, 0]))
    steps = np.diff(levels[signal])
    turns = np.count_nonzero(steps[1:] * steps[:-1] < 0)
    return bool(turns >= _FEWEST_TURNS and turns >= _TURNING_SHARE * len(steps))


def _stays_about_one_level(values: Floats) -> bool:
    drift, scatter = trend(values)
    return bool((np.abs(drift) < _HUNTING_DRIFT).all() and (scatter < _HUNTING_SCATTER).all())


def unsettled(blocks: Blocks, stretches: list[Span]) -> tuple[list[Span], list[Span]]:
    """Return the stretches that only drift or bow, and those in which one signal lags behind the other.

    The drift is taken between the first and the last third of a stretch, which are two thirds of it apart.

    Policy: while one sensor is still catching up, pressure and flow do not belong together and give a wrong K.
    """
    if not stretches:
        return [], []
    starts, stops = np.array(stretches).T
    third = (stops - starts) // 3
    first_third = blocks.means(starts, starts + third)
    last_third = blocks.means(stops - 1 - third, stops - 1)  # the last block may hold the start of the next ramp
    drifts = 3 / 2 * (last_third - first_third) / magnitude(last_third)
    noise = blocks.noise_in(stretches)
    # Steps and corners raise the log's noise, and must not excuse a drift.
    for index in np.flatnonzero((np.abs(drifts) > _SETTLED_DRIFT).any(axis=0)):
        own_noise = noise_between_blocks(blocks.part(stretches[index]))
        noise[:, index] = np.minimum(noise[:, index], RIPPLE_OVER_NOISE * own_noise)
    errors = 3 / 2 * noise * np.sqrt(2 / third)
    moving = np.abs(drifts) > np.maximum(_SETTLED_DRIFT, _SETTLED_DRIFT_ERRORS * errors)

    drifting, lagging = [], []
    for index in np.flatnonzero(moving.any(axis=0)):
        drift = drifts[:, index]
        slow_signal = int(np.argmax(np.where(moving[:, index], np.abs(drift), 0)))
        if _lags(blocks, stretches[index], drift, slow_signal):
            lagging.append(stretches[index])
        else:
            drifting.append(stretches[index])
    for index in np.flatnonzero(~moving.any(axis=0) & (stops - starts < _LONGEST_CREST_WINDOWS * blocks.window)):
        if _bows(blocks.part(stretches[index])):
            drifting.append(stretches[index])
    return sorted(drifting), lagging


def _bows(values: Floats) -> bool:
    """Return whether a parabola through either signal stands clearly off its chord."""
    count = values.shape[1]
    terms = np.vander(np.linspace(-1, 1, count), 3)
    relative = (values / magnitude(values.mean(axis=1, keepdims=True))).T
    factors, misfits, *_ = np.linalg.lstsq(terms, relative)
    errors = np.sqrt(misfits / (count - 3) * np.linalg.inv(terms.T @ terms)[0, 0])
    return bool((np.abs(factors[0]) > np.maximum(_SETTLED_DRIFT, _SETTLED_DRIFT_ERRORS * errors)).any())


def _lags(blocks: Blocks, stretch: Span, drift: Floats, slow: int) -> bool:
    """Return whether the signal in row `slow` is slowing down on its way to a level that the other has reached."""
    start, stop = stretch
    if start < blocks.window:  # the log does not show what came before
        return False
    other = 1 - slow
    drift_before = trend(blocks.part((start - blocks.window, start))).drift
    slope_before, slope = drift_before[slow] / blocks.window, drift[slow] / (stop - start)
    slowing = slope_before / slope > _LAG_SLOWING
    alone_before = abs(drift_before[other]) < _LAG_OTHER_SHARE * abs(drift_before[slow])
    alone_now = abs(drift[other]) < _LAG_OTHER_SHARE * abs(drift[slow])
    return bool(slowing and alone_before and alone_now)


def faint_stretches(blocks: Blocks) -> list[Span]:
    """Return the steady stretches that count as idle, though both signals stand well above the log's true idle.

    Policy: they make no point, but the technician is told, so that a low test point is never lost in silence.
    """
    if not blocks.idle.any():
        return []
    levels = np.abs(blocks.values)
    true_idle = np.quantile(levels[:, blocks.idle], _TRUE_IDLE_QUANTILE, axis=1)
    faintest = np.array([_FAINTEST_PRESSURE, _FAINTEST_FLOW]) * blocks.highest
    lowest = np.maximum(_ABOVE_TRUE_IDLE * true_idle, faintest)
    raised = blocks.idle & (levels > lowest[:, np.newaxis]).all(axis=0)
    return [
        (start, stop)
        for start, stop in true_spans(raised)
        if stop - start >= blocks.window
        and (_has_steady_middle(levels[:, start:stop]) or _has_steady_steps(blocks, (start, stop)))
    ]


def _has_steady_steps(blocks: Blocks, span: Span) -> bool:
    """Return whether a span has level windows and steps between them, as in several holds in a row."""
    drift, scatter = (values[:, span[0] : span[1] - blocks.window + 1] for values in blocks.window_trends)
    level = np.maximum(np.abs(drift), scatter).max(axis=0) < _FAINT_STEP_DRIFT
    return bool(level.sum() >= blocks.window and len(true_spans(level)) > 1 and np.abs(drift).max() > _FAINT_STEP)


def _has_steady_middle(levels: Floats) -> bool:
    length = levels.shape[1]
    ramp = int(_FAINT_RAMP_SHARE * length)
    drift, scatter = trend(levels[:, ramp : length - ramp])
    allowed_drift = STRETCH_DRIFT + _FAINT_DRIFT_SCATTERS * scatter
    return bool((np.abs(drift) < allowed_drift).all() and (scatter < MOST_SCATTER).all())
