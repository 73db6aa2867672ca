"""Signs in a log that an instrument or the clock was at fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core.display import counted
from analysis.rig.steady import Floats, Holds, Span, average

_ZERO_OFFSET = 0.005  # of the lowest hold
_GAP = 5  # intervals


@dataclass(frozen=True)
class Timeline:
    """Seconds that never run back, the usual time between rows, and what had to be mended."""

    seconds: Floats
    interval: float
    warnings: list[str]


def timeline(seconds: Floats) -> Timeline:
    """Return a usable clock from readings that may be missing, repeat, jump or run back."""
    warnings = []
    if (unknown := np.isnan(seconds)).any():
        seconds = np.interp(np.arange(len(seconds)), np.flatnonzero(~unknown), seconds[~unknown])
        warnings.append(f"{counted(int(unknown.sum()), 'row')} without a readable time were placed by their order.")
    steps = np.diff(seconds)
    forward = steps[:: max(len(steps) // 50_000, 1) | 1]
    forward = forward[forward > 0] if (forward > 0).any() else steps[steps > 0]
    if not len(forward):
        return Timeline(seconds, 0.0, warnings)
    tick = float(np.median(forward))
    regular = (steps >= 0) & (steps <= _GAP * tick)
    interval = float(steps.sum(where=regular) / regular.sum())
    if len(gaps := np.flatnonzero(steps > _GAP * tick)):
        longest = gaps[np.argmax(steps[gaps])]
        warnings.append(
            f"The clock has {counted(len(gaps), 'gap')}; the longest is {steps[longest]:,.4g} s, after "
            f"{seconds[longest] - seconds[0]:,.0f} s. Check that nothing changed while the logger was silent."
        )
    if len(back := np.flatnonzero(steps < 0)):
        warnings.append(
            f"The clock runs back at {counted(len(back), 'place')}, first after "
            f"{seconds[back[0]] - seconds[0]:,.0f} s. The rows were taken in their order."
        )
        steps[back] = interval
        seconds = np.concatenate([[0], np.cumsum(steps)])
    if (steps == 0).any():  # rows that share a tick of a coarse clock are spread over it
        firsts = np.flatnonzero(np.concatenate([[True], steps > 0]))
        counts = np.diff(firsts, append=len(seconds))
        room = np.minimum(np.diff(seconds[firsts], append=np.inf), tick)
        seconds = seconds + (np.arange(len(seconds)) - np.repeat(firsts, counts)) * np.repeat(room / counts, counts)
    return Timeline(seconds - seconds[0] if seconds[0] else seconds, interval, warnings)


def frozen_channel(name: str, samples: Floats, spans: Sequence[Span], seconds: Floats, noisy: bool) -> list[str]:
    """Warn of a channel that sits at its limit or does not move. `noisy` says that the log's other channels do."""
    low, high = np.fmin.reduce(samples), np.fmax.reduce(samples)
    if low == high:
        stuck = f"The {name} reads the same from start to end, and may be stuck. Check its sensor."
        return [stuck] if noisy else []
    limit = high if abs(high) >= abs(low) else low
    edges = np.array(spans).ravel()

    def marked(mask: NDArray[np.bool_]) -> Floats:
        """Return how many rows of each stretch are marked."""
        rows = np.flatnonzero(mask)
        return np.diff(np.searchsorted(rows, edges))[::2].astype(float)

    if (missing := np.isnan(samples)).any():
        edges, samples = np.searchsorted(np.flatnonzero(~missing), edges), samples[~missing]
    lengths = np.maximum(edges[1::2] - edges[::2], 1)
    same = np.concatenate([[False], samples[1:] == samples[:-1]])
    same[np.minimum(edges[::2], len(same) - 1)] = False
    repeats = marked(same) / np.maximum(lengths - 1, 1)
    frozen, levels = repeats == 1, samples[np.minimum(edges[::2], len(samples) - 1)]
    values, counts = np.unique(levels[frozen], return_counts=True)
    twice = frozen & np.isin(levels, values[counts > 1]) & noisy
    # A coarse reading repeats in every stretch, and that is no fault.
    lively = repeats.min() < 0.5 or (noisy and len(spans) == 1)
    at_limit = marked(samples == limit) >= np.maximum(0.15 * lengths, 4)
    is_clipped = at_limit & (twice | (lively & (repeats > 0.03 + 2 * repeats.min() * (len(spans) > 1))))
    starts = seconds[[start for start, _ in spans]]
    clipped, stuck_at = list(starts[is_clipped]), list(starts[~is_clipped & frozen & (twice | lively)])
    faults = (
        (clipped, "sits at its highest reading, and may be clipped"),
        (stuck_at, "does not move, and may be stuck"),
    )
    return [
        f"The {name} {fault}, in {counted(len(times), 'hold')}, first at {times[0]:,.0f} s. "
        "Check the sensor and its range before using such points."
        for times, fault in faults
        if times
    ]


def doubtful_stretches(holds: Holds, seconds: Floats) -> list[str]:
    """Warn of the stretches that were used with a doubt, and of those that were left out."""
    doubts = (
        (holds.lagging, "One of pressure and flow is still settling", "No point was made there. Hold each point "
         "longer, or reduce the sensor's damping."),
        (holds.drifting, "Pressure or flow still drifts", "The mean was used. Check that the rig had settled."),
        (holds.hunting, "Pressure and flow swing slowly about one level", "The swings were averaged into one point "
         "a stretch. Tune the controller."),
        (holds.faint, "Pressure and flow hold too low to tell from idle beside the log's highest", "No point was made "
         "there. If it is a test point, log it in a file of its own."),
    )  # fmt: skip
    return [
        f"{doubt}, in {len(spans):,} {'stretch' if len(spans) == 1 else 'stretches'}, first at "
        f"{seconds[spans[0][0]]:,.0f} s. {mend}"
        for spans, doubt, mend in doubts
        if spans
    ]


def _dies_away(idle: Floats) -> bool:
    """Whether idle readings spread far beyond their noise, as those of a slow sensor do on their way to zero."""
    low, median, high = np.quantile(idle, [0.25, 0.5, 0.75])
    return bool(high - low > max(abs(median) / 2, 5 * np.median(np.abs(np.diff(idle)))))


def zero_offset(name: str, samples: Floats, holds: Holds, is_flow: bool = False) -> list[str]:
    """Warn of a channel that does not read zero while the rig is idle. Nothing is corrected."""
    idle = samples[holds.idle]
    idle = idle[~np.isnan(idle)][:: max(len(idle) // 50_000, 1)]
    if len(idle) >= 5 and _dies_away(idle):  # then only the time before the first hold shows the zero
        idle = samples[: holds.spans[0][0]][holds.idle[: holds.spans[0][0]]]
        idle = idle[~np.isnan(idle)]
    if len(idle) < 5 or _dies_away(idle):
        return []
    means = [found.mean for start, stop in holds.spans if (found := average(samples[start:stop]))]
    lowest = min(map(abs, means))
    offset = float(np.median(idle))
    error = 1.86 * float(np.median(np.abs(idle - offset))) / np.sqrt(len(idle))
    # A pressure near the lowest hold's, and of its sign, is a closed vent's and no offset.
    closed = not is_flow and abs(offset) >= 0.5 * lowest and any(mean * offset > 0 for mean in means)
    if closed or abs(offset) <= max(_ZERO_OFFSET * lowest, 4 * error):
        return []
    return [
        f"The {name} has a zero offset: while the rig is idle it reads {100 * offset / lowest:+.1f} % of the lowest "
        "hold. It was not corrected. Zero the sensor and test again, or set its offset in the rig file."
    ]
