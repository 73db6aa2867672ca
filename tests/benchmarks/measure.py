"""Timing whole processes."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).parent
VENTLAB = str(Path(sys.executable).with_name("ventlab"))
REPEATS = 7
PEAK_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024
# An installed program has its bytecode, as pandas has. `typical` takes the median, so the first turn may write it.
AS_INSTALLED = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


@dataclass
class Cost:
    seconds: float
    peak: float  # of resident memory, in MB


def once(command):
    os.sync()  # so that no process pays for another's writing
    start = time.perf_counter()
    process = subprocess.Popen([str(part) for part in command], stdout=subprocess.DEVNULL, env=AS_INSTALLED)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"{command} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * PEAK_UNIT_BYTES / 1e6)


def typical(**commands):
    """Return each command's median time and memory. They take turns, so that a busy moment hits all alike."""
    costs = {name: [] for name in commands}
    for turn in range(REPEATS):
        for name, command in commands.items():
            costs[name].append(once([str(part).replace("{turn}", str(turn)) for part in command]))
    return {name: Cost(median(c.seconds for c in own), median(c.peak for c in own)) for name, own in costs.items()}


def script(name, *arguments):
    """Run a script in a process of its own, since a child's peak memory starts at its parent's."""
    command = [sys.executable, HERE / name, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
