"""Tanks and curves for tests."""

from analysis.core.curve import RatedCurve
from lab.readers.descriptions.tank_file import requirement_from_keys

SCFH = 1 / 37.3155
# The kerosene tank of the study note on EEMUA 159 Annex D, with a low-pressure tank's limits.
KEROSENE = {
    "name": "T",
    "method": "api2000-5",
    "units": "metric",
    "capacity": "3200 m3",
    "design_pressure": "20 mbarg",
    "design_vacuum": "6 mbarg",
    "fill_rate": "300 m3/h",
    "empty_rate": "200 m3/h",
    "flash_point": "37 degC",
}


def need(**keys):
    return requirement_from_keys({key: value for key, value in (KEROSENE | keys).items() if value is not None})


def curve(model, service, setting, points, mm=200, kind="weight-loaded"):
    pressures, flows = zip(*points, strict=True) if points else ((), ())
    return RatedCurve("Maker", model, kind, f"DN{mm}", mm / 1000, service, setting, pressures, flows, "vendor", "test")
