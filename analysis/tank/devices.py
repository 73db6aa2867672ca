"""Rated curves for buyers: from a loss coefficient, or a bare opening."""

import math
from collections.abc import Callable
from dataclasses import replace

from analysis.core.air import TEST_AIR_DENSITY
from analysis.core.curve import RatedCurve
from analysis.core.nozzle import Service, rating_flow
from analysis.core.pipe_size import bore_area
from analysis.tank.eemua import NM3_PER_M3, open_vent_flow

_INCOMPRESSIBLE = 7000.0  # Pa. Policy: beyond this difference these formulas overstate, so the flow is held.
_KNOTS = 120
_WIDEST_BORE = 1.5  # times the nominal size
_ONE_BAR = 1e5


def most_flow(service: Service, inlet: float, pressure: float) -> float:
    """Return the Nm³/h that no device with this inlet can exceed: an ideal nozzle's, of the widest bore."""
    ideal = rating_flow(service, min(pressure, _ONE_BAR), bore_area(_WIDEST_BORE * inlet), "metric")
    return ideal * max(pressure / _ONE_BAR, 1)


def loss_coefficient_flow(diameter: float, zeta: float, difference: float) -> float:
    """Return m³/h from tank pressure − set pressure = ζ ρ v² / 2 (SY/T 0511.1 A.4).

    >>> round(2 * loss_coefficient_flow(0.25, 6.5, 688 - 355))
    3266
    """
    return 3600 * bore_area(diameter) * math.sqrt(2 * difference / (zeta * TEST_AIR_DENSITY))


def _by_formula(blank: RatedCurve, m3h: Callable[[float], float]) -> RatedCurve:
    differences = [_INCOMPRESSIBLE ** (i / (_KNOTS - 1)) for i in range(_KNOTS)]
    return replace(
        blank,
        pressures=tuple((blank.set_pressure or 0) + difference for difference in differences),
        flows=tuple(NM3_PER_M3 * m3h(difference) for difference in differences),
        rated_by="calculation",
    )


def loss_coefficient_curve(blank: RatedCurve, zeta: float) -> RatedCurve:
    """Fill in a device's curve from its total ζ: entry (0.5), device, arrester and exit (1.0)."""
    return _by_formula(blank, lambda difference: loss_coefficient_flow(blank.inlet, zeta, difference))


def open_vent_curve(blank: RatedCurve) -> RatedCurve:
    return _by_formula(blank, lambda difference: open_vent_flow(blank.inlet, difference))
