"""A breather valve's type-test file. Lists of readings are plain numbers, in the unit that ends their key."""

import datetime
import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from analysis.core.errors import InputError, key_error, located
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import nominal_diameter
from analysis.production.bench import TEST_AIR
from analysis.production.traverse import Duct
from analysis.production.type_test import RATED_FLOWS, BodyTest, SideReadings, Traverse, TypeTest, Valve, type_test
from analysis.rig.reduction import BAROMETER_RANGE, TEMPERATURE_RANGE
from lab.readers.descriptions.settings import NUMBER, Settings, measured, read_toml, validate
from lab.readers.source import Source

_Text = Annotated[str, Field(min_length=1, max_length=200)]
_Positive = Annotated[float, Field(gt=0, lt=1e6), NUMBER]
_Opening = Annotated[float, Field(gt=-1e6, lt=1e6), NUMBER]
_Temperature = Annotated[float, Field(ge=TEMPERATURE_RANGE[0], le=TEMPERATURE_RANGE[1]), measured("temperature")]
_Width = Annotated[float, Field(ge=0.02, le=2), measured("length")]
_Time = Annotated[float, Field(gt=0), measured("time")]
_Velocities = Annotated[tuple[Annotated[float, Field(ge=0.01, le=150), NUMBER], ...], Field(min_length=1)]


def _date(value: object) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f'"{value}" is no date. Write it as in 2026-03-14.') from None


class _Flow(Settings):
    tank_pressure: Annotated[float, Field(ge=-40e3, le=40e3), measured("pressure")]
    barometer: Annotated[float, Field(ge=BAROMETER_RANGE[0], le=BAROMETER_RANGE[1]), measured("pressure", "absolute")]
    temperature: _Temperature
    velocities_m_s: Annotated[tuple[_Velocities, ...], Field(min_length=1)]


class _Side(Settings):
    opening_pa: tuple[_Opening, ...] = ()
    leak_m3h: tuple[Annotated[float, Field(ge=0, lt=1e6), NUMBER], ...] = ()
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
    mass_kg: _Positive
    size: _Text
    opening_class: Literal["A", "B", "C", "D", "E"]
    all_weather: bool
    duct: _Duct
    pressure: _Side = _Side()
    vacuum: _Side = _Side()
    body: _Body | None = None
    cold: _Cold | None = None


def read_type_test(source: Source) -> TypeTest:
    keys = read_toml(source)
    with located(source.name):
        file = validate(_Valve, keys)
        dn = round(1000 * (nominal_diameter(file.size) or 0))
        if dn not in RATED_FLOWS:
            raise key_error(
                "size", f'"{file.size}" is not in Table 4. Use one of: {", ".join(f"DN{n}" for n in RATED_FLOWS)}.'
            )
        _require_one_valve(file, dn)
        body, cold = file.body, file.cold
        sides = {service: _side(service, getattr(file, service)) for service in SERVICES}
        valve = Valve(
            file.manufacturer, file.product, file.model, file.serial, file.made.isoformat(), file.mass_kg, dn,
            file.opening_class, file.all_weather, _duct(file.duct), sides,
            BodyTest(body.pressure, body.duration, body.water_temperature, body.intact) if body else None,
            (cold.temperature, cold.duration) if cold else None,
        )  # fmt: skip
        for service, side in sides.items():
            if any(traverse.tank_pressure <= valve.setting(service) for traverse in side.traverses):
                raise key_error(
                    f"{service}.flows",
                    f"a tank_pressure is not above the opening pressure, {valve.setting(service):g} Pa. Give the "
                    "tank's own, and not the drop.",
                )
    return type_test(valve)


def _require_one_valve(file: _Valve, dn: int) -> None:
    """Refuse keys that contradict each other. A model that is named by 4.5 gives the type, size and class."""
    name = f"GF{'Q' if file.all_weather else 'P'}{dn}-{file.opening_class}"
    if re.fullmatch(r"GF[QP]\d+-[A-E]", file.model.upper()) and file.model.upper() != name:
        raise key_error("model", f"by 4.5 a valve of this type, size and class is {name}. Correct one of them.")
    if not file.all_weather and (file.cold or file.pressure.cold_opening_pa or file.vacuum.cold_opening_pa):
        raise key_error("all_weather", "it is false, so the cold test would not count. Make it true, or remove that.")


def _duct(duct: _Duct) -> Duct:
    width = duct.diameter or duct.side
    if not width or (duct.diameter and duct.side):
        raise key_error("duct", "give the diameter of a round duct, or else the side of a square one.")
    return Duct(bool(duct.diameter), width)


def _side(service: Service, side: _Side) -> SideReadings:
    """A vacuum may have the minus sign that the standard gives it."""
    series = (side.opening_pa, *side.cold_opening_pa)
    pressures = [*(reading for own in series for reading in own), *(flow.tank_pressure for flow in side.flows)]
    if service == "pressure" and min(pressures, default=0) < 0:
        raise key_error(service, f"{min(pressures):g} Pa is a vacuum. Move it under [vacuum], or correct its sign.")
    openings, *cold = (tuple(map(abs, own)) for own in series)
    traverses = (Traverse(abs(f.tank_pressure), f.barometer, f.temperature, f.velocities_m_s) for f in side.flows)
    return SideReadings(openings, tuple(TEST_AIR * leak for leak in side.leak_m3h), tuple(cold), tuple(traverses))
