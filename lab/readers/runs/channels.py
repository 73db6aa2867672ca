"""Which column of a run file is which channel, and each channel's readings in SI."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core.display import listed
from analysis.core.errors import InputError, located, suggestion
from analysis.core.units import Basis, Dimension, Unit, find_unit, require_basis, symbols
from lab.readers.descriptions.rig import CHANNELS, MEASURED, Channel, Rig
from lab.readers.runs.clock import find_clock_column
from lab.readers.tables.column import Column
from lab.readers.tables.names import (
    column_meaning,
    is_derived,
    is_loosely_flow,
    label,
    meaning,
    misspelling,
    only,
    require_plain,
    words,
)
from lab.readers.tables.numbers import Floats
from lab.readers.tables.table import Table

_SAME_CHANNEL = {"tank_vacuum": "tank_pressure", "set_vacuum": "set_pressure"}
_MILLIAMPERES = {"ma": 1.0, "madc": 1.0, "a": 1e3, "adc": 1e3, "amps": 1e3}
_SIGNALS = {*_MILLIAMPERES, "v", "mv", "vdc", "mvdc", "volt", "volts", "mv/v", "hz", "khz", "ohm", "ω", "counts"}
LOOP_RANGE = (3.6, 20.5)  # mA; a 4-20 mA transmitter goes beyond these only when it is at fault or over its range
_FIXED_BASIS: dict[str, Basis] = {
    "barometer": "absolute", "set_pressure": "gauge", "closing_pressure": "gauge", "meter_dp": "gauge",
}  # fmt: skip


@dataclass(frozen=True)
class Series:
    """A channel in SI, NaN where a cell is empty or `marked` as no data.

    `loop` holds the values at 0 and 1 mA, if the column is a 4-20 mA loop.
    """

    values: Floats
    marked: NDArray[np.bool_]
    unit: Unit
    basis: Basis
    loop: tuple[float, float] | None = None

    def fault_current(self, value: float) -> float | None:
        """Return the loop's current in mA, if a value lies at a fault level."""
        if not self.loop:
            return None
        current = (value - self.loop[0]) / (self.loop[1] - self.loop[0])
        return None if LOOP_RANGE[0] < round(current, 2) < LOOP_RANGE[1] else current


def known_unit(text: str | None, dimension: Dimension) -> Unit | None:
    try:
        return find_unit(text, dimension) if text else None
    except InputError:
        return None


def named_columns(table: Table, name: str) -> list[Column]:
    """Return the columns that a rig file's `column` may mean: by whole header, else by name or stacked cell."""

    def same(text: str) -> bool:
        return "".join(text.casefold().split()) == "".join(name.casefold().split())

    exact = [c for c in table.columns if same(c.header.text) or same(f"{c.header.text} [{c.header.unit}]")]
    return exact or [c for c in table.columns if same(c.header.name) or any(map(same, c.header.labels))]


def candidates(table: Table) -> dict[str, list[Column]]:
    """Return the columns whose names suggest each channel."""
    found: dict[str, list[Column]] = {}
    for column in table.columns:
        field, header = column_meaning(column), column.header
        if field == "time" and known_unit(header.unit, "temperature"):
            field = "temperature"  # "T [degC]"
        if field == "gas" and column.kind != "text":
            field = None
        if field in MEASURED and field != "set_pressure" and not meaning(header.name) and is_derived(header.name):
            field = None  # one row of a stacked header names the channel, and another says "Max"
        if not field and is_loosely_flow(header.name):
            field = "flow" if known_unit(header.unit, "gas flow") else None
        if field and (field := _SAME_CHANNEL.get(field, field)) in CHANNELS and field != "time":
            found.setdefault(field, []).append(column)
    if clock := find_clock_column(table):
        found["time"] = [clock]
    return found


def assign(table: Table, rig: Rig) -> dict[str, Column]:
    """Return each channel's column: as the rig file says, or else by its name."""
    columns: dict[str, Column] = {}
    for name, channel in rig.channels.items():
        if channel.column is None:
            continue
        column = only(table, name, named_columns(table, channel.column), "Give its whole heading in the rig file.")
        if column is None:
            assert rig.source
            raise InputError(
                f'{table.name}: there is no column "{channel.column}", which {rig.source.name} gives as the '
                f"{label(name)}. {suggestion(channel.column, (c.header.text for c in table.columns[:40]))}"
            )
        columns[name] = column
    taken = list(columns.values())
    for name, found in candidates(table).items():
        free = [column for column in found if column not in taken]
        mend = f'Choose one in a rig file, with column = "..." under [channels.{name}].'
        if name not in columns and (column := only(table, name, free, mend)):
            columns[name] = column
    if rig.meter and "meter_dp" in columns and "flow" in columns:
        if "flow" in rig.channels:
            raise InputError(f"{table.name}: the rig file gives both a flow channel and a [meter]. Keep one of them.")
        del columns["flow"]
    return columns


def missing(table: Table, name: str, as_fact: bool) -> InputError:
    headings = listed((f'"{column.header.text}"' for column in table.columns), most=12)
    unit = {"barometer": "psia", "tank_pressure": "psig", "meter_pressure": "psig", "flow": "SCFH"}.get(name, "degF")
    places = "line above the header, with --fact, or, for rate and import, in sheet.csv"
    fact = f', or give it in a "{label(name)}: ..." {places}' * as_fact
    slips = (
        f' Did you mean "{n}" by "{c.header.name}"?' for c in table.columns if (n := misspelling(c.header.name, [name]))
    )
    return InputError(
        f"{table.name}: there is no {label(name)} among the columns {headings}.{next(slips, '')} Head a column "
        f'"{label(name)} [{unit}]", map one in a rig file (ventlab inspect --write-rig starts one){fact}.'
    )


def basis_of(name: str, unit: Unit, heading: str = "") -> Basis:
    """Return a channel's basis. A pressure with no g or a is gauge, but for the barometer."""
    if name in _FIXED_BASIS:
        require_basis(unit, _FIXED_BASIS[name])
        return _FIXED_BASIS[name]
    if MEASURED[name] != "pressure":
        return unit.basis
    if {"abs", "absolute"} & set(words(heading)):
        require_basis(unit, "absolute")
        return "absolute"
    return "absolute" if unit.basis == "absolute" else "gauge"


def read_series(table: Table, name: str, column: Column, channel: Channel) -> Series:
    dimension, header = MEASURED[name], column.header
    texts: list[str | None] = [header.unit]
    if column.kind == "quantity":
        column, texts = table.split_units(column)
    numbers = table.numbers(column)
    used = {text for text, value in zip(texts, numbers.values, strict=True) if value == value} if texts[1:] else set()
    with located(table.place(column)):
        units = {text: _unit(text, dimension, channel, name) for text in sorted(used or {texts[0]}, key=str)}
        bases = {basis_of(name, unit, header.name) for unit in units.values()}
        if len(bases) > 1:
            raise InputError(f"it mixes {listed(sorted(bases))} units. Use one kind.")
        unit = next(iter(units.values()))
        if not channel.has_gain:
            require_plain(header.text, unit if name == "flow" else None)
    loop = _loop(numbers.values, header.unit, channel, unit)
    factor: float | Floats = unit.factor
    offset: float | Floats = unit.offset
    if len(units) > 1:
        each = [units.get(text, unit) for text in texts]
        factor, offset = np.array([u.factor for u in each]), np.array([u.offset for u in each])
    values = numbers.values if numbers.values.flags.writeable else numbers.values.copy()
    values *= channel.gain * factor
    if channel.offset or np.any(offset):
        values += channel.offset * factor + offset
    return Series(values, numbers.marked, unit, bases.pop(), loop)


def _loop(readings: Floats, written: str | None, channel: Channel, unit: Unit) -> tuple[float, float] | None:
    """Return the values at 0 and 1 mA of a current that is plainly a 4-20 mA loop."""
    scale = _MILLIAMPERES.get((written or "").casefold())
    if not scale:
        return None
    zero = -channel.offset / channel.gain * scale
    some = readings[:: max(len(readings) // 1000, 1)] * scale
    mostly_live = ((some > LOOP_RANGE[0]) & (some < LOOP_RANGE[1])).sum() > (~np.isnan(some)).sum() / 2
    # A 0-20 mA loop has its zero at 0 mA, or at 10 mA if it reads both ways.
    if abs(zero - 4) > 0.5 and (abs(zero) < 1 or abs(zero - 10) < 0.5 or not mostly_live):
        return None
    return unit.to_si(channel.offset), unit.to_si(channel.offset + channel.gain / scale)


def _unit(written: str | None, dimension: Dimension, channel: Channel, name: str) -> Unit:
    if not channel.unit:
        if not written:
            raise InputError(
                f'it has no unit. Write one in the heading, as in "{label(name)} [{symbols(dimension)[0]}]", '
                "or set it in a rig file."
            )
        try:
            return find_unit(written, dimension)
        except InputError as error:
            raise InputError(f"{error} A rig file can set the unit, and scale volts or current.") from None
    if written and written.casefold().replace(" ", "") in _SIGNALS and not channel.has_gain:
        raise InputError(
            f"it is a signal in {written}, and the rig file gives {channel.unit} with no gain. Give the sensor's gain "
            f"and offset under [channels.{name}], or gain = 1 if the logger has scaled it already."
        )
    unit, own = find_unit(channel.unit, dimension), known_unit(written, dimension)
    differs = own and ((own.factor, own.offset) != (unit.factor, unit.offset) or own.basis not in ("plain", unit.basis))
    if own and differs and not channel.scaled and not (unit.basis == "plain" and own.factor == unit.factor):
        raise InputError(f"its heading says {written}, and the rig file says {channel.unit}. Correct the rig file.")
    return own if own and unit.basis == "plain" and own.factor == unit.factor and not channel.scaled else unit
