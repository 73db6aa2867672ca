"""A run file's channels and facts, and the test point that any rows of it make."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.core.display import Display, listed
from analysis.core.errors import InputError, keyed, located
from analysis.core.nozzle import AIR, Gas, Service
from analysis.core.point import Influence, Point, Stretch
from analysis.core.units import Basis
from analysis.rig.reduction import Readings, needed_channels, reduce, require_possible, service_of
from analysis.rig.uncertainty import METER, influences, scatter_influences
from lab.readers.descriptions.labels import gas_key, read_service
from lab.readers.descriptions.rig import LABELS, MEASURED, Channel, Rig
from lab.readers.runs import channels
from lab.readers.runs.channels import Series
from lab.readers.runs.facts import (
    Fact,
    disagreement,
    preamble_facts,
    require_one_test,
    settle,
    slips,
)
from lab.readers.tables.cells import kind_of
from lab.readers.tables.names import column_meaning, label
from lab.readers.tables.table import Table

_FACT_AGREEMENT = 0.005  # a reading taken once, against one logged through the run


@dataclass(frozen=True)
class Context:
    """All but the file itself that decides its points. `service` is that of a family with only one.

    A file read `alone` has no family, so its test gas matters only where the flow is converted with it.
    """

    rig: Rig = field(default_factory=Rig)
    facts: Sequence[Fact] = ()
    gas: Gas = AIR
    service: Service | None = None
    alone: bool = False


class Measurements:
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context, rig = table, context, context.rig
        self.columns = channels.assign(table, rig)
        require_one_test(table, rig.ignore_preamble)
        self.facts = settle([*preamble_facts(table, rig.ignore_preamble), *context.facts])
        self.warnings: list[str] = []
        if "flow" in self.columns:
            self.columns.pop("meter_dp", None)
        elif "meter_dp" in self.columns and not rig.meter:
            raise InputError(
                f"{table.name}: it has a meter dp and no flow. Describe the meter under [meter] in a rig file."
            )
        self.flow_channel = "meter_dp" if "meter_dp" in self.columns else "flow"
        for name in ("tank_pressure", self.flow_channel):
            if name not in self.columns:
                raise channels.missing(table, name, as_fact=False)
        self.series = {name: self._read(name) for name in ("tank_pressure", self.flow_channel)}
        flow_basis = self.series["flow"].basis if "flow" in self.series else None
        given = {*self.columns, *self.facts}
        gas_temperature = "temperature" if "temperature" in given else "ambient_temperature"
        self.required = ["barometer", gas_temperature, *needed_channels(flow_basis)]
        for name in self.required:
            if name not in given:
                raise channels.missing(table, name.removeprefix("ambient_"), as_fact=True)
        wanted = [
            *self.required,
            "ambient_temperature",
            "outlet_pressure",
            "set_pressure",
            "closing_pressure",
        ]
        self.series |= {name: self._read(name) for name in dict.fromkeys(wanted) if name in self.columns}
        self.facts = {key: fact for key, fact in self.facts.items() if key in (*wanted, *LABELS)}
        self.required += ["tank_pressure", self.flow_channel]
        self.implied = context.service
        self._reads_vacuum = column_meaning(self.columns["tank_pressure"]) == "tank_vacuum"
        if self._reads_vacuum:
            self.implied = "vacuum"
        self._loops = {name: series for name, series in self.series.items() if series.loop}
        self._gas_matters = not context.alone or flow_basis != "plain"
        if "gas" in self.facts:
            self._require_gas(self.facts["gas"].text, self.facts["gas"].origin)
        if (self.columns[self.flow_channel].header.unit or "").casefold().endswith("air"):
            self._require_gas("air", table.place(self.columns[self.flow_channel]))
        for warning in slips(table, [name for name in (*MEASURED, *LABELS) if name not in given]):
            self.warn(warning)

    def _require_gas(self, stated: str, place: str) -> None:
        gas = self.context.gas.name
        if not self._gas_matters or gas_key(stated) in (gas_key(gas), ""):
            return
        if self.context.alone:
            raise InputError(
                f'{place}: the test gas is "{stated}", and a file on its own has its flow converted as {gas}. '
                "Put it in a family folder, with the gas under [gas] in family.toml."
            )
        raise InputError(
            f'{place}: the test gas is "{stated}", and the family\'s is "{gas}". Describe the gas under [gas] in '
            "family.toml by the same name, or correct the one that is wrong."
        )

    def _check_loops(self, readings: Readings, place: str) -> None:
        for name, series in self._loops.items():
            if name in readings.values and (current := series.fault_current(readings.values[name])) is not None:
                fault = (
                    f'column "{self.columns[name].header.text}" reads {current:.1f} mA, at which a 4-20 mA transmitter '
                    "is at fault or beyond its range. Check it and its wiring"
                )
                if name == self.flow_channel and readings.values[name] <= 0:
                    raise InputError(f"{place}: {fault}, and test again.")
                where = place.removeprefix(f"{self.table.name}, ")
                self.warn(f"At {where}, {fault}, and leave the point out with ventlab exclude.")

    @property
    def display(self) -> Display:
        """The file's own units, as far as they go."""
        unit = self.series["tank_pressure"].unit
        flow = self.series[self.flow_channel].unit.symbol
        us = any(part in flow for part in ("CF", "lb", "in", "psi")) and "min" not in flow
        return Display("us" if us else "metric", None if unit.basis == "absolute" else unit.symbol)

    def _read(self, name: str) -> Series:
        channel = self.context.rig.channels.get(name) or Channel()
        return channels.read_series(self.table, name, self.columns[name], channel)

    def readings(self, values: Mapping[str, float], place: str) -> Readings:
        """Return the channels' values, NaN where absent, together with the facts, which must agree with them."""
        known = {name: value for name, value in values.items() if not math.isnan(value)}
        bases: dict[str, Basis] = {name: self.series[name].basis for name in known}
        for name, fact in self.facts.items():
            if name not in MEASURED:
                continue
            value, unit = fact.measure()
            with keyed(name, f"{fact.origin}, {label(name)}"):
                basis = channels.basis_of(name, unit)
            if name not in known:
                known[name], bases[name] = value, basis
            elif not math.isclose(abs(known[name]), abs(value), rel_tol=_FACT_AGREEMENT):
                raise disagreement(fact, f"{unit.from_si(known[name]):.5g} {unit.symbol}", place)
        return Readings(known, bases)

    def imply_service_by_sign(self, all_readings: Sequence[Readings]) -> None:
        """In a file that writes vacuum as negative, a positive pressure is pressure."""
        if self.implied is None and any(r.gauge("tank_pressure") < 0 for r in all_readings):
            self.implied = "pressure"

    def point(self, readings: Readings, cells: Mapping[str, str], place: str, stretch: Stretch | None = None) -> Point:
        labels = self._labels(cells, place)
        if "gas" in labels:
            self._require_gas(labels["gas"], place)
        self._check_loops(readings, place)
        with located(place):
            stated = read_service(labels["service"]) if "service" in labels else None
            if stated == "pressure" and self._reads_vacuum:
                raise InputError(
                    f'column "{self.columns["tank_pressure"].header.text}" is a vacuum, but the service is pressure. '
                    "Correct one of them."
                )
            service = service_of(readings, stated, self.implied)
            logged, readings = readings, self._with_gas_temperature(readings, service)
            require_possible(readings, service)
            point = reduce(readings, service, self.context.gas, self.context.rig.meter)
            setting, closing = (readings.values.get(name) for name in ("set_pressure", "closing_pressure"))
            if service == "pressure" and min(setting or 0, closing or 0) < 0:
                raise InputError("a set or closing pressure is negative, but the service is pressure. Correct one.")
        return replace(
            point,
            serial=labels.get("serial"),
            size=labels.get("size"),
            set_pressure=abs(setting) if setting else None,
            closing_pressure=abs(closing) if closing else None,
            date=labels.get("date"),
            operator=labels.get("operator"),
            rig=self.context.rig.name or labels.get("rig"),
            file=self.table.name,
            stretch=stretch,
            influences=self._influences(logged, point, stretch),
        )

    def _influences(self, readings: Readings, point: Point, stretch: Stretch | None) -> tuple[Influence, ...]:
        """Return the point's uncertainties, if the rig file gives one for every instrument behind it."""
        rig, service = self.context.rig, point.service
        known = {name: found.accuracy for name, found in rig.instruments.items() if found.accuracy}
        if not known:
            return ()
        by_room = "ambient_temperature" in readings.values and (
            service == "vacuum" or "temperature" not in readings.values
        )
        used = [name for name in self.required if name not in ("temperature", "ambient_temperature")]
        used += ["ambient_temperature" if by_room else "temperature"]
        used += ["outlet_pressure"] * bool(point.outlet_pressure) + [METER] * (self.flow_channel == "meter_dp")
        if lacking := [label(name) for name in used if name not in known]:
            self.warn(f"K has no uncertainty, as the rig file gives none for the {listed(lacking)}.")
            return ()
        unit = rig.instruments[self.flow_channel].unit
        if unit and self.flow_channel == "flow" and unit.basis != readings.bases["flow"]:
            raise InputError(
                f"{self.table.name}: the flow's uncertainty is in {unit.symbol}. Give it in the flow's own unit."
            )

        def point_of(moved: Readings) -> Point:
            return reduce(
                self._with_gas_temperature(moved, service), service, self.context.gas, rig.meter, checked=False
            )

        found = influences(readings, point_of, {name: known[name] for name in used})
        return found + (scatter_influences(point, stretch) if stretch else ())

    def _labels(self, cells: Mapping[str, str], place: str) -> dict[str, str]:
        labels = {name: text for name, text in cells.items() if text}
        if "size" in labels and kind_of(labels["size"]) == "number" and (unit := self.columns["size"].header.unit):
            labels["size"] = f"DN{labels['size']}" if unit.upper() == "DN" else f"{labels['size']} {unit}"
        for name, fact in self.facts.items():
            # A preamble's date is the day on which the log began, so the rows may well have another.
            if name in labels and name != "date" and not fact.agrees_with(labels[name]):
                raise disagreement(fact, labels[name], place)
            if name in LABELS:
                labels.setdefault(name, fact.text)
        return labels

    def _with_gas_temperature(self, readings: Readings, service: Service) -> Readings:
        """T is that of the gas entering the vent: the tank's on pressure, and the room's on vacuum."""
        values = dict(readings.values)
        ambient = values.pop("ambient_temperature", None)
        if ambient is not None and (service == "vacuum" or "temperature" not in values):
            values["temperature"] = ambient
            if service == "pressure":
                self.warn("The ambient temperature stands in for that of the gas in the tank. Measure it there.")
        return Readings(values, readings.bases)

    def warn(self, sentence: str) -> None:
        if (warning := f"{self.table.name}: {sentence}") not in self.warnings:
            self.warnings.append(warning)

    def warn_of_marks(self) -> None:
        for name, series in self.series.items():
            if count := int(series.marked.sum()):
                first = self.table.lines[np.argmax(series.marked)]
                self.warn(
                    f'Column "{self.columns[name].header.text}" has {count:,} no-data or overload '
                    f"{'mark' if count == 1 else 'marks'}, first at line {first}. None was read as a value."
                )
