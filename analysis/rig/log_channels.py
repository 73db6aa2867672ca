"""A log's channels averaged over its holds. A span is a range of rows, and a missing sample is NaN."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core.point import Stretch
from analysis.rig.health import Timeline
from analysis.rig.long_arrays import slices
from analysis.rig.readings import Readings
from analysis.rig.steady import (
    Average,
    Floats,
    Span,
    average,
    averages,
    is_unsteady,
    root_averages,
    without_bursts,
    without_upsets,
)

_TEST_SIGNALS = ("tank_pressure", "flow", "meter_dp")  # these decide what is steady, and change from hold to hold
_AMBIENT = ("temperature", "ambient_temperature", "meter_temperature", "barometer")
_DIRECTION_ROWS = 2000  # enough to show which way a clock runs
_NEARBY_S = 900  # a barometer or a temperature changes little in a quarter of an hour
_TIME_DECIMALS = 7  # finer than any logger, and coarser than the rounding error of a time in s
_SHORTEST_CHOSEN_HOLD = 0.8  # of the rig's minimum, so that a stretch chosen by eye need not be exact


@dataclass(frozen=True)
class ChannelAverages:
    """One channel over each span, None where it has no reading. It scatters too much in the `unsteady` spans."""

    by_span: list[Average | None]
    unsteady: list[Span]


def runs_backward(seconds: Floats) -> bool:
    """Return whether a log has its newest row first. Policy: most of its first steps go back in time."""
    steps = np.diff(seconds[:_DIRECTION_ROWS])
    return bool((steps < 0).sum() > (steps > 0).sum())


def span_between(timeline: Timeline, start_s: float, end_s: float, min_hold_s: float) -> Span | None:
    """Return the rows from `start_s` to `end_s`, ends included, or None if they are too few for a point.

    Policy: a point needs two rows or more, which cover nearly all of `min_hold_s`.
    """
    seconds, rounding_s = timeline.seconds, 10.0**-_TIME_DECIMALS
    first = int(np.searchsorted(seconds, start_s - rounding_s))
    stop = int(np.searchsorted(seconds, end_s + rounding_s))
    if stop - first < 2:
        return None
    covered_s = seconds[stop - 1] - seconds[first] + timeline.interval
    return None if covered_s < _SHORTEST_CHOSEN_HOLD * min_hold_s else (first, stop)


def was_read(name: str, samples: Floats, marked: NDArray[np.bool_], seconds: Floats, span: Span) -> bool:
    """Return whether the channel `name` has enough readings for a point in `span`.

    Policy: its readings must outnumber the rows that are `marked` as overload or no data. A channel that has
    neither there may be logged slowly, and a reading nearby will do, except for the pressure and the flow.
    """
    start, stop = span
    readings, marks = (~np.isnan(samples[start:stop])).sum(), marked[start:stop].sum()
    if readings > marks:
        return True
    if marks or name in _TEST_SIGNALS:
        return False
    return _nearby_average(samples, seconds, span) is not None


def _nearby_average(samples: Floats, seconds: Floats, span: Span) -> Average | None:
    """Return a channel that is logged more slowly than a hold lasts, from its readings on either side."""
    start, _ = span
    # A second more than is allowed, so that rounding hides no row.
    first, stop = np.searchsorted(seconds, seconds[start] + np.array([-1, 1]) * (_NEARBY_S + 1))
    read_rows = first + np.flatnonzero(~np.isnan(samples[first:stop]))
    after = int(np.searchsorted(read_rows, start))
    neighbors = read_rows[max(after - 1, 0) : after + 1]
    return average(samples[neighbors[np.abs(seconds[neighbors] - seconds[start]) <= _NEARBY_S]])


def channel_averages(
    name: str, samples: Floats, seconds: Floats, spans: Sequence[Span], zero: float = 0.0
) -> ChannelAverages:
    """Return the mean of the channel `name` over each span, in the samples' SI unit. At rest it reads `zero`.

    Policy: a differential pressure is averaged on its root. A temperature or a barometer has no say in what is
    steady, so its spikes are left out here. A span without readings takes those just before and after it.
    """
    by_span = _root_averages(samples, spans) if name == "meter_dp" else averages(samples, spans)
    unsteady = []
    for index, (span, mean) in enumerate(zip(spans, by_span, strict=True)):
        if mean is None:
            by_span[index] = _nearby_average(samples, seconds, span)
        elif name in _TEST_SIGNALS:
            by_span[index] = without_upsets(samples[span[0] : span[1]], mean, zero, on_root=name == "meter_dp")
        elif name in _AMBIENT and is_unsteady(mean):
            cleaned = without_bursts(samples[span[0] : span[1]], mean)
            by_span[index] = cleaned
            if is_unsteady(cleaned):
                unsteady.append(span)
    return ChannelAverages(by_span, unsteady)


def overall_mean(samples: Floats) -> float | None:
    """Return the mean of a whole channel without its glitches, in its own unit, or None if it has no readings."""
    parts = [part for rows in slices(len(samples)) if (part := average(samples[rows]))]
    if not parts:
        return None
    count = sum(part.samples for part in parts)
    return sum(part.mean * (part.samples / count) for part in parts)


def _root_averages(samples: Floats, spans: Sequence[Span]) -> list[Average | None]:
    """Take the roots of one span at a time, since those of a whole long log would fill the memory."""
    return [root_averages(samples[start:stop], [(0, stop - start)])[0] for start, stop in spans]


def stretch_of(span: Span, seconds: Floats, means: Mapping[str, Average], readings: Readings) -> Stretch:
    """Return the times in s, the sample count and the scatters of a hold whose `means` gave `readings`.

    A scatter is s / mean. That of the pressure is taken over the gauge pressure, even if the sensor reads absolute.
    """
    pressure, flow = means["tank_pressure"], means[readings.flow_channel]
    gauge = readings.gauge("tank_pressure") or 1  # a zero pressure is refused when the point is made
    return Stretch(
        start=round(float(seconds[span[0]]), _TIME_DECIMALS),
        end=round(float(seconds[span[1] - 1]), _TIME_DECIMALS),
        samples=min(pressure.samples, flow.samples),
        pressure_scatter=pressure.scatter * abs(pressure.mean / gauge),
        flow_scatter=flow.scatter,
    )
