"""Which devices meet each duty of a tank, the one set that is recommended, and what stands in the way of one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analysis.core.curve import RatedCurve
from analysis.tank.arrays import Floats, Ints
from analysis.tank.catalog import Catalog, Side
from analysis.tank.credit import Credits
from analysis.tank.limits import duty_limit, open_vent_objection
from analysis.tank.piping import is_piped
from analysis.tank.recommendation import recommend
from analysis.tank.requirement import Requirement
from analysis.tank.selection import FLOAT_NOISE, Selection, judge
from analysis.tank.tank import DUTIES, SERVICE_OF, Duty

USUAL_MAX_COUNT = 4
POLICIES = (
    "A device is credited with its rated flow at the tank's limit. Below its first rated point it gets nothing, and "
    "above its last, that last flow.",
    "The recommended set has the fewest devices, then the least total size. Each setting is then the highest at "
    "which all three duties are still met, which loses the least vapor. It is lower where that keeps a manhole shut "
    "in normal use.",
    "At a site below 101.325 kPa, the credit is times √(site pressure / 101.325 kPa).",
    "Piping and the arrester are of the device's inlet size, and count on pressure and on vacuum.",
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
    """A tank's requirement, the options for each duty, and the set that is recommended or installed."""

    need: Requirement
    options: list[Options]
    selection: Selection


def match(need: Requirement, catalog: Catalog, max_count: int = USUAL_MAX_COUNT) -> Match:
    """Return the options and the recommended set for a tank, by the rules in `POLICIES`.

    An option has up to `max_count` devices, and the set up to that many for each of the three duties. If no set meets
    all duties, the faults say why, and the set serves the duties that can be served.
    """
    credits = Credits(catalog, need.tank)
    needs = {duty: need.of(duty) or 0.0 for duty in DUTIES}
    max_devices = len(DUTIES) * max_count
    choices = recommend(needs, credits, max_devices)
    faults = []
    if choices is None:
        unserved = [duty for duty in DUTIES if needs[duty] > max_count * credits.flows[duty].max(initial=0)]
        faults = [_obstacle(need, duty, credits, max_count) for duty in unserved]
        if not unserved:  # each duty can be met alone, so it is the settings that clash
            unserved = ["emergency"]
            faults = ["No manhole is set above the normal vents that this tank needs. Add one with a higher setting."]
        choices = recommend(needs | dict.fromkeys(unserved, 0.0), credits, max_devices)
    selection = replace(judge(need, choices or [], credits), faults=faults + fire_case_faults(need))
    return Match(need, options(need, credits, max_count), selection)


def fire_case_faults(need: Requirement) -> list[str]:
    """Return the fault of an unknown fire case, if it is unknown. Policy: no set is complete then."""
    if need.emergency is None:
        return ["Without a fire requirement or a frangible roof, no set is complete."]
    return []


def options(need: Requirement, credits: Credits, max_count: int) -> list[Options]:
    """Return, for each duty that needs any flow, the devices of which `max_count` or fewer meet it.

    count = ⌈required / credit⌉. Policy: each device is given at its highest setting that needs the least count.
    """
    by_duty = []
    for duty in DUTIES:
        required = need.of(duty)
        if not required:
            continue
        side, flows = credits.catalog.sides[SERVICE_OF[duty]], credits.flows[duty]
        rows = np.flatnonzero(max_count * flows >= required)
        counts = np.ceil(required / flows[rows] - FLOAT_NOISE).astype(np.intp)
        devices = side.device[rows]
        ranked = np.lexsort((-rows, counts, devices))
        is_first_of_device = np.ones(len(rows), bool)
        is_first_of_device[1:] = devices[1:] != devices[:-1]  # the rows are in order of device, as `ranked` is
        best = ranked[is_first_of_device]
        by_duty.append(Options(duty, side, rows[best], counts[best], counts[best] * flows[rows[best]]))
    return by_duty


def _obstacle(need: Requirement, duty: Duty, credits: Credits, max_count: int) -> str:
    """Say why nothing meets a duty, and what would help."""
    tank, service = need.tank, SERVICE_OF[duty]
    side, display = credits.catalog.sides[service], tank.display
    required = need.of(duty) or 0
    limit = display.pressure(duty_limit(tank, duty))
    not_met = f"{duty.capitalize()} of {display.flow(required)} is not met"
    serving = np.ones(len(side.curves), bool) if duty == "emergency" else ~side.is_manhole
    if not serving.any():
        return f"{not_met}: no {service} vent is on offer. Add a vendor's curves, or certify a family."

    best_row = int(np.argmax(credits.flows[duty]))
    best, flow = side.curves[best_row], credits.flows[duty][best_row]
    if flow:
        remedy = "Allow more devices, or add a larger one"
        if is_piped(tank):
            remedy += ", or lessen the piping and arrester losses"
        return (
            f"{not_met}: the best device, {best.model} {best.size}, gives {display.flow(flow)} at {limit}, "
            f"so it would take {np.ceil(required / flow):,.0f}, and {max_count} are allowed. {remedy}."
        )

    objection = open_vent_objection(tank)
    if objection:
        serving &= ~side.is_open
        if not serving.any():
            return f"{not_met}. {objection}"
    lowest_setting = display.pressure(side.setting[serving].min())
    lowest_rated = display.pressure(credits.lowest_pressures(service)[serving].min())
    return (
        f"{not_met}: the lowest setting on offer is {lowest_setting}, and no device has a rated flow below "
        f"{lowest_rated}, but the tank allows {limit}. It takes a device with a lower setting, or a tank with a higher "
        f"design {service}."
    )
