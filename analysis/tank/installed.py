"""Judging the vents that a tank already has."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from analysis.core.curve import RatedCurve
from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.nozzle import Service
from analysis.tank.catalog import Catalog, Side
from analysis.tank.credit import Credits
from analysis.tank.judging import judge
from analysis.tank.limits import operating_level
from analysis.tank.matching import USUAL_MAX_COUNT, Match, options
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Device
from analysis.tank.set_rules import setting_fault
from analysis.tank.tank import Tank

_SAME_SETTING = 0.005  # two settings this close are one setting, rounded in different units
_MOST_FAULTS = 200  # a longer message helps nobody


@dataclass(frozen=True)
class InstalledVent:
    """Some vents of one model and size on the tank named `tank`. `place` says where they are listed, for messages.

    `settings` are in Pa, by service.
    """

    place: str
    tank: str
    manufacturer: str | None
    model: str
    size: str
    count: int
    settings: dict[Service, float]

    @property
    def name(self) -> str:
        """The model and the size."""
        return f"{self.model} {self.size}"


@dataclass
class _Findings:
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def require_curves(vents: Sequence[InstalledVent], catalog: Catalog) -> None:
    """Refuse, all at once, the vents that name no device of the catalog, or several. The first gives the kind."""
    errors = []
    for vent in vents:
        try:
            _device_rows(vent, catalog)
        except InputError as error:
            errors.append(error)
    if errors:
        raise InputError("\n".join(str(error) for error in errors[:_MOST_FAULTS]), kind=errors[0].kind)


def judge_installed(
    need: Requirement, vents: Sequence[InstalledVent], catalog: Catalog, max_count: int = USUAL_MAX_COUNT
) -> Match:
    """Return how a tank's vents do on each duty, with options of up to `max_count` devices to replace them.

    Policy: a vent is credited with the curve at its setting or else, since that flows less, at the next higher one.
    A certified curve counts before a vendor's.
    """
    findings = _Findings()
    if not vents:
        findings.warnings.append("The list names no vent on this tank.")
    devices = []
    for vent in vents:
        curves = _credited_curves(vent, need.tank, catalog, findings)
        if curves:
            devices.append(Device(vent.count, curves, vent.settings))
    selection = judge(need, devices)
    faults = list(dict.fromkeys(findings.faults + selection.faults))
    selection = replace(selection, faults=faults, warnings=selection.warnings + findings.warnings)
    return Match(need, options(need, Credits(catalog, need.tank), max_count), selection)


def _credited_curves(
    vent: InstalledVent, tank: Tank, catalog: Catalog, findings: _Findings
) -> dict[Service, RatedCurve]:
    """Return the curve that a vent is credited with, for each service on which it gets a credit."""
    device_rows = _device_rows(vent, catalog)
    any_service, any_rows = next(iter(device_rows.items()))
    kind = catalog.sides[any_service].curves[any_rows[0]].kind
    for service, setting in vent.settings.items():
        fault = None if kind == "open" else setting_fault(vent.name, kind, service, setting, tank)
        if fault:  # with or without a curve at that setting
            findings.faults.append(fault)
        if service not in device_rows:
            findings.warnings.append(f"{vent.name} has no {service} curve, so it gets no credit on {service}.")
    credited = {}
    for service, rows in device_rows.items():
        side = catalog.sides[service]
        row = _row_at_setting(vent, side, rows, tank, findings)
        if row is not None:
            credited[service] = side.curves[row]
    return credited


def _device_rows(vent: InstalledVent, catalog: Catalog) -> dict[Service, list[int]]:
    """Return the rows of all of a vent's settings, for each service on which it has a curve."""
    devices = catalog.devices_named(vent.model, vent.size)
    device_rows, makers = {}, set[str]()
    for service, side in catalog.sides.items():
        rows = [row for device in devices for row in side.rows_of(device)]
        if vent.manufacturer:
            rows = [row for row in rows if side.curves[row].manufacturer.casefold() == vent.manufacturer.casefold()]
        makers.update(side.curves[row].manufacturer for row in rows)
        if rows:
            certified = [row for row in rows if side.curves[row].origin == "certified"]
            device_rows[service] = certified or rows
    if not makers:
        raise InputError(
            f'{vent.place}: there is no curve of "{vent.model}" in size "{vent.size}". Check both, or add its curves.',
            kind="unknown",
        )
    if len({maker.casefold() for maker in makers}) > 1:
        raise InputError(
            f'{vent.place}: {listed(sorted(makers))} each have a model "{vent.model}". Add a manufacturer column.',
            kind="ambiguous",
        )
    return device_rows


def _row_at_setting(vent: InstalledVent, side: Side, rows: list[int], tank: Tank, findings: _Findings) -> int | None:
    service, shown = side.service, tank.display.pressure
    if side.is_open[rows[0]]:
        return rows[0]
    setting = vent.settings.get(service)
    if setting is None:
        findings.warnings.append(f"{vent.name} has no set {service}, so it gets no credit on {service}.")
        if operating_level(tank, service):
            findings.faults.append(f"{vent.name} may stand open at the operating {service}. Give its set {service}.")
        return None
    row = next((row for row in rows if side.setting[row] >= setting * (1 - _SAME_SETTING)), None)
    if row is None:
        findings.warnings.append(
            f"{vent.name} has no curve at a set {service} of {shown(setting)} or more, so it gets no credit there."
        )
    elif side.setting[row] > setting * (1 + _SAME_SETTING):
        findings.warnings.append(
            f"{vent.name} has no curve at {shown(setting)}, and is credited as if set at {shown(side.setting[row])}."
        )
    return row
