"""The policies' sentences are written from the rules."""

from dataclasses import fields, replace

import pytest

from analysis.rating.family import CLAUSES
from analysis.rating.policies import policies
from analysis.rating.rules import CURRENT, Rules
from tests.vents import RULES_1_0, family

EVERY_METHOD, COEFFICIENTS = tuple(CLAUSES), ("family", "individual")
TESTED = (*COEFFICIENTS, "flow-curve")
# A rule's other value, that value in a sentence, and the methods whose policies name it.
NAMED = {
    "rating_temperature_k": (293.15, "68 °F (20 °C)", EVERY_METHOD),
    "rating_atmosphere_pa": (98_700, "98.7 kPa", EVERY_METHOD),
    "capacity_figures": (7, " 7 ", EVERY_METHOD),
    "full_lift_tolerance": (0.007, " 0.7 %", COEFFICIENTS),
    "lift_proof": (0.037, " 3.7 %", COEFFICIENTS),
    "different_pressures": (0.07, " 7 %", COEFFICIENTS),
    "range_reach": (0.07, " 7 %", COEFFICIENTS),
    "widest_gap": (1.7, " 1.7 ×", COEFFICIENTS),
    "spare_points": (7, " 7", COEFFICIENTS),
    "similarity": (0.17, " 17 %", ("family",)),
    "setting_tolerance": (0.07, " 7 %", ("flow-curve",)),
    "step_tolerance": (0.037, " 3.7 %", ("flow-curve",)),
    "allowed_fall": (0.07, " 7 %", ("flow-curve",)),
    "end_reach": (0.037, " 3.7 %", TESTED),
    "closing_drop": (0.037, " 3.7 %", TESTED),
    "full_lift_share": (0.87, " 87 %", ("flow-curve",)),
    "sizes_to_extrapolate": (7, " 7 ", ("flow-curve",)),
    "manhole_overpressure": (0.87, " 87 %", ("manhole",)),
}


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize("rule", NAMED)
def test_a_changed_rule_changes_the_sentences_that_name_it(rule, method):
    value, text, methods = NAMED[rule]
    before = policies(family(method, extrapolate=True), CURRENT)
    after = policies(family(method, extrapolate=True), replace(CURRENT, **{rule: value}))
    changed = [(old, new) for old, new in zip(before, after, strict=True) if old != new]
    sentences = 2 if rule == "setting_tolerance" else 1  # for the lowest setting, and for one near a tested one
    assert len(changed) == (sentences if method in methods else 0)
    assert all(text in new and text not in old for old, new in changed)


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_no_other_rule_is_named(method):
    others = {field.name: None for field in fields(Rules) if field.name not in NAMED}
    assert policies(family(method), replace(CURRENT, **others)) == policies(family(method), CURRENT)


@pytest.mark.parametrize("method", TESTED)
def test_rules_1_0_name_none_of_the_later_policies(method):
    text = " ".join(policies(family(method), RULES_1_0))
    assert not any(word in text for word in ("closing", "beyond its end", "lower of their", "margin"))
    assert ("linear in set pressure" in text) == (method == "flow-curve")


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_a_margin_is_named_by_every_method(method):
    (added,) = set(policies(family(method, margin=0.07), CURRENT)) - set(policies(family(method), CURRENT))
    assert " 7 %" in added
