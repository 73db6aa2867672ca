"""A reference nozzle's file.

`parse_nozzle` only turns keys into values. The record reads its stored files with it, so it may never get stricter.
`read_nozzle` also checks them, and is for new input. A new rule goes in `_check`, or on its key as a `limit`.
"""

from typing import Annotated

from analysis.core.errors import InputError, key_error, located
from analysis.core.nozzle import SERVICES
from analysis.rig.reference import USUAL_LIMIT, Nozzle
from lab.readers.descriptions.settings import (
    NUMBER,
    Name,
    Settings,
    checked_by,
    limit,
    measured,
    parse_keys,
    parse_toml,
    read_toml,
    validate,
)
from lab.readers.source import Source

_MARGIN = 0.05  # API 2000 allows a K to scatter by ±5 %, so a looser check of the rig shows nothing
_LOWEST_K = 0.3  # even a sharp-edged orifice has twice as much


def _check_within_margin(fraction: float) -> None:
    if not 0 < fraction <= _MARGIN:
        raise InputError(
            f"{100 * fraction:g} % cannot guard API 2000's margin. Give more than 0 and at most {100 * _MARGIN:g} %.",
            kind="impossible",
        )


_Area = Annotated[float, measured("area"), limit(above=0)]
_K = Annotated[float, NUMBER, limit(above=_LOWEST_K, most=1)]
_Fraction = Annotated[float, measured("fraction"), checked_by(_check_within_margin)]


class _NozzleKeys(Settings):
    name: Name
    area: _Area
    pressure_k: _K | None = None
    vacuum_k: _K | None = None
    uncertainty: _Fraction
    source: Name
    limit: _Fraction = USUAL_LIMIT


def parse_nozzle(source: Source) -> Nozzle:
    """Return the nozzle of a stored file, with no check."""
    keys = parse_toml(source)
    with located(source.name):
        return _nozzle(parse_keys(_NozzleKeys, keys))


def read_nozzle(source: Source) -> Nozzle:
    """Return the nozzle of a new file, checked."""
    keys = read_toml(source)
    with located(source.name):
        file = validate(_NozzleKeys, keys)
        _check(file)
        return _nozzle(file)


def _nozzle(file: _NozzleKeys) -> Nozzle:
    given = zip(SERVICES, (file.pressure_k, file.vacuum_k), strict=True)
    return Nozzle(
        name=file.name,
        area=file.area,
        k={service: k for service, k in given if k is not None},
        uncertainty=file.uncertainty,
        source=file.source,
        limit=file.limit,
    )


def _check(file: _NozzleKeys) -> None:
    if file.pressure_k is None and file.vacuum_k is None:
        cause = "this is missing. Give the known K on pressure, on vacuum, or both."
        raise key_error("pressure_k", cause, kind="missing")
