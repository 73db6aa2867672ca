"""A tank (TOML) or a tank farm (any table). Both have the same keys."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from analysis.core.display import listed
from analysis.core.errors import InputError, key_error, located, suggestion
from analysis.core.units import ATMOSPHERE, System, number, quantity
from analysis.rig.reduction import BAROMETER_RANGE
from analysis.tank.piping import FITTINGS
from analysis.tank.requirement import Requirement, requirement
from analysis.tank.tank import DesignCode, Heads, Shape, Tank, TankMethod
from lab.readers import limits
from lab.readers.descriptions.settings import WORD, Settings, measured, read_toml, validate
from lab.readers.source import Source
from lab.readers.tables.rows import RowFaults, cell_texts, require_no_keys_outside
from lab.readers.tables.table import Table, read_table


def _fittings(given: object) -> float:
    """Return the sum of K in "2 welded 90 elbow; gate valve", in a list of such, or in a plain number."""
    total = 0.0
    for part in given if isinstance(given, list) else filter(str.strip, re.split(r"[;+]|,(?!\d)", str(given))):
        if re.match(r"\s*[-−–]", str(part)):
            raise InputError(f"{str(part).strip()} is impossible. Give each K, and each count, without a minus sign.")
        found = re.fullmatch(
            r"(?:(\d+)\s*[x×]?\s+)?(.*?[a-z].*?)s?",
            " ".join(str(part).casefold().replace("-", " ").replace("°", "").split()),
        )
        if found and found[2] not in FITTINGS:
            raise InputError(f'"{part}" is no fitting of Table 11, and no K. {suggestion(found[2], FITTINGS)}')
        total += int(found[1] or 1) * FITTINGS[found[2]] if found else number(str(part))
    return total


def _plain(given: object) -> object:
    if isinstance(given, bool):  # it would pass as 0, and an environment factor of 0 needs no fire venting
        raise InputError(f"{str(given).lower()} is no number. Give a number, or remove the key.")
    return number(given) if isinstance(given, str) else given


def _fraction(given: object) -> object:
    return quantity(given, "fraction") if isinstance(given, str) and "%" in given else _plain(given)


def _in(*units: str) -> BeforeValidator:
    """Read a plain number, which may be followed by one of the names of its only unit."""
    ending = re.compile(rf"(?<=\d)\s*({'|'.join(units)})$", re.I)
    return BeforeValidator(lambda given: _plain(ending.sub("", given) if isinstance(given, str) else given))


def _between(low: float, high: float, usual: str) -> AfterValidator:
    """Refuse a value that only a slip in its unit can give."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise InputError(f"{usual}. Check its unit.")
        return value

    return AfterValidator(check)


def _magnitude(given: object) -> float:
    return abs(quantity(str(given), "pressure"))


_ON_EARTH = _between(*BAROMETER_RANGE, "the air at a site has 50 to 112 kPa (7.3 to 16.2 psia)")
_THICKNESS = _between(0, 2, "insulation is at most 2 m (6.5 ft) thick")
_HEAT = _between(10e3, 3e6, "a liquid's latent heat is 10 to 3,000 kJ/kg (4.3 to 1,290 Btu/lb)")
_Length = Annotated[
    float, Field(gt=0), _between(0.1, 500, "a tank measures 0.1 to 500 m (4 in to 1,640 ft)"), measured("length")
]
_Extent = Annotated[float, Field(ge=0), measured("length")]
_Rate = Annotated[float, Field(ge=0), measured("liquid flow")]
_Air = Annotated[float, Field(ge=0), measured("gas flow")]
_Temperature = Annotated[float, Field(gt=0), measured("temperature")]
_Conductivity = Annotated[float, Field(gt=0), measured("conductivity")]
_Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_fraction)]
_Fittings = Annotated[float, Field(ge=0), BeforeValidator(_fittings)]
_Code = BeforeValidator(lambda text: re.sub(r"[\s_-]", "", str(text)).casefold())


class _Tank(Settings):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    method: Annotated[TankMethod, WORD]
    units: Annotated[System, WORD]
    shape: Annotated[Shape, WORD] | None = None
    diameter: _Length | None = None
    height: _Length | None = None
    length: _Length | None = None
    heads: Annotated[Heads, WORD] | None = None
    elevation: _Extent | None = None
    roof_slope: _Fraction | None = None
    capacity: Annotated[float, Field(gt=0), measured("volume")] | None = None
    wetted_area: Annotated[float, Field(gt=0), measured("area")] | None = None
    design_pressure: Annotated[float, Field(gt=0), measured("pressure")]
    design_vacuum: Annotated[float, Field(gt=0), BeforeValidator(_magnitude)]
    design_code: Annotated[DesignCode, _Code] = "api650"
    operating_pressure: Annotated[float, measured("pressure")] | None = None
    site_pressure: Annotated[float, _ON_EARTH, measured("pressure", "absolute")] = ATMOSPHERE
    fill_rate: _Rate
    empty_rate: _Rate
    extra_outbreathing: _Air = 0.0
    extra_inbreathing: _Air = 0.0
    boil_off: _Air | None = None
    flash_point: _Temperature | None = None
    boiling_point: _Temperature | None = None
    vapor_pressure: Annotated[float, Field(ge=0), measured("pressure", "absolute")] | None = None
    hexane_like: bool | None = None
    storage_temperature: _Temperature | None = None
    latitude: Annotated[float, Field(ge=-90, le=90), _in("°", "deg", "degrees")] | None = None
    insulation_thickness: Annotated[_Extent, _THICKNESS] | None = None
    insulation_conductivity: _Conductivity | None = None
    insulated_fraction: _Fraction = 1.0
    fire_rated_insulation: bool = False
    fire_insulation_conductivity: _Conductivity | None = None
    environment_factor: _Fraction | None = None
    latent_heat: Annotated[float, _HEAT, measured("latent heat")] | None = None
    molar_mass: Annotated[float, Field(ge=2, le=1000), _in("g/mol", "kg/kmol", "lb/lbmol")] | None = None
    relieving_temperature: _Temperature | None = None
    frangible_roof: bool = False
    indoors: bool = False
    refrigerated: bool = False
    double_wall: bool = False
    crude_oil: bool = False
    cooling_from: _Temperature | None = None
    cooling_to: _Temperature | None = None
    cooling_time: Annotated[float, Field(gt=0), measured("time")] | None = None
    arrester_loss_coefficient: Annotated[float, Field(ge=0), BeforeValidator(_plain)] = 0.0
    inlet_pipe_length: _Extent = 0.0
    inlet_fittings: _Fittings = 0.0
    outlet_pipe_length: _Extent = 0.0
    outlet_fittings: _Fittings = 0.0


KEYS = tuple(_Tank.model_fields)
_WORDS = ("name", "inlet_fittings", "outlet_fittings")
_FLAGS = [key for key, field in _Tank.model_fields.items() if field.annotation in (bool, bool | None)]
_OFTEN_THOUSANDS = (
    "capacity",
    "wetted_area",
    "fill_rate",
    "empty_rate",
    "extra_outbreathing",
    "extra_inbreathing",
    "boil_off",
)
_FOR_PEOPLE = re.compile(r"(remark|note|comment)s?|description|product|contents|location|owner")


def requirement_from_keys(keys: Mapping[str, Any]) -> Requirement:
    need = requirement(Tank(**validate(_Tank, keys).__dict__))
    doubts = [
        f"The {key.replace('_', ' ')} {found[0]} was read as {float(found[0]):g}. If the point marks thousands, "
        f"write {found[0].replace('.', '')}."
        for key in _OFTEN_THOUSANDS
        if (found := re.match(r"[1-9]\d{0,2}\.\d\d0(?!\d)", str(keys.get(key, "")).strip()))
    ]
    return replace(need, warnings=(*need.warnings, *doubts)) if doubts else need


def is_one_tank(source: Source) -> bool:
    return source.name.casefold().endswith(".toml")


def read_tanks(source: Source) -> list[Requirement]:
    """Return the requirement of each tank. A farm's bad rows are all named at once."""
    if is_one_tank(source):
        keys = {"name": source.name[: -len(".toml")], **read_toml(source)}
        with located(source.name):
            return [requirement_from_keys(keys)]
    table = read_table(source)
    table.require_whole()
    if len(table) > limits.FARM_TANKS:
        raise InputError(
            f"{source.name}: it has {len(table):,} tanks, and the limit is {limits.FARM_TANKS:,}. Split the farm."
        )
    require_no_keys_outside(table, KEYS)
    cells, left_out = _cells_by_key(table), _left_out(table)
    faults, found, names = RowFaults(table), [], set[str]()
    for row, texts in enumerate(zip(*cells.values(), strict=True)):
        with faults.at(row):
            need = requirement_from_keys({key: text for key, text in zip(cells, texts, strict=True) if text})
            if need.tank.name.casefold() in names:
                raise key_error("name", f'"{need.tank.name}" is there twice. Give each tank its own name.')
            names.add(need.tank.name.casefold())
            found.append(replace(need, warnings=(*need.warnings, *left_out)) if left_out else need)
    faults.raise_any()
    return found


def _left_out(table: Table) -> list[str]:
    """Return a sentence for each part of a farm's file that may hold a tank, and was not read as one."""
    notes = [f'"{row.first}" in row {row.line}' for row in table.remarks if row.filled and row.line > table.lines[0]]
    return table.warnings + [f"{table.name}: read as a note, and not as a tank: {listed(notes)}."] * bool(notes)


def _cells_by_key(table: Table) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for column in table.columns:
        spellings = (
            re.sub(r"[\s-]+", "_", text.strip().casefold()) for text in (column.header.text, column.header.name)
        )
        key = next((key for key in spellings if key in KEYS), None)
        if key is None and _FOR_PEOPLE.fullmatch(column.header.name.casefold()):
            continue
        if key is None or key in cells:
            mend = (
                "It is there twice: keep one."
                if key
                else f"This is no key of a tank. {suggestion(column.header.name, KEYS)}"
            )
            raise InputError(f"{table.place(column)}: {mend}")
        cells[key] = column.texts() if key in _WORDS else cell_texts(table, column, key not in _FLAGS)
    return cells
