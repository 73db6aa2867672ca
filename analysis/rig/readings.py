"""What the instruments read at one moment, or on average over a hold."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.core.units import Basis


@dataclass(frozen=True)
class Readings:
    """Each channel's value in SI, and the basis of its unit: gauge or absolute, mass or actual."""

    values: Mapping[str, float]
    bases: Mapping[str, Basis]

    def gauge(self, channel: str) -> float:
        """Return a pressure in Pa above the barometer."""
        if self.bases.get(channel) == "absolute":
            return self.values[channel] - self.values["barometer"]
        return self.values[channel]

    @property
    def flow_channel(self) -> str:
        return "flow" if "flow" in self.values else "meter_dp"

    @property
    def flow_basis(self) -> Basis | None:
        """The basis of the flow, or None if it comes from a differential meter."""
        return self.bases["flow"] if "flow" in self.values else None


def needed_channels(flow_basis: Basis | None) -> list[str]:
    """Return the channels that a flow of this basis needs besides itself. None stands for a differential meter.

    An actual volume and a differential pressure give a mass only with the gas's density at the meter.
    """
    return ["meter_pressure", "meter_temperature"] if flow_basis in (None, "actual") else []
