"""Commands on plain files do not import pandas, which takes longer than most of them do.

If one of these fails, find the import with `python -X importtime`. The usual cause is one of pyarrow's conversions:
use those of `lab.readers.tables.arrays`.
"""

import subprocess
import sys

import openpyxl
import pytest

from tests.conftest import SAMPLES

SCRIPT = """
import sys
from lab.cli.main import run
try:
    run(sys.argv[1:])
finally:
    print("pandas" in sys.modules)
"""
FACTS = ["--fact", "service=pressure", "--fact", "barometer=100 kPa", "--fact", "temperature=20 degC"]


def imports_pandas(*arguments):
    command = [sys.executable, "-c", SCRIPT, *map(str, arguments)]
    process = subprocess.run(command, cwd=SAMPLES.parent, capture_output=True, encoding="utf-8", errors="replace")
    assert process.returncode == 0, process.stderr
    return {"True": True, "False": False}[process.stdout.split()[-1]]


def time_of_day(second):
    return f"{second // 3600 % 24:02}:{second // 60 % 60:02}:{second % 60:02}"


@pytest.mark.parametrize("folder", ["passing", "metric"])
def test_rate(folder):
    assert not imports_pandas("rate", SAMPLES / folder)


def test_points_of_a_log_that_is_read_in_blocks(tmp_path):
    rows = [f"2025-03-{14 + second // 86_400}T{time_of_day(second)},5.25,400.5,running" for second in range(210_000)]
    rows[1000] = "Paused"
    log = tmp_path / "log.csv"
    log.write_text("\n".join(["time,tank pressure [kPa],flow [Nm3/h],state", *rows, ""]))
    assert not imports_pandas("points", log, *FACTS)


def test_points_of_a_log_with_local_dates_marks_and_remarks(tmp_path):
    rows = [f"14.03.2025;{time_of_day(second)};5,25;1.400,5;" for second in range(60)]
    rows[30] = f"14.03.2025;{time_of_day(30)};OVLD;-9999;VOID"
    log = tmp_path / "log.csv"
    log.write_text("\n".join(["date;time;tank pressure [kPa];flow [Nm3/h];remarks", *rows, ""]))
    assert not imports_pandas("points", log, *FACTS)


def test_points_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["tank pressure", "flow [Nm3/h]"])
    book.active.append(["5.25 kPa", 400.5])
    book.save(tmp_path / "run.xlsx")
    assert not imports_pandas("points", tmp_path / "run.xlsx", *FACTS)
