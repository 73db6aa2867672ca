"""A reference nozzle's file."""

from typing import Annotated

from pydantic import AfterValidator, Field

from analysis.core.errors import InputError, key_error, located
from analysis.core.nozzle import SERVICES
from analysis.rig.reference import USUAL_LIMIT, Nozzle
from lab.readers.descriptions.settings import NUMBER, Settings, measured, read_toml, validate
from lab.readers.source import Source


def _within_the_margin(share: float) -> float:
    if not 0 < share <= 0.05:
        raise InputError(f"{100 * share:g} % cannot guard API 2000's margin. Give more than 0 and at most 5 %.")
    return share


_K = Annotated[float, Field(gt=0.3, le=1), NUMBER]
_Share = Annotated[float, measured("fraction"), AfterValidator(_within_the_margin)]
_Text = Annotated[str, Field(min_length=1, max_length=200)]


class _Nozzle(Settings):
    name: _Text
    area: Annotated[float, Field(gt=0), measured("area")]
    pressure_k: _K | None = None
    vacuum_k: _K | None = None
    uncertainty: _Share
    source: _Text
    limit: _Share = USUAL_LIMIT


def read_nozzle(source: Source) -> Nozzle:
    keys = read_toml(source)
    with located(source.name):
        file = validate(_Nozzle, keys)
        ks = {service: k for service in SERVICES if (k := getattr(file, f"{service}_k"))}
        if not ks:
            raise key_error("pressure_k", "this is missing. Give the known K on pressure, on vacuum, or both.")
    return Nozzle(file.name, file.area, ks, file.uncertainty, file.source, file.limit)
