"""Simulated rig checks, a round robin, a production batch and a type test."""

import math

from analysis.core.nozzle import SERVICES
from analysis.core.units import INCH, PSI, SCF
from sample_runs.families import MAKER, Files
from sample_runs.simulation import INH2O, SimulatedRig

_AREA, _K = 12.566 * INCH**2, 0.985
_NOZZLE = f"""# Simulated: a reference nozzle.
name = "N-4"
area = "12.566 in2"
pressure_k = {_K}
vacuum_k = {_K}
uncertainty = "0.5 %"
source = "a simulated calibration"
limit = "2 %"  # on a rig's bias; this is the default
"""
_VALVE = f"""# Simulated: the type test of a breather valve. Lists of readings are in the unit that ends their key.
manufacturer = "{MAKER}"
product = "Breather valve"
model = "GFQ150-B"
serial = "H-0001"
made = 2026-03-02
mass_kg = 18.5
size = "DN150"
opening_class = "B"  # A to E: +355, +665, +980, +1375 or +1765 Pa, each with −295 Pa
all_weather = true

[duct]
diameter = "150 mm"  # inside; a square duct has a side instead

[body]
pressure = "0.2 MPa"
duration = "10 min"
water_temperature = "18 degC"
intact = true  # no leak, no deformation

[cold]  # for an all-weather valve
temperature = "-30 degC"
duration = "24 h"
"""


def _check(rig: SimulatedRig, date: str, bias: float) -> str:
    day = rig.next_day()
    lines = [
        "Simulated data: not a measurement",
        f"date: {date}",
        "rig: Rig 1",
        f"barometer: {day.barometer / PSI:.3f} psia",
    ]
    lines.append("service,tank pressure [inH2O],temperature [K],flow [SCFH]")
    for service in SERVICES:
        for typed in (2, 8, 24):
            flow = rig.flow(service, INH2O.to_si(typed), _AREA, day.temperature, _K * (1 + bias + rig.noise(0.002)))
            lines.append(f"{service},{typed},{day.temperature:.1f},{flow / SCF:.0f}")
    return "\n".join([*lines, ""])


def _round_robin(rig: SimulatedRig) -> str:
    lines = ["Simulated data: not a measurement", "lab,size,service,nominal pressure [inH2O],flow [SCFH]"]
    for lab, bias in {"W": 0.06, "X": 0.01, "Y": -0.02, "Z": -0.05}.items():
        for service in SERVICES:
            for typed in (2, 3, 4, 5):
                flow = rig.flow(service, INH2O.to_si(typed), _AREA, 288.7, _K * (1 + bias + rig.noise(0.008)))
                lines.append(f"{lab},4 in,{service},{typed},{flow / SCF:.0f}")
    return "\n".join([*lines, ""])


def _batch(rig: SimulatedRig) -> str:
    lines = [
        "Simulated data: B-103 opens late and B-104 leaks",
        "serial,size,service,set pressure [Pa],opening pressure [Pa],leak [m3/h]",
    ]
    for serial, under, leak in (("B-101", 9, 0.018), ("B-102", 12, 0.025), ("B-103", -11, 0.02), ("B-104", 8, 0.07)):
        for reading in range(9):
            leaked = f"{leak * (1 + rig.noise(0.06)):.4f}" if reading < 3 else ""
            lines.append(f"{serial},DN100,pressure,980,{980 - under + rig.noise(1.5):.1f},{leaked}")
    return "\n".join([*lines, ""])


def _type_test(rig: SimulatedRig) -> str:
    def readings(mean: float, sigma: float, count: int, decimals: int = 0) -> str:
        return f"[{', '.join(f'{mean + rig.noise(sigma):.{decimals}f}' for _ in range(count))}]"

    text = _VALVE
    for service, setting, zeta, flows in (
        ("pressure", 665, 4.1, (450, 800, 1100)),
        ("vacuum", 295, 5.6, (300, 450, 620)),
    ):
        cold = "".join(f"    {readings(setting - 6, 2, 9)},\n" for _ in range(3))
        text += (
            f"\n[{service}]\nopening_pa = {readings(setting - 10, 2, 9)}\nleak_m3h = {readings(0.02, 0.002, 3, 3)}\n"
        )
        text += f"cold_opening_pa = [  # three series of nine\n{cold}]\n"
        for flow in flows:
            velocity = flow / 3600 / (math.pi / 4 * 0.15**2)
            rings = "".join(
                f"    {readings(share * velocity, 0.01 * velocity, 12, 1)},\n" for share in (1.17, 1.09, 0.912)
            )
            text += f'\n[[{service}.flows]]\ntank_pressure = "{setting + zeta * 0.6 * velocity**2:.0f} Pa"\n'
            text += (
                'barometer = "99.8 kPa"\ntemperature = "19 degC"\nvelocities_m_s = [  # a list a ring, from the '
                f"center out\n{rings}]\n"
            )
    return text


def quality() -> Files:
    rig = SimulatedRig(7)
    yield "nozzle.toml", _NOZZLE
    for date, bias in {"2026-01-12": 0.002, "2026-02-16": -0.003, "2026-04-13": 0.004}.items():
        yield f"check-{date}.csv", _check(rig, date, bias)
    yield "reads-high.csv", _check(rig, "2026-05-11", 0.08)
    yield from {
        "round-robin.csv": _round_robin(rig),
        "batch.csv": _batch(rig),
        "type-test.toml": _type_test(rig),
    }.items()
