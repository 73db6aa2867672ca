"""Which devices meet each duty of a tank, and the one set that is recommended."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.core.curve import RatedCurve
from analysis.tank.arrays import Floats, Ints
from analysis.tank.cases import Case
from analysis.tank.catalog import Catalog, Side
from analysis.tank.credit import Credits
from analysis.tank.judging import judge, margin_needed
from analysis.tank.obstacles import obstacle
from analysis.tank.recommendation import recommend
from analysis.tank.requirement import Requirement
from analysis.tank.selection import FLOAT_NOISE, Device, Selection
from analysis.tank.tank import DUTIES, Duty

USUAL_MAX_COUNT = 4
POLICIES = (
    "A device is credited with its rated flow at the tank's limit, less any back pressure. Below its first rated point "
    "it gets nothing, and above its last, that last flow.",
    "The recommended set avoids, where it can, a manhole that opens in normal use, a seat that leaks, and an open vent "
    "on a volatile liquid. It then has the fewest devices, and then the least total size. Each setting is the highest "
    "at which all of that still holds, which loses the least vapor.",
    "At a site below 101.325 kPa, the credit is times √(site pressure / 101.325 kPa).",
    "The tank's piping and arrester count on pressure and on vacuum, except where a vent states its own. Unless a bore "
    "is given, a line is steel pipe of standard wall and of the device's size.",
)
_SETTINGS_CLASH = "No manhole is set above the normal vents that this tank needs. Add one with a higher setting."
_OTHER_SIDE = (
    "This set needs a device that serves pressure and vacuum, but has no setting within the tank's limits for one of "
    "them. Add a device with a lower setting, or one that serves only the other."
)


@dataclass(frozen=True)
class Options:
    """For one duty, each device that meets it alone: its curve's row in `side`, the least count, and their Nm³/h."""

    duty: Duty
    side: Side
    rows: Ints
    counts: Ints
    capacities: Floats

    def __iter__(self) -> Iterator[tuple[RatedCurve, int, float]]:
        """Yield each device's curve, count and joint capacity."""
        curves = self.side.curves
        chosen = [curves[row] for row in self.rows.tolist()]
        return zip(chosen, self.counts.tolist(), self.capacities.tolist(), strict=True)

    def ranked_by(self, *keys: Floats) -> list[tuple[RatedCurve, int, float]]:
        """Return the options by rising count, and then by each of `keys`, which have one value for each option."""
        unranked = list(self)
        return [unranked[index] for index in np.lexsort((*reversed(keys), self.counts)).tolist()]


@dataclass(frozen=True)
class Match:
    """A tank's requirement, and the set that is recommended, chosen or installed.

    Its options are the devices of `offered` of which `max_count` or fewer meet a duty.
    """

    need: Requirement
    selection: Selection
    offered: Catalog
    max_count: int

    @cached_property
    def options(self) -> list[Options]:
        """The options of each duty that needs any flow. A farm's table shows none, so they are found when asked for."""
        credits = Credits(self.offered, self.need.tank)
        return [_options(case, credits, self.max_count) for case in self.need.cases if case.flow and not case.upsets]


def most_devices(max_count: int) -> int:
    """Return how many devices a set may have: `max_count` for each of the three duties. An upset adds none."""
    return len(DUTIES) * max_count


def match(need: Requirement, catalog: Catalog, max_count: int = USUAL_MAX_COUNT) -> Match:
    """Return the options and the recommended set for a tank, by the rules in `POLICIES`.

    An option has up to `max_count` devices. If no set meets all cases, the faults say why, and the set serves the
    cases that can be served.
    """
    credits = Credits(catalog, need.tank)
    devices = recommend(need.cases, credits, most_devices(max_count))
    obstacles: list[str] = []
    if devices is None:
        devices, obstacles = _partial_set(need.cases, credits, max_count)
    return Match(need, judge(need, devices, obstacles), catalog, max_count)


def _partial_set(cases: list[Case], credits: Credits, max_count: int) -> tuple[list[Device], list[str]]:
    """Return a set for the cases that can be served, and why there is none for all."""
    reasons = {case: obstacle(case, credits, max_count) for case in cases}
    obstacles = [reason for reason in reasons.values() if reason]
    served = [case for case in cases if not reasons[case]]
    max_devices = most_devices(max_count)
    devices = recommend(served, credits, max_devices) if obstacles else None
    if devices is None:
        devices = recommend(served, credits, max_devices, one_sided=True)
        if devices is not None and not obstacles:
            obstacles = [_OTHER_SIDE]
    if devices is None:  # each of these cases can be met alone, so it is the settings that clash
        obstacles.append(_SETTINGS_CLASH)
        without_manholes = [case for case in served if not case.manholes_count]
        devices = recommend(without_manholes, credits, max_devices, one_sided=True)
    return devices or [], obstacles


def _options(case: Case, credits: Credits, max_count: int) -> Options:
    """count = ⌈required / credit⌉. Policy: each device is given at its highest setting that needs the least count."""
    required = (case.flow or 0.0) * (1 + margin_needed(case, credits.tank))
    side, flows = credits.catalog.sides[case.service], credits.of(case)
    rows = np.flatnonzero(max_count * flows >= required)
    counts = np.maximum(np.ceil(required / flows[rows] - FLOAT_NOISE), 1).astype(np.intp)
    devices = side.device[rows]
    ranked = np.lexsort((-rows, counts, devices))
    is_first_of_device = np.ones(len(rows), bool)
    is_first_of_device[1:] = devices[1:] != devices[:-1]  # the rows are in order of device, as `ranked` is
    best = ranked[is_first_of_device]
    return Options(case.duty, side, rows[best], counts[best], counts[best] * flows[rows[best]])
