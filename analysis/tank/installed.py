"""Judging the vents that a tank already has."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from analysis.core.curve import RatedCurve
from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.nozzle import Service
from analysis.tank.catalog import Catalog
from analysis.tank.judging import judge
from analysis.tank.limits import operating_level
from analysis.tank.matching import USUAL_MAX_COUNT, Match
from analysis.tank.positions import Piping
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Device
from analysis.tank.set_rules import setting_fault
from analysis.tank.tank import Tank

SAME_SETTING = 0.005  # two settings this close are one setting, rounded in different units
# Given a certified curve and a setting in Pa: the same device's curve at that very setting, if it is rated there.
CurveAt = Callable[[RatedCurve, float], RatedCurve | None]


@dataclass(frozen=True)
class InstalledVent:
    """Some vents of one model and size on the tank named `tank`. `place` says where they are listed, for messages.

    `settings` are in Pa, by service. On a service that is not in `piping`, the tank's own piping keys hold.
    """

    place: str
    tank: str
    manufacturer: str | None
    model: str
    size: str
    count: int
    settings: dict[Service, float]
    piping: dict[Service, Piping] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The model and the size."""
        return f"{self.model} {self.size}"


@dataclass
class _Findings:
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def judge_installed(
    need: Requirement,
    vents: Sequence[InstalledVent],
    catalog: Catalog,
    max_count: int = USUAL_MAX_COUNT,
    curve_at: CurveAt | None = None,
) -> Match:
    """Return how a tank's vents do on each duty, with options of up to `max_count` devices to replace them.

    Policy: a vent is credited with the curve at its setting or else, since that flows less, at the next higher one.
    A certified curve counts before a vendor's. A vent with no curve at all leaves the set incomplete, and not failed.
    """
    findings = _Findings()
    if not vents:
        findings.warnings.append("The list names no vent on this tank.")
    devices, unknown = [], []
    for vent in vents:
        rated = rated_curves(vent, catalog)
        if not rated:
            unknown.append(
                f'{vent.place}: no curve of "{vent.model}" in size "{vent.size}" is on offer today, so it gets no '
                "credit. Check its name and size, or add its curves."
            )
        elif curves := _credited_curves(vent, rated, need.tank, curve_at, findings):
            devices.append(Device(vent.count, curves, vent.settings, vent.piping))
    selection = judge(need, devices, obstacles=unknown)
    if unknown:
        duties = [replace(result, lacks_curves=True) for result in selection.duties]
        upsets = [replace(result, lacks_curves=True) for result in selection.upsets]
        selection = replace(selection, duties=duties, upsets=upsets)
    faults = list(dict.fromkeys(findings.faults + selection.faults))
    selection = replace(selection, faults=faults, warnings=selection.warnings + findings.warnings)
    return Match(need, selection, catalog, max_count)


def repeated_rows(vents: Sequence[InstalledVent]) -> Iterator[str]:
    """Warn where one of a tank's rows says the same as an earlier one: a second vent, or one that is listed twice."""
    first_places: dict[Hashable, str] = {}
    for vent in vents:
        names = (vent.manufacturer, vent.name.casefold())
        contents = (names, vent.count, tuple(vent.settings.items()), tuple(vent.piping.items()))
        first = first_places.setdefault(contents, vent.place)
        if first != vent.place:
            yield (
                f"{vent.place}: {vent.name} is the same as in {first}, and both rows count. "
                "If it is listed twice, remove one."
            )


def rated_curves(vent: InstalledVent, catalog: Catalog) -> dict[Service, list[RatedCurve]]:
    """Return a vent's curves by rising setting, for each service on which it has any."""
    devices = catalog.devices_named(vent.model, vent.size)
    rated, makers = {}, set[str]()
    for service, side in catalog.sides.items():
        curves = [side.curves[row] for device in devices for row in side.rows_of(device)]
        if vent.manufacturer:
            curves = [curve for curve in curves if curve.manufacturer.casefold() == vent.manufacturer.casefold()]
        makers.update(curve.manufacturer for curve in curves)
        if curves:
            rated[service] = [curve for curve in curves if curve.origin == "certified"] or curves
    if len({maker.casefold() for maker in makers}) > 1:
        raise InputError(
            f'{vent.place}: {listed(sorted(makers))} each have a model "{vent.model}". Give its manufacturer.',
            kind="ambiguous",
        )
    return rated


def _credited_curves(
    vent: InstalledVent,
    rated: dict[Service, list[RatedCurve]],
    tank: Tank,
    curve_at: CurveAt | None,
    findings: _Findings,
) -> dict[Service, RatedCurve]:
    """Return the curve that a vent is credited with, for each service on which it gets a credit."""
    kind = next(iter(rated.values()))[0].kind
    for service, setting in vent.settings.items():
        fault = None if kind == "open" else setting_fault(vent.name, kind, service, setting, tank)
        if fault:  # with or without a curve at that setting
            findings.faults.append(fault)
        if service not in rated:
            findings.warnings.append(f"{vent.name} has no {service} curve, so it gets no credit on {service}.")
    credited = {}
    for service, curves in rated.items():
        curve = _curve_at_setting(vent, curves, tank, curve_at, findings)
        if curve:
            credited[service] = curve
    return credited


def _curve_at_setting(
    vent: InstalledVent, curves: list[RatedCurve], tank: Tank, curve_at: CurveAt | None, findings: _Findings
) -> RatedCurve | None:
    first = curves[0]
    service, shown = first.service, tank.display.pressure
    if first.kind == "open":
        return first
    setting = vent.settings.get(service)
    if setting is None:
        findings.warnings.append(f"{vent.name} has no set {service}, so it gets no credit on {service}.")
        if operating_level(tank, service):
            findings.faults.append(f"{vent.name} may stand open at the operating {service}. Give its set {service}.")
        return None
    if curve_at and first.origin == "certified" and (exact := curve_at(first, setting)):
        return exact
    for curve in curves:
        rated = curve.set_pressure or 0.0
        if rated > setting * (1 + SAME_SETTING):
            findings.warnings.append(
                f"{vent.name} has no curve at {shown(setting)}, and is credited as if set at {shown(rated)}."
            )
        if rated >= setting * (1 - SAME_SETTING):
            return curve
    findings.warnings.append(
        f"{vent.name} has no curve at a set {service} of {shown(setting)} or more, so it gets no credit there."
    )
    return None
