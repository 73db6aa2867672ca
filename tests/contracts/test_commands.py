"""Each command takes what it took, ends as it ended, and prints what it printed. A later release may add."""

from functools import cache

import pytest

from tests.contracts.interfaces import describe_commands, parameter_changes
from tests.contracts.outputs import run_commands
from tests.contracts.sandbox import run_command, sandbox
from tests.contracts.shapes import shape_changes
from tests.contracts.snapshots import RELEASES, read_snapshot

pytestmark = pytest.mark.parametrize("release", RELEASES)


@cache
def replayed(release):
    groups = read_snapshot(release, "command-statuses")
    return run_commands({group: [line for line, _ in calls] for group, calls in groups.items()})


def test_arguments_and_options(release):
    assert parameter_changes(read_snapshot(release, "command-options"), describe_commands()) == []


def test_exit_statuses(release):
    assert replayed(release).endings == read_snapshot(release, "command-statuses")


def test_exit_statuses_without_json(release):
    lines = {
        "rate open": 0,
        "rate failing": 1,
        "nameplate failing --size 2in --set-pressure 2psig --relieving-pressure 3psig": 1,
        "rate missing": 2,
    }
    with sandbox():
        assert {line: run_command(line).status for line in lines} == lines


def test_json_keeps_its_paths_and_types(release):
    current = replayed(release).shapes
    changes = []
    for name, promised in read_snapshot(release, "command-shapes").items():
        changes += [f"{name}: {change}" for change in shape_changes(promised, current.get(name, {}))]
    assert changes == []


def test_csv_files_keep_their_headings_in_order(release):
    """A marking machine may read a column by its position, so a new one goes at the end."""
    current = replayed(release).headings
    for name, promised in read_snapshot(release, "csv-headings").items():
        assert current[name][: len(promised)] == promised, name
