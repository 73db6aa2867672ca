"""A file that a check refuses must still parse: it may have been stored before the check existed."""

import pytest

from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.descriptions.family_file import parse_family, read_family
from lab.readers.descriptions.nozzle_file import parse_nozzle, read_nozzle
from lab.readers.descriptions.rig_file import parse_rig, read_rig
from lab.readers.source import Source

FAMILY = """
manufacturer = "Acme"
model = "V1"
kind = "pilot"
method = "family"
units = "metric"
fit_degree = 2
gas = { name = "nitrogen", molar_mass = 28, heat_capacity_ratio = 1.4 }
pressure = { design_range = ["2 kPa", "30 kPa"], full_lift_overpressure = "10 %" }
sizes = [{ name = "DN50", pressure_area = "1900 mm2" }, { name = "DN80", pressure_area = "5000 mm2" }]
"""
RIG = """
name = "Rig 1"
min_hold = "10 s"
ignore_preamble = ["serial"]
meter = { type = "orifice", taps = "corner", pipe_diameter = "100 mm", bore = "50 mm" }

[channels.tank_pressure]
unit = "kPa"
gain = 5
uncertainty = "0.5 %"
coverage_factor = 2
calibrated = 2025-01-10
calibration_due = 2026-01-10
"""
NOZZLE = """
name = "N1"
area = "2000 mm2"
pressure_k = 0.98
uncertainty = "0.5 %"
source = "Certificate 17"
"""
FILES = {
    "family": (FAMILY, parse_family, read_family),
    "rig": (RIG, parse_rig, read_rig),
    "nozzle": (NOZZLE, parse_nozzle, read_nozzle),
}
TANK_PRESSURE = "channels.tank_pressure"


@pytest.mark.parametrize(
    ("file", "old", "new", "kind", "key"),
    [
        ("family", '"Acme"', '""', "missing", "manufacturer"),
        ("family", "V1", "V" * 201, "too-large", "model"),
        ("family", "fit_degree = 2", "fit_degree = 3", "impossible", "fit_degree"),
        ("family", "molar_mass = 28", "molar_mass = 280", "impossible", "gas.molar_mass"),
        ("family", '"30 kPa"', '"300 kPa"', "impossible", "pressure.design_range"),
        ("family", '"2 kPa"', '"40 kPa"', "impossible", "pressure.design_range"),
        ("family", ', full_lift_overpressure = "10 %"', "", "missing", "pressure.full_lift_overpressure"),
        ("family", '"family"', '"manhole"', "conflict", "method"),
        ("family", '"1900 mm2"', '"0 mm2"', "impossible", "sizes[1].pressure_area"),
        ("family", "DN80", "DN50", "conflict", "sizes[2].name"),
        ("family", 'pressure_area = "5000', 'vacuum_area = "5000', "conflict", "sizes[2].vacuum_area"),
        ("family", "sizes = [", "sizes = [" + '{ name = "DN25" }, ' * 99, "too-large", "sizes"),
        ("rig", '"10 s"', '"0 s"', "impossible", "min_hold"),
        ("rig", '"serial"', '"cereal"', "unknown", "ignore_preamble"),
        ("rig", '"50 mm"', '"90 mm"', "impossible", "meter"),
        ("rig", 'taps = "corner", ', "", "conflict", "meter"),
        ("rig", "gain = 5", "gain = 0", "impossible", f"{TANK_PRESSURE}.gain"),
        ("rig", 'unit = "kPa"', "", "missing", f"{TANK_PRESSURE}.unit"),
        ("rig", '"0.5 %"', '"60 %"', "impossible", f"{TANK_PRESSURE}.uncertainty"),
        ("rig", "coverage_factor = 2", "coverage_factor = 5", "impossible", f"{TANK_PRESSURE}.coverage_factor"),
        ("rig", "2026-01-10", "2024-01-10", "conflict", f"{TANK_PRESSURE}.calibration_due"),
        ("nozzle", "0.98", "1.2", "impossible", "pressure_k"),
        ("nozzle", "pressure_k = 0.98", "", "missing", "pressure_k"),
        ("nozzle", '"0.5 %"', '"6 %"', "impossible", "uncertainty"),
    ],
    ids=lambda value: value[:30],
)
def test_a_file_that_a_check_refuses_still_parses(file, old, new, kind, key):
    text, parse, read = FILES[file]
    source = Source(f"{file}.toml", text.replace(old, new).encode())
    with pytest.raises(InputError) as refusal:
        read(source)
    assert refusal.value.kind == kind
    assert str(refusal.value).startswith(f"{file}.toml: {key}: ")
    assert parse(source)


@pytest.mark.parametrize("file", FILES)
def test_a_file_beyond_the_size_limit_still_parses(file):
    text, parse, read = FILES[file]
    source = Source(f"{file}.toml", text.encode() + b"#" * limits.SETTINGS_BYTES)
    with pytest.raises(InputError) as refusal:
        read(source)
    assert refusal.value.kind == "too-large"
    assert parse(source)


@pytest.mark.parametrize("file", FILES)
def test_checking_changes_no_value(file):
    text, parse, read = FILES[file]
    source = Source(f"{file}.toml", text.encode())
    assert parse(source) == read(source)


def test_a_form_learns_of_a_bad_value_and_a_broken_limit_at_once():
    text = FAMILY.replace('"Acme"', '""').replace('"1900 mm2"', '"large"')
    with pytest.raises(InputError) as refusal:
        read_family(Source("family.toml", text.encode()))
    assert set(refusal.value.faults) == {"manufacturer", "sizes[1].pressure_area"}
