"""A certificate is frozen: today's code gives the plates, curves and traces under it that its own release gave."""

import pytest

from tests.contracts.old_certificates import DATABASES, old_certificate_changes
from tests.contracts.sandbox import run_command, sandbox


@pytest.mark.parametrize("database", DATABASES)
def test_plates_curves_and_traces_are_unchanged(database):
    assert old_certificate_changes([database]) == []


def test_the_command_issues_a_recorded_plate_again_and_refuses_beyond_the_range():
    """The grid of plates goes through `lab.api`, which is quicker. W-002 lies between two tested settings."""
    order = "nameplate WV-400 --size 8in --set-vacuum 1inH2O --relieving-vacuum 1.8inH2O --relieving-pressure 5.2inH2O"
    with sandbox():
        (recorded,) = run_command("trace W-002 --json").json["plates"]
        again = run_command(f"{order} --set-pressure 3inH2O --serial W-002 --by A --json")
        beyond = run_command(f"{order} --set-pressure 0.9inH2O --json")
    assert (again.status, again.json["lines"]) == (0, recorded["lines"])
    assert beyond.status == 1 and beyond.json["refused"]
