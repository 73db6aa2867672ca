"""Work on a log's channels without copying them whole, since each may have tens of millions of samples."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

# Makes the array for a result with so many rows. The caller knows where there is room for a long one.
NewArray = Callable[[int], NDArray[np.float64]]

SLICE_ROWS = 250_000


def slices(rows: int) -> Iterator[slice]:
    """Divide rows into parts that are short enough to copy."""
    return (slice(start, min(start + SLICE_ROWS, rows)) for start in range(0, rows, SLICE_ROWS))


def interpolated(values: NDArray[np.float64], known: NDArray[np.bool_], new_array: NewArray) -> NDArray[np.float64]:
    """Return values in any unit, with a straight line through the rows that are not `known`. One must be.

    >>> interpolated(np.array([9.0, 1, 9, 3]), np.array([False, True, False, True]), np.empty).tolist()
    [1.0, 1.0, 2.0, 3.0]
    """
    filled = new_array(len(values))
    last_before: list[int] = []
    for part in slices(len(values)):
        rows = np.concatenate([np.array(last_before, np.intp), part.start + np.flatnonzero(known[part])])
        last_before = rows[-1:].tolist()
        if known[part.stop :].any():
            rows = np.append(rows, part.stop + known[part.stop :].argmax())
        filled[part] = np.interp(np.arange(part.start, part.stop), rows, values[rows])
    return filled
