from hypothesis import example, given, settings
from hypothesis import strategies as st

from analysis.rating.plan import plan_tests
from analysis.rating.rate import rate_family
from tests.vents import family, nine, point


def carried_out(tests):
    return [
        point(
            test.serial or f"new {test.size} {test.set_pressure if 'one device' in test.purpose else number}",
            int(test.size.split()[0]),
            test.pressure,
            service=test.service,
            setting=test.set_pressure,
        )
        for number, test in enumerate(tests)
        if test.required and not test.done
    ]


@settings(max_examples=300)
@example(
    method="family",
    kind="pilot",
    service="pressure",
    units=("metric", "mbarg"),
    low=200.0,
    span=1.25,
    overpressure=0.1,
    earlier=[(2, 0.0, 1.0)],
)
@given(
    method=st.sampled_from(["family", "individual", "flow-curve"]),
    kind=st.sampled_from(["pilot", "open"]),
    service=st.sampled_from(["pressure", "vacuum"]),
    units=st.sampled_from([("metric", "mbarg"), ("us", "inH2O"), ("us", "psig")]),
    low=st.floats(200, 2000),
    span=st.floats(1.2, 1.5) | st.floats(1.5, 40),
    overpressure=st.sampled_from([0.1, 0.25, 1.0]),
    earlier=st.lists(st.tuples(st.sampled_from([2, 4, 6, 8]), st.floats(0, 1), st.floats(0.9, 1.3)), max_size=10),
)
def test_carrying_out_the_plan_makes_a_sound_family_pass(
    method, kind, service, units, low, span, overpressure, earlier
):
    kind = "weight-loaded" if method == "flow-curve" else kind
    if kind == "open":
        overpressure = 0
    vents = family(
        method, (2, 4, 6, 8), low, low * span, overpressure, service, kind=kind, units=units[0], pressure_unit=units[1]
    )
    done = []
    for number, (inches, share, lift) in enumerate(earlier):
        nominal = low * (1 + share * (span - 1))
        gauge, setting = (
            (nominal * (lift + 0.2), nominal)
            if method == "flow-curve"
            else (nominal, nominal / (1 + overpressure) / lift)
        )
        done.append(point(f"S{number}", inches, gauge, service=service, setting=setting))
    result = rate_family(vents, done + carried_out(plan_tests(rate_family(vents, done))))
    assert result.verdict == "pass", result.open_checks
    assert not carried_out(plan_tests(result))


def test_only_what_is_missing_is_planned():
    (missing,) = [test for test in plan_tests(rate_family(family(), nine()[:-1])) if not test.done]
    assert (missing.size, missing.pressure) == ("6 in", 18_000)


def test_the_highest_setting_is_listed_but_not_required():
    vents = family("flow-curve", (4,), 250, 2000, 1.0, "vacuum", kind="weight-loaded")
    tests = [(test.pressure, test.required) for test in plan_tests(rate_family(vents, []))]
    assert tests == [(375, True), (500, True), (3000, False), (4000, False)]


def test_a_flow_curve_is_finished_on_the_device_that_lacks_the_fewest_steps():
    vents = family("flow-curve", (4,), 500, 500, 1.0, kind="weight-loaded")
    done = [point("A", 4, 550, setting=500), *(point("B", 4, gauge, setting=500) for gauge in (550, 600, 1000))]
    (missing,) = [test for test in plan_tests(rate_family(vents, done)) if not test.done]
    assert (missing.serial, missing.size, missing.pressure) == ("B", "4 in", 750)
