"""A simulated weight-loaded vent, whose true flow is known. It uses nothing of ventlab's own arithmetic."""

import math
from dataclasses import dataclass

ATMOSPHERE = 101_325.0
RATING_TEMPERATURE = 288.706  # 60 °F
FULL_LIFT = 2.0  # times the setting
_AIR_CONSTANT = 287.05  # J/(kg K)
_HEAT_CAPACITY_RATIO = 1.4
_NORMAL_DENSITY = 1.2922  # kg/m³
_RESEATS_AT = 0.8  # times the setting
_MIDDLE_SETTING = 1200.0  # Pa


def ideal_flow(area_m2, gauge_pa, barometer_pa, temperature_k):
    """Return an isentropic nozzle's flow of air in Nm³/h."""
    k, inlet = _HEAT_CAPACITY_RATIO, barometer_pa + gauge_pa
    ratio, density = barometer_pa / inlet, inlet / (_AIR_CONSTANT * temperature_k)
    flux = math.sqrt(2 * k / (k - 1) * inlet * density * (ratio ** (2 / k) - ratio ** ((k + 1) / k)))
    return 3600 * area_m2 * flux / _NORMAL_DENSITY


@dataclass(frozen=True)
class Pallet:
    """`trend` is the change of K, as a fraction, for each tenfold of the setting."""

    area_m2: float
    full_k: float
    trend: float

    def k(self, setting_pa, pressure_pa, closing=False):
        """The lift grows from nothing at the setting to the stop. On the way down, it ends only below the setting."""
        multiple = pressure_pa / setting_pa
        starts_at, stops_at = (_RESEATS_AT, 0.8 * FULL_LIFT) if closing else (1.0, FULL_LIFT)
        travel = min(max((multiple - starts_at) / (stops_at - starts_at), 0), 1)
        lift = math.sin(math.pi / 2 * travel) ** 0.7
        return self.full_k * (1 + self.trend * math.log10(setting_pa / _MIDDLE_SETTING)) * lift

    def true_capacity(self, setting_pa, pressure_pa):
        """Return what the opening vent passes at rating conditions, in Nm³/h."""
        return self.k(setting_pa, pressure_pa) * ideal_flow(self.area_m2, pressure_pa, ATMOSPHERE, RATING_TEMPERATURE)
