"""`rig.toml`."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from analysis.core.errors import InputError, key_error, located, suggestion
from analysis.core.units import Unit, find_unit, measure, quantity
from analysis.rating.measured import COVERAGE_FACTOR
from analysis.rig.meters import Meter, MeterType, Taps
from analysis.rig.uncertainty import METER, Accuracy
from lab.readers.descriptions.rig import CHANNELS, LABELS, MEASURED, MIN_HOLD, Channel, Instrument, Rig
from lab.readers.descriptions.settings import NUMBER, WORD, Settings, measured, read_toml, validate
from lab.readers.source import Source
from lab.readers.tables.dates import DateOrder
from lab.readers.tables.numbers import Mark
from lab.readers.tables.table import Hints

_Length = Annotated[float, Field(gt=0), measured("length")]


def is_rig_file(name: str) -> bool:
    return bool(re.fullmatch(r"rig([-_ ].*)?\.toml", name, re.I))


class _Instrument(Settings):
    uncertainty: Annotated[tuple[str, ...], BeforeValidator(lambda own: own if isinstance(own, list) else [own])] = ()
    coverage_factor: Annotated[float, Field(ge=1, le=4), NUMBER] = COVERAGE_FACTOR
    calibrated: datetime.date | None = None
    calibration_due: datetime.date | None = None


class _Channel(_Instrument):
    column: str | None = None
    unit: str | None = None
    gain: Annotated[float, NUMBER] = 1.0
    offset: Annotated[float, NUMBER] = 0.0


class _Meter(_Instrument):
    type: Annotated[MeterType, WORD]
    taps: Annotated[Taps, WORD] | None = None
    pipe_diameter: _Length
    bore: _Length


class _Rig(Settings):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    min_hold: Annotated[float, Field(gt=0), measured("time")] = MIN_HOLD
    decimal: Mark | None = None
    date_order: Annotated[DateOrder, WORD] | None = None
    sheet: str | None = None
    no_data: list[float | str] = Field(default_factory=list)
    ignore_preamble: list[str] = Field(default_factory=list)
    channels: dict[str, _Channel] = Field(default_factory=dict)
    meter: _Meter | None = None


def read_rig(source: Source) -> Rig:
    keys: dict[str, Any] = {"name": source.name.removesuffix(".toml"), **read_toml(source)}
    with located(source.name):
        file = validate(_Rig, keys)
        channels = {
            name: Channel(c.column, c.unit, c.gain, c.offset, "gain" in c.model_fields_set)
            for name, c in file.channels.items()
        }
        for name, channel in channels.items():
            _check_channel(name, channel)
        for name in set(file.ignore_preamble) - set(CHANNELS):
            raise key_error("ignore_preamble", f'"{name}" is no fact. {suggestion(name, CHANNELS)}')
        with located("meter"):
            meter = (
                Meter(file.meter.type, file.meter.pipe_diameter, file.meter.bore, file.meter.taps)
                if file.meter
                else None
            )
        described: dict[str, _Instrument] = {**file.channels, **({METER: file.meter} if file.meter else {})}
        instruments = {name: found for name, keys in described.items() if (found := _instrument(name, keys))}
    hints = Hints(file.decimal, file.sheet, tuple(file.no_data))
    ignored = tuple(file.ignore_preamble)
    return Rig(file.name, source, file.min_hold, hints, file.date_order, ignored, channels, meter, instruments)


def _check_channel(name: str, channel: Channel) -> None:
    key = f"channels.{name}"
    if name not in CHANNELS:
        raise key_error(key, f"there is no such channel. {suggestion(name, CHANNELS)}")
    if channel.gain == 0:
        raise key_error(f"{key}.gain", "a gain of zero hides every reading. Give the sensor's gain.")
    if channel.scaled and name not in MEASURED:
        raise key_error(key, f"the {name} cannot be scaled. Remove its gain and offset.")
    if channel.scaled and not channel.unit:
        raise key_error(f"{key}.unit", "this is missing. Give the unit that the gain and offset lead to.")
    if channel.unit and name not in LABELS:
        try:
            find_unit(channel.unit, MEASURED.get(name, "time"))
        except InputError as error:
            raise key_error(f"{key}.unit", str(error)) from None


def _instrument(name: str, keys: _Instrument) -> Instrument | None:
    if not (keys.uncertainty or keys.calibrated or keys.calibration_due):
        return None
    key = METER if name == METER else f"channels.{name}"
    if keys.calibrated and keys.calibration_due and keys.calibration_due < keys.calibrated:
        raise key_error(f"{key}.calibration_due", "it is before the calibration. Correct one of the dates.")
    accuracy = Accuracy()
    unit: Unit | None = None
    for text in keys.uncertainty:
        with located(f"{key}.uncertainty"):
            if text.endswith("%") and MEASURED.get(name) != "temperature":
                size = quantity(text, "fraction")
                accuracy = accuracy.plus(keys.coverage_factor, fraction=size)
            elif name in MEASURED:
                value, unit = measure(text, MEASURED[name])
                size = value - unit.offset
                accuracy = accuracy.plus(keys.coverage_factor, fixed=size)
            else:
                raise InputError('give it as a share of the flow, as in "0.5 %".')
            if size < 0 or accuracy.fraction > 0.25:
                raise InputError(f"{text} is impossible. Give it as on the calibration certificate.")
    stated = f"{' and '.join(keys.uncertainty)} (k = {keys.coverage_factor:g})" if keys.uncertainty else ""
    calibrated, due = (date.isoformat() if date else None for date in (keys.calibrated, keys.calibration_due))
    return Instrument(accuracy if keys.uncertainty else None, stated, unit, calibrated, due)
