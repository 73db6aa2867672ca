import json
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from lab.cli.main import run

SAMPLES = Path(__file__).parent.parent / "sample_runs"
VENTLAB = shutil.which("ventlab", path=Path(sys.executable).parent)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whatever modules are loaded, which would make a seed depend on test order.
providers._get_local_constants = providers.Constants


def need(found, what):
    """Skip a test that lacks a system package, except in CI, which installs them."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


@dataclass
class Outcome:
    status: int
    out: str
    err: str
    error: Exception | None = None

    @property
    def kind(self):
        """The kind of the InputError or RefusedError that ended the command."""
        return self.error.kind

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def ventlab(tmp_path, monkeypatch, capsys):
    """Run the command in this process, in an empty folder with its own database."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VENTLAB_DB", str(tmp_path / "lab.db"))
    monkeypatch.setenv("COLUMNS", "200")

    def command(*arguments, expect=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as left:
            run([str(argument) for argument in arguments])
        outcome = Outcome(left.value.code, *capsys.readouterr(), left.value.__context__)
        assert expect is None or outcome.status == expect, outcome.err or outcome.out
        return outcome

    return command


@pytest.fixture
def sample(tmp_path):
    """Return a copy of a sample folder, which a test may change."""
    return lambda name: Path(shutil.copytree(SAMPLES / name, tmp_path / name))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
