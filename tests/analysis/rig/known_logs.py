"""Logs that are built from known holds."""

import numpy as np

from analysis.rig.steady import average, find_holds


def simulate(levels, rate=5, hold=30, ramp=6, noise=0.003, ripple=0.0, period=1.3, lag=0.0, seed=0):
    """Return pressure and flow: idle, a ramp and a hold for each level, and idle again."""
    random = np.random.default_rng(seed)
    times, values = [0, 15], [0, 0]
    for level in [*levels, 0]:
        times += [times[-1] + ramp, times[-1] + ramp + hold]
        values += [level, level]
    seconds = np.arange(0, times[-1], 1 / rate)
    true = np.interp(seconds, times, values)
    if lag:
        kernel = np.exp(-np.arange(int(12 * lag * rate)) / (lag * rate))
        true = np.convolve(true, kernel / kernel.sum())[: len(true)]
    true *= 1 + ripple * np.sin(2 * np.pi * seconds / period)
    pressure = true * (1 + noise * random.standard_normal(len(true))) + 0.5 * random.standard_normal(len(true))
    flow = 10 * np.sqrt(true) * (1 + noise * random.standard_normal(len(true))) + 0.1 * random.standard_normal(
        len(true)
    )
    return pressure, flow


def stepped(levels, hold, tau=0.0):
    """Return a signal at 2 Hz with 0.2 % of noise, behind a first-order lag of `tau` seconds."""
    true = np.repeat(np.array(levels, float), 2 * hold)
    for i in range(1, len(true) if tau else 0):
        true[i] += (true[i - 1] - true[i]) * np.exp(-0.5 / tau)
    return true * np.random.default_rng(int(levels[1])).normal(1, 0.002, len(true))


def hold_levels(pressure, flow, rate=5):
    """Return the mean pressure of each hold that is found."""
    return [average(pressure[a:b]).mean for a, b in find_holds(1 / rate, pressure, flow, 10).spans]


def course(*legs):
    """Return a clean signal at 1 Hz. A leg is (seconds, level) for a hold, or (seconds, first, last) for a ramp."""
    return np.concatenate([np.linspace(levels[0], levels[-1], seconds) for seconds, *levels in legs])


def wobbling(signal, size):
    """Return a signal whose samples are in turn high and low by the fraction `size`.

    This is noise without chance: any ten samples scatter by 1.10 × `size` about a fitted line.
    """
    return signal * (1 + size * (-1) ** np.arange(len(signal)))


def holds_of(pressure, flow=None):
    """Return the holds of 10 s in a log at 1 Hz, where a block is one sample. The flow is constant unless given."""
    if flow is None:
        flow = np.full(len(pressure), 300.0)
    return find_holds(1, pressure, flow, 10)
