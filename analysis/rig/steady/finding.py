"""Finding the stretches of a log in which pressure and flow are both steady.

Steady windows that follow each other make a stretch. It is split while it drifts too far as a whole, trimmed to its
level, and dropped if it is only a piece of a ramp. Two pieces of one hold are then joined again.

Drift, scatter and noise are fractions of the signal's level. Most limits have a fixed part, for a clean signal, and a
part that grows with the log's own noise, so that noise and ripple do not break a hold.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.rig.long_arrays import slices
from analysis.rig.steady.blocks import Blocks
from analysis.rig.steady.trends import (
    Floats,
    Mask,
    Span,
    drift_error,
    noise_between_blocks,
    trend,
    trends_of_spans,
    true_spans,
)

# The drift allowed in one window: a fifth of the ±5 % within which API 2000 wants K.
_WINDOW_DRIFT = 0.01
_WINDOW_DRIFT_ERRORS = 2.5  # standard errors on top, which noise alone exceeds in about one window of a hundred
# The scatter allowed in one window. More than its level's usual noise is a step or an upset.
_WINDOW_SCATTER = 0.0025
_WINDOW_SCATTER_NOISES = 2.5
# The scatter that no noise excuses: the mean of such readings says too little against a band of ±5 %.
MOST_SCATTER = 0.05

# The drift allowed over a whole stretch, so that its mean is within 1 % of both ends.
STRETCH_DRIFT = 0.02
_STRETCH_DRIFT_ERRORS = 3  # standard errors on top, so that noise alone hardly ever splits a hold

# The ends of a stretch are trimmed until they are within a band about its median.
_BAND_NOISES = 3  # nearly all of a hold's own noise is inside it
_NARROWEST_BAND = 0.002  # so that a clean signal is not trimmed for a difference that does not matter
# Among holds of fewer windows than this, the corners of the ramps count as the log's noise, so each has its own too.
_CORNERED_WINDOWS = 2.5
RIPPLE_OVER_NOISE = 3  # a quick ripple scatters up to this many times more than it shows from block to block

# A piece that was split from a ramp is still on it if it keeps this share of the ramp's slope,
_RAMP_SLOPE_SHARE = 0.5
_NEGLIGIBLE_DRIFT = 0.0025  # unless it drifts too little to matter.

# A stretch of fewer windows than this can look level by noise alone, so it is also judged with its surroundings.
_SHORT_STRETCH_WINDOWS = 5
# They are a ramp if they drift by this much over the stretch's length,
_SURROUNDING_DRIFT = 0.01
_SURROUNDING_SCATTER_RATIO = 1.5  # and one line fits them nearly as well as a line fits the stretch alone.

# Two stretches are one hold if only a brief upset parts them, and they differ by less than this plus the noise.
_LONGEST_UPSET_WINDOWS = 0.5
_SAME_LEVEL = 0.005

_SPANS_AT_ONCE = 200  # for speed only: many are summed in one pass, and more would need more memory


class _Piece(NamedTuple):
    """A span of steady windows that does not drift too far as a whole. Each array has a value for each signal."""

    span: Span
    drift: Floats
    noise: Floats
    ramp_slope: Floats | None  # the drift in one block of the span that this was cut from, if it was cut


def steady_stretches(blocks: Blocks) -> list[Span]:
    """Return the steady stretches, in blocks and in order. Each is at least one window long, and none overlap.

    Policy: see the thresholds above.
    """
    stretches: list[Span] = []
    for start, stop in _level_pieces(blocks):
        if stretches and _is_same_hold(blocks, stretches[-1], (start, stop)):
            last_start, last_stop = stretches.pop()
            stretches.append((last_start, max(stop, last_stop)))
            continue
        if stretches:
            start = max(start, stretches[-1][1])
        if stop - start >= blocks.window:
            stretches.append((start, stop))
    return stretches


def _level_pieces(blocks: Blocks) -> Iterator[Span]:
    steady = np.concatenate([_steady_windows(blocks, part) for part in slices(len(blocks.running))])
    covered = [(first, stop - 1 + blocks.window) for first, stop in true_spans(steady)]
    for batch in range(0, len(covered), _SPANS_AT_ONCE):
        pieces = _split_while_drifting(blocks, covered[batch : batch + _SPANS_AT_ONCE], ramp_slope=None)
        trimmed = [(span, piece) for piece in pieces if (span := _trimmed(blocks, piece))]
        if trimmed:
            yield from _level_spans(blocks, trimmed)


def _steady_windows(blocks: Blocks, part: slice) -> Mask:
    drift, scatter, noise = (values[:, part] for values in (*blocks.window_trends, blocks.noise))
    allowed_drift = _WINDOW_DRIFT + _WINDOW_DRIFT_ERRORS * drift_error(noise, blocks.window)
    allowed_scatter = np.minimum(_WINDOW_SCATTER + _WINDOW_SCATTER_NOISES * noise, MOST_SCATTER)
    steady = (np.abs(drift) <= allowed_drift) & (scatter <= allowed_scatter)
    both_steady: Mask = blocks.running[part] & steady.all(axis=0)
    return both_steady


def _split_while_drifting(blocks: Blocks, spans: list[Span], ramp_slope: Floats | None) -> Iterator[_Piece]:
    """Cut each span in two, and each part again, until no piece drifts too far."""
    spans = [(start, stop) for start, stop in spans if stop - start >= blocks.window]
    if not spans:
        return
    drifts = trends_of_spans(blocks.values, spans).drift
    noises = blocks.noise_in(spans)
    allowed = STRETCH_DRIFT + _STRETCH_DRIFT_ERRORS * drift_error(noises, np.diff(spans).ravel())
    too_far = np.asarray((np.abs(drifts) > allowed).any(axis=0))
    for (start, stop), drift, noise, is_cut in zip(spans, drifts.T, noises.T, too_far, strict=True):
        if is_cut:
            cut = start + _change_point(blocks.values[np.argmax(np.abs(drift)), start:stop])
            yield from _split_while_drifting(blocks, [(start, cut), (cut, stop)], drift / (stop - start))
        else:
            yield _Piece(span=(start, stop), drift=drift, noise=noise, ramp_slope=ramp_slope)


def _change_point(signal: Floats) -> int:
    """Return where a signal's level most likely changes: where the running sum of its deviations is largest."""
    running_sum = np.cumsum(signal - signal.mean())
    return int(np.argmax(np.abs(running_sum[:-1]))) + 1


def _trimmed(blocks: Blocks, piece: _Piece) -> Span | None:
    """Return a piece without the ends that are off its level, or None if less than a window is left."""
    values = blocks.part(piece.span)
    middle = values.shape[1] // 2
    median = np.partition(values, middle)[:, middle : middle + 1]
    noise, drift = piece.noise, np.abs(piece.drift)
    if values.shape[1] < _CORNERED_WINDOWS * blocks.window:
        noise = np.minimum(noise, noise_between_blocks(values) * RIPPLE_OVER_NOISE)
        drift = np.minimum(drift, STRETCH_DRIFT)
    # A drift that was allowed puts each end half of that drift from the median.
    band = np.maximum(_BAND_NOISES * noise, _NARROWEST_BAND) + drift / 2
    in_band = np.abs(values - median) <= band[:, np.newaxis] * np.abs(median)
    (on_level,) = (in_band[0] & in_band[1]).nonzero()
    if not len(on_level):
        return None
    start, stop = piece.span[0] + int(on_level[0]), piece.span[0] + int(on_level[-1]) + 1
    if stop - start < blocks.window:
        return None
    return start, stop


def _level_spans(blocks: Blocks, trimmed: list[tuple[Span, _Piece]]) -> Iterator[Span]:
    """Return the trimmed spans of pieces that are level, and not part of a ramp that passed the looser limits."""
    spans = [span for span, _ in trimmed]
    drifts, scatters = trends_of_spans(blocks.values, spans)
    lengths, noises = np.diff(spans).ravel(), np.array([piece.noise for _, piece in trimmed]).T
    # On a noisy ramp some window always passes by chance, so here noise excuses only one standard error.
    allowed = _WINDOW_DRIFT * lengths / blocks.window + drift_error(noises, lengths)
    for index in np.flatnonzero((np.abs(drifts) <= allowed).all(axis=0)).tolist():
        span, piece = trimmed[index]
        length = span[1] - span[0]
        if piece.ramp_slope is not None and _keeps_slope(drifts[:, index], length, piece.ramp_slope):
            continue
        is_short = length < _SHORT_STRETCH_WINDOWS * blocks.window
        if not (is_short and _is_inside_ramp(blocks, span, scatters[:, index])):
            yield span


def _keeps_slope(drift: Floats, length: int, ramp_slope: Floats) -> bool:
    """Return whether a piece goes on with the ramp that it was cut from, in the signal that ramped most."""
    signal = np.argmax(np.abs(ramp_slope))
    share = drift[signal] / length / ramp_slope[signal]
    return bool(share > _RAMP_SLOPE_SHARE and abs(drift[signal]) > _NEGLIGIBLE_DRIFT)


def _is_inside_ramp(blocks: Blocks, span: Span, scatter: Floats) -> bool:
    """Return whether a span and its own length on either side of it lie on one sloping line."""
    start, stop = span
    length = stop - start
    surroundings = blocks.part((max(start - length, 0), stop + length))
    if surroundings.shape[1] < 2 * length:  # the log has too little else to judge by
        return False
    around = trend(surroundings)
    sloping = np.abs(around.drift) * length / surroundings.shape[1] > _SURROUNDING_DRIFT
    straight = around.scatter <= _SURROUNDING_SCATTER_RATIO * scatter
    return bool((sloping & straight).any())


def _is_same_hold(blocks: Blocks, first: Span, second: Span) -> bool:
    if second[0] - first[1] > _LONGEST_UPSET_WINDOWS * blocks.window:
        return False
    first_level, second_level = blocks.part(first).mean(axis=1), blocks.part(second).mean(axis=1)
    allowed = _SAME_LEVEL + blocks.noise_in([second])[:, 0]
    return bool((np.abs(second_level - first_level) <= allowed * np.abs(first_level)).all())
