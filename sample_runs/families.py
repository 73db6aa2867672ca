"""The sample families, as the files that a lab would have."""

from collections.abc import Callable, Iterator, Sequence

from analysis.core.nozzle import Service
from analysis.core.units import INCH, PSI, SCF, find_unit
from sample_runs.simulation import INH2O, SimulatedRig, bore_area

Files = Iterator[tuple[str, str]]
MAKER = "Example Vents (simulated)"
VACUUM_AREA = 0.85  # of the pressure port's
DN = {2: "DN50", 3: "DN80", 4: "DN100", 6: "DN150"}
_FAHRENHEIT, _CELSIUS = find_unit("degF", "temperature"), find_unit("degC", "temperature")
_TEST = """
[test]
laboratory = "Example Vents flow lab (simulated)"
address = "1 Example Road"
supervisor = "Lab supervisor"
mounting = "On a straight nipple, 1.5 diameters long, flush with the tank top"
inlet_piping = "None"
outlet_piping = "None"
"""
TABLE_RIG = """# Simulated. This rig's runs are tables of points, whose headings say what they hold.
name = "Rig 1"

[channels]
tank_pressure = { uncertainty = "0.25 %" }
barometer = { uncertainty = "0.3 mbar" }
temperature = { uncertainty = "0.5 degC" }
flow = { uncertainty = "0.8 %", calibration_due = 2026-10-31 }
"""
RIG = """# Simulated. The logger writes volts and loop current: value = gain × reading + offset.
name = "Rig 2"

[channels.tank_pressure]
column = "101 <PT-1> (VDC)"
unit = "inH2O"  # 1 to 5 V is −40 to +40 inH2O
gain = 20.0
offset = -60.0
uncertainty = ["0.25 %", "0.01 inH2O"]  # of the reading, and fixed; at k = 2
calibration_due = 2026-11-30

[channels.barometer]  # read once a day, and given in sheet.csv
uncertainty = "0.3 mbar"

[channels.temperature]
column = "102 <TT-1> (C)"
unit = "degC"
uncertainty = "0.5 degC"

[channels.flow]
column = "103 <FT-1> (ADC)"
unit = "SCFH"  # 4 to 20 mA is 0 to 80,000 SCFH
gain = 5000000.0
offset = -20000.0
uncertainty = "1 %"
calibrated = 2025-12-01
calibration_due = 2026-11-30
"""


def _name(inches: int, metric: bool) -> str:
    return DN[inches] if metric else f"{inches} in"


def _area(inches: int, service: Service) -> float:
    return bore_area(inches) * (VACUUM_AREA if service == "vacuum" else 1)


def _family(
    about: str,
    model: str,
    kind: str,
    method: str,
    sections: dict[Service, str],
    sizes: Sequence[int],
    metric: bool = False,
) -> str:
    text = f'# Simulated: {about}.\nmanufacturer = "{MAKER}"\nmodel = "{model}"\nkind = "{kind}"\n'
    text += f'method = "{method}"\nunits = "{"metric" if metric else "us"}"\n'
    text += "".join(f"\n[{service}]\n{keys}\n" for service, keys in sections.items())
    for inches in sizes:
        text += f'\n[[sizes]]\nname = "{_name(inches, metric)}"\n'
        for service in sections:
            area = _area(inches, service)
            typed = f"{area * 1e4:.2f} cm2" if metric else f"{area / INCH**2:.3f} in2"
            text += f'{service}_area = "{typed}"\n'
    return text + _TEST


def _section(low: str, high: str, overpressure: int, key: str = "design_range") -> str:
    return f'{key} = ["{low}", "{high}"]\nfull_lift_overpressure = "{overpressure} %"'


def _table(
    rig: SimulatedRig, service: Service, tests: Sequence[tuple[str, int, float, float, float]], unit_name: str
) -> str:
    """Return a day's table of points from (serial, size, setting, tank pressure, K)."""
    day, unit, metric = rig.next_day(), find_unit(unit_name, "pressure"), unit_name == "mbarg"
    weather = (
        "barometer [kPa],temperature [degC],flow [Nm3/h]"
        if metric
        else "barometer [psia],temperature [degF],flow [SCFH]"
    )
    lines = [
        "Simulated data: not a measurement",
        f"date: {day.date}",
        "rig: Rig 1",
        f"serial,size,service,set pressure [{unit_name}],tank pressure [{unit_name}],{weather}",
    ]
    for serial, inches, setting, pressure, k in tests:
        temperature = rig.temperature(service, pressure)
        flow = rig.flow(service, pressure, _area(inches, service), temperature, k)
        measured = (
            f"{day.barometer / 1e3:.2f},{_CELSIUS.from_si(temperature):.1f},{flow:.1f}"
            if metric
            else f"{day.barometer / PSI:.3f},{_FAHRENHEIT.from_si(temperature):.1f},{flow / SCF:.0f}"
        )
        size = _name(inches, metric)
        lines.append(f"{serial},{size},{service},{unit.from_si(setting):.4f},{unit.from_si(pressure):.4f},{measured}")
    return "\n".join([*lines, ""])


def _full_lift_runs(
    rig: SimulatedRig,
    service: Service,
    prefix: str,
    plan: Sequence[tuple[int, float]],
    overpressure: float,
    k: Callable[[float], float],
    unit_name: str,
) -> Files:
    """Yield a file for each size, with a device for each (size, flowing pressure) of the plan."""
    unit = find_unit(unit_name, "pressure")
    for inches in dict.fromkeys(size for size, _ in plan):
        tests = []
        for number, (size, typed) in enumerate(plan, 1):
            if size == inches:
                pressure = unit.to_si(typed) * (1 + rig.noise(0.001))
                setting = unit.to_si(typed) / (1 + overpressure) * 0.995
                tests.append((f"{prefix}{number:02}", size, setting, pressure, k(typed) * (1 + rig.noise(0.009))))
        name = DN[inches].lower() if unit_name == "mbarg" else f"{inches}in"
        yield f"{service}-{name}.csv", _table(rig, service, tests, unit_name)


def _even(sizes: Sequence[int], low: float, high: float, count: int = 9) -> list[tuple[int, float]]:
    return [(sizes[i % len(sizes)], low + (high - low) * i / (count - 1)) for i in range(count)]


def passing() -> Files:
    rig = SimulatedRig(1)
    sections: dict[Service, str] = {
        "pressure": _section("0.25 psig", "5 psig", 10),
        "vacuum": _section("0.125 psig", "2 psig", 10),
    }
    about = "a pilot-operated family that passes on pressure and vacuum"
    yield "family.toml", _family(about, "PV-200", "pilot", "family", sections, (2, 4, 6, 8))
    yield "rig.toml", TABLE_RIG
    plan = _even((2, 4, 6), 0.25, 5)
    yield from _full_lift_runs(rig, "pressure", "P2-1", plan, 0.1, lambda p: 0.655 + 0.024 * p - 0.0018 * p**2, "psig")
    yield from _full_lift_runs(
        rig, "vacuum", "P2-2", _even((2, 4, 6), 0.125, 2), 0.1, lambda p: 0.56 + 0.02 * p, "psig"
    )


def failing() -> Files:
    about = "a spring-loaded family in which one device sticks, and fails the ±5 % check"
    sections: dict[Service, str] = {"pressure": _section("1.5 psig", "13.5 psig", 50)}
    yield "family.toml", _family(about, "SV-300", "spring-loaded", "family", sections, (2, 3, 4))

    def k(psig: float) -> float:
        return (0.57 + 0.006 * psig) * (0.9 if psig == 7.5 else 1)

    yield from _full_lift_runs(SimulatedRig(2), "pressure", "S3-1", _even((2, 3, 4), 1.5, 13.5), 0.5, k, "psig")


def incomplete() -> Files:
    rig = SimulatedRig(3)
    about = "a weight-loaded family that lacks two devices, and has one point at part lift"
    sections: dict[Service, str] = {"pressure": _section("4 inH2O", "44 inH2O", 100)}
    yield "family.toml", _family(about, "WV-150", "weight-loaded", "family", sections, (6, 8, 10))
    yield from _full_lift_runs(
        rig, "pressure", "W1-1", _even((6, 8, 10), 4, 44)[:7], 1, lambda p: 0.6 + p / 1500, "inH2O"
    )
    part_lift = [("W1-104", 6, INH2O.to_si(9.4525), INH2O.to_si(16.1), 0.53)]
    yield "pressure-6in-part-lift.csv", _table(rig, "pressure", part_lift, "inH2O")


def metric() -> Files:
    rig = SimulatedRig(4)
    about = "a metric family, rated size by size"
    sections: dict[Service, str] = {"pressure": _section("20 mbarg", "200 mbarg", 10)}
    yield "family.toml", _family(about, "PM-80", "pilot", "individual", sections, (2, 4), metric=True)
    plan = [(size, p) for size in (2, 4) for p in (20, 80, 140, 200)]
    yield from _full_lift_runs(rig, "pressure", "M8-1", plan, 0.1, lambda p: 0.7 + p / 5000, "mbarg")


def flow_curve() -> Files:
    rig, sizes = SimulatedRig(5), (4, 8, 12)
    about = "a weight-loaded vent, measured through part lift; its 4 in runs are a logger's raw exports"
    sections: dict[Service, str] = {
        "pressure": _section("1 inH2O", "8 inH2O", 100, "set_range"),
        "vacuum": _section("0.5 inH2O", "2 inH2O", 100, "set_range"),
    }
    yield "family.toml", _family(about, "WV-400", "weight-loaded", "flow-curve", sections, sizes)
    yield "rig.toml", RIG
    yield "rig-1.toml", TABLE_RIG
    sheet = ["file,serial,size,service,set pressure [inH2O],barometer [psia],rig"]
    lifts = {1.1: 0.17, 1.2: 0.25, 1.5: 0.43, 2.0: 0.6, 3.0: 0.62}
    plans: list[tuple[Service, tuple[float, ...]]] = [("pressure", (1, 8)), ("vacuum", (0.5, 2))]
    for service, settings in plans:
        for inches in sizes:
            tests = []
            for number, typed in enumerate(settings, 1):
                serial, setting = f"W4-{inches:02}{number}", INH2O.to_si(typed)
                steps = [(m, k) for m, k in lifts.items() if service == "pressure" or m >= 1.5]
                holds = [(setting * m * (1 + rig.noise(0.002)), k * (1 + rig.noise(0.008))) for m, k in steps]
                if inches == 4:
                    name, day = f"log-{service}-{serial}.csv", rig.next_day()
                    sheet.append(f"{name},{serial},4 in,{service},{typed:g},{day.barometer / PSI:.3f},Rig 2")
                    yield name, rig.log(service, _area(inches, service), holds)
                else:
                    tests += [(serial, inches, setting, pressure, k) for pressure, k in holds]
            if tests:
                yield f"{service}-{inches}in.csv", _table(rig, service, tests, "inH2O")
    yield "sheet.csv", "\n".join([*sheet, ""])


def manhole() -> Files:
    sections: dict[Service, str] = {"pressure": _section("3 inH2O", "40 inH2O", 100)}
    about = "an emergency manhole cover, rated by calculation with no runs"
    yield "family.toml", _family(about, "EH-500", "manhole", "manhole", sections, (20, 24))


FAMILIES = {
    "passing": passing,
    "failing": failing,
    "incomplete": incomplete,
    "metric": metric,
    "flow-curve": flow_curve,
    "manhole": manhole,
}
