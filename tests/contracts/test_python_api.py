"""`lab.api` keeps its names, signatures, exceptions and results. A later release may add."""

import pytest

from tests.contracts.interfaces import describe_api, parameter_changes
from tests.contracts.outputs import call_api
from tests.contracts.shapes import shape_changes
from tests.contracts.snapshots import RELEASES, read_snapshot

pytestmark = pytest.mark.parametrize("release", RELEASES)


def test_functions_keep_their_signatures(release):
    promised = read_snapshot(release, "api-signatures")["functions"]
    assert parameter_changes(promised, describe_api()["functions"]) == []


def test_exceptions_keep_their_bases(release):
    current = describe_api()["exceptions"]
    for name, bases in read_snapshot(release, "api-signatures")["exceptions"].items():
        assert set(bases) <= set(current[name]), name


def test_functions_return_and_raise_what_they_did(release):
    calls = read_snapshot(release, "api-calls")
    results = call_api([(name, arguments) for name, arguments, _ in calls])
    assert results.endings["api"] == calls
    current = results.shapes
    changes = []
    for name, promised in read_snapshot(release, "api-shapes").items():
        changes += [f"{name}: {change}" for change in shape_changes(promised, current[name])]
    assert changes == []
