"""A set of devices on a tank: what it flows on each duty, with what margin, and at what tank pressure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.core.checks import at_least
from analysis.core.curve import RatedCurve
from analysis.core.nozzle import Service
from analysis.tank.catalog import SERVICE_OF, Catalog, Credits, duty_limit
from analysis.tank.piping import Floats
from analysis.tank.requirement import Requirement
from analysis.tank.tank import DUTIES, Duty, Tank

LEAK_FREE = 0.75  # of the setting: above it a seat leaks (Appendix C.2)


def margin(capacity: float, required: float | None) -> float | None:
    return capacity / required - 1 if required else None


@dataclass(frozen=True)
class Choice:
    """Some devices of one model, size and setting. `rows` are its curves' places in the catalog, by service.

    `settings` are an installed vent's own, which may be below those of the curves that it is credited with.
    """

    count: int
    rows: dict[Service, int]
    settings: dict[Service, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Device:
    count: int
    curves: dict[Service, RatedCurve]
    settings: dict[Service, float] = field(default_factory=dict)

    @property
    def about(self) -> RatedCurve:
        return next(iter(self.curves.values()))

    def setting(self, service: Service) -> float | None:
        rated = self.curves[service].set_pressure if service in self.curves else None
        return rated and self.settings.get(service, rated)


@dataclass(frozen=True)
class DutyMet:
    """`curves` are each device's joint flow against tank pressure, after piping and altitude."""

    duty: Duty
    required: float | None
    limit: float
    capacity: float
    curves: list[tuple[Floats, Floats]]

    @property
    def is_met(self) -> bool:
        return self.required is not None and self.capacity >= self.required * (1 - 1e-12)

    @property
    def margin(self) -> float | None:
        return margin(self.capacity, self.required)

    def total(self) -> tuple[Floats, Floats]:
        """Return the whole set's curve. It steps up at each device's first rated point."""
        pressures = np.unique(
            np.concatenate([[], *(p for p, _ in self.curves), [p[0] * (1 - 1e-9) for p, _ in self.curves]])
        )
        return pressures, sum((np.interp(pressures, p, q, left=0) for p, q in self.curves), np.zeros(len(pressures)))

    @property
    def pressure(self) -> float | None:
        """The tank pressure at which the duty is met, if the curves reach it at all."""
        if not self.required or not self.curves:
            return None
        pressures, flows = self.total()
        at = int(np.searchsorted(flows, self.required * (1 - 1e-12)))
        return (
            float(np.interp(self.required, flows[at - 1 : at + 1], pressures[at - 1 : at + 1]))
            if at < len(flows)
            else None
        )


@dataclass(frozen=True)
class Selection:
    devices: list[Device]
    duties: list[DutyMet]
    faults: list[str]
    warnings: list[str]

    @property
    def complete(self) -> bool:
        return not self.faults and all(duty.is_met for duty in self.duties)


def capacity(choices: Sequence[Choice], credited: Credits, duty: Duty) -> float:
    service = SERVICE_OF[duty]
    return float(sum(c.count * credited.flows[duty][c.rows[service]] for c in choices if service in c.rows))


def manholes_on_top(choices: Sequence[Choice], catalog: Catalog) -> bool:
    side = catalog.sides["pressure"]
    vents, manholes = [-1.0], list[float]()
    for choice in choices:
        if (row := choice.rows.get("pressure")) is not None:
            (manholes if side.is_manhole[row] else vents).append(choice.settings.get("pressure", side.setting[row]))
    return all(setting > max(vents) for setting in manholes)


def manholes_stay_shut(choices: Sequence[Choice], outbreathing: float, catalog: Catalog, credited: Credits) -> bool:
    """Return whether the normal vents pass the outbreathing before the tank reaches any manhole's setting."""
    side = catalog.sides["pressure"]
    rows = [(choice, choice.rows["pressure"]) for choice in choices if "pressure" in choice.rows]
    opens = min(
        (c.settings.get("pressure", side.setting[row]) for c, row in rows if side.is_manhole[row]), default=None
    )
    if opens is None:
        return True
    vents = ((choice.count, credited.knots["pressure"].of(row)) for choice, row in rows if not side.is_manhole[row])
    return at_least(sum(count * float(np.interp(opens, *curve, left=0)) for count, curve in vents), outbreathing)


def judge(need: Requirement, choices: Sequence[Choice], catalog: Catalog, credited: Credits) -> Selection:
    tank = need.tank
    devices = [
        Device(c.count, {s: catalog.sides[s].curves[row] for s, row in c.rows.items()}, c.settings) for c in choices
    ]
    duties = []
    for duty in DUTIES:
        service, side = SERVICE_OF[duty], catalog.sides[SERVICE_OF[duty]]
        serving = [
            c for c in choices if service in c.rows and (duty == "emergency" or not side.is_manhole[c.rows[service]])
        ]
        curves = [(p, c.count * q) for c in serving for p, q in [credited.knots[service].of(c.rows[service])]]
        duties.append(DutyMet(duty, need.of(duty), duty_limit(tank, duty), capacity(choices, credited, duty), curves))
    faults = (
        [] if manholes_on_top(choices, catalog) else ["A manhole is not set above the normal vents. Raise its setting."]
    )
    warnings = list(_leaks(devices, tank))
    if duties[0].is_met and not manholes_stay_shut(choices, need.outbreathing, catalog, credited):
        warnings.append(
            "A manhole will open in normal use: the other vents pass the outbreathing only above its setting. "
            "Choose a manhole that is set higher, or a normal vent that is larger or set lower."
        )
    return Selection(devices, duties, faults, warnings)


def _leaks(devices: Sequence[Device], tank: Tank) -> Iterator[str]:
    operating = tank.operating_pressure or 0
    service: Service = "vacuum" if operating < 0 else "pressure"
    for device in devices:
        name, setting = f"{device.about.model} {device.about.size}", device.setting(service)
        if setting and abs(operating) > LEAK_FREE * setting:
            yield (
                f"{name} will leak: the operating {service} is above 75 % of its setting (C.2). "
                f"Lower the operating {service}, or choose a device that can be set higher."
            )
        if device.about.kind == "open" and (
            operating or any(other.about.kind not in ("open", "manhole") for other in devices)
        ):
            yield (
                f"{name} is always open, so the tank holds no pressure and no valve saves any vapor. "
                "If it must, use valves only."
            )
