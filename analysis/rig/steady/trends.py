"""The drift and the scatter of a signal, and spans of it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Span = tuple[int, int]  # start and stop, as in a slice

_DEVIATION_PER_BEND = 0.6  # normal noise's standard deviation over the median size of its second differences


class Trend(NamedTuple):
    """A fitted line's rise from end to end, and the standard deviation about it. Both are fractions of the mean."""

    drift: Floats
    scatter: Floats


def magnitude(values: Floats) -> Floats:
    """Return absolute values that are never quite zero, so that they can be divided by."""
    return np.maximum(np.abs(values), 1e-12)


def trend(values: Floats) -> Trend:
    """Fit a straight line by least squares along the last axis, to evenly spaced values in any unit.

    With x from −½ to ½: drift = Σxy / Σx², and scatter² = Σ(y − line)² / (n − 2). Both are then divided by the mean.

    >>> round(float(trend(np.linspace(99, 101, 1000)).drift), 4)
    0.02
    """
    count = values.shape[-1]
    x, sum_xx = _centered_axis(count)
    mean_square = np.einsum("...i,...i", values, values) / count
    return _from_sums(values.sum(axis=-1) / count, values @ x / sum_xx, mean_square, count)


def trends_of_windows(values: Floats, count: int) -> Trend:
    """Return the `trend` of each row in each run of `count` values."""
    x, sum_xx = _centered_axis(count)

    def sums(rows: Floats, weights: Floats) -> Floats:
        return np.array([np.correlate(row, weights) for row in rows])

    ones = np.ones(count)
    return _from_sums(sums(values, ones) / count, sums(values, x) / sum_xx, sums(values**2, ones) / count, count)


def trends_of_spans(values: Floats, spans: Sequence[Span]) -> Trend:
    """Return the `trend` of each row in each span. It is quicker, as it sums all the spans in one pass."""
    starts, stops = np.array(spans).T
    first, counts = starts.min(), stops - starts
    part = np.pad(values[:, first : stops.max()], ((0, 0), (0, 1)))  # reduceat takes no index past the end
    edges = np.ravel(spans) - first
    mean, moment, mean_square = (
        np.add.reduceat(terms, edges, axis=1)[:, ::2] / counts
        for terms in (part, part * np.arange(part.shape[1]), part**2)
    )
    rise = (moment - mean * ((starts + stops - 1) / 2 - first)) / counts / _mean_xx(counts)
    return _from_sums(mean, rise, mean_square, counts)


def _from_sums(mean: Floats, rise: Floats, mean_square: Floats, count: int | NDArray[np.intp]) -> Trend:
    variance = np.maximum(mean_square - mean**2 - rise**2 * _mean_xx(count), 0)
    deviation = np.sqrt(variance * count / np.maximum(count - 2, 1))
    level = magnitude(mean)
    return Trend(drift=rise / level, scatter=deviation / level)


def _mean_xx(count: int | NDArray[np.intp]) -> Floats:
    """Return the mean of x² over `count` evenly spaced places between −½ and ½."""
    return np.asarray((1 - 1 / count**2) / 12)


@lru_cache(maxsize=256)
def _centered_axis(count: int) -> tuple[Floats, float]:
    x = (np.arange(count) - (count - 1) / 2) / count
    return x, float(x @ x)


def drift_error(noise: Floats, count: int | NDArray[np.intp]) -> Floats:
    """Return the standard error of a drift fitted to `count` values: noise × √(12 / n), in the unit of noise."""
    error: Floats = noise * (12 / count) ** 0.5
    return error


def noise_between_blocks(values: Floats) -> Floats:
    """Return each row's noise as a fraction of its level, from its second differences, which a ramp does not have."""
    bends = np.abs(np.diff(values, 2)) / magnitude(values[:, 1:-1])
    noise: Floats = _DEVIATION_PER_BEND * np.median(bends, axis=1)
    return noise


def true_spans(mask: Mask) -> list[Span]:
    """Return each unbroken span of True.

    >>> true_spans(np.array([True, True, False, True]))
    [(0, 2), (3, 4)]
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
