"""A run whose every point is in doubt may be looked at, but is not rated or stored."""

import math

import pytest

from lab.readers.source import Source
from lab.workflows.folders import read_folder
from lab.workflows.points import read_alone
from tests.lab.run_files import refused

FACTS = "barometer: 100 kPa\ntemperature: 20 degC\nservice: pressure\n"
FAMILY = """manufacturer = "Simulated"
model = "A"
kind = "open"
method = "individual"
units = "metric"
[pressure]
design_range = ["1 kPa", "100 kPa"]
[[sizes]]
name = "4 in"
pressure_area = "12.73 in2"
"""


def table(gauge_kpa, added_kpa, unit="kPa", set_kpa=None):
    setting = f"set pressure: {set_kpa} kPa\n" if set_kpa else ""
    rows = "".join(f"{gauge + added_kpa},{300 * math.sqrt(gauge):.1f}\n" for gauge in gauge_kpa)
    return f"{FACTS}{setting}tank pressure [{unit}],flow [Nm3/h]\n{rows}"


def folder_with(folder, text):
    (folder / "family.toml").write_text(FAMILY)
    (folder / "run.csv").write_text(f"serial: A-1\nsize: 4 in\n{text}")
    return folder


@pytest.mark.parametrize(
    ("text", "is_ambiguous"),
    [
        (table([1, 2, 4], 100), True),
        (table([15, 40, 100], 100), True),
        (table([22, 22.1, 21.9], 100, set_kpa=20), True),
        (table([22, 22.1, 21.9], 0, set_kpa=20), False),
        (table([60, 80, 100], 0), False),
        (table([99, 99.1], 0, set_kpa=90), False),
    ],
)
def test_a_bare_unit_is_ambiguous_if_the_pressures_fit_an_absolute_sensor(text, is_ambiguous):
    assert bool(read_alone(Source("run.csv", text.encode())).ambiguities) == is_ambiguous


def test_a_pressure_that_may_be_absolute_is_rated_only_once_its_unit_says(tmp_path):
    with refused("ambiguous", "run.csv", '"kPa(a)" or "kPa(g)"'):
        read_folder(folder_with(tmp_path, table([1, 2, 4], 100)))
    points = read_folder(folder_with(tmp_path, table([1, 2, 4], 100, unit="kPa(a)"))).points
    assert [point.pressure for point in points] == pytest.approx([1000, 2000, 4000])


def test_a_log_whose_clock_never_ticks_is_not_rated(tmp_path):
    rows = "".join(f"0,{gauge},{300 * gauge}\n" for gauge in (1, 2, 4) for _ in range(20))
    with refused("ambiguous", "run.csv", "never ticks", "Export"):
        read_folder(folder_with(tmp_path, f"{FACTS}time [s],tank pressure [kPa],flow [Nm3/h]\n{rows}"))
