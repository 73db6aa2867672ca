"""A long trace made short enough to draw."""

import math

import numpy as np
from numpy.typing import NDArray

from analysis.rig.steady import Floats

_BUCKETS = 600  # about one for each pixel of a chart's width


def thinned_rows(samples: Floats, buckets: int = _BUCKETS) -> NDArray[np.intp]:
    """Return the rows to draw, of samples in any unit. A missing sample is NaN.

    Policy: keep the lowest and the highest reading in each of `buckets` equal parts, so that no spike is lost.

    >>> thinned_rows(np.array([1.0, 9, 2, 3, np.nan, 0, 4, 4]), 2).tolist()
    [0, 1, 5, 6]
    """
    size = math.ceil(len(samples) / buckets)
    padded = np.full(size * buckets, np.nan)
    padded[: len(samples)] = samples
    parts = padded.reshape(buckets, size)
    missing = np.isnan(parts)
    starts = size * np.arange(buckets)
    lowest = starts + np.where(missing, np.inf, parts).argmin(axis=1)
    highest = starts + np.where(missing, -np.inf, parts).argmax(axis=1)
    rows = np.union1d(lowest, highest)
    kept: NDArray[np.intp] = rows[~missing.ravel()[rows]]
    return kept
