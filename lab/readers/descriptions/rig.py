"""A rig: which column is which channel, and how its readings are scaled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from analysis.core.units import Dimension, Unit
from analysis.rig.meters import Meter
from analysis.rig.uncertainty import Accuracy
from lab.readers.source import Source, load
from lab.readers.tables.dates import DateOrder
from lab.readers.tables.table import Hints

MEASURED: dict[str, Dimension] = {
    "tank_pressure": "pressure",
    "barometer": "pressure",
    "temperature": "temperature",
    "flow": "gas flow",
    "ambient_temperature": "temperature",
    "outlet_pressure": "pressure",
    "meter_pressure": "pressure",
    "meter_temperature": "temperature",
    "meter_dp": "pressure",
    "set_pressure": "pressure",
    "closing_pressure": "pressure",
}
LABELS = ("serial", "size", "service", "date", "operator", "rig", "gas")
CHANNELS = ("time", *MEASURED, *LABELS)
MIN_HOLD = 10.0


@dataclass(frozen=True)
class Channel:
    """value = gain × reading + offset, in `unit`. `gain_stated` tells a gain of 1 from none."""

    column: str | None = None
    unit: str | None = None
    gain: float = 1.0
    offset: float = 0.0
    gain_stated: bool = False

    @property
    def scaled(self) -> bool:
        return (self.gain, self.offset) != (1, 0)

    @property
    def has_gain(self) -> bool:
        return self.gain_stated or self.gain != 1


@dataclass(frozen=True)
class Instrument:
    """`stated` is its uncertainty in the rig file's words. `unit` is that of the fixed part. Dates are ISO."""

    accuracy: Accuracy | None
    stated: str
    unit: Unit | None
    calibrated: str | None
    due: str | None


@dataclass(frozen=True)
class Rig:
    """A rig file. The default stands for none: every column is then known by its name."""

    name: str | None = None
    source: Source | None = None
    min_hold: float = MIN_HOLD
    hints: Hints = field(default_factory=Hints)
    date_order: DateOrder | None = None
    ignore_preamble: tuple[str, ...] = ()
    channels: Mapping[str, Channel] = field(default_factory=dict)
    meter: Meter | None = None
    instruments: Mapping[str, Instrument] = field(default_factory=dict)


def load_rig(path: Path | None) -> Rig:
    if path is None:
        return Rig()
    from lab.readers.descriptions.rig_file import (
        read_rig,  # pydantic is slow to load, and a file without a rig needs none
    )

    return read_rig(load(path))
