"""The closed table of units. Inside ventlab a quantity is a float in SI, but for flows, which are per hour.

Gas flow is in Nm³/h (0 °C, 101.325 kPa) and liquid flow in m³/h.
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from analysis.core.errors import InputError

Dimension = Literal[
    "pressure", "temperature", "gas flow", "liquid flow", "length", "area", "volume", "fraction",
    "time", "latent heat", "conductivity", "viscosity",
]  # fmt: skip
Basis = Literal["plain", "gauge", "absolute", "mass", "actual"]
System = Literal["us", "metric"]

ATMOSPHERE = 101_325.0
ICE_POINT = 273.15
SIXTY_FAHRENHEIT = ICE_POINT + 28 / 1.8
INCH = 0.0254
FOOT = 12 * INCH
POUND = 0.45359237
PSI = POUND * 9.80665 / INCH**2
GALLON = 231 * INCH**3
BARREL = 42 * GALLON
BTU = 1055.05585262
SCF = FOOT**3 * (14.7 * PSI / ATMOSPHERE) * (ICE_POINT / SIXTY_FAHRENHEIT)  # in Nm³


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
        (Unit("inH2O", 249.0889), 'inwc inwg inw iwc iwg "wc "wg "h2o inchh2o inchesh2o inchwc incheswc '
                                  "inchesofwater inaq"),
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
}  # fmt: skip
# "Standard" volumes whose temperature differs between instrument makers, in m³/h.
_NEED_REFERENCE = {"slpm": 0.06, "slm": 0.06, "sl/min": 0.06, "sm3/h": 1.0, "scmh": 1.0, "sm3/min": 60.0}
# What a person who left out the unit most likely meant, where that is not the table's first.
_USUAL: dict[Dimension, list[str]] = {
    "pressure": ["mbar", "kPa", "inH2O", "psi"], "area": ["cm2", "in2"], "length": ["m", "mm", "ft", "in"],
    "temperature": ["degC", "degF"],
}  # fmt: skip
_PRESSURE_ENDINGS: dict[str, Basis] = {
    "gauge": "gauge", "gage": "gauge", "g": "gauge", "d": "gauge",
    "absolute": "absolute", "abs": "absolute", "a": "absolute",
}  # fmt: skip
_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*(?: \d{3}(?:[.,]\d+)?)*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.S)


def _spelling(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold()
    text = re.sub(r"[\s_.^()\[\]·*]", "", text.replace(" per ", "/").replace("°", "deg").replace("”", '"'))
    text = re.sub(r"degrees?", "deg", text.replace("h20", "h2o"))
    return re.sub(r"/sec\b", "/s", re.sub(r"/(hour|hr)", "/h", text))


_BY_SPELLING = {
    dimension: {name: unit for unit, others in units for name in (_spelling(unit.symbol), *others.split())}
    for dimension, units in _TABLE.items()
}


def symbols(dimension: Dimension) -> list[str]:
    """Return the units that the table holds for a dimension."""
    return [unit.symbol for unit, _ in _TABLE[dimension]]


@lru_cache(maxsize=1024)
def find_unit(text: str, dimension: Dimension) -> Unit:
    """Return the unit that `text` names, or refuse.

    >>> round(find_unit("Nm³/h", "gas flow").factor / find_unit("scfh", "gas flow").factor, 4)
    37.3155
    >>> find_unit("kPa (abs)", "pressure").basis
    'absolute'
    """
    name, known = _spelling(text), _BY_SPELLING[dimension]
    if name in known:
        return known[name]
    if dimension == "pressure":
        for ending, basis in _PRESSURE_ENDINGS.items():
            if name.endswith(ending) and (unit := known.get(name.removesuffix(ending))):
                return replace(unit, symbol=unit.symbol + basis[0], basis=basis)
    if dimension == "gas flow" and (unit := known.get(re.sub(r",?(of)?air$", "", name))):
        return unit
    if dimension == "gas flow" and (unit := _referenced_flow(text, name)):
        return unit
    raise InputError(f'"{text}" is not a unit of {dimension}. Use one of: {", ".join(symbols(dimension))}.')


def _referenced_flow(text: str, name: str) -> Unit | None:
    volume = name.partition("@")[0]
    if volume in _NEED_REFERENCE:
        if "@" not in text:
            raise InputError(
                f"{text} needs its reference temperature: makers use 0 to 25 °C, which differ by 9 %. "
                f"Write it as in {text}@25C, from the meter's data sheet."
            )
        reference = quantity(text.partition("@")[2], "temperature")
        if not ICE_POINT - 1 <= reference <= ICE_POINT + 40:
            raise InputError(f"{text} has a reference temperature outside 0 to 40 °C. Check its unit.")
        return Unit(text, _NEED_REFERENCE[volume] * ICE_POINT / reference)
    if name in _BY_SPELLING["liquid flow"]:
        raise InputError(
            f"{text} may be actual or normal volume, and they differ by 7 % at room temperature. "
            "Write Nm3/h, SCFH or SCFM for a normal or standard flow, or Am3/h, ACFH or ACFM for an actual one."
        )
    return None


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Return whether `text` names a unit of any dimension, even one that would be refused as ambiguous."""
    name = _spelling(text)
    stems = (name.removesuffix(ending) for ending in _PRESSURE_ENDINGS)
    return (
        name.partition("@")[0] in _NEED_REFERENCE
        or any(name in known for known in _BY_SPELLING.values())
        or any(stem in _BY_SPELLING["pressure"] for stem in stems)
    )


def number(text: str) -> float:
    """Return a number that stands alone, with no column to show which mark is the decimal one.

    >>> number("14,02"), number("10,020.2"), number("1.250")
    (14.02, 10020.2, 1.25)
    """
    digits = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    digits = re.sub(r"(?<=\d) (?=\d{3})", "", digits)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"{text} is ambiguous: the comma may mark decimals or thousands. "
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}."
        )
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+\.\d*|[+-]?\d{1,3}(,\d{3}){2,}", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d*", digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", digits) or not math.isfinite(float(digits)):
        raise InputError(f'"{text}" is not a number. Write digits, as in 12.5.')
    return float(digits)


def split_quantity(text: str) -> tuple[str, str] | None:
    """Return the number and the unit of `text` as they were typed, or None if it starts with no number."""
    found = _QUANTITY.fullmatch(re.sub(r"[\u00a0\u202f]", " ", text).strip().replace("−", "-"))
    return (found[1], found[2]) if found else None


def measure(text: str, dimension: Dimension) -> tuple[float, Unit]:
    """Return the SI value of a text such as "6 inH2O", and the unit that it was typed in."""
    parts = split_quantity(text)
    if not parts or not parts[1]:
        usual = _USUAL.get(dimension) or symbols(dimension)[:1]
        example = " or ".join(f'"{parts[0] if parts else 10} {symbol}"' for symbol in usual)
        raise InputError(f'"{text}" needs a number and a unit of {dimension}, as in {example}.')
    unit = find_unit(parts[1], dimension)
    value = unit.to_si(number(parts[0]))
    if abs(value) > 1e15:
        raise InputError(f'"{text}" is impossibly large. Check the number.')
    return value, unit


def quantity(text: str, dimension: Dimension, basis: Basis = "gauge") -> float:
    """Return the SI value of `text`. A unit that states another basis than `basis` is refused.

    >>> round(quantity("1 oz/in²", "pressure"), 3)
    430.922
    """
    value, unit = measure(text, dimension)
    require_basis(unit, basis)
    return value


def require_basis(unit: Unit, basis: Basis) -> None:
    """Refuse an absolute pressure where a gauge one is meant, and the like."""
    if unit.basis in ("plain", basis):
        return
    if unit.basis in ("mass", "actual"):
        raise InputError(f"{unit.symbol} is not a standard volume of air. Use Nm3/h or SCFH.")
    example = "psia or kPa" if basis == "absolute" else "psig or mbarg"
    raise InputError(f"{unit.symbol} is {unit.basis}, and this pressure must be {basis}. Use {example}.")
