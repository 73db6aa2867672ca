"""A round robin between labs, as the API 2000 task group worked it out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from analysis.core.checks import nominal_values
from analysis.core.display import counted
from analysis.core.errors import InputError
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import size_key

_SAME_PRESSURE = 0.002  # Policy: pressures within this fraction are one nominal pressure, typed in two units
METHOD = (
    "The consensus at a point is the geometric mean of the labs that measured it, and a lab's bias is the geometric "
    "mean of its flows over the consensus, less 1. A lab that lacks some points is judged on those that it has, and "
    "nothing is filled in. A point that only one lab measured counts toward no bias."
)


@dataclass(frozen=True)
class Measurement:
    """One lab's `flow` in Nm³/h, at a nominal `pressure` in Pa."""

    lab: str
    size: str
    service: Service
    pressure: float
    flow: float


@dataclass(frozen=True)
class Consensus:
    """One point of the round robin. `flow` is the consensus and `flows` has each lab's, in Nm³/h."""

    service: Service
    size: str
    pressure: float
    flow: float
    flows: dict[str, float]

    @property
    def is_shared(self) -> bool:
        """Whether more than one lab measured this point."""
        return len(self.flows) > 1

    def deviation(self, lab: str) -> float:
        """Return the lab's flow / the consensus − 1."""
        return self.flows[lab] / self.flow - 1


@dataclass(frozen=True)
class LabBias:
    """`bias` is a fraction, and `points` is the number of points that it rests on."""

    lab: str
    service: Service
    bias: float
    points: int


@dataclass(frozen=True)
class Comparison:
    consensus: list[Consensus]
    labs: list[LabBias]
    warnings: list[str]


def compare(measurements: Sequence[Measurement]) -> Comparison:
    """Return the consensus at each point, and each lab's bias on each service.

        consensus = geometric mean over the labs of their flows
        bias = geometric mean over the points of (the lab's flow / consensus) − 1

    Source: Woodworth and Myers, Analysis of API-99 Flow Rate Testgroup Data, 2020.
    Policy: a lab's repeats are averaged first, and a missing point is not filled in.
    """
    lab_names: dict[str, str] = {}  # letter case is ignored, and the first spelling is shown
    for measurement in measurements:
        lab_names.setdefault(measurement.lab.casefold(), measurement.lab)
    consensus = _consensus(measurements, lab_names)

    biases = []
    warnings = []
    for service in SERVICES:
        shared = [point for point in consensus if point.service == service and point.is_shared]
        for lab in lab_names.values():
            ratios = [point.flows[lab] / point.flow for point in shared if lab in point.flows]
            if ratios:
                biases.append(LabBias(lab, service, geometric_mean(ratios) - 1, len(ratios)))
            missing = len(shared) - len(ratios)
            if missing:
                warnings.append(
                    f"Lab {lab} lacks {counted(missing, 'point')} of {len(shared)} on {service}, where the consensus "
                    "is the others'."
                )
    if not biases:
        raise InputError("no two labs share a size, service and nominal pressure. Check those columns.", kind="missing")
    return Comparison(consensus, biases, [*warnings, *_unshared_warnings(consensus)])


def _consensus(measurements: Sequence[Measurement], lab_names: Mapping[str, str]) -> list[Consensus]:
    nominal = nominal_values((measurement.pressure for measurement in measurements), _SAME_PRESSURE)
    by_point: dict[tuple[Service, str, float], list[Measurement]] = {}
    for measurement in measurements:
        key = (measurement.service, size_key(measurement.size), nominal[measurement.pressure])
        by_point.setdefault(key, []).append(measurement)

    consensus = []
    for (service, _, pressure), at_point in sorted(by_point.items()):
        repeats: dict[str, list[float]] = {}
        for measurement in at_point:
            repeats.setdefault(lab_names[measurement.lab.casefold()], []).append(measurement.flow)
        flows = {lab: geometric_mean(lab_flows) for lab, lab_flows in repeats.items()}
        consensus.append(Consensus(service, at_point[0].size, pressure, geometric_mean(flows.values()), flows))
    return consensus


def _unshared_warnings(consensus: Sequence[Consensus]) -> list[str]:
    counts: Counter[str] = Counter()
    for point in consensus:
        if not point.is_shared:
            counts.update(point.flows.keys())
    return [
        f"Lab {lab} alone measured {counted(count, 'point')}. If another did too, write the size and pressure alike."
        for lab, count in counts.items()
    ]
