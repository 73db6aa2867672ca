"""The mean of a channel over a hold, without its glitches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.rig.steady.trends import Floats, Mask, Span, true_spans

# A normal distribution's standard deviation over its median absolute deviation, which outliers hardly move.
_DEVIATION_PER_MAD = 1.4826

# A glitch is further from the median than both of these.
_GLITCH_DEVIATIONS = 8  # standard deviations, which noise and ripple never reach
_GLITCH_DISTANCE = 0.1  # of the median, so that a clean or coarse signal keeps its small real changes
_MOST_GLITCHES = 0.05  # of the samples; more are part of the signal, and all are kept

# What a temperature or a barometer can scatter in one hold, as a fraction of its absolute value: 1.2 K, or 4 hPa.
_AMBIENT_SCATTER = 0.004
# Such a channel changes slowly, so a much smaller jump is a fault, and a burst of them can be left out.
_BURST_DISTANCE = 0.008  # of the median
_MOST_BURSTS = 0.25  # of the samples; with more, it is not clear which readings are the true ones

# An upset is a spike of several samples in a pressure or a flow. It is left out if it moves the mean by this fraction.
_UPSET_SHIFT = 0.005
_UPSET_DISTANCE = 0.02  # of the median
_MOST_UPSETS = 3  # in one hold; more are the pulses of a blower, which belong in the mean


@dataclass(frozen=True)
class Average:
    """A channel over a stretch."""

    mean: float
    scatter: float  # the samples' standard deviation, as a fraction of the mean
    samples: int  # how many were used
    wild: int  # how many were left out as glitches


def average(samples: Floats) -> Average | None:
    """Return the mean of the samples, in their own unit, or None if all are missing (NaN).

    Policy: a rare sample that is more than 10 % and 8 standard deviations from the median is a glitch, and is left out.

    >>> average(np.array([10.0, 10.2, 9.8, np.nan, *[10.0] * 40, 500.0])).mean
    10.0
    """
    readings = samples[~np.isnan(samples)]
    if not len(readings):
        return None
    kept = readings
    mean = float(readings.sum()) / len(readings)
    if not _too_narrow_for_glitches(float(np.ptp(readings)), mean):
        ordinary = _near_median(readings, least_distance=_GLITCH_DISTANCE)
        if len(ordinary) / len(readings) >= 1 - _MOST_GLITCHES:
            kept = ordinary
            mean = float(kept.sum()) / len(kept)
    return Average(mean=mean, scatter=_scatter(kept, mean), samples=len(kept), wild=len(readings) - len(kept))


def averages(samples: Floats, spans: Sequence[Span]) -> list[Average | None]:
    """Return the `average` of each span of rows. It is quicker, as it sums all the spans in one pass."""
    starts, stops = np.array(spans).T
    edges = np.minimum(np.ravel(spans), len(samples) - 1)  # reduceat takes no index past the end
    means = np.add.reduceat(samples, edges)[::2] / (stops - starts)
    ranges = np.maximum.reduceat(samples, edges)[::2] - np.minimum.reduceat(samples, edges)[::2]
    results: list[Average | None] = []
    for (start, stop), mean, full_range in zip(spans, means.tolist(), ranges.tolist(), strict=True):
        part = samples[start:stop]
        # A missing sample makes the range NaN, which is not narrow.
        if stop < len(samples) and _too_narrow_for_glitches(full_range, mean):
            results.append(Average(mean=mean, scatter=_scatter(part, mean), samples=len(part), wild=0))
        else:
            results.append(average(part))
    return results


def root_averages(samples: Floats, spans: Sequence[Span]) -> list[Average | None]:
    """Return the average of a flow meter's differential pressure in each span: (mean of √Δp)², in the samples' unit.

    Policy: flow goes with √Δp (ISO 5167), so a plain mean of a rippling Δp would make the flow too high.
    The scatter is that of √Δp, and so of the flow.
    """
    results: list[Average | None] = []
    for root in averages(np.sign(samples) * np.sqrt(np.abs(samples)), spans):
        if root is None:
            results.append(None)
        else:
            results.append(replace(root, mean=root.mean * abs(root.mean)))
    return results


def is_unsteady(ambient: Average) -> bool:
    """Return whether a temperature in K, or a barometer, scatters more than it can in one hold. Policy: 0.4 %."""
    return ambient.scatter > _AMBIENT_SCATTER


def without_bursts(samples: Floats, ambient: Average) -> Average:
    """Average an unsteady temperature in K, or barometer, again without its spikes. `ambient` is its plain `average`.

    Policy: spikes may be up to a quarter of the readings. With more, the plain average stands.
    """
    readings = samples[~np.isnan(samples)]
    calm = _near_median(readings, least_distance=_BURST_DISTANCE)
    spikes = len(readings) - len(calm)
    cleaned = average(calm)
    if cleaned is None or spikes > _MOST_BURSTS * len(readings):
        return ambient
    return replace(cleaned, wild=spikes)


def without_upsets(samples: Floats, plain: Average, zero: float = 0.0, on_root: bool = False) -> Average:
    """Average a pressure or a flow again without the spikes that are too long for `average`, whose result is `plain`.

    `zero` is what the channel reads at rest, in the samples' unit. `on_root` is for a result of `root_averages`.
    Policy: up to three upsets, more than 2 % and 8 standard deviations from the median, are left out if they move the
    mean by 0.5 %.
    """
    if plain.scatter * abs(plain.mean) <= _UPSET_SHIFT * abs(plain.mean - zero):  # too calm to have one
        return plain
    readings = samples[~np.isnan(samples)]
    is_calm = _is_near_median(readings - zero, _UPSET_DISTANCE)
    if not 0 < len(true_spans(~is_calm)) <= _MOST_UPSETS:
        return plain
    calm = readings[is_calm]
    cleaned = root_averages(calm, [(0, len(calm))])[0] if on_root else average(calm)
    if cleaned is None or abs(cleaned.mean - plain.mean) <= _UPSET_SHIFT * abs(cleaned.mean - zero):
        return plain
    return replace(cleaned, wild=len(readings) - cleaned.samples)


def _too_narrow_for_glitches(full_range: float, mean: float) -> bool:
    """Return whether the search for glitches, with its two slow medians, can be skipped."""
    return full_range < _GLITCH_DISTANCE * abs(mean)


def _near_median(readings: Floats, least_distance: float) -> Floats:
    return readings[_is_near_median(readings, least_distance)]


def _is_near_median(readings: Floats, least_distance: float) -> Mask:
    """Return which readings noise explains, or are within the fraction `least_distance` of the median."""
    median = float(np.median(readings))
    distances = np.abs(readings - median)
    deviation = _DEVIATION_PER_MAD * float(np.median(distances))
    return distances <= max(_GLITCH_DEVIATIONS * deviation, least_distance * abs(median))


def _scatter(readings: Floats, mean: float) -> float:
    if mean == 0 or len(readings) == 1:
        return 0.0
    deviations = readings - mean
    return math.sqrt(deviations.dot(deviations) / (len(readings) - 1)) / abs(mean)
