"""Write a family folder with one simulated log: python long_log.py FOLDER ROWS"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

FAMILY = """manufacturer = "Benchmark (simulated)"
model = "LOG"
kind = "open"
method = "individual"
units = "us"
[pressure]
design_range = ["2 inH2O", "20 inH2O"]
[[sizes]]
name = "4 in"
pressure_area = "12.73 in2"
"""
PART_ROWS = 2_000_000  # made at a time, so that writing a long log takes little memory


def simulated(first_row, rows, random):
    """Ten samples a second: two minutes at each of ten levels, with a ramp of ten seconds to the next."""
    ticks = first_row + np.arange(rows)
    seconds = ticks / 10
    step, within = np.divmod(seconds, 120)
    level, before = 2 + 2 * (step % 10), 2 + 2 * ((step - 1) % 10)
    pressure = before + (level - before) * np.minimum(within / 10, 1)

    def noisy(values, sigma, decimals):
        return np.round(values * (1 + sigma * random.standard_normal(rows)), decimals)

    start = np.datetime64("2026-03-02T08:00:00.000")
    return pa.table(
        {
            "timestamp": start + (ticks * 100).astype("timedelta64[ms]"),
            "tank pressure [inH2O]": noisy(pressure, 0.003, 4),
            "flow [SCFH]": noisy(9000 * np.sqrt(pressure), 0.003, 1),
            "temperature [degC]": noisy(21, 0.002, 2),
            "barometer [kPa]": noisy(98.9, 0.0001, 3),
            "humidity [%]": noisy(45, 0.01, 1),
            "blower speed [rpm]": noisy(900 * np.sqrt(pressure), 0.002, 0),
            "supply [V]": noisy(24, 0.001, 3),
        }
    )


def write(folder, rows):
    random = np.random.default_rng(1)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "log.csv").open("wb") as file:
        for first_row in range(0, rows, PART_ROWS):
            part = simulated(first_row, min(PART_ROWS, rows - first_row), random)
            pyarrow.csv.write_csv(part, file, pyarrow.csv.WriteOptions(include_header=first_row == 0))
    (folder / "family.toml").write_text(FAMILY)
    (folder / "sheet.csv").write_text("file,serial,size,service\nlog.csv,B-1,4 in,pressure\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]))
