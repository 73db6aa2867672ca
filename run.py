"""Set ventlab up in .venv, with nothing but Python, and run the demo or the tests.

python run.py demo [OPTIONS]
python run.py test [PYTEST OPTIONS]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
OLDEST_PYTHON = (3, 11)


def set_up(with_tests: bool) -> None:
    """Install the versions in uv.lock. uv itself comes by pip, into the same environment."""
    if not (ENVIRONMENT / "pyvenv.cfg").exists():
        print("Setting up .venv. This takes a minute or two, once.", flush=True)
        venv.create(ENVIRONMENT)
    if subprocess.run([PYTHON, "-c", "import uv"], stderr=subprocess.DEVNULL).returncode:
        subprocess.run([PYTHON, "-m", "ensurepip", "--upgrade"], stdout=subprocess.DEVNULL, check=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "uv"], check=True)
    sync = [PYTHON, "-m", "uv", "sync", "--quiet", "--frozen", "--inexact", "--python", PYTHON]
    settings = {**os.environ, "UV_PROJECT_ENVIRONMENT": str(ENVIRONMENT), "VIRTUAL_ENV": str(ENVIRONMENT)}
    subprocess.run(sync if with_tests else [*sync, "--no-dev"], cwd=ROOT, env=settings, check=True)


def test(options: tuple[str, ...]) -> int:
    """Run a worker on each core. One that has finished takes tests from the others."""
    settings = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # more threads would only wait for a core
    settings.pop("PYTHONDONTWRITEBYTECODE", None)  # each command that a test starts would compile ventlab again
    command = [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *options]
    return subprocess.call(command, cwd=ROOT, env=settings)


def main(job: str = "", *options: str) -> int | str:
    if job not in ("demo", "test"):
        return str(__doc__)
    if sys.version_info < OLDEST_PYTHON:
        return "ventlab needs Python 3.11 or later."
    try:
        set_up(with_tests=job == "test")
        if job == "test":
            return test(options)
        return subprocess.call([str(PROGRAMS / "ventlab"), "demo", *options])
    except subprocess.CalledProcessError:
        return "The set-up failed, as shown above. It needs Python's venv module and a way to PyPI."
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
