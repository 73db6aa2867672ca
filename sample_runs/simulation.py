"""A simulated test rig: believable vents, weather, scatter and logger output, from a seed."""

import datetime
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.nozzle import AIR, Service, absolute_pressures, theoretical_flow
from analysis.core.units import ICE_POINT, INCH, SCF, find_unit

# The bores of standard-weight pipe, in inches (ASME B36.10).
BORES = {2: 2.067, 3: 3.068, 4: 4.026, 6: 6.065, 8: 7.981, 10: 10.020, 12: 12.000, 20: 19.25, 24: 23.25}
INH2O = find_unit("inH2O", "pressure")
LOG_COLUMNS = "Scan,Time,101 <PT-1> (VDC),102 <TT-1> (C),103 <FT-1> (ADC)"


def bore_area(inches: int) -> float:
    return math.pi / 4 * (BORES[inches] * INCH) ** 2


@dataclass(frozen=True)
class Day:
    date: datetime.date
    barometer: float
    temperature: float


class SimulatedRig:
    """A lab 200 m above the sea, in spring."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.day = Day(datetime.date(2026, 3, 2), 98_950.0, ICE_POINT + 19)

    def noise(self, sigma: float) -> float:
        # Built from random(), whose sequence Python keeps the same from version to version.
        return sigma * (sum(self.random.random() for _ in range(12)) - 6)

    def next_day(self) -> Day:
        date = self.day.date + datetime.timedelta(days=3 if self.day.date.weekday() == 4 else 1)
        barometer = 98_950 + 0.6 * (self.day.barometer - 98_950) + self.noise(550)
        self.day = Day(date, round(barometer, -1), ICE_POINT + 19 + self.noise(1.8))
        return self.day

    def temperature(self, service: Service, pressure: float) -> float:
        """The blower warms the air that it pushes."""
        return self.day.temperature + self.noise(0.3) + (2 + pressure / 4000 if service == "pressure" else 0)

    def flow(self, service: Service, pressure: float, area: float, temperature: float, k: float) -> float:
        p1, p2 = absolute_pressures(service, pressure, self.day.barometer)
        return k * theoretical_flow(p1, p2, area, temperature, AIR, "us")

    def log(self, service: Service, area: float, holds: Sequence[tuple[float, float]]) -> str:
        """Return a data logger's export of (pressure, K) holds, with idle time, ramps, ripple and overloads."""
        temperature = self.temperature(service, 0)
        levels = [(p, self.flow(service, p, area, temperature, k)) for p, k in holds]
        start = datetime.datetime.combine(self.day.date, datetime.time(9, 30))
        rows: list[str] = []
        pressure = flow = 0.0
        for (target, target_flow), seconds in [
            ((0, 0), 12),
            *((level, 38) for level in levels),
            ((0, 0), 20),
        ]:
            for _ in range(2 * seconds):
                pressure, flow = pressure + 0.3 * (target - pressure), flow + 0.3 * (target_flow - flow)
                ripple = 1 + 0.004 * math.sin(2.3 * len(rows))
                reading = INH2O.from_si(pressure * ripple * (1 + self.noise(0.002)) + self.noise(0.4))
                volts = 3 + reading * (-1 if service == "vacuum" else 1) / 20
                amps = 0.004 + (flow * (1 + self.noise(0.003)) + self.noise(0.2)) / SCF / 5e6
                time = start + datetime.timedelta(seconds=len(rows) / 2)
                stamp = f"{time:%Y-%m-%d %H:%M:%S}:{time.microsecond // 1000:03}"
                celsius = "9.9E+37" if len(rows) == 150 else f"{temperature - ICE_POINT + self.noise(0.04):.2f}"
                rows.append(f"{len(rows) + 1},{stamp},{volts:.6f},{celsius},{amps:.8f}")
        preamble = ["Name:,Simulated data", "Comments:,Not a measurement", "Total Channels:,3", LOG_COLUMNS]
        return "\n".join([*preamble, *rows, ""])
