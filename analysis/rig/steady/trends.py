"""The drift and the scatter of a signal, and spans of it."""

import math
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
    # einsum sums overlapping windows without copying them.
    mean = np.einsum("...i->...", values) / count
    rise = np.einsum("...i,i", values, x) / sum_xx
    mean_square = np.einsum("...i,...i", values, values) / count
    variance = np.maximum(mean_square - mean**2 - rise**2 * sum_xx / count, 0)
    deviation = np.sqrt(variance * count / max(count - 2, 1))
    level = magnitude(mean)
    return Trend(drift=rise / level, scatter=deviation / level)


@lru_cache(maxsize=256)
def _centered_axis(count: int) -> tuple[Floats, float]:
    x = (np.arange(count) - (count - 1) / 2) / count
    return x, float(x @ x)


def drift_error(noise: Floats, count: int) -> Floats:
    """Return the standard error of a drift fitted to `count` values: noise × √(12 / n), in the unit of noise."""
    return noise * math.sqrt(12 / count)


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
