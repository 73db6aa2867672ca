"""Simulated logs, built from known holds and then given the faults of real rigs, and a judge of their points."""

import re
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from analysis.core.errors import InputError
from lab.readers.source import Source
from lab.workflows.points import read_alone, require_unambiguous

BAROMETER_PA = 100_500
FACTS = (f"barometer={BAROMETER_PA} Pa", "temperature=20 degC")
LEVELS = (520, 800, 1220, 1950, 3100)
HEADING = "tank pressure [Pa]"


def flow_at(pressure):
    return 9 * np.sqrt(np.abs(pressure))


@dataclass
class SimulatedLog:
    """Idle, then a ramp and a hold for each level in Pa. `holds` has the seconds at which each begins and ends."""

    random: np.random.Generator
    levels: list
    holds: list
    ramp: float
    seconds: np.ndarray
    pressure: np.ndarray
    flow: np.ndarray
    flow_seconds: np.ndarray | None = None  # if the flow has a clock of its own
    heading: str = HEADING
    decimals: int = 2
    service: str | None = "pressure"
    refusal_words: tuple = ()  # a fault of the whole file may be refused in these words

    def during(self, start, end):
        return (self.seconds >= start) & (self.seconds < end)

    def any_hold(self):
        return self.holds[self.random.integers(len(self.holds))]

    def any_signal(self):
        return self.pressure if self.random.random() < 0.5 else self.flow


def simulated(seed=0, levels=LEVELS, hold=36, ramp=4, rate=2, noise=0.002):
    random = np.random.default_rng(seed)
    times, values, holds = [0, 12], [0, 0], []
    for level in [*levels, 0]:
        holds.append((times[-1] + ramp, times[-1] + ramp + hold))
        times += holds[-1]
        values += [level, level]
    seconds = np.arange(0, times[-1], 1 / rate)
    true = np.interp(seconds, times, values)
    pressure, flow = np.array([true, flow_at(true)]) * random.normal(1, noise, (2, len(true)))
    return SimulatedLog(random, list(levels), holds[:-1], ramp, seconds, pressure, flow)


def any_log(seed):
    """Return a sound log, with holds of twice `min_hold` or more."""
    random = np.random.default_rng([seed, 1])
    levels = 400 * np.cumprod(random.uniform(1.25, 1.7, random.integers(3, 6)))
    return simulated(
        seed,
        levels=levels if random.random() < 0.7 else levels[::-1],
        hold=random.uniform(20, 60),
        ramp=random.uniform(1, 12),
        rate=random.choice([1, 2, 5]),
        noise=random.uniform(0.001, 0.003),
    )


def hurried_log(seed):
    """Return a log whose holds are hardly longer than `min_hold`, between slow ramps or small steps.

    The pressure moves by eight times the noise or more in `min_hold`, over a hold and a ramp. Less cannot be seen.
    """
    random = np.random.default_rng([seed, 2])
    step = random.choice([1.03, 1.05, 1.1, 1.3])
    levels = 1000 * step ** np.arange(5)
    hold, ramp = random.uniform(10.5, 16), random.choice([1, 4, 10] if step < 1.1 else [4, 10, 20, 40])
    return simulated(
        seed,
        levels=levels if random.random() < 0.7 else levels[::-1],
        hold=hold,
        ramp=ramp,
        rate=random.choice([1, 2, 5]),
        noise=min(random.uniform(0.001, 0.005), (step - 1) * 10 / (hold + ramp) / 8),
    )


def run_of(seconds, pressure, flow, heading=HEADING, decimals=2, service="pressure", flow_seconds=None):
    left = [f"{t:g},{p:.{decimals}f}" for t, p in zip(seconds, pressure, strict=True)]
    if flow_seconds is None:
        header, right = f"time [s],{heading},flow [Nm3/h]", [f"{q:.3f}" for q in flow]
    else:
        header = f"pressure time [s],{heading},flow time [s],flow [Nm3/h]"
        right = [f"{t:g},{q:.3f}" for t, q in zip(flow_seconds, flow, strict=True)]
    text = "\n".join([header, *map(",".join, zip_longest(left, right, fillvalue=",")), ""])
    return read_alone(Source("log.csv", text.encode()), facts=[*FACTS, *([f"service={service}"] if service else [])])


def read(log, **options):
    own = {"heading": log.heading, "decimals": log.decimals, "service": log.service, "flow_seconds": log.flow_seconds}
    return run_of(log.seconds, log.pressure, log.flow, **own | options)


# Each fault changes a log.


def sweep_at_the_end(log):
    interval = log.seconds[1]
    half = np.arange(0, 1, interval / log.random.uniform(60, 400))
    half = np.sin(half * np.pi / 2) if log.random.random() < 0.5 else half
    true = 0.6 * max(log.levels) * np.concatenate([half, half[::-1]])
    pressure, flow = np.array([true, flow_at(true)]) * log.random.normal(1, 0.002, (2, len(true)))
    log.pressure, log.flow = np.append(log.pressure, pressure), np.append(log.flow, flow)
    log.seconds = np.arange(len(log.flow)) * interval


def swing(log):
    rows = log.during(*log.any_hold())
    phase = 2 * np.pi * (log.seconds[rows] / log.random.choice([3.3, 8, 20, 36, 60]) + log.random.random())
    factor = 1 + log.random.uniform(0.03, 0.12) * np.sin(phase)
    log.pressure[rows] *= factor
    log.flow[rows] *= np.sqrt(factor)


def saturation(log):
    signal, top = (log.pressure, max(log.levels)) if log.random.random() < 0.5 else (log.flow, flow_at(max(log.levels)))
    limit = top * log.random.uniform(0.7, 0.95)
    signal[:] = np.minimum(signal, limit * log.random.normal(1, 0.0002, len(signal)))


def spike(log):
    start = log.random.uniform(0, log.seconds[-1] - 4)
    signal = log.any_signal()
    signal[log.during(start, start + log.random.uniform(0.5, 4))] = signal.max() * log.random.choice([1.5, 40, 2000])


def slow_meter(log, every=None):
    every = every or log.random.choice([3, 6, 12, 15, 20])
    log.flow[:] = log.flow[np.searchsorted(log.seconds, log.seconds // every * every)]


def pressure_holds_in_a_vacuum_run(log):
    log.service = "vacuum"
    log.pressure[log.seconds > log.holds[log.random.integers(len(log.holds) - 1)][1]] *= -1
    log.refusal_words += ("the service is vacuum",)


def absolute_with_a_bare_unit(log):
    log.pressure += BAROMETER_PA
    log.refusal_words += ("absolute", "Check its unit")


def coarse_counts(log):
    """Log the pressure in kPa with one or two decimals. One count is then up to a fifth of a hold."""
    log.pressure /= 1000
    log.heading, log.decimals = "tank pressure [kPa]", log.random.choice([1, 2])


def own_clocks(log):
    """Keep every second or third reading of the flow, on a clock that starts up to 8 s later."""
    rows = slice(log.random.integers(8), None, log.random.integers(2, 4) if log.seconds[1] < 1 else 1)
    log.flow_seconds, log.flow = log.seconds[rows], log.flow[rows]


def stopped_clock(log):
    log.seconds = np.zeros(len(log.seconds))
    log.refusal_words += ("clock",)


# In the order in which a signal meets them. Each has its chance of being in a mixture: a fault of the whole file hides
# all others, and so is rare.
FAULTS = {
    sweep_at_the_end: 0.3,
    swing: 0.4,
    saturation: 0.4,
    spike: 0.4,
    slow_meter: 0.4,
    pressure_holds_in_a_vacuum_run: 0.06,
    absolute_with_a_bare_unit: 0.06,
    coarse_counts: 0.25,
    own_clocks: 0.3,
    stopped_clock: 0.06,
}


def any_mixture(seed):
    random = np.random.default_rng([seed, 3])
    return [fault for fault, chance in FAULTS.items() if random.random() < chance]


def matches(run, log):
    """Return which point is which hold, within 1 % in both signals and on the same side of the barometer."""
    found = np.array([(point.pressure, point.flow) for point in run.points])
    true = np.column_stack([log.levels, flow_at(log.levels)])
    return (np.abs(found[:, np.newaxis] / true - 1) <= 0.01).all(axis=2)


def named_times(text):
    """Return the seconds in each "first at 20 s, then at 60 s and 100 s"."""
    places = re.findall(r"first at [\d,]+ s(?:(?:, then at|,| and) [\d,]+ s)*", text)
    return [float(time.replace(",", "")) for place in places for time in re.findall(r"([\d,]+) s", place)]


def unexcused(log):
    """Return each wrong point and each lost hold for which no warning names a time in it, or in the ramp before it."""
    try:
        run = read(log)
        require_unambiguous(run)
    except InputError as refusal:
        words = (*log.refusal_words, "no steady stretch")
        return [] if any(word in str(refusal) for word in words) else [(str(refusal), 0)]
    times = named_times(" ".join(run.warnings))
    cut_short = [
        float(time.replace(",", "")) for time in re.findall(r"([\d,]+) s and \d+ more", " ".join(run.warnings))
    ]

    def is_named(start, end):
        return any(start - 1 <= time <= end for time in times) or any(time <= end for time in cut_short)

    def is_wrong_without_a_word(point):
        start, end = point.stretch.start, point.stretch.end
        around = [(first - log.ramp, last) for first, last in log.holds if first < end and last > start]
        return not any(is_named(*span) for span in [(start, end), *around])

    is_match = matches(run, log)
    wrong = [point for point, row in zip(run.points, is_match, strict=True) if not row.any()]
    lost = [hold for hold, column in zip(log.holds, is_match.T, strict=True) if not column.any()]
    return [
        *(("wrong point", point.stretch.start) for point in wrong if is_wrong_without_a_word(point)),
        *(("lost hold", start) for start, end in lost if not is_named(start - log.ramp, end)),
    ]
