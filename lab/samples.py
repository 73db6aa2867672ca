"""Where the simulated samples are, in a checkout or in an installed copy."""

from importlib.resources import files
from pathlib import Path

SAMPLES = Path(str(files("sample_runs")))
