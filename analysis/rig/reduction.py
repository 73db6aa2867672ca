"""From what the instruments read to a test point, refusing what cannot be."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.core.errors import InputError
from analysis.core.nozzle import Gas, Service
from analysis.core.point import Point
from analysis.core.units import ICE_POINT, Basis
from analysis.rig.meters import Meter

BAROMETER_RANGE = (50e3, 112e3)
TEMPERATURE_RANGE = (ICE_POINT - 60, ICE_POINT + 150)
HIGHEST_TANK_PRESSURE = 400e3


@dataclass(frozen=True)
class Readings:
    """Each channel's value in SI, and the basis of its unit: gauge or absolute, mass or actual."""

    values: Mapping[str, float]
    bases: Mapping[str, Basis]

    def gauge(self, channel: str) -> float:
        absolute = self.bases.get(channel) == "absolute"
        return self.values[channel] - self.values["barometer"] * absolute


def needed_channels(flow_basis: Basis | None) -> list[str]:
    """Return what a flow of this basis needs besides itself. None stands for a differential meter."""
    return ["meter_pressure", "meter_temperature"] if flow_basis in (None, "actual") else []


def service_of(readings: Readings, stated: Service | None, implied: Service | None) -> Service:
    """Return the service by the tank pressure's sign, or as stated, or else as the family or file implies it."""
    gauge = readings.gauge("tank_pressure")
    shown: Service | None = "vacuum" if gauge < 0 else None
    if gauge > 0 and readings.bases["tank_pressure"] == "absolute":
        shown = "pressure"
    if shown and stated and shown != stated:
        sign = "negative, which means vacuum" if gauge < 0 else "above the barometer"
        raise InputError(f"the tank pressure is {sign}, but the service is {stated}. Correct one of them.")
    if service := shown or stated or implied:
        return service
    raise InputError(
        'the service is not stated. Give "pressure" or "vacuum" in a service column, in a "service: ..." line '
        'above the header, with --fact "service=pressure", or in sheet.csv.'
    )


def is_shut(readings: Readings) -> bool:
    """Whether the vent passes nothing below its set pressure, which is as it should be."""
    values, gauge = readings.values, readings.gauge("tank_pressure")
    flow = values["flow"] if "flow" in values else values["meter_dp"]
    still = flow == 0 or (flow < 0 <= gauge)
    return still and abs(gauge) < abs(values.get("set_pressure", 0.0)) * (1 - 1e-9)


def require_possible(readings: Readings, service: Service) -> None:
    values = readings.values
    if not BAROMETER_RANGE[0] <= values["barometer"] <= BAROMETER_RANGE[1]:
        raise InputError(
            f"the barometer reads {values['barometer'] / 1e3:.4g} kPa, and the air on Earth has 50 to 112 kPa "
            "(7.3 to 16.2 psia). Check its unit."
        )
    for channel in ("temperature", "meter_temperature"):
        if channel in values and not TEMPERATURE_RANGE[0] <= values[channel] <= TEMPERATURE_RANGE[1]:
            raise InputError(
                f"the {channel.replace('_', ' ')} is {values[channel] - ICE_POINT:.4g} °C, outside −60 to 150 °C. "
                "Check its unit."
            )
    gauge = abs(readings.gauge("tank_pressure"))
    if gauge < 0.01:
        raise InputError("the tank pressure is zero, which drives no flow. Correct it, or remove the row.")
    if gauge >= (values["barometer"] if service == "vacuum" else HIGHEST_TANK_PRESSURE):
        limit = "a full vacuum" if service == "vacuum" else "anything a tank vent is tested at"
        raise InputError(f"the tank {service} is {gauge / 1e3:,.4g} kPa, beyond {limit}. Check its unit.")
    outlet = readings.gauge("outlet_pressure") if "outlet_pressure" in values and service == "pressure" else 0
    if not -values["barometer"] < outlet < gauge - 0.005:
        raise InputError("the outlet pressure is not between a full vacuum and the tank pressure. Check both.")
    if "meter_pressure" in values and readings.gauge("meter_pressure") <= -0.9 * values["barometer"]:
        raise InputError("the meter pressure is at or beyond a full vacuum. Check its unit.")
    # A meter that works both ways reads negative into a tank whose pressure does.
    if "flow" in values and values["flow"] <= 0 and not (values["flow"] and readings.gauge("tank_pressure") < 0):
        raise InputError("the flow is zero or negative. Correct it, or remove the row.")


def reduce(readings: Readings, service: Service, gas: Gas, meter: Meter | None, checked: bool = True) -> Point:
    """Return the point, with gauge pressures and the flow in Nm³/h of the test gas."""
    values = readings.values
    basis = readings.bases["flow"] if "flow" in values else None
    flow = abs(values.get("flow", 0.0))
    if needed_channels(basis):
        pressure = values["barometer"] + readings.gauge("meter_pressure")
        if basis == "actual":
            flow *= gas.density(pressure, values["meter_temperature"])
        else:
            assert meter
            flow = meter.mass_flow(values["meter_dp"], pressure, values["meter_temperature"], gas, checked)
    if basis != "plain":
        flow /= gas.normal_density
    outlet = readings.gauge("outlet_pressure") if "outlet_pressure" in values and service == "pressure" else 0.0
    return Point(
        service, abs(readings.gauge("tank_pressure")), values["barometer"], values["temperature"], flow,
        outlet_pressure=outlet,
    )  # fmt: skip
