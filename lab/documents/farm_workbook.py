"""A farm's results as a workbook, in a person's units, with each unit in its heading."""

from collections.abc import Iterator
from typing import Any

from analysis.core.curve import RatedCurve
from analysis.core.display import Display
from analysis.core.units import Dimension
from analysis.tank.cause_review import outside_the_study
from analysis.tank.matching import Match
from analysis.tank.requirement import Requirement, by_every_method
from analysis.tank.tank import DUTIES
from lab.documents.blocks import STATUS_WORDS
from lab.documents.liquid_report import property_text
from lab.documents.spreadsheets import Percent, workbook
from lab.documents.tank_report import duty_status, set_in_words
from lab.results.tanks import Farm, SetRole

_Row = dict[str, Any]
_SHEETS = ("Tanks", "Devices", "Duties", "Alternatives", "Methods", "Steps", "Notes")
_ALTERNATIVES_PER_DUTY = 10
_ROLES: dict[SetRole, str] = {
    "recommended": "proposed by ventlab",
    "chosen": "proposed by the buyer",
    "installed": "installed",
}


def farm_workbook(farm: Farm, all_methods: bool = False) -> bytes:
    """Return an xlsx file. Every row starts with its tank's name, and a sheet without rows is left out."""
    display = farm.display
    sheets: dict[str, list[_Row]] = {name: [] for name in _SHEETS}
    for index, need in enumerate(farm.needs):
        match = farm.match_of(index)
        role = _ROLES[farm.role_of(index)]
        rows = {
            "Tanks": _tank(need, match, role, display),
            "Steps": _steps(need, display),
            "Notes": _notes(need, match),
        }
        if all_methods:
            rows["Methods"] = _methods(need, display)
        if match:
            rows["Devices"] = _devices(match, role, display)
            rows["Duties"] = _duties(match, role, display)
            rows["Alternatives"] = _alternatives(match, display)
        for sheet, tank_rows in rows.items():
            sheets[sheet] += [{"tank": need.tank.name, **row} for row in tank_rows]
    sheets["Notes"] += [{"tank": "all", "kind": "warnings", "note": warning} for warning in farm.offer_warnings]
    outside = outside_the_study(need.tank for need in farm.needs)
    sheets["Notes"] += [{"tank": "all", "kind": "not covered", "note": cause} for cause in outside]
    return workbook({name: sheet_rows for name, sheet_rows in sheets.items() if sheet_rows})


def _cell(heading: str, si: float | None, dimension: Dimension, display: Display) -> _Row:
    value = None if si is None else display.value(si, dimension)
    return {f"{heading} [{display.symbol(dimension)}]": value}


def _flows(need: Requirement, display: Display) -> _Row:
    row: _Row = {}
    for duty in DUTIES:
        row |= _cell(duty, need.of(duty), "gas flow", display)
    return row


def _device(curve: RatedCurve) -> _Row:
    return {"manufacturer": curve.manufacturer, "model": curve.model, "size": curve.size, "origin": curve.origin}


def _percent(fraction: float | None) -> Percent | None:
    return None if fraction is None else Percent(fraction)


def _verdict(match: Match, role: str) -> _Row:
    selection = match.selection
    margins = [result.margin for result in selection.cases if result.margin is not None]
    is_all_known = all(result.is_met or result.is_short for result in selection.cases)
    return {
        "verdict": STATUS_WORDS[selection.status],
        "set": role,
        "devices": set_in_words(selection),
        "least margin": _percent(min(margins, default=None)) if is_all_known else None,
    }


def _tank(need: Requirement, match: Match | None, role: str, display: Display) -> Iterator[_Row]:
    yield {
        **(_verdict(match, role) if match else {}),
        "method": need.tank.method,
        **_flows(need, display),
        **_cell("capacity", need.volume, "volume", display),
        **_cell("wetted area", need.wetted_area, "area", display),
        "complete": match.selection.complete if match else None,
    }


def _methods(need: Requirement, display: Display) -> Iterator[_Row]:
    for method, result in by_every_method(need.tank).items():
        if isinstance(result, Requirement):
            yield {"method": method, **_flows(result, display)}
        else:
            yield {"method": method, "reason": result}


def _steps(need: Requirement, display: Display) -> Iterator[_Row]:
    for step in need.steps:
        value, unit = step.shown(display)
        yield {"label": step.label, "clause": step.clause, "value": value, "unit": unit}


def _notes(need: Requirement, match: Match | None) -> Iterator[_Row]:
    for fault in match.selection.faults if match else ():
        yield {"kind": "stands in the way", "note": fault}
    for warning in (*(match.selection.warnings if match else ()), *need.warnings):
        yield {"kind": "warnings", "note": warning}
    for assumption in need.assumptions:
        yield {"kind": "assumptions", "note": assumption}
    for item in need.tank.liquid_properties:
        value = property_text(item, need.tank.display)
        yield {"kind": "liquid", "note": f"{need.tank.liquid}, {item.key}: {value} ({item.source})"}
    for cause, reason in need.tank.ruled_out:
        yield {"kind": "ruled out", "note": f"{cause}: {reason}"}


def _devices(match: Match, role: str, display: Display) -> Iterator[_Row]:
    for device in match.selection.devices:
        yield {
            "set": role,
            **_device(device.curve),
            "count": device.count,
            **_cell("set pressure", device.setting("pressure"), "pressure", display),
            **_cell("set vacuum", device.setting("vacuum"), "pressure", display),
        }


def _duties(match: Match, role: str, display: Display) -> Iterator[_Row]:
    for result in match.selection.cases:
        yield {
            "set": role,
            "duty": result.name,
            "verdict": STATUS_WORDS[duty_status(result)],
            **_cell("required", result.required, "gas flow", display),
            **_cell("capacity", result.capacity, "gas flow", display),
            "margin": _percent(result.margin),
            **_cell("pressure", result.pressure, "pressure", display),
            **_cell("limit", result.limit, "pressure", display),
        }


def _alternatives(match: Match, display: Display) -> Iterator[_Row]:
    """Yield, for each duty, the options with the fewest devices and then the least capacity to spare."""
    for options in match.options:
        ranked = options.ranked_by(options.capacities)
        for curve, count, capacity in ranked[:_ALTERNATIVES_PER_DUTY]:
            yield {
                "duty": options.duty,
                **_device(curve),
                **_cell("set pressure", curve.set_pressure, "pressure", display),
                "count": count,
                **_cell("capacity", capacity, "gas flow", display),
            }
