"""The fewest devices, then the least total size, that meet three duties at once: a branch-and-bound search."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.tank.arrays import Floats, Ints, Mask
from analysis.tank.selection import FLOAT_NOISE

_MOST_NODES = 50_000  # for each count of devices; then the best set so far stands, which has the fewest devices already
_SAME_SIZE = 1e-9  # m: a set must be smaller by this much to replace the best so far
_JUDGES_AT_ONCE = 64  # few enough that a large catalog's table of comparisons stays small


@dataclass(frozen=True)
class Candidates:
    """The devices to choose from. `flows` has a line each for outbreathing, inbreathing and fire, in Nm³/h.

    The other arrays have one value for each candidate: its inlet in m, its set pressure in Pa, and its kind.
    """

    flows: Floats
    size: Floats
    setting: Floats
    is_manhole: Mask


def fewest(candidates: Candidates, needs: Floats, max_devices: int) -> list[int] | None:
    """Return the best set that meets the three `needs` in Nm³/h, or None if `max_devices` are too few.

    The set has a candidate's index once for each device. Policy: the best set has the fewest devices and then the least
    sum of sizes, among those in which every manhole is set above every normal vent.
    """
    if not needs.any():
        return []
    # As shares of the need, and no more than all of it, so that any surplus leaves the smaller device ahead.
    shares = np.minimum(candidates.flows / np.where(needs > 0, needs, np.inf)[:, None], 1)
    largest_first = _undominated(shares, candidates)[::-1]
    if not len(largest_first):
        return None
    search = _Search(candidates, shares, largest_first)
    out, inward, fire = (1.0 if need > 0 else 0.0 for need in needs)
    for count in range(1, max_devices + 1):
        best = search.best_of(count, _Partial(out, inward, fire))
        if best:
            return list(best)
    return None


def _undominated(shares: Floats, candidates: Candidates) -> Ints:
    """Return, smallest first, the candidates that none of their kind and of their size or less equals on every duty."""
    size, is_manhole = candidates.size, candidates.is_manhole
    freedom = _setting_freedom(candidates)
    rows = np.flatnonzero(shares.any(axis=0))
    rows = rows[np.lexsort((-freedom[rows], -shares.sum(axis=0)[rows], size[rows]))]
    # In this order, only an earlier row can beat a later one. The last two lines keep the two kinds apart.
    merits = np.array([*shares, freedom, is_manhole, ~is_manhole]).take(rows, axis=1)
    # The first row of each size beats most of the others, which leaves few pairs to compare.
    first_of_size = np.flatnonzero(np.diff(size[rows], prepend=0))
    kept = _unbeaten(merits, first_of_size)
    # Unlike indexing, `take` and `compress` keep each line contiguous, which makes comparing it several times quicker.
    rows, merits = rows[kept], merits.compress(kept, axis=1)
    undominated: list[int] = []
    while len(rows):
        judges = np.arange(min(_JUDGES_AT_ONCE, len(rows)))
        kept = _unbeaten(merits, judges)
        undominated += rows[judges[kept[judges]]].tolist()
        kept[judges] = False
        rows, merits = rows[kept], merits.compress(kept, axis=1)
    return np.array(undominated, np.intp)


def _setting_freedom(candidates: Candidates) -> Ints:
    """Return a number that is higher where a candidate's setting goes with more candidates of the other kind."""
    setting, is_manhole = candidates.setting, candidates.is_manhole
    vents_below = np.sort(setting[~is_manhole]).searchsorted(setting)
    manholes_not_above = np.sort(setting[is_manhole]).searchsorted(setting, "right")
    return np.where(is_manhole, vents_below, -manholes_not_above)


def _unbeaten(merits: Floats, judges: Ints) -> Mask:
    """Return which columns of `merits` no earlier column among `judges` equals or beats on every line."""
    beaten = judges[:, None] < np.arange(merits.shape[1])
    for merit in merits:
        beaten &= merit[judges, None] >= merit
    return np.asarray(~beaten.any(axis=0))


class _Item(NamedTuple):
    """A candidate, with its flows as shares of the needs."""

    size: float
    out: float
    inward: float
    fire: float
    setting: float
    is_manhole: bool
    candidate: int


class _Bound(NamedTuple):
    """The most that any one item from some place onward gives."""

    out: float
    inward: float
    fire: float
    all_three: float
    inward_and_fire: float
    out_per_size: float
    inward_per_size: float
    fire_per_size: float


class _Partial(NamedTuple):
    """A set that is being built: the share of each duty that is still unmet, and what has been chosen."""

    out: float
    inward: float
    fire: float
    size: float = 0.0
    highest_vent: float = -math.inf
    lowest_manhole: float = math.inf
    chosen: tuple[int, ...] = ()

    def adding(self, item: _Item) -> "_Partial":
        return _Partial(
            self.out - item.out,
            self.inward - item.inward,
            self.fire - item.fire,
            self.size + item.size,
            self.highest_vent if item.is_manhole else max(self.highest_vent, item.setting),
            min(self.lowest_manhole, item.setting) if item.is_manhole else self.lowest_manhole,
            (*self.chosen, item.candidate),
        )


class _Search:
    """Items stand largest first, and a set takes them in that order, so that each set is tried once."""

    def __init__(self, candidates: Candidates, all_shares: Floats, rows: Ints) -> None:
        size, shares = candidates.size[rows], all_shares[:, rows]
        columns = (size, *shares, candidates.setting[rows], candidates.is_manhole[rows], rows)
        self._items = [_Item(*values) for values in zip(*(column.tolist() for column in columns), strict=True)]
        _, inward, fire = shares
        gives = np.array([*shares, shares.sum(axis=0), inward + fire, *(shares / size)])
        most_onward = np.maximum.accumulate(gives[:, ::-1], axis=1)[:, ::-1]
        self._bounds = [_Bound(*values) for values in most_onward.T.tolist()]
        self._smallest = self._items[-1].size
        self._best: tuple[int, ...] = ()
        self._best_size = math.inf
        self._nodes = 0

    def best_of(self, count: int, empty: _Partial) -> tuple[int, ...]:
        """Return the smallest set of `count` devices, or an empty one if there is none."""
        self._nodes = 0
        self._extend(empty, start=0, left=count)
        return self._best

    def _extend(self, partial: _Partial, start: int, left: int) -> None:
        """Try each way to add `left` more items, from the item at `start` onward."""
        self._nodes += 1
        out, inward, fire, size, highest_vent, lowest_manhole, chosen = partial
        for index in range(start, len(self._items)):
            most = self._bounds[index]
            too_few_left = (
                out > left * most.out
                or inward > left * most.inward
                or fire > left * most.fire
                or out + inward + fire > left * most.all_three + FLOAT_NOISE
                or inward + fire > left * most.inward_and_fire + FLOAT_NOISE
            )
            if too_few_left or self._nodes > _MOST_NODES:
                return
            room = self._best_size - size - _SAME_SIZE
            too_little_room = room < math.inf and (
                out > room * most.out_per_size
                or inward > room * most.inward_per_size
                or fire > room * most.fire_per_size
            )
            if too_little_room:
                return
            item = self._items[index]
            if item.size + (left - 1) * self._smallest > room:
                continue
            settings_clash = item.setting <= highest_vent if item.is_manhole else item.setting >= lowest_manhole
            if settings_clash:
                continue
            if left > 1:
                self._extend(partial.adding(item), index, left - 1)
            elif item.out >= out and item.inward >= inward and item.fire >= fire:
                self._best = (*chosen, item.candidate)
                self._best_size = size + item.size
