"""Judging the vents that a tank already has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.checks import at_least
from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.nozzle import Service
from analysis.core.pipe_size import size_key
from analysis.tank.catalog import Catalog, Side, credits, design_limit, open_vent_objection
from analysis.tank.matching import USUAL_MOST, Match, options, unknown_fire_case
from analysis.tank.requirement import Requirement
from analysis.tank.selection import Choice, judge
from analysis.tank.tank import Tank

_SAME_SETTING = 0.005
_MOST_FAULTS = 200


@dataclass(frozen=True)
class Installed:
    place: str
    tank: str
    manufacturer: str | None
    model: str
    size: str
    count: int
    settings: dict[Service, float]


def require_curves(vents: Sequence[Installed], catalog: Catalog) -> None:
    """Refuse, all at once, the vents that name no device of the catalog, or several."""
    faults = []
    for vent in vents:
        try:
            _device_rows(vent, catalog)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults[:_MOST_FAULTS]))


def judge_installed(need: Requirement, vents: Sequence[Installed], catalog: Catalog, most: int = USUAL_MOST) -> Match:
    faults, choices = list[str](), []
    warnings = ["The list names no vent on this tank."] * (not vents)
    for vent in vents:
        rows = _device_rows(vent, catalog)
        warnings += [
            f"{vent.model} {vent.size} has no {service} curve, so it gets no credit on {service}."
            for service in vent.settings
            if not rows[service]
        ]
        found = {s: _at_setting(vent, s, own, need.tank, catalog, faults, warnings) for s, own in rows.items() if own}
        if credited_rows := {service: row for service, row in found.items() if row is not None}:
            choices.append(Choice(vent.count, credited_rows, vent.settings))
    credited = credits(catalog, need.tank)
    selection, show = judge(need, choices, catalog, credited), need.tank.display
    faults += [
        f"{met.duty.capitalize()} is short: the vents give {show.flow(met.capacity)} at {show.pressure(met.limit)}, "
        "and the "
        f"tank needs {show.flow(met.required)}. Add a device, or lower a setting."
        for met in selection.duties
        if met.required and not met.is_met
    ]
    faults = [*selection.faults, *dict.fromkeys(faults), *unknown_fire_case(need)]
    judged = replace(selection, faults=faults, warnings=selection.warnings + warnings)
    return Match(need, options(need, catalog, credited, most), judged)


def _device_rows(vent: Installed, catalog: Catalog) -> dict[Service, list[int]]:
    rows = {service: _rows(vent, side) for service, side in catalog.sides.items()}
    makers = {catalog.sides[service].curves[row].manufacturer for service, own in rows.items() for row in own}
    if not makers:
        raise InputError(
            f'{vent.place}: there is no curve of "{vent.model}" in size "{vent.size}". Check both, or add its curves.'
        )
    if len({maker.casefold() for maker in makers}) > 1:
        raise InputError(
            f'{vent.place}: {listed(sorted(makers))} each have a model "{vent.model}". Add a manufacturer column.'
        )
    return {
        service: [row for row in own if catalog.sides[service].curves[row].origin == "certified"] or own
        for service, own in rows.items()
    }


def _rows(vent: Installed, side: Side) -> list[int]:
    rows = side.rows_by_name.get((vent.model.casefold(), size_key(vent.size)), [])
    maker = (vent.manufacturer or "").casefold()
    return [row for row in rows if maker in ("", side.curves[row].manufacturer.casefold())]


def _at_setting(
    vent: Installed,
    service: Service,
    rows: list[int],
    tank: Tank,
    catalog: Catalog,
    faults: list[str],
    warnings: list[str],
) -> int | None:
    """Return the curve at a vent's setting or, as that flows less, at the next higher one."""
    side, name, show = catalog.sides[service], f"{vent.model} {vent.size}", tank.display.pressure
    if side.is_open[rows[0]]:
        faults += filter(None, [open_vent_objection(tank)])
        return rows[0]
    setting = vent.settings.get(service)
    if setting is None:
        warnings.append(f"{name} has no set {service}, so it gets no credit on {service}.")
        return None
    if not at_least(design_limit(tank, service), setting):
        faults.append(f"{name} is set at {show(setting)}, above the design {service}. Lower its setting.")
        return None
    row = next((row for row in rows if side.setting[row] >= setting * (1 - _SAME_SETTING)), None)
    if row is None:
        warnings.append(
            f"{name} has no curve at a set {service} of {show(setting)} or more, so it gets no credit there."
        )
    elif side.setting[row] > setting * (1 + _SAME_SETTING):
        warnings.append(
            f"{name} has no curve at {show(setting)}, and is credited as if set at {show(side.setting[row])}."
        )
    return row
