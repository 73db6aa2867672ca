"""Thinning a catalog before a search: a device that a smaller one equals in everything need not be tried."""

import numpy as np

from analysis.tank.arrays import Floats, Ints, Mask

_JUDGES_AT_ONCE = 64  # few enough that a large catalog's table of comparisons stays small


def undominated(size: Floats, merits: Floats) -> Ints:
    """Return, smallest first, the columns of `merits` that none of their `size` or less equals on every line."""
    columns = np.lexsort((-merits.sum(axis=0), size))  # in this order, only an earlier column can beat a later one
    # Unlike indexing, `take` and `compress` keep each line contiguous, which makes comparing it several times quicker.
    merits = merits.take(columns, axis=1)
    if len(columns) > _JUDGES_AT_ONCE:
        # The first column of each size beats most of the others, which leaves few pairs to compare.
        in_order = size[columns]
        kept = _unbeaten(merits, in_order.searchsorted(np.unique(in_order))[:_JUDGES_AT_ONCE])
        columns, merits = columns[kept], merits.compress(kept, axis=1)
    survivors: list[Ints] = []
    while True:
        kept = _unbeaten(merits, np.arange(min(_JUDGES_AT_ONCE, len(columns))))
        if len(columns) <= _JUDGES_AT_ONCE:
            return np.concatenate([*survivors, columns[kept]])
        survivors.append(columns[:_JUDGES_AT_ONCE][kept[:_JUDGES_AT_ONCE]])
        kept[:_JUDGES_AT_ONCE] = False
        columns, merits = columns[kept], merits.compress(kept, axis=1)


def _unbeaten(merits: Floats, judges: Ints) -> Mask:
    """Return which columns of `merits` no earlier column among `judges` equals or beats on every line."""
    beaten = (merits.take(judges, axis=1)[:, :, None] >= merits[:, None, :]).all(axis=0)
    beaten &= judges[:, None] < np.arange(merits.shape[1])
    return np.asarray(~beaten.any(axis=0))
