"""What the command does for the whole process: logging, and a fault of its own."""

import os
import subprocess
import sys

import pytest

from tests.conftest import SAMPLES

PROGRAM = "from lab.cli.main import main; main()"
BROKEN_PROGRAM = """
import lab.workflows.rating
from lab.cli.main import main

def broken(*arguments, **options):
    raise RuntimeError({message!r})

lab.workflows.rating.rate = broken
main()
"""


@pytest.fixture
def rate(tmp_path):
    """Rate a sample in a new process, since `main` changes the streams and the loggers of its process."""

    def command(program, **variables):
        environment = {name: value for name, value in os.environ.items() if name != "VENTLAB_LOG"}
        environment |= {"VENTLAB_DB": str(tmp_path / "lab.db"), **variables}
        arguments = [sys.executable, "-c", program, "rate", SAMPLES / "manhole", "--json"]
        return subprocess.run(arguments, env=environment, capture_output=True, text=True)

    return command


def test_the_log_is_written_only_on_request_and_never_to_the_output(rate):
    quiet, logged = rate(PROGRAM), rate(PROGRAM, VENTLAB_LOG="debug")
    assert (quiet.returncode, quiet.stderr) == (0, "")
    assert (logged.returncode, logged.stdout) == (0, quiet.stdout)
    assert " DEBUG lab.cli.main: " in logged.stderr


@pytest.mark.parametrize("message", ["a mistake", "a mistake\nin two lines"])
def test_an_unexpected_exception_is_one_line_and_status_3(rate, message):
    failed = rate(BROKEN_PROGRAM.format(message=message))
    assert (failed.returncode, failed.stdout) == (3, "")
    (line,) = failed.stderr.splitlines()
    assert "RuntimeError: a mistake" in line and "VENTLAB_LOG=debug" in line and "Traceback" not in line


def test_the_debug_log_has_the_traceback_of_an_unexpected_exception(rate):
    failed = rate(BROKEN_PROGRAM.format(message="a mistake"), VENTLAB_LOG="debug")
    assert failed.returncode == 3
    assert "Traceback" in failed.stderr and "in broken" in failed.stderr
