"""A set of devices on a tank: what it flows on each duty, with what margin, and at what tank pressure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.core.checks import at_least
from analysis.core.curve import RatedCurve
from analysis.core.nozzle import Service
from analysis.tank.arrays import Floats
from analysis.tank.catalog import Catalog
from analysis.tank.credit import Credits
from analysis.tank.limits import duty_limit
from analysis.tank.requirement import Requirement
from analysis.tank.tank import DUTIES, SERVICE_OF, Duty, Tank

FLOAT_NOISE = 1e-12  # a duty that is met exactly must not fail on the last bits of a sum
_LEAK_FREE = 0.75  # of the setting: above it a seat leaks (Appendix C.2)
_JUST_BELOW = 1 - 1e-9  # times a pressure, to draw a vertical step


def margin(capacity: float, required: float | None) -> float | None:
    """Return capacity / required − 1, from two flows in one unit, or None where nothing is required."""
    return capacity / required - 1 if required else None


@dataclass(frozen=True)
class Choice:
    """Some devices of one model, size and setting. `rows` are its curves' places in the catalog, by service.

    `settings` are an installed vent's, in Pa. They may be below those of the curves that it is credited with.
    """

    count: int
    rows: dict[Service, int]
    settings: dict[Service, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Device:
    """A `Choice` with its curves in place of their rows, so that it can be shown without the catalog."""

    count: int
    curves: dict[Service, RatedCurve]
    settings: dict[Service, float] = field(default_factory=dict)

    @property
    def curve(self) -> RatedCurve:
        """One of its curves. They all have the same manufacturer, model and size."""
        return next(iter(self.curves.values()))

    def setting(self, service: Service) -> float | None:
        """Return its setting in Pa, or None if it is an open vent or does not serve `service`."""
        if service not in self.curves:
            return None
        rated = self.curves[service].set_pressure
        return self.settings.get(service, rated) if rated else rated


@dataclass(frozen=True)
class DutyResult:
    """How a set does on one duty. `required` and `capacity` are in Nm³/h, and hold at `limit` in Pa.

    `curves` has the tank pressures and the joint flows of each choice of devices, after piping and altitude.
    """

    duty: Duty
    required: float | None
    limit: float
    capacity: float
    curves: list[tuple[Floats, Floats]]

    @property
    def is_met(self) -> bool:
        """Whether the capacity reaches the requirement. An unknown requirement is never met."""
        return self.required is not None and self.capacity >= self.required * (1 - FLOAT_NOISE)

    @property
    def is_short(self) -> bool:
        """Whether the requirement is known, and not met."""
        return self.required is not None and not self.is_met

    @property
    def margin(self) -> float | None:
        """The capacity's `margin` over the requirement."""
        return margin(self.capacity, self.required)

    def total(self) -> tuple[Floats, Floats]:
        """Return the whole set's curve, the sum of `curves`. It steps up at each device's first rated point."""
        all_pressures = set[float]()
        for pressures, _ in self.curves:
            all_pressures.update(pressures.tolist(), [float(pressures[0]) * _JUST_BELOW])
        total_pressures = np.array(sorted(all_pressures))
        total_flows = np.zeros(len(total_pressures))
        for pressures, flows in self.curves:
            total_flows += np.interp(total_pressures, pressures, flows, left=0)
        return total_pressures, total_flows

    @property
    def pressure(self) -> float | None:
        """The tank pressure in Pa at which the duty is met, if the curves reach it at all."""
        if not self.required or not self.curves:
            return None
        pressures, flows = self.total()
        reached = int(flows.searchsorted(self.required * (1 - FLOAT_NOISE)))
        if reached == len(flows):
            return None
        segment = slice(reached - 1, reached + 1)
        return float(np.interp(self.required, flows[segment], pressures[segment]))


@dataclass(frozen=True)
class Selection:
    """A judged set. A fault keeps it from being complete, and a warning does not."""

    devices: list[Device]
    duties: list[DutyResult]
    faults: list[str]
    warnings: list[str]

    @property
    def complete(self) -> bool:
        """Whether the set protects the tank: all three duties are met, with no fault."""
        return not self.faults and all(duty.is_met for duty in self.duties)


def capacity(choices: Sequence[Choice], credits: Credits, duty: Duty) -> float:
    """Return the sum of the devices' credits, in Nm³/h. Normal vents count toward the fire case too (4.3.3.2.4)."""
    service, flows = SERVICE_OF[duty], credits.flows[duty]
    return float(sum(choice.count * flows[choice.rows[service]] for choice in choices if service in choice.rows))


def manholes_on_top(choices: Sequence[Choice], catalog: Catalog) -> bool:
    """Return whether every manhole is set above every normal vent. Policy: a manhole is for a fire only."""
    vents, manholes = _vents_and_manholes(choices, catalog)
    if not vents or not manholes:
        return True
    return min(_set_pressures(manholes, catalog)) > max(_set_pressures(vents, catalog))


def manholes_stay_shut(choices: Sequence[Choice], outbreathing: float, credits: Credits) -> bool:
    """Return whether the normal vents pass `outbreathing`, in Nm³/h, at the lowest setting of a manhole (Policy)."""
    vents, manholes = _vents_and_manholes(choices, credits.catalog)
    if not manholes:
        return True
    opens_at = min(_set_pressures(manholes, credits.catalog))
    passed = 0.0
    for vent in vents:
        pressures, flows = credits.curve("pressure", vent.rows["pressure"])
        passed += vent.count * float(np.interp(opens_at, pressures, flows, left=0))
    return at_least(passed, outbreathing)


def _vents_and_manholes(choices: Sequence[Choice], catalog: Catalog) -> tuple[list[Choice], list[Choice]]:
    """Return the choices that serve pressure: the normal vents, and the manholes."""
    vents, manholes = [], []
    for choice in choices:
        if "pressure" not in choice.rows:
            continue
        if catalog.sides["pressure"].is_manhole[choice.rows["pressure"]]:
            manholes.append(choice)
        else:
            vents.append(choice)
    return vents, manholes


def _set_pressures(choices: Sequence[Choice], catalog: Catalog) -> list[float]:
    rated = catalog.sides["pressure"].setting
    return [choice.settings.get("pressure", float(rated[choice.rows["pressure"]])) for choice in choices]


def judge(need: Requirement, choices: Sequence[Choice], credits: Credits) -> Selection:
    """Return how a set does on each duty, and what is wrong with its settings.

    A manhole that is not set above the normal vents is a fault. A seat that leaks (Appendix C.2), and a manhole that
    opens in normal use, are warnings.
    """
    devices = []
    for choice in choices:
        curves = {service: credits.catalog.sides[service].curves[row] for service, row in choice.rows.items()}
        devices.append(Device(choice.count, curves, choice.settings))
    duties = {duty: _duty_result(need, duty, choices, credits) for duty in DUTIES}
    faults = []
    if not manholes_on_top(choices, credits.catalog):
        faults.append("A manhole is not set above the normal vents. Raise its setting.")
    warnings = list(_leak_warnings(devices, need.tank))
    if duties["outbreathing"].is_met and not manholes_stay_shut(choices, need.outbreathing, credits):
        warnings.append(
            "A manhole will open in normal use: the other vents pass the outbreathing only above its setting. "
            "Choose a manhole that is set higher, or a normal vent that is larger or set lower."
        )
    return Selection(devices, list(duties.values()), faults, warnings)


def _duty_result(need: Requirement, duty: Duty, choices: Sequence[Choice], credits: Credits) -> DutyResult:
    service = SERVICE_OF[duty]
    curves = []
    for choice in choices:
        row = choice.rows.get(service)
        if row is not None and (duty == "emergency" or not credits.catalog.sides[service].is_manhole[row]):
            pressures, flows = credits.curve(service, row)
            curves.append((pressures, choice.count * flows))
    return DutyResult(duty, need.of(duty), duty_limit(need.tank, duty), capacity(choices, credits, duty), curves)


def _leak_warnings(devices: Sequence[Device], tank: Tank) -> Iterator[str]:
    operating = tank.operating_pressure or 0
    service: Service = "vacuum" if operating < 0 else "pressure"
    has_valves = any(device.curve.kind not in ("open", "manhole") for device in devices)
    for device in devices:
        name = f"{device.curve.model} {device.curve.size}"
        setting = device.setting(service)
        if setting and abs(operating) > _LEAK_FREE * setting:
            yield (
                f"{name} will leak: the operating {service} is above {100 * _LEAK_FREE:g} % of its setting (C.2). "
                f"Lower the operating {service}, or choose a device that can be set higher."
            )
        if device.curve.kind == "open" and (operating or has_valves):
            yield (
                f"{name} is always open, so the tank holds no pressure and no valve saves any vapor. "
                "If it must, use valves only."
            )
