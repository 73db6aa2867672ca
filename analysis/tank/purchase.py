"""What a buyer asks of a tank's vents, beyond their capacity. None of it changes what the tank needs."""

from dataclasses import dataclass
from typing import Literal

TestRules = Literal["trade", "sy0511"]


@dataclass(frozen=True)
class Purchase:
    """Temperatures are in K and settings in Pa. The settings hold only while no set of devices protects the tank."""

    fluid: str | None = None
    lowest_temperature: float | None = None
    highest_temperature: float | None = None
    connection: str | None = None
    body_material: str | None = None
    trim_material: str | None = None
    seal_material: str | None = None
    arrester_type: str | None = None
    test_rules: TestRules = "trade"
    set_pressure: float | None = None
    set_vacuum: float | None = None
    emergency_set_pressure: float | None = None
    notes: str | None = None
