"""Published values worked out again by this installation, as a lab's evidence that the software was validated."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.core.nozzle import AIR, Service, critical_pressure_ratio, theoretical_flow
from analysis.core.units import BARREL, INCH, PSI, SCF, SIXTY_FAHRENHEIT, System
from analysis.rig.comparison import Measurement, compare
from analysis.rig.meters import air_viscosity
from analysis.tank import eemua
from analysis.tank.devices import loss_coefficient_flow
from analysis.tank.requirement import requirement
from analysis.tank.tank import Tank

TASK_GROUP = "Woodworth and Myers, Analysis of API-99 Flow Rate Testgroup Data, 2020"
# Lab, area in in², P1 and P2 in psia, measured SCFH, and the K that was published for it.
_TASK_GROUP_POINTS = (
    ("lab A, 2 in, pressure", 1.484893, 14.7775546, 14.6958248, 3315.55, 0.89706),
    ("lab B, 6 in, vacuum", 12.566371, 14.6958248, 14.5866843, 25503.18, 0.70826),
    ("lab E, 10 in, pressure", 35.182892, 14.8775714, 14.6958248, 87928.44, 0.67347),
    ("lab F, 10 in, vacuum", 35.130345, 14.7999495, 14.7638222, 35376.00, 0.60703),
)
# At a nominal 2 inH2O: the size, the SCFH of labs A, B, E and F, and their published consensus in Nm³/h.
_TASK_GROUP_FLOWS: tuple[tuple[Service, str, tuple[float, ...], float], ...] = (
    ("pressure", "2 in", (3315.55, 3066.18, 2882.03, 2700), 79.922),
    ("vacuum", "10 in", (63407.91, 57898.83, 57102.31, 49698), 1522.517),
)


@dataclass(frozen=True)
class Reproduction:
    """`tolerance` is a fraction of the published value: its rounding, or its source's."""

    quantity: str
    source: str
    published: float
    computed: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return math.isclose(self.computed, self.published, rel_tol=self.tolerance)


def reproductions() -> list[Reproduction]:
    return [*_nozzle(), *_consensus(), *_tanks()]


def _nozzle() -> Iterator[Reproduction]:
    equations: list[tuple[str, System, float]] = [("4A", "us", 5e-4), ("4B", "metric", 1.5e-3)]
    for name, area, p1, p2, scfh, k in _TASK_GROUP_POINTS:
        for equation, units, tolerance in equations:
            ideal = theoretical_flow(p1 * PSI, p2 * PSI, area * INCH**2, SIXTY_FAHRENHEIT, AIR, units)
            yield Reproduction(f"K by Eq. {equation}, {name}", TASK_GROUP, k, scfh * SCF / ideal, tolerance)
    yield Reproduction("Critical pressure ratio of air", "NACA Report 1135", 0.5283, critical_pressure_ratio(1.4), 1e-4)
    atmosphere = "U.S. Standard Atmosphere, 1976"
    yield Reproduction("Density of air at 15 °C [kg/m³]", atmosphere, 1.225, AIR.density(101_325, 288.15), 1e-4)
    yield Reproduction("Viscosity of air at 15 °C [µPa·s]", atmosphere, 17.894, 1e6 * air_viscosity(288.15), 1e-4)


def _consensus() -> Iterator[Reproduction]:
    for service, size, flows, published in _TASK_GROUP_FLOWS:
        labs = [Measurement(lab, size, service, 498.18, scfh * SCF) for lab, scfh in zip("ABEF", flows, strict=True)]
        quantity = f"Consensus of four labs, {size}, {service} [Nm³/h]"
        yield Reproduction(quantity, TASK_GROUP, published, compare(labs).consensus[0].flow, 2e-5)


def _tanks() -> Iterator[Reproduction]:
    annex = "EEMUA 159 Annex D"
    need = requirement(Tank("", "api2000-5", "us", 750, 250, 3773 * BARREL, 1887 * BARREL, capacity=66_693 * BARREL))
    yield Reproduction("Outbreathing of a 66,693 bbl tank [SCFH]", annex, 91_953, need.outbreathing / SCF, 1e-5)
    yield Reproduction("Inbreathing of that tank [SCFH]", annex, 57_244, need.inbreathing / SCF, 1e-5)
    yield Reproduction(
        "Opening for 500 m³/h at 7.5 mbar [mm]", annex, 100, 1000 * eemua.open_vent_diameter(500, 750), 5e-3
    )
    for (name, category), drop in zip(eemua.CATEGORIES.items(), (2.2, 5.4, 13.6), strict=True):
        yield Reproduction(
            f"Cooling of a {name} tank [K]", annex, drop, round(eemua.cooling_allowance(*category[2:]), 1), 0
        )
    cooled = eemua.cooling_inbreathing(4650, 546.67, 516.67, 900)
    yield Reproduction("Inbreathing in a downpour [m³/h]", f"{annex}, which rounds its densities", 1024, cooled, 4e-3)
    flow = 2 * loss_coefficient_flow(0.25, 6.5, 688 - 355)
    yield Reproduction("Two DN250 vents, ζ = 6.5 [m³/h]", "SY/T 0511.1 A.4.3, which rounds its steps", 3246, flow, 7e-3)
