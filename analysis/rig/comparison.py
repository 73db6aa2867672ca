"""A round robin between labs, as the API 2000 task group worked it out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from analysis.core.checks import nominal_values
from analysis.core.display import counted
from analysis.core.errors import InputError
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import size_key

_SAME_PRESSURE = 0.002  # one nominal pressure, typed in two units
METHOD = (
    "The consensus at a point is the geometric mean of the labs that measured it, and a lab's bias is the geometric "
    "mean of its flows over the consensus, less 1. A lab that lacks some points is judged on those that it has, and "
    "nothing is filled in. A point that only one lab measured counts toward no bias."
)


@dataclass(frozen=True)
class Measurement:
    lab: str
    size: str
    service: Service
    pressure: float
    flow: float


@dataclass(frozen=True)
class Consensus:
    """`flows` holds each lab's flow at this point."""

    service: Service
    size: str
    pressure: float
    flow: float
    flows: dict[str, float]

    def deviation(self, lab: str) -> float:
        return self.flows[lab] / self.flow - 1


@dataclass(frozen=True)
class LabBias:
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
    nominal = nominal_values((m.pressure for m in measurements), _SAME_PRESSURE)
    names: dict[str, str] = {}
    points: dict[tuple[Service, str, float], list[Measurement]] = {}
    for m in measurements:
        names.setdefault(m.lab.casefold(), m.lab)
        points.setdefault((m.service, size_key(m.size), nominal[m.pressure]), []).append(m)
    consensus = []
    for (service, _, pressure), own in sorted(points.items()):
        labs = dict.fromkeys(m.lab.casefold() for m in own)
        flows = {names[lab]: geometric_mean([m.flow for m in own if m.lab.casefold() == lab]) for lab in labs}
        consensus.append(Consensus(service, own[0].size, pressure, geometric_mean(flows.values()), flows))
    biases, warnings = [], []
    for service in SERVICES:
        shared = [point for point in consensus if point.service == service and len(point.flows) > 1]
        for lab in names.values():
            if ratios := [point.flows[lab] / point.flow for point in shared if lab in point.flows]:
                biases.append(LabBias(lab, service, geometric_mean(ratios) - 1, len(ratios)))
            if lacking := len(shared) - len(ratios):
                warnings.append(
                    f"Lab {lab} lacks {counted(lacking, 'point')} of {len(shared)} on {service}, where the consensus "
                    "is the others'."
                )
    warnings += [
        f"Lab {lab} alone measured {counted(count, 'point')}. If another did too, write the size and pressure alike."
        for lab, count in Counter(lab for point in consensus if len(point.flows) == 1 for lab in point.flows).items()
    ]
    if not biases:
        raise InputError("no two labs share a size, service and nominal pressure. Check those columns.")
    return Comparison(consensus, biases, warnings)
