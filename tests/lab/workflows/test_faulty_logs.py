"""Simulated logs, built from known holds and then given the faults of real rigs."""

from dataclasses import dataclass

import numpy as np
import pytest

from analysis.core.errors import InputError
from lab.readers.source import Source
from lab.workflows.points import read_alone

FACTS = ("barometer=1005 hPa", "temperature=20 degC")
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
    seconds: np.ndarray
    pressure: np.ndarray
    flow: np.ndarray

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
    return SimulatedLog(random, list(levels), holds[:-1], seconds, pressure, flow)


def run_of(seconds, pressure, flow, heading=HEADING, decimals=2, service="pressure"):
    rows = [f"{t:g},{p:.{decimals}f},{q:.3f}\n" for t, p, q in zip(seconds, pressure, flow, strict=True)]
    text = f"time [s],{heading},flow [Nm3/h]\n" + "".join(rows)
    return read_alone(Source("log.csv", text.encode()), facts=[*FACTS, *([f"service={service}"] if service else [])])


def read(log, **options):
    return run_of(log.seconds, log.pressure, log.flow, **options)


def warns(run, *words):
    return any(word in warning for warning in run.warnings for word in words)


def pressures(run):
    return [point.pressure for point in run.points]


# Each fault changes a log, and returns the words of the warnings that may excuse a wrong point or a lost hold.


def spike(log):
    start = log.random.uniform(0, log.seconds[-1] - 4)
    signal = log.any_signal()
    signal[log.during(start, start + log.random.uniform(0.5, 4))] = signal.max() * log.random.choice([1.5, 40, 2000])
    return ["not steady"]


def swing(log):
    rows = log.during(*log.any_hold())
    phase = 2 * np.pi * (log.seconds[rows] / log.random.choice([3.3, 8, 20, 36, 60]) + log.random.random())
    factor = 1 + log.random.uniform(0.03, 0.12) * np.sin(phase)
    log.pressure[rows] *= factor
    log.flow[rows] *= np.sqrt(factor)
    return ["swing", "drifts", "settling"]


def slow_meter(log, every=None):
    every = every or log.random.choice([3, 6, 12, 15, 20])
    log.flow[:] = log.flow[np.searchsorted(log.seconds, log.seconds // every * every)]
    return ["refreshes", "not steady"]


def saturation(log):
    signal, top = (log.pressure, max(log.levels)) if log.random.random() < 0.5 else (log.flow, flow_at(max(log.levels)))
    limit = top * log.random.uniform(0.7, 0.95)
    signal[:] = np.minimum(signal, limit * log.random.normal(1, 0.0002, len(signal)))
    return ["clipped"]


def sweep_at_the_end(log):
    interval = log.seconds[1]
    half = np.arange(0, 1, interval / log.random.uniform(60, 400))
    half = np.sin(half * np.pi / 2) if log.random.random() < 0.5 else half
    true = 0.6 * max(log.levels) * np.concatenate([half, half[::-1]])
    pressure, flow = np.array([true, flow_at(true)]) * log.random.normal(1, 0.002, (2, len(true)))
    log.pressure, log.flow = np.append(log.pressure, pressure), np.append(log.flow, flow)
    log.seconds = np.arange(len(log.flow)) * interval
    return []


FAULTS = (sweep_at_the_end, swing, saturation, spike, slow_meter)  # in the order in which a signal meets them


def any_log(seed):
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


def wrong_and_lost(run, log):
    """Return the pressures of the points that match no hold within 1 %, and the holds that no point matches."""
    found = np.array([(point.pressure, point.flow) for point in run.points])
    true = np.column_stack([log.levels, flow_at(log.levels)])
    matches = (np.abs(found[:, np.newaxis] / true - 1) <= 0.01).all(axis=2)
    return found[~matches.any(axis=1), 0].tolist(), true[~matches.any(axis=0), 0].tolist()


@pytest.mark.parametrize("seed", range(20))
def test_a_sound_log_gives_its_holds_and_no_warning(seed):
    log = any_log(seed)
    run = read(log)
    assert (wrong_and_lost(run, log), run.warnings) == (([], []), ())


@pytest.mark.parametrize("seed", range(124))
def test_no_point_is_wrong_and_no_hold_is_lost_without_a_warning(seed):
    log = any_log(seed)
    mixture = seed % (2 ** len(FAULTS) - 1) + 1  # each bit stands for a fault
    excuses = [word for bit, fault in enumerate(FAULTS) if mixture >> bit & 1 for word in fault(log)]
    try:
        run = read(log)
    except InputError as refusal:
        said, is_right = str(refusal), False
    else:
        said, is_right = " ".join(run.warnings), wrong_and_lost(run, log) == ([], [])
    assert is_right or any(word in said for word in excuses)


@pytest.mark.parametrize("start", [3, 30])
@pytest.mark.parametrize("signals", [["pressure"], ["flow"], ["pressure", "flow"]])
def test_a_spike_of_seconds_hides_no_hold_and_moves_no_mean(signals, start):
    log = simulated()
    for name in signals:
        getattr(log, name)[log.during(start, start + 3)] = 500_000 if name == "flow" else 300_000
    assert pressures(run := read(log)) == pytest.approx(LEVELS, rel=0.002)
    assert wrong_and_lost(run, log) == ([], [])


def test_holds_that_a_long_overload_makes_look_idle_are_named():
    log = simulated()
    log.flow[log.during(0, 12)] = 20_000
    assert warns(read(log), "too low")


@pytest.mark.parametrize("seed", range(12))
def test_the_turn_of_a_sweep_is_no_point(seed):
    log = simulated(seed)
    sweep_at_the_end(log)
    assert pressures(read(log)) == pytest.approx(LEVELS, rel=0.002)


def test_a_short_hold_at_the_top_of_a_slow_sweep_is_a_point():
    log = simulated(levels=[2000], hold=16, ramp=200)
    assert pressures(read(log)) == pytest.approx([2000], rel=0.003)


def test_an_old_reading_of_a_slow_meter_is_no_point():
    log = simulated(levels=LEVELS[::-1])
    slow_meter(log, every=15)
    run = read(log)
    assert (wrong_and_lost(run, log), warns(run, "refreshes only about every 15 s")) == (([], []), True)


def test_two_holds_at_a_limit_that_is_as_noisy_as_the_rig_are_clipped():
    log = simulated()
    log.pressure = np.minimum(log.pressure, log.random.normal(1500, 3, len(log.pressure)))
    assert warns(read(log), "clipped, in 2 holds")


@pytest.mark.parametrize(("unit", "doubted"), [("Pa", True), ("Pa(g)", False), ("Pa(a)", False)])
def test_an_absolute_pressure_with_a_bare_unit_is_doubted(unit, doubted):
    log = simulated()
    log.pressure += 100_500
    assert warns(read(log, heading=f"tank pressure [{unit}]"), "absolute") == doubted


def test_a_gauge_pressure_that_reaches_one_atmosphere_is_not_doubted():
    assert read(simulated(levels=[60_000, 80_000, 100_000])).warnings == ()


def test_one_count_below_the_barometer_is_no_vacuum():
    pressure, flow = np.repeat([[100.5, 100.4, 101.2, 110.5], [0, 10, 35, 120]], 20, axis=1)
    run = run_of(np.arange(80), pressure, flow, heading="tank pressure [kPa(a)]", decimals=1, service=None)
    assert pressures(run) == pytest.approx([700, 10_000])
    assert warns(run, "from zero in 1 hold, first at 21 s")
    assert warns(run, "1 % off in 1 hold, first at 41 s")


def test_one_count_below_the_barometer_is_no_vacuum_in_a_table():
    text = "tank pressure [kPa(a)],flow [Nm3/h]\n100.4,10\n110.5,120\n"
    run = read_alone(Source("run.csv", text.encode()), facts=FACTS)
    assert (pressures(run), warns(run, "Line 2")) == (pytest.approx([10_000]), True)


def test_pressure_holds_in_a_vacuum_run_are_refused():
    log = simulated(levels=[500, 800, -1200, -2000])
    with pytest.raises(InputError, match=r"log\.csv, 1\d to") as refusal:
        read(log, service="vacuum")
    assert refusal.value.kind == "conflict"
    assert [point.service for point in read(log, service=None).points] == ["pressure"] * 2 + ["vacuum"] * 2


@pytest.mark.parametrize("tick_row", [0, 200])
def test_a_clock_that_hardly_ticks_is_warned_of(tick_row):
    log = simulated(hold=60)
    seconds = 120 * (np.arange(len(log.flow)) >= tick_row)
    assert warns(run_of(seconds, log.pressure, log.flow), "min_hold")
