"""A scratch folder in which to run commands, for the tests and for the recorder alike."""

import io
import os
import shlex
import shutil
import tempfile
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

from lab.cli.main import run
from tests.conftest import Outcome
from tests.lab.records.full_record import thawed

INPUTS = Path(__file__).parent / "inputs"
FULL_DATABASE = "format-1-full.db.xz"


@contextmanager
def sandbox(database=FULL_DATABASE):
    """Work in a copy of inputs/, with a copy of a kept database as the lab's own."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(INPUTS, Path(scratch, "lab")))
        path = thawed(database, folder / "lab.db")
        with chdir(folder), mock.patch.dict(os.environ, VENTLAB_DB=str(path)):
            yield folder


def run_command(line):
    """Run one command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    status = None
    with redirect_stdout(out), redirect_stderr(err):
        try:
            run(shlex.split(line))
        except SystemExit as left:
            status = left.code
    return Outcome(status, out.getvalue(), err.getvalue())
