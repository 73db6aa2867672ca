"""Tanks and curves for tests."""

from analysis.core.curve import RatedCurve
from analysis.tank.catalog import Catalog
from analysis.tank.credit import Credits
from lab.workflows.tanks import size_tanks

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
    """Return the requirement of the kerosene tank with some keys changed. None removes a key."""
    return size_tanks({key: value for key, value in (KEROSENE | keys).items() if value is not None}).needs[0]


def credit(duty, curves, **keys):
    """Return the flow that each curve of the duty's service is credited with on that tank."""
    return Credits(Catalog(curves), need(**keys).tank).flows[duty].tolist()


def curve(model, service, setting, points, mm=200, kind="weight-loaded"):
    return RatedCurve(
        manufacturer="Maker",
        model=model,
        kind=kind,
        size=f"DN{mm}",
        inlet=mm / 1000,
        service=service,
        set_pressure=setting,
        pressures=tuple(pressure for pressure, _ in points),
        flows=tuple(flow for _, flow in points),
        origin="vendor",
        rated_by="test",
    )
