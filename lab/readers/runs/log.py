"""A time series as test points: one for each steady stretch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from analysis.core.display import counted, listed
from analysis.core.errors import InputError
from analysis.core.point import Point, Stretch
from analysis.rig import health
from analysis.rig.reduction import Readings
from analysis.rig.steady import (
    Average,
    Floats,
    Span,
    average,
    averages,
    find_holds,
    is_unsteady,
    root_averages,
    without_bursts,
)
from lab import progress
from lab.readers.descriptions.rig import LABELS
from lab.readers.runs.clock import Clock
from lab.readers.runs.measurements import Measurements
from lab.readers.tables.names import label

_WATCHED = ("tank_pressure", "flow", "meter_dp", "temperature")
_AMBIENT = ("temperature", "ambient_temperature", "meter_temperature", "barometer")


class Log:
    """`seconds` rises from zero, and `samples` holds each channel in SI against it."""

    def __init__(self, measurements: Measurements, clock: Clock) -> None:
        self.measurements, self.clock = measurements, clock
        self.name = measurements.table.name
        # A last row with no line end may have been cut off, and a log does not miss one sample.
        self._count = len(measurements.table) - measurements.table.unended
        seconds = clock.seconds[: self._count]
        if np.isnan(seconds).all():
            raise InputError(f"{self.name}: its time column has no readings, so no stretch is steady. Export it again.")
        self._step = -1 if (np.diff(seconds[:2000]) < 0).sum() > (np.diff(seconds[:2000]) > 0).sum() else 1
        self.timeline = health.timeline(seconds[:: self._step])
        self.seconds = self.timeline.seconds
        self._zero = float(np.nanmin(seconds)) if self._step < 0 else 0.0
        self.samples = {name: s.values[: self._count][:: self._step] for name, s in measurements.series.items()}
        self._holed = {name for name, samples in self.samples.items() if np.isnan(samples.sum())}

    def gauge(self) -> Floats:
        """Return the tank pressure over the barometer, for finding and drawing stretches."""
        pressure, source = self.samples["tank_pressure"], self.measurements
        if source.series["tank_pressure"].basis != "absolute":
            return pressure
        logged = average(self.samples["barometer"]) if "barometer" in self.samples else None
        if not logged and "barometer" not in source.facts:
            raise InputError(f"{self.name}: the barometer has no readings. Give it with --fact or in sheet.csv.")
        return pressure - (logged.mean if logged else source.facts["barometer"].measure()[0])

    def points(self) -> list[Point]:
        source, min_hold = self.measurements, self.measurements.context.rig.min_hold
        progress.report(f"Finding the steady stretches of {self.name}", 0)
        gauge, flow = self.gauge(), self.samples[source.flow_channel]
        holds = find_holds(self.timeline.interval or min_hold, gauge, flow, min_hold)
        source.warn_of_marks()
        for warning in self.timeline.warnings:
            source.warn(warning)
        spans = [span for span in holds.spans if self._has_readings(span)]
        doubts = health.doubtful_stretches(holds, self.seconds)
        if not spans:
            raise (
                InputError(f"{self.name}: it has no steady stretch. {doubts[0]}")
                if holds.lagging
                else self._never_holds()
            )
        for warning in doubts:
            source.warn(warning)
        points = self._points(spans)
        noisy = any(p.stretch and (p.stretch.pressure_scatter > 1e-9 or p.stretch.flow_scatter > 1e-9) for p in points)
        for name in filter(self.samples.__contains__, _WATCHED):
            for warning in health.frozen_channel(label(name), self.samples[name], spans, self.seconds, noisy):
                source.warn(warning)
        for name, samples in (("tank_pressure", gauge), (source.flow_channel, flow)):
            for warning in health.zero_offset(label(name), samples, replace(holds, spans=spans), samples is flow):
                source.warn(warning)
        return points

    def points_between(self, stretches: Sequence[tuple[float, float]]) -> list[Point]:
        """Return the points that stretches make, in seconds from the first row, ends included."""
        return self._points([self._span(start, end) for start, end in stretches])

    def _span(self, start: float, end: float) -> Span:
        first = int(np.searchsorted(self.seconds, start - 1e-7))
        stop = int(np.searchsorted(self.seconds, end + 1e-7))
        min_hold = self.measurements.context.rig.min_hold
        if stop - first < 2 or self.seconds[stop - 1] - self.seconds[first] + self.timeline.interval < 0.8 * min_hold:
            raise InputError(
                f"{self.name}: {start:g} to {end:g} s holds less than the {min_hold:g} s of readings that a point "
                f"needs. Choose a longer stretch between 0 and {self.seconds[-1]:,.0f} s."
            )
        if not self._has_readings((first, stop)):
            raise InputError(
                f"{self.name}: a channel has no readings from {start:g} to {end:g} s. Choose another stretch."
            )
        return first, stop

    def _place(self, span: Span) -> str:
        return f"{self.name}, {self.seconds[span[0]]:,.0f} to {self.seconds[span[1] - 1]:,.0f} s"

    def _has_readings(self, span: Span) -> bool:
        """Whether every needed channel was read in the stretch, and not mostly as an overload."""
        source = self.measurements
        for name in source.required:
            if name in self._holed and name not in source.facts:
                marked = source.series[name].marked[: self._count][:: self._step][span[0] : span[1]].sum()
                read = (~np.isnan(self.samples[name][span[0] : span[1]])).sum()
                if read <= marked and (
                    marked or name in ("tank_pressure", source.flow_channel) or not self._slow(name, span)
                ):
                    source.warn(
                        f"The stretch from {self.seconds[span[0]]:,.0f} s is left out: its {label(name)} has "
                        "too few readings."
                    )
                    return False
        return True

    def _slow(self, name: str, span: Span) -> Average | None:
        """Return a channel that is logged more slowly than a hold lasts, from its readings on either side."""
        samples = self.samples[name]
        known = np.flatnonzero(~np.isnan(samples))
        at = int(np.searchsorted(known, span[0]))
        near = known[max(at - 1, 0) : at + 1]
        return average(samples[near[np.abs(self.seconds[near] - self.seconds[span[0]]) <= 900]])

    def _points(self, spans: Sequence[Span]) -> list[Point]:
        source = self.measurements
        channels = {name: self._averages(name, spans) for name in self.samples}
        averaged = [self._summary(span, {n: own[i] for n, own in channels.items()}) for i, span in enumerate(spans)]
        source.imply_service_by_sign([readings for readings, _ in averaged])
        points = []
        for done, (span, (readings, stretch)) in enumerate(zip(spans, averaged, strict=True)):
            progress.report(f"Averaging {self.name}", done / len(spans))
            point = source.point(readings, self._labels(span), self._place(span), stretch)
            date = self.clock.date_at(self._zero + stretch.start) or point.date
            points.append(replace(point, date=date))
        return points

    def _averages(self, name: str, spans: Sequence[Span]) -> list[Average | None]:
        samples = self.samples[name]
        if name in _AMBIENT:
            return self._ambient_averages(name, spans)
        return (root_averages if name == "meter_dp" else averages)(samples, spans)

    def _ambient_averages(self, name: str, spans: Sequence[Span]) -> list[Average | None]:
        """Return the averages of a channel that has no say in what is steady, and so needs a check of its own."""
        samples = self.samples[name]
        found, unsteady = averages(samples, spans), []
        for index, ((start, stop), own) in enumerate(zip(spans, found, strict=True)):
            if own and is_unsteady(own):
                found[index] = cleaned = without_bursts(samples[start:stop], own)
                unsteady += [start] * is_unsteady(cleaned)
        if unsteady:
            self.measurements.warn(
                f"The {label(name)} is unsteady in {counted(len(unsteady), 'hold')}, first at "
                f"{self.seconds[unsteady[0]]:,.0f} s. Its mean was used. Check the sensor before using such points."
            )
        return found

    def _summary(self, span: Span, channels: dict[str, Average | None]) -> tuple[Readings, Stretch]:
        source = self.measurements
        means = {name: found for name, own in channels.items() if (found := own or self._slow(name, span))}
        for name in (name for name, found in means.items() if found.wild):
            source.warn(f"Lone wild samples of the {label(name)} were left out of their stretch's mean.")
        readings = source.readings({name: found.mean for name, found in means.items()}, self._place(span))
        pressure, flow = means["tank_pressure"], means[source.flow_channel]
        scatter = pressure.scatter * abs(pressure.mean / (readings.gauge("tank_pressure") or 1))
        start, end = (round(float(self.seconds[row]), 7) for row in (span[0], span[1] - 1))
        return readings, Stretch(start, end, min(pressure.samples, flow.samples), scatter, flow.scatter)

    def _labels(self, span: Span) -> dict[str, str]:
        first = span[0] if self._step > 0 else self._count - span[1]
        labels: dict[str, str] = {}
        for name in filter(self.measurements.columns.__contains__, LABELS):
            cells = self.measurements.columns[name].cells
            part = cells[first : first + span[1] - span[0]]
            if name == "date":
                part = part[:1]
            found = {cell.strip() for cell in pc.unique(part).drop_null().to_pylist()} - {""}
            if len(found) > 1:
                raise InputError(
                    f"{self._place(span)}: the {name} changes inside one steady stretch, between "
                    f"{listed(sorted(found), most=3)}. Let the rig idle between devices, or export a file for each."
                )
            labels[name] = found.pop() if found else ""
        return labels

    def _never_holds(self) -> InputError:
        source = self.measurements
        dead = [
            f" The {label(name)} {'has no readings' if np.isnan(samples).all() else 'never changes, and may be stuck'}."
            for name, samples in self.samples.items()
            if name in source.required and (np.isnan(samples).all() or (name in _WATCHED[:3] and np.ptp(samples) == 0))
        ]
        return InputError(
            f"{self.name}: it has no steady stretch. In its {counted(self._count, 'row')} over "
            f"{self.seconds[-1]:,.0f} s, "
            f"pressure and flow never hold together for {source.context.rig.min_hold:g} s.{''.join(dead)} Hold each "
            "point longer, or set min_hold in a rig file. If each row is already a point, give it a serial column."
        )
