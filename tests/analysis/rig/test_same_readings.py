"""A test that comes again in another file, and a new test that looks like an old one."""

from dataclasses import replace

from analysis.rig.same_readings import same_readings
from tests.vents import point

OLD = [point("A", 4, gauge, date="2026-03-03") for gauge in (2000, 4000, 6000, 8000)]
ALL = {0: 0, 1: 1, 2: 2, 3: 3}


def scaled(*factors, **changes):
    return [replace(old, flow=old.flow * factor, **changes) for old, factor in zip(OLD, factors, strict=False)]


def test_readings_that_are_rounded_reordered_or_relabeled_are_the_same():
    assert same_readings(scaled(*[1.0004] * 4, serial="B"), OLD, False) == ALL
    assert same_readings(scaled(1, 1, 1, 1, date="2026-03-04")[::-1], OLD, False) == {0: 3, 1: 2, 2: 1, 3: 0}


def test_one_chance_match_in_a_new_test_is_not():
    assert same_readings(scaled(1.0002, 1.01, 0.99, 1.02), OLD, False) == {}


def test_one_old_row_among_new_ones_is():
    assert same_readings(scaled(1, 1.01, 0.99, 1.02), OLD, False) == {0: 0}


def test_another_device_on_another_day_is_another_test():
    assert same_readings(scaled(1, 1, 1, 1, serial="B", date="2026-04-01"), OLD, False) == {}


def test_another_gain_moves_only_the_flow():
    assert same_readings(scaled(*[1.03] * 4), OLD, True) == ALL
    assert same_readings(scaled(*[1.03] * 4), OLD, False) == {}
    assert same_readings(scaled(*[1.03] * 4, date="2026-04-01"), OLD, True) == {}
