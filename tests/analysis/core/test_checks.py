from analysis.core.checks import at_least, nominal_values, verdict, within


def test_a_limit_forgives_the_seventh_figure_and_not_the_fifth():
    assert at_least(999.999, 1000) and not at_least(999.99, 1000)
    assert within(1000.001, 1, 1000) and not within(1000.01, 1, 1000)


def test_only_checks_that_all_pass_give_a_pass():
    assert verdict(["pass", "pass"]) == "pass"
    assert verdict([]) == "incomplete"


def test_values_do_not_creep_into_one_nominal_value_by_small_steps():
    assert nominal_values([100, 100.8, 101.6], 0.01) == {100: 100, 100.8: 100, 101.6: 101.6}
