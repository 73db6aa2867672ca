"""A pure liquid's data, and its properties at a temperature or a pressure."""

import math
from typing import NamedTuple

_WATSON_EXPONENT = 0.38


class PureLiquid(NamedTuple):
    """Temperatures are in K. `boiling_point` and `latent_heat`, in J/kg, are those at 101.325 kPa.

    `antoine` has A, B and C of ln(p [Pa]) = A − B / (T + C). Each source is named as chemicals or thermo names it.
    """

    names: tuple[str, ...]
    cas: str
    molar_mass: float
    boiling_point: float
    critical_temperature: float
    latent_heat: float
    latent_heat_source: str
    antoine: tuple[float, float, float]
    vapor_pressure_source: str
    flash_point: float | None
    flash_point_source: str

    def vapor_pressure(self, temperature: float) -> float:
        """Return the absolute vapor pressure in Pa at a temperature in K."""
        a, b, c = self.antoine
        return math.exp(a - b / (temperature + c)) if temperature + c > 0 else 0.0

    def boils_at(self, pressure: float) -> float:
        """Return the boiling point in K under an absolute pressure in Pa."""
        a, b, c = self.antoine
        return b / (a - math.log(pressure)) - c

    def latent_heat_at(self, temperature: float) -> float:
        """Return the J/kg at a temperature in K near the boiling point, by Watson's relation."""
        ratio = (self.critical_temperature - temperature) / (self.critical_temperature - self.boiling_point)
        return self.latent_heat * math.pow(ratio, _WATSON_EXPONENT)
