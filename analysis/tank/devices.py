"""A vendor's device: what its curve cannot exceed, and its curve from a loss coefficient or a bare opening."""

import math
from collections.abc import Callable
from dataclasses import replace

from analysis.core.air import TEST_AIR_DENSITY
from analysis.core.curve import RatedCurve
from analysis.core.errors import key_error
from analysis.core.nozzle import Service, rating_flow
from analysis.core.pipe_size import bore_area
from analysis.tank.eemua import NM3_PER_M3, open_vent_flow

_INCOMPRESSIBLE = 7000.0  # Pa. Policy: beyond this difference these formulas overstate, so the flow is held
_FORMULA_POINTS = 120  # straight lines between so many stay within 0.02 % of a square root
_LEAST_ZETA = 1.5  # the entry and the exit alone
_WIDEST_BORE = 1.5  # times the nominal size
_CHOKED_BEYOND = 1e5  # Pa: from here on, a nozzle's flow rises no faster than the gauge pressure


def most_flow(service: Service, inlet: float, pressure: float) -> float:
    """Return the Nm³/h that no device with an `inlet` in m can exceed at a tank pressure in Pa.

    Policy: that is the flow of an ideal nozzle (Eq. 4B) whose bore is 1.5 times the inlet.
    """
    ideal = rating_flow(service, min(pressure, _CHOKED_BEYOND), bore_area(_WIDEST_BORE * inlet), "metric")
    return ideal * max(pressure / _CHOKED_BEYOND, 1)


def loss_coefficient_flow(diameter: float, zeta: float, difference: float) -> float:
    """Return the m³/h of air through a `diameter` in m, at a `difference` of tank and set pressure in Pa.

    SY/T 0511.1 A.4: difference = ζ ρ v² / 2, with ρ = 1.2 kg/m³.

    >>> round(2 * loss_coefficient_flow(0.25, 6.5, 688 - 355))
    3266
    """
    return 3600 * bore_area(diameter) * math.sqrt(2 * difference / (zeta * TEST_AIR_DENSITY))


def loss_coefficient_curve(device: RatedCurve, zeta: float) -> RatedCurve:
    """Return `device` with points by `loss_coefficient_flow`. ζ is the total: entry, device, arrester and exit."""
    if zeta < _LEAST_ZETA:
        cause = f"it is below {_LEAST_ZETA}, but must be the total: entry (0.5), device, arrester and exit (1.0)."
        raise key_error("loss coefficient", cause, kind="impossible")
    return _by_formula(device, lambda difference: loss_coefficient_flow(device.inlet, zeta, difference))


def open_vent_curve(device: RatedCurve) -> RatedCurve:
    """Return `device` with the points of a bare opening, by `eemua.open_vent_flow`."""
    return _by_formula(device, lambda difference: open_vent_flow(device.inlet, difference))


def _by_formula(device: RatedCurve, m3h_at: Callable[[float], float]) -> RatedCurve:
    """Give a device points in geometric steps, from 1 Pa to 7 kPa above its setting."""
    differences = [_INCOMPRESSIBLE ** (step / (_FORMULA_POINTS - 1)) for step in range(_FORMULA_POINTS)]
    return replace(
        device,
        pressures=tuple((device.set_pressure or 0) + difference for difference in differences),
        flows=tuple(NM3_PER_M3 * m3h_at(difference) for difference in differences),
        rated_by="calculation",
    )
