"""`family.toml`."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from analysis.core.checks import at_least
from analysis.core.curve import Kind
from analysis.core.display import Display
from analysis.core.errors import InputError, key_error, located
from analysis.core.nozzle import AIR, SERVICES, Gas, Service
from analysis.core.pipe_size import nominal_diameter, size_key
from analysis.core.units import ATMOSPHERE, PSI, System, measure, quantity
from analysis.rating.family import Design, Family, Method, Size
from analysis.rating.manhole import largest_area
from lab.readers.descriptions.settings import NUMBER, WORD, Settings, measured, read_toml, validate
from lab.readers.source import Source

FAMILY_FILE = "family.toml"
_HIGHEST_PRESSURE = 1.2 * 15 * PSI  # the standard's scope, with the most that 4.5.1.1.3 lets a tank reach
_Text = Annotated[str, Field(min_length=1, max_length=200)]
_Area = Annotated[float, Field(gt=0), measured("area")]


class _Design(Settings):
    design_range: list[str] | None = None
    set_range: list[str] | None = None
    full_lift_overpressure: Annotated[float, Field(ge=0), measured("fraction")] | None = None
    full_lift_evidence: str | None = None


class _Size(Settings):
    name: _Text
    inlet: _Text | None = None
    pressure_area: _Area | None = None
    vacuum_area: _Area | None = None


class _Gas(Settings):
    name: _Text
    molar_mass: Annotated[float, Field(ge=2, le=200), NUMBER]
    heat_capacity_ratio: Annotated[float, Field(gt=1, le=1.7), NUMBER]
    compressibility: Annotated[float, Field(ge=0.8, le=1.1), NUMBER] = 1.0
    viscosity: Annotated[float, Field(gt=0), measured("viscosity")] | None = None


class _Test(Settings):
    laboratory: str = ""
    address: str = ""
    supervisor: str = ""
    mounting: str = ""
    inlet_piping: str = ""
    outlet_piping: str = ""


class _Family(Settings):
    manufacturer: _Text
    model: _Text
    kind: Annotated[Kind, WORD]
    method: Annotated[Method, WORD]
    units: Annotated[System, WORD]
    fit_degree: Annotated[int, Field(ge=0, le=2)] | None = None
    pressure: _Design | None = None
    vacuum: _Design | None = None
    sizes: Annotated[list[_Size], Field(min_length=1, max_length=100)]
    gas: _Gas | None = None
    test: _Test | None = None


TEST_FACTS = tuple(_Test.model_fields)


def read_family(source: Source) -> Family:
    keys = read_toml(source)
    with located(source.name):
        return family_from_keys(keys)


def family_from_keys(keys: Mapping[str, Any]) -> Family:
    file = validate(_Family, keys)
    if file.method == "manhole" and file.kind != "manhole":
        raise key_error("method", '"manhole" is a calculation for manhole covers only. Choose a tested method.')
    if file.method == "flow-curve" and file.kind == "open":
        raise key_error("method", '"flow-curve" needs a set pressure. Rate an open vent by "individual" or "family".')
    sections = {service: section for service in SERVICES if (section := getattr(file, service))}
    if not sections:
        raise key_error("pressure", "the family has no service. Add a [pressure] or a [vacuum] section, or both.")
    designs = {service: _design(file, service, section) for service, section in sections.items()}
    sizes = tuple(_size(f"sizes[{n}]", size, designs, file) for n, size in enumerate(file.sizes, 1))
    for position, size in enumerate(sizes):
        if size_key(size.name) in (size_key(earlier.name) for earlier in sizes[:position]):
            raise key_error(f"sizes[{position + 1}].name", f'"{size.name}" is there twice. Give each its own name.')
    for service in designs:
        if not any(service in size.areas for size in sizes):
            raise key_error(service, f"no size has a {service}_area. Give one, or remove this section.")
    first = next(iter(sections.values()))
    typed = measure((first.design_range or first.set_range)[0], "pressure")[1].symbol
    return Family(
        file.manufacturer, file.model, file.kind, file.method, file.units, designs, sizes,
        fit_degree=(2 if file.method == "family" else 1) if file.fit_degree is None else file.fit_degree,
        pressure_unit=typed,
        gas=Gas(**file.gas.model_dump()) if file.gas else AIR,
        test={key: text for key, text in (file.test or _Test()).model_dump().items() if text},
    )  # fmt: skip


def _design(file: _Family, service: Service, section: _Design) -> Design:
    wanted, other = ("set_range", "design_range") if file.method == "flow-curve" else ("design_range", "set_range")
    key, texts = f"{service}.{wanted}", getattr(section, wanted)
    if getattr(section, other):
        raise key_error(f"{service}.{other}", f'the "{file.method}" method takes {wanted} instead. Rename the key.')
    if not texts or len(texts) != 2:
        raise key_error(key, 'give the lowest and the highest pressure, as in ["0.25 psig", "15 psig"].')
    try:
        low, high = (quantity(text, "pressure") for text in texts)
    except InputError as error:
        raise key_error(key, str(error)) from None
    if service == "vacuum" and max(low, high) < 0:
        low, high = sorted((-low, -high))
    if not 0 < low <= high:
        raise key_error(key, f"{texts[0]} to {texts[1]} is impossible. Give two values above zero, the lower first.")
    if high >= ATMOSPHERE if service == "vacuum" else not at_least(_HIGHEST_PRESSURE, high):
        scope = "a full vacuum" if service == "vacuum" else "what a tank of 15 psig (1.034 barg) may reach"
        raise key_error(key, f"{texts[1]} is beyond {scope}. Check its unit.")
    overpressure, key = section.full_lift_overpressure, f"{service}.full_lift_overpressure"
    if file.kind == "open" and overpressure:
        raise key_error(key, "an open vent does not lift. Remove the key.")
    if file.kind != "open" and overpressure is None:
        raise key_error(key, 'this is missing. Give the overpressure at full lift, as in "10 %".')
    return Design(low, high, overpressure or 0.0, section.full_lift_evidence or None)


def _size(key: str, size: _Size, designs: Mapping[Service, Design], file: _Family) -> Size:
    inlet_name = size.inlet or size.name
    inlet = nominal_diameter(inlet_name)
    if inlet is None:
        raise key_error(f"{key}.inlet", f'"{inlet_name}" is no pipe size. Give the inlet, as in "2 in" or "DN50".')
    areas = {service: area for service in SERVICES if (area := getattr(size, f"{service}_area"))}
    if not areas:
        raise key_error(f"{key}.{next(iter(designs))}_area", 'this is missing. Give the flow area, as in "3.356 in2".')
    for service, area in areas.items():
        if service not in designs:
            raise key_error(f"{key}.{service}_area", f"the family has no [{service}] section. Add it, or remove this.")
        if file.method == "manhole" and area > largest_area(inlet):
            unit = Display(file.units).flow_area_unit
            raise key_error(
                f"{key}.{service}_area",
                f"{unit.from_si(area):,.4g} {unit.symbol} cannot be the least flow area behind a {inlet_name} inlet. "
                "Check the number and its unit.",
            )
    return Size(size.name, inlet_name, inlet, areas)
