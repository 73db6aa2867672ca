"""A buyer's devices as the spreadsheet from which a maker takes an order."""

from collections.abc import Sequence

import numpy as np

from analysis.core.curve import RatedCurve
from analysis.core.display import Display, round_down, round_up
from analysis.core.nozzle import SERVICES
from analysis.tank.credit import thin_air_factor
from analysis.tank.round_settings import setting_text
from analysis.tank.specification import Specification
from analysis.tank.tank import Tank
from lab.documents.file_kinds import ORDER_SHEET
from lab.documents.spreadsheets import workbook
from lab.results.tanks import TankPurchase

_FIGURES = 4
_LONGEST_TAG = 40  # characters, as an order allows


def order_workbook(tanks: Sequence[TankPurchase], display: Display) -> bytes:
    """Return a row for each position. Capacities are those of a plate: of the bare device, at sea level."""
    rows = [_row(device, tank.need.tank, display) for tank in tanks for device in tank.devices]
    return workbook({ORDER_SHEET: rows})


def _row(specification: Specification, tank: Tank, display: Display) -> dict[str, str | int]:
    device = specification.device
    assert device  # only the devices of a set are ordered
    row: dict[str, str | int] = {
        "tag": _short_tag(specification.tag, tank),
        "model": device.curve.model,
        "size": device.curve.size,
        "quantity": specification.count,
    }
    pressure_unit, flow_unit = display.unit("pressure"), display.unit("gas flow")
    for service in SERVICES:
        side = specification.sides.get(service)
        if side is None:
            continue
        if side.setting:
            row[f"set {service}"] = setting_text(side.setting, display)
        curve = device.curves[service]
        # A plate has one point, so it is that of the case that leaves the device the least to spare.
        demand = max(side.demands, key=lambda demand: demand.flow / (demand.credit or demand.flow), default=None)
        thin_air = thin_air_factor(tank)
        relieving = _pressure_at(curve, (demand.credit or 0) / thin_air) if demand else curve.pressures[-1]
        shown = round_down(pressure_unit.from_si(relieving), _FIGURES)
        row[f"relieving {service}"] = f"{shown:g} {pressure_unit.symbol}"
        if demand:
            required = round_up(flow_unit.from_si(demand.flow / thin_air), _FIGURES)
            row[f"required {service} capacity"] = f"{required:.10g} {flow_unit.symbol}"
    return row


def _short_tag(tag: str, tank: Tank) -> str:
    """Return a tag that was made from a long tank's name with that name cut, so that it fits on a plate."""
    excess = len(tag) - _LONGEST_TAG
    if 0 < excess < len(tank.name) and tag.startswith(tank.name):
        return tank.name[:-excess].rstrip() + tag.removeprefix(tank.name)
    return tag


def _pressure_at(curve: RatedCurve, flow_nm3h: float) -> float:
    """Return the Pa across a bare device at a flow: the tank's pressure, less back pressure and the line's losses."""
    return float(np.interp(flow_nm3h, np.maximum.accumulate(curve.flows), curve.pressures))
