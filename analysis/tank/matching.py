"""Which devices meet each duty of a tank, and the one set that is recommended for the whole of it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.core.curve import RatedCurve
from analysis.core.nozzle import Service
from analysis.tank import search
from analysis.tank.catalog import (
    SERVICE_OF,
    Catalog,
    Credits,
    Ints,
    Side,
    credits,
    duty_limit,
    is_piped,
    open_vent_objection,
)
from analysis.tank.piping import Floats
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Choice, Selection, capacity, judge, manholes_on_top, manholes_stay_shut
from analysis.tank.tank import DUTIES, Duty

USUAL_MOST = 4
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
    """For one duty, each device that meets it alone: its curve's row in `side`, the least count, and their flow."""

    duty: Duty
    side: Side
    rows: Ints
    counts: Ints
    capacities: Floats

    def __iter__(self) -> Iterator[tuple[RatedCurve, int, float]]:
        curves = map(self.side.curves.__getitem__, self.rows.tolist())
        return zip(curves, self.counts.tolist(), self.capacities.tolist(), strict=True)


@dataclass(frozen=True)
class Match:
    need: Requirement
    options: list[Options]
    selection: Selection


def match(need: Requirement, catalog: Catalog, most: int = USUAL_MOST) -> Match:
    """Match a tank. An option has up to `most` devices, and the recommended set up to `most` for each duty."""
    credited = credits(catalog, need.tank)
    needs = np.array([need.of(duty) or 0.0 for duty in DUTIES])
    choices = _recommend(needs, catalog, credited, len(DUTIES) * most)
    faults = []
    if choices is None:  # say what stands in the way, and still serve the duties that can be served
        blocked = [
            required > most * credited.flows[duty].max(initial=0) for duty, required in zip(DUTIES, needs, strict=True)
        ]
        faults = [
            _obstacle(need, duty, catalog, credited, most) for duty, no in zip(DUTIES, blocked, strict=True) if no
        ]
        faults = faults or [
            "No manhole is set above the normal vents that this tank needs. Add one with a higher setting."
        ]
        choices = _recommend(
            np.where(blocked if any(blocked) else [0, 0, 1], 0, needs), catalog, credited, len(DUTIES) * most
        )
    selection = judge(need, choices or [], catalog, credited)
    return Match(
        need, options(need, catalog, credited, most), replace(selection, faults=faults + unknown_fire_case(need))
    )


def unknown_fire_case(need: Requirement) -> list[str]:
    return ["Without a fire requirement or a frangible roof, no set is complete."] * (need.emergency is None)


def options(need: Requirement, catalog: Catalog, credited: Credits, most: int) -> list[Options]:
    found = []
    for duty in DUTIES:
        side, flows = catalog.sides[SERVICE_OF[duty]], credited.flows[duty]
        if required := need.of(duty):
            rows = np.flatnonzero(most * flows >= required)
            counts = np.ceil(required / flows[rows] - 1e-12).astype(np.intp)
            # Of a device's settings: the one that needs the fewest, and of those the highest.
            order = np.lexsort((-rows, counts, side.device[rows]))
            order = order[np.diff(side.device[rows[order]], prepend=-1) != 0]
            found.append(Options(duty, side, rows[order], counts[order], counts[order] * flows[rows[order]]))
    return found


def _recommend(needs: Floats, catalog: Catalog, credited: Credits, most: int) -> list[Choice] | None:
    pressure, vacuum = catalog.sides["pressure"], catalog.sides["vacuum"]
    # Each device's best vacuum curve goes with each of its usable pressure curves, or stands alone.
    order = np.argsort(credited.flows["inbreathing"], kind="stable")
    order = order[credited.flows["inbreathing"][order] > 0]
    best_vacuum = np.full(catalog.count, -1)
    best_vacuum[vacuum.device[order]] = order
    usable = np.flatnonzero(credited.flows["emergency"])
    alone = np.ones(catalog.count, bool)
    alone[pressure.device[usable]] = False
    lone = best_vacuum[alone & (best_vacuum >= 0)]
    vacuum_rows = np.concatenate([best_vacuum[pressure.device[usable]], lone])

    def padded(values: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([values[usable], np.zeros(len(lone), values.dtype)])

    inward = np.append(credited.flows["inbreathing"], 0)[vacuum_rows]
    flows = np.array([padded(credited.flows["outbreathing"]), inward, padded(credited.flows["emergency"])])
    size = np.concatenate([pressure.inlet[usable], vacuum.inlet[lone]])
    found = search.fewest(flows, size, padded(pressure.setting), padded(pressure.is_manhole), needs, most)
    if found is None:
        return None
    choices = []
    for item, count in Counter(found).items():
        rows = {"pressure": int(usable[item]) if item < len(usable) else -1, "vacuum": int(vacuum_rows[item])}
        choices.append(Choice(count, {service: rows[service] for service in catalog.sides if rows[service] >= 0}))
    return _choose_settings(choices, needs, catalog, credited)


def _choose_settings(choices: list[Choice], needs: Floats, catalog: Catalog, credited: Credits) -> list[Choice]:
    """Give each device its highest setting that serves and, if any does, that keeps the manholes shut."""

    def serves(tried: list[Choice]) -> bool:
        met = all(capacity(tried, credited, duty) >= required for duty, required in zip(DUTIES, needs, strict=True))
        return met and manholes_on_top(tried, catalog)

    def reset(now: list[Choice], position: int, service: Service) -> list[Choice]:
        side, choice = catalog.sides[service], now[position]
        credit, row = credited.flows["emergency" if service == "pressure" else "inbreathing"], choice.rows[service]
        first, stop = np.searchsorted(side.device, [side.device[row], side.device[row] + 1]).tolist()
        highest = None
        for other in range(stop - 1, first - 1, -1) if stop - first > 1 else ():
            tried = [*now[:position], replace(choice, rows=choice.rows | {service: other}), *now[position + 1 :]]
            if other == row or (credit[other] and serves(tried)):
                if service == "vacuum" or manholes_stay_shut(tried, needs[0], catalog, credited):
                    return tried
                highest = highest or tried
        return highest or now

    is_manhole = catalog.sides["pressure"].is_manhole
    choices = sorted(choices, key=lambda c: "pressure" not in c.rows or not is_manhole[c.rows["pressure"]])
    for position in range(len(choices)):
        for service in choices[position].rows:
            choices = reset(choices, position, service)
    return choices[::-1]


def _obstacle(need: Requirement, duty: Duty, catalog: Catalog, credited: Credits, most: int) -> str:
    """Say why nothing meets a duty, and what would help."""
    tank, service = need.tank, SERVICE_OF[duty]
    side, show, required = catalog.sides[service], tank.display, need.of(duty) or 0
    serving = ~side.is_manhole | (duty == "emergency")
    start = f"{duty.capitalize()} of {show.flow(required)} is not met"
    if not serving.any():
        return f"{start}: no {service} vent is on offer. Add a vendor's curves, or certify a family."
    best = int(np.argmax(credited.flows[duty]))
    if flow := credited.flows[duty][best]:
        help_ = ["allow more devices", "add a larger one", *["lessen the piping and arrester losses"] * is_piped(tank)]
        return (
            f"{start}: the best device, {side.curves[best].model} {side.curves[best].size}, gives {show.flow(flow)} at "
            f"{show.pressure(duty_limit(tank, duty))}, so it would take {np.ceil(required / flow):,.0f}, and "
            f"{most} are "
            f"allowed. {', or '.join(help_).capitalize()}."
        )
    if (objection := open_vent_objection(tank)) and not (serving := serving & ~side.is_open).any():
        return f"{start}. {objection}"
    knots = credited.knots[service]
    opens = knots.pressures[knots.first][serving].min()
    return (
        f"{start}: the lowest setting on offer is {show.pressure(side.setting[serving].min())}, and no device has "
        "a rated "
        f"flow below {show.pressure(opens)}, but the tank allows {show.pressure(duty_limit(tank, duty))}. It takes a "
        f"device with a lower setting, or a tank with a higher design {service}."
    )
