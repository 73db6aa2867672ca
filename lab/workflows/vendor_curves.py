"""Taking in vendors' curves: from the rows of their files to rated curves that a tank may be credited with."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from analysis.core.curve import RatedCurve
from analysis.core.errors import InputError, key_error
from analysis.core.pipe_size import size_key
from analysis.tank.devices import loss_coefficient_curve, most_flow, open_vent_curve
from lab.readers.descriptions.answers import NO_ANSWERS, Answers, Outline
from lab.readers.descriptions.curve_file import CurveRow, CurveTable, StatedPoint, curve_tables
from lab.readers.descriptions.curve_sheets import curves_outline
from lab.readers.descriptions.project_file import require_no_project
from lab.readers.source import Source
from lab.readers.tables.numbers import Mark
from lab.results.tanks import VendorFile

# Policy: the limits beyond which a vendor's point is a mistake.
_HIGHEST_TANK_PRESSURE = 250e3  # Pa, over twice the 15 psig at which API 2000 ends
_LOWEST_OPENING = 0.995  # of the setting, since the two may be rounded differently
_LARGEST_SAG = 0.02  # of the highest flow so far: the scatter of a test
_LEAST_SHARE = 0.005  # of `most_flow`, at a curve's top. A flow that is read 1000 times too low has less
_MARK_NAMES: dict[Mark, str] = {".": "point", ",": "comma"}


class _ListedFlow(NamedTuple):
    flow: float
    row: int


def read_vendor_file(source: Source, answers: Answers = NO_ANSWERS) -> VendorFile:
    """Return a file's curves, or refuse it and name all of its bad rows. `answers` supply what it leaves open."""
    require_no_project(source)
    try:
        return _vendor_file(source, answers, decimal=None)
    except InputError as error:
        readings = _plausible_readings(source, answers) if error.kind == "ambiguous" else {}
        if len(readings) != 1:
            raise
    mark, file = readings.popitem()
    warning = f"{source.name}: The decimal mark was taken to be a {_MARK_NAMES[mark]}, since only that fits the curves."
    return replace(file, warnings=[*file.warnings, warning])


def _plausible_readings(source: Source, answers: Answers) -> dict[Mark, VendorFile]:
    """Return the file as each decimal mark reads it, where its flows then rise and suit their sizes."""
    readings = {}
    for mark in _MARK_NAMES:
        with suppress(InputError):
            file = _vendor_file(source, answers, mark)
            if all(map(_suits_its_size, file.curves)):
                readings[mark] = file
    return readings


def _suits_its_size(curve: RatedCurve) -> bool:
    return curve.flows[-1] >= _LEAST_SHARE * most_flow(curve.service, curve.inlet, curve.pressures[-1])


def _vendor_file(source: Source, answers: Answers, decimal: Mark | None) -> VendorFile:
    sheets, warnings = curve_tables(source, answers, decimal)
    by_sheet = [VendorFile(sheet.name, _curves_of(sheet)) for sheet in sheets]
    warnings += [warning for sheet in sheets for warning in sheet.warnings]
    curves = by_sheet[0].curves if len(sheets) == 1 else vendors_curves(by_sheet)
    return VendorFile(source.name, curves, list(dict.fromkeys(warnings)))


def outline_vendor_file(source: Source, answers: Answers) -> Outline:
    """Return what a file's columns are taken for, and what it leaves open."""
    return curves_outline(source, answers)


def _curves_of(file: CurveTable) -> list[RatedCurve]:
    # Both are keyed by the curve without its points.
    by_formula: dict[RatedCurve, RatedCurve] = {}
    by_points: dict[RatedCurve, dict[float, _ListedFlow]] = {}
    for row in file.rows():
        with file.faults.at(row.row):
            for curve in row.curves:
                if row.point:
                    _add_point(by_points.setdefault(curve, {}), curve, row.point, row.row)
                    is_rated_twice = curve in by_formula
                else:
                    calculated = _calculated(curve, row)
                    is_rated_twice = by_formula.setdefault(curve, calculated) != calculated or curve in by_points
                if is_rated_twice:
                    raise InputError(
                        f"an earlier row rates {curve.model} {curve.size} on {curve.service} in another way. Give "
                        "either its points, or one row without a flow.",
                        kind="conflict",
                    )
    joined = [_joined(curve, points, file) for curve, points in by_points.items()]
    file.faults.raise_any()
    return [*by_formula.values(), *joined]


def vendors_curves(files: Iterable[VendorFile]) -> list[RatedCurve]:
    """Return the curves of several files, each curve once.

    Two files that disagree on a curve, such as an old and a new edition, are refused: the higher flow would count.
    """
    known: dict[tuple[str, ...], tuple[str, RatedCurve]] = {}
    for file in files:
        for curve in file.curves:
            device = (curve.manufacturer.casefold(), curve.model.casefold(), size_key(curve.size))
            key = (*device, curve.service, f"{curve.set_pressure or 0:.6g}")
            first_file, first = known.setdefault(key, (file.name, curve))
            if (first.pressures, first.flows) != (curve.pressures, curve.flows):
                raise InputError(
                    f"{file.name}: its {curve.service} curve of {curve.model} {curve.size} differs from the one in "
                    f"{first_file} at the same setting. Keep that curve in one place only.",
                    kind="conflict",
                )
    return [curve for _, curve in known.values()]


def _calculated(curve: RatedCurve, row: CurveRow) -> RatedCurve:
    if row.loss_coefficient is None:
        return open_vent_curve(curve)
    return loss_coefficient_curve(curve, row.loss_coefficient)


def _add_point(points: dict[float, _ListedFlow], curve: RatedCurve, point: StatedPoint, row: int) -> None:
    flows_while_shut = point.flow and point.pressure < _LOWEST_OPENING * (curve.set_pressure or 0)
    if flows_while_shut or point.pressure > _HIGHEST_TANK_PRESSURE:
        cause = "it is below the set pressure, or beyond any tank's. Give the tank's gauge pressure."
        raise key_error("tank pressure", cause, kind="impossible")
    if not 0 <= point.flow <= most_flow(curve.service, curve.inlet, point.pressure):
        cause = f"{point.flow_text} cannot pass a {curve.size} inlet at that pressure. Check its unit."
        raise key_error("flow", cause, kind="impossible")
    if points.setdefault(point.pressure, _ListedFlow(point.flow, row)).flow != point.flow:
        cause = "an earlier row gives another flow at this pressure. Keep one of them."
        raise key_error("flow", cause, kind="conflict")


def _joined(curve: RatedCurve, points: dict[float, _ListedFlow], file: CurveTable) -> RatedCurve:
    """Return a curve with its points in order, and add a fault to the file for each point at which it falls."""
    pressures = sorted(points)
    highest = 0.0
    for pressure in pressures:
        flow, row = points[pressure]
        highest = max(highest, flow)
        if flow < (1 - _LARGEST_SAG) * highest:
            with file.faults.at(row):
                raise key_error("flow", "it falls as the pressure rises. Check this curve's rows.", kind="impossible")
    return replace(curve, pressures=tuple(pressures), flows=tuple(points[pressure].flow for pressure in pressures))
