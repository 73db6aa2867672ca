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
    size = max(math.ceil(len(samples) / buckets), 1)
    rows = set()
    for start in range(0, len(samples), size):
        part = samples[start : start + size]
        if not np.isnan(part).all():
            rows |= {start + int(np.nanargmin(part)), start + int(np.nanargmax(part))}
    return np.array(sorted(rows), np.intp)
