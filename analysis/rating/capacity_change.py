"""How far each size's capacities move from one rating of a family to another."""

import math
from dataclasses import dataclass
from itertools import pairwise

from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.core.pipe_size import size_key
from analysis.rating.family import Size
from analysis.rating.rating import Rating
from analysis.rating.result import FamilyRating

_SETTINGS_IN_A_GAP = 8  # rules can differ most between two tested settings, so ratings are compared there too
_NO_CHANGE = 1e-6  # one area, typed in two units


@dataclass(frozen=True)
class CapacityChange:
    """One size on one service. `rise` and `fall` are the largest, as fractions of the earlier capacity.

    Both are None where no duty has a capacity in both ratings.
    """

    service: Service
    size: str
    rise: float | None
    fall: float | None


@dataclass(frozen=True)
class _RatedSize:
    result: FamilyRating
    rating: Rating
    size: Size

    def settings(self) -> set[float]:
        if self.result.family.method != "flow-curve" or self.rating.verdict != "pass":
            return set()
        return {*self.rating.set_range(), *filter(None, self.rating.listed_settings())}


def capacity_changes(before: FamilyRating, after: FamilyRating) -> list[CapacityChange]:
    """Return a change for each size and service of either rating: capacity after / capacity before − 1, unrounded.

    Policy: they are compared at the settings of both and between those, at each corner of either curve.
    """
    old, new = _rated_sizes(before), _rated_sizes(after)
    changes = []
    for key in new | old:
        ratios = _ratios(old[key], new[key]) if key in old and key in new else []
        service, name = key[0], (new.get(key) or old[key]).size.name
        if ratios:
            changes.append(
                CapacityChange(service, name, _beyond_noise(max(ratios) - 1), _beyond_noise(1 - min(ratios)))
            )
        else:
            changes.append(CapacityChange(service, name, rise=None, fall=None))
    return changes


def _beyond_noise(fraction: float) -> float:
    return fraction if fraction > _NO_CHANGE else 0.0


def _rated_sizes(result: FamilyRating) -> dict[tuple[Service, str], _RatedSize]:
    return {
        (rating.service, size_key(size.name)): _RatedSize(result, rating, size)
        for rating in result.ratings
        for size in rating.sizes
    }


def _settings(old: _RatedSize, new: _RatedSize) -> list[float | None]:
    known = sorted(old.settings() | new.settings())
    if not known:
        return [None]
    settings: list[float | None] = [known[-1]]
    for low, high in pairwise(known):
        settings += [low * math.pow(high / low, step / _SETTINGS_IN_A_GAP) for step in range(_SETTINGS_IN_A_GAP)]
    return settings


def _ratios(old: _RatedSize, new: _RatedSize) -> list[float]:
    service, ratios = old.rating.service, []
    for setting in _settings(old, new):
        try:
            corners = old.result.curve(service, old.size, setting).pressures
            after = new.result.curve(service, new.size, setting, corners)
            before = old.result.curve(service, old.size, setting, after.pressures)
        except RefusedError:
            continue
        for pressure, flow in zip(before.pressures, before.flows, strict=True):
            flow_after = after.flow_at(pressure)
            if flow and flow_after is not None:
                ratios.append(flow_after / flow)
    return ratios
