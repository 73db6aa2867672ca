"""A few of the benchmark's simulated campaigns, whose true flow is calculated independently."""

from analysis.rating.family import USUAL_MARGIN
from tests.benchmarks.campaigns import ONE_SIZE, meets_the_targets, simulate


def test_plates_that_follow_the_plan_are_given_and_lie_just_under_the_true_flow():
    assert meets_the_targets(simulate(ONE_SIZE, USUAL_MARGIN, campaigns=20))


def test_without_a_margin_scatter_alone_puts_plates_above_the_true_flow():
    assert simulate(ONE_SIZE, 0, campaigns=20)["over at full lift"] > 0.25
