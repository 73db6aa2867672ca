"""The closed table of units. Inside ventlab a quantity is a float in SI, except that flows are per hour.

Gas flow is in Nm³/h (0 °C, 101.325 kPa) and liquid flow in m³/h. Start with `quantity`, which reads a
text such as "6 inH2O". `display.py` goes the other way.
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from analysis.core.errors import InputError

Dimension = Literal[
    "pressure",
    "temperature",
    "gas flow",
    "liquid flow",
    "length",
    "area",
    "volume",
    "fraction",
    "time",
    "latent heat",
    "conductivity",
    "viscosity",
    "power",
    "heat capacity",
    "heat flux",
    "pressure rate",
]
# What a unit says beyond its size. A "plain" unit, such as kPa, takes whichever basis is wanted.
Basis = Literal["plain", "gauge", "absolute", "mass", "actual"]
System = Literal["us", "metric"]

ATMOSPHERE = 101_325.0  # Pa
ICE_POINT = 273.15  # K
SIXTY_FAHRENHEIT = ICE_POINT + 28 / 1.8  # K
INCH = 0.0254  # m
FOOT = 12 * INCH  # m
POUND = 0.45359237  # kg
PSI = POUND * 9.80665 / INCH**2  # Pa
GALLON = 231 * INCH**3  # m³, the US gallon
BARREL = 42 * GALLON  # m³
BTU = 1055.05585262  # J
SCF = FOOT**3 * (14.7 * PSI / ATMOSPHERE) * (ICE_POINT / SIXTY_FAHRENHEIT)  # Nm³; 1 ft³ at 60 °F and 14.7 psia


@dataclass(frozen=True)
class Unit:
    """SI value = factor × value + offset. A mass flow goes to kg/h, and an actual flow to actual m³/h."""

    symbol: str
    factor: float
    offset: float = 0.0
    basis: Basis = "plain"

    def to_si(self, value: float) -> float:
        return value * self.factor + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor


# Each unit with its other spellings, as `_spelling` leaves them.
_TABLE: dict[Dimension, list[tuple[Unit, str]]] = {
    "pressure": [
        (Unit("Pa", 1), "pascal n/m2"),
        (Unit("hPa", 100), ""),
        (Unit("kPa", 1e3), ""),
        (Unit("MPa", 1e6), ""),
        (Unit("mbar", 100), "mb millibar"),
        (Unit("bar", 1e5), ""),
        (Unit("psi", PSI), "lb/in2 lbf/in2"),
        (Unit("oz/in2", PSI / 16), "osi oz oz/sqin ozf/in2 ounces"),
        (
            Unit("inH2O", 249.0889),
            'inwc inwg inw iwc iwg "wc "wg "h2o inchh2o inchesh2o inchwc incheswc inaq',
        ),
        (Unit("mmH2O", 9.80665), "mmwc mmwg mmws mmaq mmca mmce"),
        (Unit("cmH2O", 98.0665), "cmwc"),
        (Unit("inHg", 3386.389), '"hg'),
        (Unit("mmHg", 133.322387), "torr"),
        (Unit("kgf/cm2", 98066.5), "kg/cm2"),
        (Unit("atm", ATMOSPHERE, basis="absolute"), ""),
    ],
    "temperature": [
        (Unit("degC", 1, ICE_POINT), "c celsius degcelsius oc"),
        (Unit("degF", 1 / 1.8, 459.67 / 1.8), "f fahrenheit degfahrenheit"),
        (Unit("K", 1), "kelvin degk"),
        (Unit("degR", 1 / 1.8), "r rankine"),
    ],
    "gas flow": [
        (Unit("Nm3/h", 1), "nm3h ncmh m3n/h m3/hn"),
        (Unit("Nm3/min", 60), ""),
        (Unit("Nm3/s", 3600), ""),
        (Unit("NL/min", 0.06), "nlpm ln/min"),
        (Unit("SCFH", SCF), "scf/h sft3/h"),
        (Unit("SCFM", 60 * SCF), "scf/min sft3/min"),
        (Unit("MSCFH", 1000 * SCF), "kscfh mscf/h"),
        (Unit("kg/h", 1, basis="mass"), ""),
        (Unit("kg/min", 60, basis="mass"), ""),
        (Unit("kg/s", 3600, basis="mass"), ""),
        (Unit("g/s", 3.6, basis="mass"), ""),
        (Unit("lb/h", POUND, basis="mass"), "lbm/h lbs/h pph"),
        (Unit("lb/min", 60 * POUND, basis="mass"), "lbm/min"),
        (Unit("lb/s", 3600 * POUND, basis="mass"), "lbm/s"),
        (Unit("Am3/h", 1, basis="actual"), "acmh"),
        (Unit("ACFH", FOOT**3, basis="actual"), "acf/h"),
        (Unit("ACFM", 60 * FOOT**3, basis="actual"), "acf/min"),
        (Unit("ALPM", 0.06, basis="actual"), ""),
    ],
    "liquid flow": [
        (Unit("m3/h", 1), "cmh m3h"),
        (Unit("m3/min", 60), ""),
        (Unit("m3/s", 3600), ""),
        (Unit("m3/d", 1 / 24), "m3/day"),
        (Unit("L/min", 0.06), "lpm"),
        (Unit("L/s", 3.6), ""),
        (Unit("L/h", 1e-3), "lph"),
        (Unit("bbl/h", BARREL), "bph"),
        (Unit("bbl/d", BARREL / 24), "bpd bbl/day"),
        (Unit("gpm", 60 * GALLON), "gal/min usgpm"),
        (Unit("gal/h", GALLON), "gph"),
        (Unit("ft3/h", FOOT**3), "cfh"),
        (Unit("ft3/min", 60 * FOOT**3), "cfm"),
    ],
    "length": [
        (Unit("m", 1), "meter meters metre metres"),
        (Unit("cm", 0.01), ""),
        (Unit("mm", 0.001), ""),
        (Unit("in", INCH), '" inch inches'),
        (Unit("ft", FOOT), "' foot feet"),
    ],
    "area": [
        (Unit("m2", 1), "sqm"),
        (Unit("cm2", 1e-4), "sqcm"),
        (Unit("mm2", 1e-6), "sqmm"),
        (Unit("in2", INCH**2), "sqin"),
        (Unit("ft2", FOOT**2), "sqft"),
    ],
    "volume": [
        (Unit("m3", 1), ""),
        (Unit("L", 1e-3), "liters litres"),
        (Unit("bbl", BARREL), "bbls barrels"),
        (Unit("gal", GALLON), "usgal gallons"),
        (Unit("ft3", FOOT**3), "cuft"),
    ],
    "fraction": [(Unit("%", 0.01), "percent pct")],
    "time": [
        (Unit("s", 1), "sec secs second seconds"),
        (Unit("ms", 1e-3), "msec"),
        (Unit("min", 60), "mins minute minutes"),
        (Unit("h", 3600), "hr hrs hour hours"),
    ],
    "latent heat": [(Unit("kJ/kg", 1e3), ""), (Unit("J/kg", 1), ""), (Unit("Btu/lb", BTU / POUND), "")],
    "conductivity": [
        (Unit("W/m/K", 1), "w/mk w/m-k"),
        (Unit("Btu/h/ft/degF", BTU / 3600 / FOOT * 1.8), "btu/h/ft/f btu/hftdegf btu/hftf"),
        (Unit("Btu.in/h/ft2/degF", BTU / 3600 / FOOT * 1.8 / 12), "btuin/h/ft2/f btuin/hft2degf"),
    ],
    "viscosity": [(Unit("Pa.s", 1), ""), (Unit("uPa.s", 1e-6), "μpas"), (Unit("cP", 1e-3), "")],
    "power": [
        (Unit("kW", 1e3), ""),
        (Unit("W", 1), ""),
        (Unit("MW", 1e6), ""),
        (Unit("Btu/h", BTU / 3600), "btuh"),
        (Unit("MMBtu/h", 1e6 * BTU / 3600), ""),
        (Unit("kcal/h", 1.163), ""),
    ],
    "heat capacity": [
        (Unit("kJ/kg/K", 1e3), "kj/kgk kj/kg-k kj/kg/degc kj/kgdegc"),
        (Unit("J/kg/K", 1), "j/kgk j/kg-k"),
        (Unit("Btu/lb/degF", BTU / POUND * 1.8), "btu/lb/f btu/lbdegf btu/lb-degf btu/lb-f"),
    ],
    "heat flux": [
        (Unit("W/m2", 1), ""),
        (Unit("kW/m2", 1e3), ""),
        (Unit("Btu/h/ft2", BTU / 3600 / FOOT**2), "btu/hft2 btu/h-ft2"),
    ],
    "pressure rate": [  # in Pa/h
        (Unit("mbar/h", 100), "hpa/h"),
        (Unit("kPa/h", 1e3), ""),
        (Unit("Pa/h", 1), ""),
        (Unit("inHg/h", 3386.389), ""),
        (Unit("psi/h", PSI), ""),
    ],
}
# The dimensions that a table's column can have. The others are an upset's, and in a heading "W" or "MW" is no unit.
COLUMN_DIMENSIONS = [name for name in _TABLE if name not in ("power", "heat capacity", "heat flux", "pressure rate")]
# "Standard" volumes whose temperature differs between instrument makers, in m³/h.
_NEED_REFERENCE = {"slpm": 0.06, "slm": 0.06, "sl/min": 0.06, "sm3/h": 1.0, "scmh": 1.0, "sm3/min": 60.0}
# In K. Makers use 0 to 25 °C, so a reference far above that is a Fahrenheit figure with the wrong unit.
_LOWEST_REFERENCE = ICE_POINT - 1
_HIGHEST_REFERENCE = ICE_POINT + 40
# In the units that ventlab holds. Each is far beyond any tank or rig, so only a slip gives more. Within these bounds
# no equation overflows. A key may have a narrower range of its own.
_LARGEST: dict[Dimension, float] = {
    "pressure": 1e9,
    "temperature": 1e4,
    "gas flow": 1e10,
    "liquid flow": 1e8,
    "length": 1e6,
    "area": 1e8,
    "volume": 1e10,
    "fraction": 1e4,
    "time": 1e10,
    "latent heat": 1e11,
    "conductivity": 1e5,
    "viscosity": 1e4,
    "power": 1e11,
    "heat capacity": 1e8,
    "heat flux": 1e7,
    "pressure rate": 1e6,
}
_LARGEST_PLAIN_NUMBER = 1e9
_SMALLEST = 1e-9  # of any dimension, apart from zero itself
# What a person who left out the unit most likely meant, where that is not the table's first.
_LIKELY_SYMBOLS: dict[Dimension, list[str]] = {
    "pressure": ["mbar", "kPa", "inH2O", "psi"],
    "area": ["cm2", "in2"],
    "length": ["m", "mm", "ft", "in"],
    "temperature": ["degC", "degF"],
}
_PRESSURE_ENDINGS: dict[str, Basis] = {
    "gauge": "gauge",
    "gage": "gauge",
    "g": "gauge",
    "d": "gauge",  # differential, as in psid
    "absolute": "absolute",
    "abs": "absolute",
    "a": "absolute",
}

_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<number>
        [+-]?
        (?: \d[\d.,]* (?:[ ]\d{3} (?:[.,]\d+)?)*  # 12.5, 1,234.5 or 1 234,5
          | [.,]\d+                               # .5
        )
        (?:[eE][+-]?\d+)?
    )
    \s* (?P<unit>.*)
    """,
    re.DOTALL | re.VERBOSE,
)
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,250
_COMMAS_MARK_THOUSANDS = re.compile(r"[+-]?\d{1,3}(,\d{3})+\.\d*|[+-]?\d{1,3}(,\d{3}){2,}")  # 1,250.5 or 1,250,000
_POINTS_MARK_THOUSANDS = re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d*")  # 1.250,5
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def _spelling(text: str) -> str:
    """Return a unit's name without case, spaces, punctuation or superscripts: "Nm³ per hour" becomes "nm3/h"."""
    text = text.replace("º", "°").replace("˚", "°")
    text = unicodedata.normalize("NFKC", text).casefold()
    text = text.replace(" per ", "/").replace("°", "deg").replace("”", '"').replace("“", '"')
    text = re.sub("[’‘′]", "'", text).replace("''", '"')  # feet and inches, as a word processor writes them
    text = re.sub(r"[\s_.^()\[\]·*]", "", text)
    text = text.replace("h20", "h2o")  # a zero, typed for the letter
    text = re.sub(r"(of)?(water(column)?|h2o)", "h2o", text)
    text = re.sub(r"degrees?", "deg", text)
    text = re.sub(r"/(hour|hr)", "/h", text)
    return re.sub(r"/sec\b", "/s", text)


def _units_by_spelling(dimension: Dimension) -> dict[str, Unit]:
    units = {}
    for unit, other_spellings in _TABLE[dimension]:
        for spelling in (_spelling(unit.symbol), *other_spellings.split()):
            units[spelling] = unit
    return units


_BY_SPELLING = {dimension: _units_by_spelling(dimension) for dimension in _TABLE}


def symbols(dimension: Dimension) -> list[str]:
    """Return the symbols of the units that the table holds for a dimension."""
    return [unit.symbol for unit, _ in _TABLE[dimension]]


@lru_cache(maxsize=1024)
def find_unit(text: str, dimension: Dimension) -> Unit:
    """Return the unit that `text` names.

    Policy: a unit is never guessed. A gas flow in bare m3/h, or in SLPM with no reference temperature, raises an
    InputError of the kind "ambiguous". A name that is not in the table raises one of the kind "unknown".

    >>> round(find_unit("Nm³/h", "gas flow").factor / find_unit("scfh", "gas flow").factor, 4)
    37.3155
    >>> find_unit("kPa (abs)", "pressure").basis
    'absolute'
    """
    spelling = _spelling(text)
    unit = _BY_SPELLING[dimension].get(spelling)
    if unit is None and dimension == "pressure":
        unit = _pressure_unit_with_ending(spelling)
    if unit is None and dimension == "gas flow":
        unit = _other_gas_flow_unit(text, spelling)
    if unit is None:
        choices = ", ".join(symbols(dimension))
        raise InputError(f'"{text}" is not a unit of {dimension}. Use one of: {choices}.', kind="unknown")
    return unit


def _pressure_unit_with_ending(spelling: str) -> Unit | None:
    """Return a unit such as psig or kPa (abs), whose ending says whether it is gauge or absolute."""
    for ending, basis in _PRESSURE_ENDINGS.items():
        unit = _BY_SPELLING["pressure"].get(spelling.removesuffix(ending))
        if unit and spelling.endswith(ending):
            return replace(unit, symbol=unit.symbol + basis[0], basis=basis)
    return None


def _other_gas_flow_unit(text: str, spelling: str) -> Unit | None:
    """Return a unit that names its gas, as "SCFH of air" does, or its reference temperature, as "SLPM@25C" does."""
    without_air = re.sub(r",?(of)?air$", "", spelling)
    if without_air in _BY_SPELLING["gas flow"]:
        return _BY_SPELLING["gas flow"][without_air]
    standard_volume = spelling.partition("@")[0]
    if standard_volume in _NEED_REFERENCE:
        return Unit(text, _NEED_REFERENCE[standard_volume] * ICE_POINT / _reference_temperature(text))
    if spelling in _BY_SPELLING["liquid flow"]:
        raise InputError(
            f"{text} may be actual or normal volume, and they differ by 7 % at room temperature. "
            "Write Nm3/h, SCFH or SCFM for a normal or standard flow, or Am3/h, ACFH or ACFM for an actual one.",
            kind="ambiguous",
        )
    return None


def _reference_temperature(text: str) -> float:
    """Return the temperature in K that follows the @ of a unit such as SLPM@25C."""
    if "@" not in text:
        raise InputError(
            f"{text} needs its reference temperature: makers use 0 to 25 °C, which differ by 9 %. "
            f"Write it as in {text}@25C, from the meter's data sheet.",
            kind="ambiguous",
        )
    reference = quantity(text.partition("@")[2], "temperature")
    if not _LOWEST_REFERENCE <= reference <= _HIGHEST_REFERENCE:
        raise InputError(f"{text} has a reference temperature outside 0 to 40 °C. Check its unit.", kind="impossible")
    return reference


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Return whether `text` names a unit that a column can have, even one that would be refused as ambiguous."""
    spelling = _spelling(text)
    return (
        spelling.partition("@")[0] in _NEED_REFERENCE
        or any(spelling in _BY_SPELLING[dimension] for dimension in COLUMN_DIMENSIONS)
        or _pressure_unit_with_ending(spelling) is not None
    )


def number(text: str) -> float:
    """Return a number that stands alone, with no column to show which mark is the decimal one.

    Policy: a lone point or comma marks decimals. A number such as 1,250 is the exception, as its two readings differ
    a thousandfold. It raises an InputError of the kind "ambiguous".

    >>> number("14,02"), number("10,020.2"), number("1.250")
    (14.02, 10020.2, 1.25)
    """
    digits = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    digits = re.sub(r"(?<=\d) (?=\d{3})", "", digits)  # spaces between thousands
    if _AMBIGUOUS_COMMA.fullmatch(digits):
        raise InputError(
            f"{text} is ambiguous: the comma may mark decimals or thousands. "
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}.",
            kind="ambiguous",
        )
    if _COMMAS_MARK_THOUSANDS.fullmatch(digits):
        digits = digits.replace(",", "")
    elif _POINTS_MARK_THOUSANDS.fullmatch(digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    if not _PLAIN_NUMBER.fullmatch(digits) or not math.isfinite(float(digits)):
        raise InputError(f'"{text}" is not a number. Write digits, as in 12.5.', kind="invalid")
    return float(digits)


def plausible_number(text: str) -> float:
    """Return a number without a unit, such as a count or a coefficient, of a magnitude that one can have."""
    value = number(text)
    _require_plausible(text, abs(value), _LARGEST_PLAIN_NUMBER)
    return value


@lru_cache(maxsize=8192)
def split_quantity(text: str) -> tuple[str, str] | None:
    """Return the number and the unit of `text` as they were typed, or None if it does not start with a number.

    >>> split_quantity("1 234,5 Nm3/h")
    ('1 234,5', 'Nm3/h')
    """
    text = re.sub(r"[\u00a0\u202f]", " ", text)  # no-break spaces
    match = _NUMBER_AND_UNIT.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        return None
    return match["number"], match["unit"]


def measure(text: str, dimension: Dimension, *, bounded: bool = True) -> tuple[float, Unit]:
    """Return the SI value of a text such as "6 inH2O", and the unit that it was typed in.

    Policy: no unit is assumed. A bare number raises an InputError of the kind "missing". If `bounded`, a magnitude
    that no tank or rig can have raises one of the kind "impossible".
    """
    parts = split_quantity(text)
    if parts is None:
        raise InputError(_needs_number_and_unit(text, dimension, example_number="10"), kind="invalid")
    number_text, unit_text = parts
    if not unit_text:
        # A bare 0.05 may mean 5 %, so "0.05 %" would be bad advice.
        example = "5" if dimension == "fraction" else number_text
        raise InputError(_needs_number_and_unit(text, dimension, example_number=example), kind="missing")
    unit = find_unit(unit_text, dimension)
    typed = number(number_text)
    if bounded:
        _require_plausible(text, abs(typed) * unit.factor, _LARGEST[dimension])
    return unit.to_si(typed), unit


def _require_plausible(text: str, magnitude: float, largest: float) -> None:
    if magnitude > largest:
        raise InputError(f'"{text}" is impossibly large. Check the number and its unit.', kind="impossible")
    if 0 < magnitude < _SMALLEST:
        raise InputError(f'"{text}" is impossibly small. Check the number and its unit.', kind="impossible")


def _needs_number_and_unit(text: str, dimension: Dimension, example_number: str) -> str:
    likely = _LIKELY_SYMBOLS.get(dimension, symbols(dimension)[:1])
    examples = " or ".join(f'"{example_number} {symbol}"' for symbol in likely)
    return f'"{text}" needs a number and a unit of {dimension}, as in {examples}.'


def quantity(text: str, dimension: Dimension, basis: Basis = "gauge", *, bounded: bool = True) -> float:
    """Return the SI value of `text`. A unit that states a basis other than `basis` is refused.

    >>> round(quantity("1 oz/in²", "pressure"), 3)
    430.922
    """
    value, unit = measure(text, dimension, bounded=bounded)
    require_basis(unit, basis)
    return value


def require_basis(unit: Unit, basis: Basis) -> None:
    """Refuse a unit that states a basis other than `basis`, such as psia where a gauge pressure is wanted."""
    if unit.basis in ("plain", basis):
        return
    if unit.basis in ("mass", "actual"):
        raise InputError(f"{unit.symbol} is not a standard volume of air. Use Nm3/h or SCFH.", kind="invalid")
    example = "psia or kPa" if basis == "absolute" else "psig or mbarg"
    raise InputError(
        f"{unit.symbol} is {unit.basis}, and this pressure must be {basis}. Use {example}.", kind="invalid"
    )
