"""Judging the vents that a tank already has."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from analysis.core.checks import at_least
from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.nozzle import Service
from analysis.tank.catalog import Catalog, Side
from analysis.tank.credit import Credits
from analysis.tank.limits import design_limit, open_vent_objection
from analysis.tank.matching import USUAL_MAX_COUNT, Match, fire_case_faults, options
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Choice, DutyResult, judge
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
    choices = []
    for vent in vents:
        rows = _credited_rows(vent, need.tank, catalog, findings)
        if rows:
            choices.append(Choice(vent.count, rows, vent.settings))
    credits = Credits(catalog, need.tank)
    selection = judge(need, choices, credits)
    shortfalls = [_shortfall(result, need.tank) for result in selection.duties if result.is_short]
    faults = [*selection.faults, *dict.fromkeys(findings.faults), *shortfalls, *fire_case_faults(need)]
    selection = replace(selection, faults=faults, warnings=selection.warnings + findings.warnings)
    return Match(need, options(need, credits, max_count), selection)


def _shortfall(result: DutyResult, tank: Tank) -> str:
    display = tank.display
    return (
        f"{result.duty.capitalize()} is short: the vents give {display.flow(result.capacity)} at "
        f"{display.pressure(result.limit)}, and the tank needs {display.flow(result.required or 0)}. "
        "Add a device, or lower a setting."
    )


def _credited_rows(vent: InstalledVent, tank: Tank, catalog: Catalog, findings: _Findings) -> dict[Service, int]:
    """Return the row that a vent is credited with, for each service on which it gets a credit."""
    device_rows = _device_rows(vent, catalog)
    for service in vent.settings:
        if service not in device_rows:
            findings.warnings.append(f"{vent.name} has no {service} curve, so it gets no credit on {service}.")
    credited = {}
    for service, rows in device_rows.items():
        row = _row_at_setting(vent, catalog.sides[service], rows, tank, findings)
        if row is not None:
            credited[service] = row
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
        objection = open_vent_objection(tank)
        if objection:
            findings.faults.append(objection)
        return rows[0]
    setting = vent.settings.get(service)
    if setting is None:
        findings.warnings.append(f"{vent.name} has no set {service}, so it gets no credit on {service}.")
        return None
    if not at_least(design_limit(tank, service), setting):
        findings.faults.append(
            f"{vent.name} is set at {shown(setting)}, above the design {service}. Lower its setting."
        )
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
