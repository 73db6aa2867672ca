"""The comparers find what would break a caller, and allow what would not."""

import pytest

from tests.contracts.interfaces import describe_api, describe_commands, parameter_changes
from tests.contracts.old_certificates import value_changes
from tests.contracts.shapes import shape_changes, shape_of
from tests.contracts.snapshots import RELEASES, read_snapshot

FIRST, SECOND = {"id": 1, "flow": 2.5, "reason": None}, {"id": 2, "flow": 3.5, "reason": "Leak"}
PRINTED = {"model": "A", "runs": [FIRST, SECOND], "warnings": []}


def changes_to(printed):
    return shape_changes(shape_of([PRINTED]), shape_of([printed]))


def test_a_moved_key_is_found():
    moved = {"runs": [FIRST | {"model": "A"}, SECOND | {"model": "A"}], "warnings": []}
    assert changes_to(moved) == ["$.model is gone."]


@pytest.mark.parametrize(
    ("second", "path"),
    [
        (SECOND | {"id": "2"}, "$.runs[].id"),
        (SECOND | {"id": 2.0}, "$.runs[].id"),
        (SECOND | {"id": True}, "$.runs[].id"),
        (SECOND | {"flow": None}, "$.runs[].flow"),
        (SECOND | {"reason": None}, "$.runs[].reason"),
        ({"id": 2, "reason": "Leak"}, "$.runs[].flow"),
    ],
)
def test_a_changed_type_or_a_key_that_is_sometimes_left_out_is_found(second, path):
    (change,) = changes_to(PRINTED | {"runs": [FIRST, second]})
    assert change.startswith(f"{path} was")


def test_a_warning_must_stay_a_sentence():
    assert changes_to(PRINTED | {"warnings": ["Check the rig."]}) == []
    assert changes_to(PRINTED | {"warnings": [{"text": "Check the rig."}]})


def test_new_keys_are_allowed():
    assert changes_to(PRINTED | {"rules": "B", "runs": [FIRST | {"rig": "C"}, SECOND]}) == []


def test_a_number_that_was_int_and_float_may_be_either():
    assert shape_changes(shape_of([1, 2.5]), shape_of([2.5])) == []


def test_a_removed_command_or_option_is_found():
    current = describe_commands()
    del current["rate"]["--at"], current["plan"]
    assert parameter_changes(describe_commands(), current) == ["plan is gone.", "rate: --at is gone."]


@pytest.mark.parametrize(
    "change", [{"required": True}, {"takes_value": False}, {"repeatable": True}, {"default": "a.db"}, {"env_var": None}]
)
def test_a_changed_option_is_found(change):
    current = describe_commands()
    current["rate"]["--db"] |= change
    assert len(parameter_changes(describe_commands(), current)) == 1


def test_a_new_option_must_be_optional():
    current = describe_commands()
    current["rate"]["--new"] = {"required": False}
    assert parameter_changes(describe_commands(), current) == []
    current["rate"]["--new"] = {"required": True}
    assert parameter_changes(describe_commands(), current) == ["rate: --new is new, and required."]


def test_a_moved_parameter_is_found():
    current = describe_api()["functions"]
    current["nameplate"]["size"]["position"] = 3
    assert len(parameter_changes(describe_api()["functions"], current)) == 1


def test_a_changed_plate_is_found():
    plate = {"flow_nm3h": 100.0, "lines": ["Capacity: 100"]}
    assert value_changes(plate, plate | {"flow_nm3h": 100.00000001, "new": 1}, "plate") == []
    assert value_changes(plate, plate | {"flow_nm3h": 100.00001}, "plate")
    assert value_changes(plate, plate | {"lines": ["Capacity: 101"]}, "plate")
    assert value_changes(plate, plate | {"lines": [*plate["lines"], "More"]}, "plate")
    assert value_changes(plate, "refused", "plate")
    assert value_changes("refused", plate, "plate")


@pytest.mark.parametrize("release", RELEASES)
def test_the_snapshots_leave_out_no_command_or_function(release):
    commands = read_snapshot(release, "command-options").keys() - {"ventlab", "dashboard"}
    assert commands <= read_snapshot(release, "command-shapes").keys()
    assert read_snapshot(release, "api-signatures")["functions"].keys() == read_snapshot(release, "api-shapes").keys()
