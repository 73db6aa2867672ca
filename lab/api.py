"""ventlab's Python API. These names keep working in every later release; any other module may change."""

from analysis.core.errors import InputError, RefusedError
from lab.scripting import import_folder, inspect, match, nameplate, points, rate, runs, tank, verify

__all__ = [
    "InputError",
    "RefusedError",
    "import_folder",
    "inspect",
    "match",
    "nameplate",
    "points",
    "rate",
    "runs",
    "tank",
    "verify",
]
