"""A log's channels over its holds."""

import numpy as np
import pytest

from analysis.rig.health import timeline
from analysis.rig.log_channels import channel_averages, span_between, stretch_of, was_read
from analysis.rig.readings import Readings
from analysis.rig.steady import Average

SECONDS = np.arange(2000.0)
NO_MARKS = np.zeros(len(SECONDS), dtype=bool)
HOLD = (1000, 1020)


def read_only_at(values_by_row):
    samples = np.full(len(SECONDS), np.nan)
    samples[list(values_by_row)] = list(values_by_row.values())
    return samples


@pytest.mark.parametrize(("end_s", "span"), [(107, (100, 108)), (106.9, None), (100, None)])
def test_a_chosen_stretch_includes_its_ends_and_covers_most_of_a_hold(end_s, span):
    assert span_between(timeline(SECONDS), 100, end_s, min_hold_s=10) == span


def test_a_slow_barometer_is_the_mean_of_its_readings_on_either_side():
    samples = read_only_at({500: 1, 900: 99_000, 1100: 99_100, 1500: 1})
    assert channel_averages("barometer", samples, SECONDS, [HOLD]).by_span[0].mean == 99_050


@pytest.mark.parametrize(
    ("name", "row", "counts"), [("barometer", 100, True), ("barometer", 99, False), ("flow", 999, False)]
)
def test_a_reading_outside_the_hold_counts_for_a_quarter_of_an_hour_but_never_for_the_flow(name, row, counts):
    assert was_read(name, read_only_at({row: 99_000}), NO_MARKS, SECONDS, HOLD) == counts


@pytest.mark.parametrize(("marks", "counts"), [(9, True), (10, False)])
def test_readings_must_outnumber_overloads(marks, counts):
    marked = np.isin(SECONDS, range(HOLD[0], HOLD[0] + marks))
    assert was_read("flow", np.where(marked, np.nan, 400), marked, SECONDS, HOLD) == counts


def test_an_absolute_sensors_scatter_is_a_fraction_of_the_gauge_pressure():
    means = {"tank_pressure": Average(102_000, 20 / 102_000, 20, 0), "flow": Average(400, 0.003, 18, 0)}
    readings = Readings({"tank_pressure": 102_000, "barometer": 100_000, "flow": 400}, {"tank_pressure": "absolute"})
    stretch = stretch_of(HOLD, SECONDS, means, readings)
    assert (stretch.start, stretch.end, stretch.samples) == (1000, 1019, 18)
    assert stretch.pressure_scatter == pytest.approx(20 / 2000)
