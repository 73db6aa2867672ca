"""`conftest.py` replaces a private function of Hypothesis, so that examples do not depend on the order of the tests."""

import inspect

from hypothesis.internal.conjecture import providers


def test_hypothesis_still_defines_and_calls_the_function_that_is_replaced():
    source = inspect.getsource(providers)
    assert "def _get_local_constants(" in source
    assert "_get_local_constants()" in inspect.getsource(providers.HypothesisProvider)
