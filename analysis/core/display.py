"""Quantities as people read them: in their units, and rounded."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from analysis.core.units import Dimension, System, Unit, find_unit

_USUAL: dict[Dimension, tuple[str, str]] = {
    "pressure": ("inH2O", "mbarg"),
    "temperature": ("degF", "degC"),
    "gas flow": ("SCFH", "Nm3/h"),
    "liquid flow": ("bbl/h", "m3/h"),
    "length": ("ft", "m"),
    "area": ("ft2", "m2"),
    "volume": ("bbl", "m3"),
    "latent heat": ("Btu/lb", "kJ/kg"),
    "conductivity": ("Btu/h/ft/degF", "W/m/K"),
}
_TYPESET = {"deg": "°", "m3": "m³", "t3": "t³", "m2": "m²", "n2": "n²", "t2": "t²"}


def figures(value: float, digits: int = 4) -> str:
    """Return a number with thousands separators, to at least `digits` significant figures.

    >>> figures(96262.4), figures(0.0625), figures(12.050001)
    ('96,262', '0.0625', '12.05')
    """
    if value == 0:
        return "0"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 12)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _rounded(value: float, digits: int, rounding: str) -> float:
    exact = Decimal(f"{value:.11e}")  # sheds the last bits of a unit conversion
    return float(exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding))


def round_down(value: float, digits: int = 3) -> float:
    """Round toward the safe side for a capacity.

    >>> round_down(96299.9), round_down(0.9999)
    (96200.0, 0.999)
    """
    return _rounded(value, digits, ROUND_FLOOR)


def round_up(value: float, digits: int = 3) -> float:
    """Round toward the safe side for a requirement, or for the pressure at which a capacity holds."""
    return _rounded(value, digits, ROUND_CEILING)


def typeset(symbol: str) -> str:
    """Return a unit's symbol as it is printed.

    >>> typeset("Nm3/h"), typeset("degF"), typeset("inH2O")
    ('Nm³/h', '°F', 'inH2O')
    """
    for plain, pretty in _TYPESET.items():
        symbol = symbol.replace(plain, pretty)
    return symbol


def listed(items: Iterable[str], most: int = 8) -> str:
    """Return "a, b and c", cut short after `most` items."""
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def counted(count: int, noun: str) -> str:
    """Return "1 run" or "2 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Display:
    """The units that one person reads. `pressure_unit` replaces the system's usual gauge unit."""

    system: System
    pressure_unit: str | None = None

    def unit(self, dimension: Dimension) -> Unit:
        if dimension == "pressure" and self.pressure_unit:
            return find_unit(self.pressure_unit, dimension)
        return find_unit(_USUAL[dimension][self.system == "metric"], dimension)

    def symbol(self, dimension: Dimension) -> str:
        return typeset(self.unit(dimension).symbol)

    def value(self, si: float, dimension: Dimension) -> float:
        return self.unit(dimension).from_si(si)

    def number(self, si: float | None, dimension: Dimension) -> str:
        return "" if si is None else figures(self.value(si, dimension))

    def text(self, si: float, dimension: Dimension) -> str:
        return f"{self.number(si, dimension)} {self.symbol(dimension)}"

    def pressure(self, si: float) -> str:
        return self.text(si, "pressure")

    def flow(self, si: float) -> str:
        return self.text(si, "gas flow")

    def capacity(self, si: float) -> float:
        """Return a flow as a plate or catalog gives it: rounded down to three figures."""
        return round_down(self.value(si, "gas flow"))

    @property
    def barometer_unit(self) -> Unit:
        return find_unit("psia" if self.system == "us" else "kPa", "pressure")

    @property
    def flow_area_unit(self) -> Unit:
        return find_unit("in2" if self.system == "us" else "cm2", "area")
