import re
from dataclasses import replace

import pytest

from analysis.rig.doubt import doubts
from analysis.rig.evidence import cited_checks, statements
from analysis.rig.reference import USUAL_LIMIT, Nozzle, RigCheck, RigFlow, deviations, drift_warnings, rig_uses
from tests.vents import PRINTED, area, point

NOZZLE = Nozzle("N", area(4), {"pressure": 0.98, "vacuum": 0.9}, 0.005, "Report 12", USUAL_LIMIT)
FLOW = 1000.0


def check(day, pressure=None, vacuum=None, rig="Rig 1", number=None):
    biases = {service: (bias,) for service, bias in (("pressure", pressure), ("vacuum", vacuum)) if bias is not None}
    return RigCheck(rig, march(day), NOZZLE, biases, number or day, dict.fromkeys(biases, (FLOW,)))


def march(day):
    return f"2026-03-{day:02}"


def days_in_doubt(*checks):
    periods = doubts(checks)
    measured = {day: RigFlow("Rig 1", march(day), "pressure", FLOW) for day in range(1, 32)}
    return [day for day, one in measured.items() if any(doubt.covers(one, "2026-12-01") for doubt in periods)]


def days(first, last):
    return list(range(first, last + 1))


def test_the_bias_is_the_mean_k_over_the_known_one_for_each_service():
    points = [
        point("", 4, 500, 0.98 * 1.07, barometer=85_000, temperature=280),
        point("", 4, 9000, 0.98 * 1.09),
        point("", 4, 9000, 0.9 * 0.97, "vacuum"),
    ]
    rig_check = RigCheck("Rig 1", march(1), NOZZLE, deviations(NOZZLE, points))
    assert rig_check.biases == pytest.approx({"pressure": 0.08, "vacuum": -0.03}, abs=1.1 * PRINTED)
    assert rig_check.points == 3
    assert list(deviations(NOZZLE, points[:2])) == ["pressure"]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("errors", "passed"),
    [
        ((0.02,), True),
        ((0.0201,), False),
        ((0.01, 0.0298), True),
        ((0.01, 0.0302), False),
        ((0.04, -0.03), True),
        ((0.0401, -0.03), False),
    ],
)
def test_the_mean_must_be_within_two_percent_and_each_point_within_four(errors, passed, sign):
    errors = tuple(sign * error for error in errors)
    assert RigCheck("R", march(1), NOZZLE, {"pressure": errors, "vacuum": (0,)}).passed is passed
    assert RigCheck("R", march(1), NOZZLE, {"pressure": (0,), "vacuum": errors}).passed is passed


def test_the_limit_is_the_nozzles_own():
    assert not replace(check(1, 0.011), nozzle=replace(NOZZLE, limit=0.01)).passed


def test_errors_that_cancel_in_the_mean_are_named():
    cancelling = RigCheck("R", march(1), NOZZLE, {"pressure": (0.08, -0.09)}, 7)
    assert cancelling.summary == (
        "check 7 of 2026-03-01 (failed: -0.50 % on pressure, against ±2 %, but -9.00 % at one point)"
    )
    assert "one point" not in check(1, -0.08, 0).summary + check(1, 0.01).summary


def test_doubt_runs_between_the_nearest_passed_checks_and_takes_in_their_days():
    assert days_in_doubt(check(25, 0), check(5, 0), check(15, 0.08), check(20, 0), check(10, 0)) == days(10, 20)


def test_doubt_is_open_on_a_side_with_no_passed_check():
    assert days_in_doubt(check(15, 0.08), check(20, 0)) == days(1, 20)
    assert days_in_doubt(check(10, 0), check(15, -0.08)) == days(10, 31)
    assert [str(doubt.period) for doubt in doubts([check(15, 0.08)])] == ["from its first run to now"]
    assert days_in_doubt(check(10, 0)) == []


def test_only_a_passed_check_of_that_rig_and_service_ends_a_doubt():
    others = check(16, 0, rig="Rig 2"), check(17, vacuum=0), check(18, 0, 0.08), check(14, vacuum=0)
    (doubt, _) = doubts([check(10, 0), check(15, 0.08, 0), *others, check(20, 0, rig="RIG1")])
    assert str(doubt.period) == "from 2026-03-10 to 2026-03-20"


def test_two_services_that_failed_together_may_pass_apart():
    before, after = (check(2, 0), check(5, vacuum=0), check(10, 0)), (check(20, 0), check(22, vacuum=0), check(25, 0))
    assert days_in_doubt(*before, check(15, 0.08, 0.08), *after) == days(5, 22)
    assert days_in_doubt(check(10, 0), check(15, 0.08, 0.08), check(20, 0)) == days(1, 31)


def test_checks_of_one_day_count_in_the_order_of_storing():
    assert days_in_doubt(check(10, 0), check(15, 0, number=17), check(15, 0.08, number=16)) == days(10, 15)
    assert days_in_doubt(check(10, 0), check(15, 0, number=16), check(15, 0.08, number=17)) == days(15, 31)


@pytest.mark.parametrize(
    ("rig", "day", "stored", "covered"),
    [
        ("Rig 2", 15, 15, False),
        ("rig1", 15, 15, True),
        (None, 15, 15, True),
        (None, 21, 21, False),
        ("Rig 1", 9, 15, False),
        ("Rig 1", None, 9, False),
        ("Rig 1", None, 10, True),
        ("Rig 1", None, 31, True),
    ],
)
def test_a_run_is_in_doubt_unless_it_is_known_to_be_clear(rig, day, stored, covered):
    (doubt,) = doubts([check(10, 0), check(15, 0.08), check(20, 0)])
    assert doubt.covers(RigFlow(rig, day and march(day), "pressure", FLOW), march(stored)) is covered


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("percents", "word"),
    [
        ((0, 0.2, 0.4, 0.51), "drifts"),
        ((1, 0, 0.2, 0.4, 0.51), "drifts"),
        ((0, 0.2, 0.4, 0.49), None),
        ((0.8, 0.9, 1, 1.1), None),
        ((-0.6, -0.2, 0.2, 0.6), "drifts"),
        ((0, 0.5, 1), None),
        ((0, 0.6, 0.5, 1), None),
        ((0, 0, 0, 1), None),
        ((1.49,), None),
        ((1.51,), "near its limit"),
        ((1.9, 0), None),
        ((0, 1, 1.9, 3), None),
    ],
)
def test_drift(percents, word, sign):
    warnings = drift_warnings([check(day, vacuum=sign * p / 100) for day, p in enumerate(percents, 1)])
    assert len(warnings) == (1 if word else 0)
    assert all(word in warning and "on vacuum" in warning for warning in warnings)


def runs(*on, service="pressure", rig="Rig 1"):
    return [point("S", 2, 2000, service=service, rig=rig, date=day and march(day)) for day in on]


def test_a_certificate_states_the_nearest_check_on_either_side():
    (statement,) = statements([check(day, 0.001) for day in (1, 5, 10, 12, 20, 25)], rig_uses(runs(12, 10)))
    said = {day: f"check {day} of {march(day)} (passed: +0.10 % on pressure, against ±2 %)" for day in (5, 10, 12, 20)}
    assert statement == (
        f"Rig 1, with runs from 2026-03-10 to 2026-03-12. Before: {said[5]}. During: {said[10]}, {said[12]}. "
        f"After: {said[20]}. Reference: N, K ±0.5 % by Report 12."
    )


def test_a_certificate_states_what_was_not_checked():
    both = [*runs(10), *runs(10, service="vacuum")]
    (statement,) = statements([check(4, vacuum=0), check(5, 0), check(20, 0)], rig_uses(both))
    before, after = statement.split("After")
    assert "check 4" in before and "check 5" in before and "not checked" not in before
    assert "not checked on vacuum" in after
    assert "After: not checked." in statements([check(5, 0)], rig_uses(runs(10)))[0]
    assert "without a date" in statements([check(5, 0)], rig_uses(runs(10, None)))[0]
    assert statements([check(5, 0)], rig_uses(runs(10, rig="Rig 2"))) == [
        "Rig 2 was not checked against a reference nozzle."
    ]


@pytest.mark.parametrize(
    ("points", "cited"),
    [
        pytest.param(runs(10, 12), {5, 10, 12, 20}, id="before, during and after"),
        pytest.param(runs(7, rig="RIG1"), {5, 10}, id="another spelling of the rig"),
        pytest.param(runs(28), {25}, id="no later check"),
        pytest.param(runs(7, service="vacuum"), {3, 22}, id="the nearest of that service"),
        pytest.param(runs(7) + runs(7, service="vacuum"), {3, 5, 10, 22}, id="both services"),
        pytest.param(runs(7) + runs(7, rig="Rig 2"), {5, 6, 10}, id="two rigs"),
        pytest.param(runs(7, None), {25}, id="a run without a date"),
        pytest.param([*runs(7), replace(runs(28)[0], excluded="leak")], {5, 10}, id="an excluded point"),
        pytest.param(runs(7, rig="Rig 3"), set(), id="a rig that was never checked"),
        pytest.param(runs(None, rig=None), set(), id="a rig without a name"),
        pytest.param([], set(), id="no runs"),
    ],
)
def test_the_cited_checks_are_the_nearest_ones_and_those_that_the_certificate_names(points, cited):
    checks = [check(day, 0) for day in (25, 1, 5, 10, 12)]
    checks += [check(20, 0.08), check(3, vacuum=0), check(22, vacuum=0), check(6, 0, rig="Rig 2")]
    uses = rig_uses(points)
    assert cited_checks(checks, uses) == cited
    assert set(map(int, re.findall(r"check (\d+) of", " ".join(statements(checks, uses))))) == cited
