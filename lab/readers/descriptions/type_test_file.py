"""A breather valve's type-test file. Lists of readings are plain numbers, in the unit that ends their key."""

import datetime
import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from analysis.core.air import TEST_AIR_NM3_PER_M3
from analysis.core.errors import InputError, key_error, located
from analysis.core.nozzle import Service
from analysis.core.pipe_size import nominal_diameter
from analysis.core.remedies import Remedy
from analysis.production.traverse import Duct
from analysis.production.valve import RATED_FLOWS_M3H, BodyTest, ColdSoak, SideReadings, Traverse, Valve
from analysis.rig.reduction import BAROMETER_RANGE, TEMPERATURE_RANGE
from lab.readers.descriptions.settings import NUMBER, Settings, measured, read_toml, validate
from lab.readers.source import Source

# These bounds are far beyond any breather valve's test. They catch a wrong unit or a typing mistake.
_LARGEST_NUMBER = 1e6
_LONGEST_TEXT = 200
_HIGHEST_PRESSURE_PA = 40e3
_NARROWEST_DUCT_M, _WIDEST_DUCT_M = 0.02, 2
_SLOWEST_M_S, _FASTEST_M_S = 0.01, 150
_STANDARD_MODEL_NAME = re.compile(r"GF[QP]\d+-[A-E]")  # SY/T 0511.1 4.5

_Text = Annotated[str, Field(min_length=1, max_length=_LONGEST_TEXT)]
_Positive = Annotated[float, Field(gt=0, lt=_LARGEST_NUMBER), NUMBER]
_Opening = Annotated[float, Field(gt=-_LARGEST_NUMBER, lt=_LARGEST_NUMBER), NUMBER]
_Temperature = Annotated[float, Field(ge=TEMPERATURE_RANGE[0], le=TEMPERATURE_RANGE[1]), measured("temperature")]
_Width = Annotated[float, Field(ge=_NARROWEST_DUCT_M, le=_WIDEST_DUCT_M), measured("length")]
_Time = Annotated[float, Field(gt=0), measured("time")]
_Leak = Annotated[float, Field(ge=0, lt=_LARGEST_NUMBER), NUMBER]
_TankPressure = Annotated[float, Field(ge=-_HIGHEST_PRESSURE_PA, le=_HIGHEST_PRESSURE_PA), measured("pressure")]
_Velocity = Annotated[float, Field(ge=_SLOWEST_M_S, le=_FASTEST_M_S), NUMBER]
_Velocities = Annotated[tuple[_Velocity, ...], Field(min_length=1)]


def _date(value: object) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f'"{value}" is not a date. Write it as in 2026-03-14.', kind="invalid") from None


class _Flow(Settings):
    tank_pressure: _TankPressure
    barometer: Annotated[float, Field(ge=BAROMETER_RANGE[0], le=BAROMETER_RANGE[1]), measured("pressure", "absolute")]
    temperature: _Temperature
    velocities_m_s: Annotated[tuple[_Velocities, ...], Field(min_length=1)]


class _Side(Settings):
    opening_pa: tuple[_Opening, ...] = ()
    leak_m3h: tuple[_Leak, ...] = ()
    cold_opening_pa: tuple[tuple[_Opening, ...], ...] = ()
    flows: tuple[_Flow, ...] = ()


class _Duct(Settings):
    diameter: _Width | None = None
    side: _Width | None = None


class _Body(Settings):
    pressure: Annotated[float, Field(gt=0), measured("pressure")]
    duration: _Time
    water_temperature: _Temperature
    intact: bool


class _Cold(Settings):
    temperature: _Temperature
    duration: _Time


class _Valve(Settings):
    manufacturer: _Text
    product: _Text
    model: _Text
    serial: _Text
    made: Annotated[datetime.date, BeforeValidator(_date)]
    tested: Annotated[datetime.date, BeforeValidator(_date)] | None = None
    mass_kg: _Positive
    size: _Text
    opening_class: Literal["A", "B", "C", "D", "E"]
    all_weather: bool
    duct: _Duct
    pressure: _Side = _Side()
    vacuum: _Side = _Side()
    body: _Body | None = None
    cold: _Cold | None = None


def read_type_test(source: Source) -> Valve:
    """Return the valve that a type test's file describes, with its readings."""
    keys = read_toml(source)
    with located(source.name):
        file = validate(_Valve, keys)
        dn = _nominal_size(file.size)
        _require_no_contradiction(file, dn)
        valve = Valve(
            manufacturer=file.manufacturer,
            product=file.product,
            model=file.model,
            serial=file.serial,
            made=file.made.isoformat(),
            mass=file.mass_kg,
            dn=dn,
            opening_class=file.opening_class,
            all_weather=file.all_weather,
            sides={"pressure": _side("pressure", file.pressure), "vacuum": _side("vacuum", file.vacuum)},
            duct=_duct(file.duct),
            body=_body(file.body) if file.body else None,
            cold_soak=ColdSoak(file.cold.temperature, file.cold.duration) if file.cold else None,
            tested=file.tested.isoformat() if file.tested else None,
        )
        _require_open_at_each_flow(valve)
    return valve


def _nominal_size(size: str) -> int:
    dn = round(1000 * (nominal_diameter(size) or 0))
    if dn not in RATED_FLOWS_M3H:
        sizes = ", ".join(f"DN{listed_dn}" for listed_dn in RATED_FLOWS_M3H)
        raise key_error("size", f'"{size}" is not in Table 4. Use one of: {sizes}.', kind="unknown")
    return dn


def _require_no_contradiction(file: _Valve, dn: int) -> None:
    """Refuse keys that contradict each other. A model that is named by 4.5 gives the type, size and class."""
    type_letter = "Q" if file.all_weather else "P"
    standard_name = f"GF{type_letter}{dn}-{file.opening_class}"
    model = file.model.upper()
    if _STANDARD_MODEL_NAME.fullmatch(model) and model != standard_name:
        cause = f"by 4.5 a valve of this type, size and class is {standard_name}. Correct one of them."
        raise key_error("model", cause, kind="conflict")
    if file.tested and file.tested < file.made:
        raise key_error("tested", f"this is before the valve was made, on {file.made}. Correct one.", kind="conflict")
    has_cold_test = file.cold or file.pressure.cold_opening_pa or file.vacuum.cold_opening_pa
    if has_cold_test and not file.all_weather:
        cause = "it is false, so the cold test would not count. Make it true, or remove the cold test."
        raise key_error("all_weather", cause, kind="conflict")


def _require_open_at_each_flow(valve: Valve) -> None:
    for service, side in valve.sides.items():
        setting = valve.setting(service)
        if any(traverse.tank_pressure <= setting for traverse in side.traverses):
            cause = (
                f"a tank_pressure is not above the opening pressure, {setting:g} Pa. Give the pressure in the tank, "
                "and not the drop."
            )
            raise key_error(f"{service}.flows", cause, kind="impossible")


def _duct(duct: _Duct) -> Duct:
    remedy = "give the diameter of a round duct, or else the side of a square one."
    if duct.diameter and duct.side:
        raise key_error("duct", remedy, kind="conflict")
    if duct.diameter:
        return Duct(is_round=True, width=duct.diameter)
    if duct.side:
        return Duct(is_round=False, width=duct.side)
    raise key_error("duct", remedy, kind="missing")


def _body(body: _Body) -> BodyTest:
    return BodyTest(body.pressure, body.duration, body.water_temperature, body.intact)


def _side(service: Service, side: _Side) -> SideReadings:
    """Return one side's readings. A vacuum may have the minus sign that the standard gives it."""
    if service == "pressure":
        _require_no_vacuum(side)
    traverses = [
        Traverse(abs(flow.tank_pressure), flow.barometer, flow.temperature, flow.velocities_m_s) for flow in side.flows
    ]
    return SideReadings(
        openings=_magnitudes(side.opening_pa),
        leaks=tuple(TEST_AIR_NM3_PER_M3 * leak for leak in side.leak_m3h),
        cold_openings=tuple(_magnitudes(series) for series in side.cold_opening_pa),
        traverses=tuple(traverses),
    )


def _require_no_vacuum(side: _Side) -> None:
    pressures = [*side.opening_pa, *(flow.tank_pressure for flow in side.flows)]
    for series in side.cold_opening_pa:
        pressures += series
    lowest = min(pressures, default=0)
    if lowest < 0:
        cause = f"{lowest:g} Pa is a vacuum. {Remedy.MOVE_TO_VACUUM}"
        raise key_error("pressure", cause, kind="conflict")


def _magnitudes(readings: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(abs(reading) for reading in readings)
